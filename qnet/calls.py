"""Turns Python's complaint about a call's arguments into one that says what to write."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, cast

from qnet.names import hint
from qnet.values import F, shown


def explain_wrong_calls(
    example: str = "", passed_on: Iterable[str] = (), /, **advice: str
) -> Callable[[F], F]:
    """Decorates a function, a method or a class. `advice` is for keywords that users may try.

    `example` is a right call, to show in place of the bare parameters. `passed_on` lists all the
    keywords that a `**` parameter takes; without it, that takes any.
    """

    def decorate(function: Any) -> Any:
        if isinstance(function, type):
            function.__init__ = decorate(function.__init__)  # type: ignore[misc]
            return function
        signature = _Signature(function, example, tuple(passed_on), advice)

        @functools.wraps(function)
        def explained(*args: Any, **kwargs: Any) -> Any:
            if (
                kwargs
                and signature.keywords is not None
                and not kwargs.keys() <= signature.keywords
            ):
                raise TypeError(signature.unknown_keyword(args, kwargs))
            try:
                return function(*args, **kwargs)
            except TypeError:
                if signature.fits(args, kwargs):
                    raise
                raise TypeError(signature.misfit(args, kwargs)) from None

        return explained

    return cast(Callable[[F], F], decorate)


def by_keyword(advice: Mapping[str, str]) -> dict[str, str]:
    """Advice for `explain_wrong_calls`, from a table with several keywords to a key."""
    return {keyword: text for keywords, text in advice.items() for keyword in keywords.split()}


class _Signature:
    """Reads a function's parameters only when it is called, which keeps `import qnet` quick."""

    def __init__(
        self, function: Any, example: str, passed_on: Sequence[str], advice: Mapping[str, str]
    ) -> None:
        self._function, self._example = function, example
        self._passed_on, self._advice = passed_on, advice

    @functools.cached_property
    def _parameters(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(self._function).parameters

    @functools.cached_property
    def keywords(self) -> frozenset[str] | None:
        """None if it takes any."""
        if self._of_kind(inspect.Parameter.VAR_KEYWORD) and not self._passed_on:
            return None
        return frozenset(self._names())

    def fits(self, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool:
        try:
            inspect.signature(self._function).bind(*args, **kwargs)
        except TypeError:
            return False
        return True

    def unknown_keyword(self, args: Sequence[Any], kwargs: Mapping[str, Any]) -> str:
        names = self._names()
        keyword = next(each for each in kwargs if each not in names)
        cure = self._advice.get(keyword) or hint(keyword, names)
        if self._example and cure.startswith("the choices"):
            cure = f"the choices are {', '.join(names)}. Call it as in {self._example}"
        return f"{self._name(args)} has no parameter {keyword!r}; {cure}"

    def misfit(self, args: Sequence[Any], kwargs: Mapping[str, Any]) -> str:
        """For a call whose keywords are all known."""
        name, args = self._name(args), args["self" in self._parameters :]
        positional = self._of_kind(inspect.Parameter.POSITIONAL_OR_KEYWORD)
        by_name = self._of_kind(inspect.Parameter.KEYWORD_ONLY)
        required = [each.name for each in positional if each.default is each.empty]
        required += [f"{each.name}=..." for each in by_name if each.default is each.empty]
        usage = f"write {name}({', '.join(required)})"
        if self._example:
            usage = f"call it as in {self._example}"

        if unnamed := args[len(positional) :]:
            free = [each.name for each in by_name if each.name not in kwargs][: len(unnamed)]
            if self._example:
                first = " and ".join(each.name for each in positional)
                return f"{name} takes all but {first} by name; {usage}"
            if len(free) < len(unnamed):
                return f"{name} was given {len(args)} values, which is too many; {usage}"
            named = {**dict(zip(free, unnamed, strict=True)), **kwargs}
            written = [*map(_written, args[: len(positional)])]
            written += [f"{keyword}={_written(value)}" for keyword, value in named.items()]
            return f"{name} takes {' and '.join(free)} by name; write {name}({', '.join(written)})"
        if twice := [each.name for each in positional[: len(args)] if each.name in kwargs]:
            return f"{name} was given {twice[0]} twice; {usage}"
        left = (each for each in (*positional[len(args) :], *by_name) if each.name not in kwargs)
        missing = [each.name for each in left if each.default is each.empty]
        return f"{name} needs {' and '.join(missing)}; {usage}"

    def _name(self, args: Sequence[Any]) -> str:
        name: str = self._function.__name__
        return type(args[0]).__name__ if args and name == "__init__" else name

    def _of_kind(self, *kinds: object) -> list[inspect.Parameter]:
        return [p for p in self._parameters.values() if p.kind in kinds and p.name != "self"]

    def _names(self) -> list[str]:
        own = self._of_kind(inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
        return list(dict.fromkeys([*(each.name for each in own), *self._passed_on]))


def _written(value: object) -> str:
    text = shown(value)
    return "..." if text.startswith(("a ", "an ", "the ")) else text
