"""Turns Python's complaint about a call's arguments into one that says what to write."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from qnet.names import hint
from qnet.values import shown

F = TypeVar("F", bound=Callable[..., Any])


def explain_wrong_calls(**advice: str) -> Callable[[F], F]:
    """Decorates a function, a method or a class. `advice` is for keywords that users may try."""

    def decorate(function: Any) -> Any:
        if isinstance(function, type):
            function.__init__ = decorate(function.__init__)  # type: ignore[misc]
            return function

        @functools.wraps(function)
        def explained(*args: Any, **kwargs: Any) -> Any:
            try:
                return function(*args, **kwargs)
            except TypeError as error:
                if error.__traceback__ is not None and error.__traceback__.tb_next is not None:
                    raise  # it comes from within, so the arguments did fit
                raise TypeError(_explanation(function, args, kwargs, advice)) from None

        return explained

    return cast(Callable[[F], F], decorate)


def _explanation(
    function: Any, args: tuple[Any, ...], kwargs: Mapping[str, Any], advice: Mapping[str, str]
) -> str:
    name, parameters = function.__name__, list(inspect.signature(function).parameters.values())
    if args and parameters[0].name == "self":
        name = type(args[0]).__name__ if name == "__init__" else name
        parameters, args = parameters[1:], args[1:]
    positional = [each for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD]
    by_name = [each for each in parameters if each.kind is each.KEYWORD_ONLY]
    names = [each.name for each in (*positional, *by_name)]
    required = [each.name for each in positional if each.default is each.empty]
    required += [f"{each.name}=..." for each in by_name if each.default is each.empty]
    usage = f"write {name}({', '.join(required)})"

    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters)
    for keyword in () if takes_any else kwargs:
        if keyword not in names:
            cure = advice.get(keyword) or hint(keyword, names)
            return f"{name} has no parameter {keyword!r}; {cure}"
    if unnamed := args[len(positional) :]:
        free = [each.name for each in by_name if each.name not in kwargs][: len(unnamed)]
        if len(free) < len(unnamed):
            return f"{name} was given {len(args)} values, which is too many; {usage}"
        named = {**dict(zip(free, unnamed, strict=True)), **kwargs}
        written = [*map(_written, args[: len(positional)])]
        written += [f"{keyword}={_written(value)}" for keyword, value in named.items()]
        return f"{name} takes {' and '.join(free)} by name; write {name}({', '.join(written)})"
    if twice := [each for each in names[: len(args)] if each in kwargs]:
        return f"{name} was given {twice[0]} twice; {usage}"
    left = (*positional[len(args) :], *by_name)
    missing = [each.name for each in left if each.default is each.empty and each.name not in kwargs]
    return f"{name} needs {' and '.join(missing)}; {usage}"


def _written(value: object) -> str:
    text = shown(value)
    return "..." if text.startswith(("a ", "an ", "the ")) else text
