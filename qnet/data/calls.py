"""What every public data function does around its work."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import ParamSpec, TypeVar

import numpy as np

from qnet.errors import DataError
from qnet.names import hint

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


def data_function(
    example: str, advice: Mapping[str, str], passed_on: Sequence[str] = ()
) -> Callable[[Callable[_Arguments, _Value]], Callable[_Arguments, _Value]]:
    """Explain wrong calls and a lack of memory, and work whatever `np.errstate` the caller has.

    `example` is a right call. `advice` says what to write for keywords that users often try, with
    several to a key. `passed_on` lists the keywords that the function's `**` parameter takes.
    """
    instead = {keyword: text for keywords, text in advice.items() for keyword in keywords.split()}

    def decorate(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
        name, signature = function.__name__, inspect.signature(function)
        known = [
            each.name for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD
        ]
        known += passed_on

        @functools.wraps(function)
        def call(*args: _Arguments.args, **keywords: _Arguments.kwargs) -> _Value:
            for keyword in keywords:
                if keyword not in known:
                    remedy = instead.get(keyword) or hint(keyword, known)
                    raise TypeError(f"{name}() has no argument {keyword!r}; {remedy}")
            try:
                signature.bind(*args, **keywords)
            except TypeError as error:
                raise TypeError(f"{name}(): {error}; call it as in {example}") from None
            try:
                with np.errstate(all="warn", under="ignore"):  # numpy's defaults
                    return function(*args, **keywords)
            except MemoryError:
                pass  # leaving this block frees what the traceback holds
            raise DataError(
                f"{name}() ran out of memory; give it fewer rows, or only the columns that it needs"
            )

        return call

    return decorate
