"""What every public data function does around its work."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

from qnet.calls import by_keyword, explain_wrong_calls
from qnet.errors import DataError
from qnet.values import F, with_numpy_defaults


def data_function(
    example: str, advice: Mapping[str, str], passed_on: Sequence[str] = ()
) -> Callable[[F], F]:
    """Explain wrong calls and a lack of memory, and work whatever `np.errstate` the caller has.

    The arguments are those of `explain_wrong_calls`, with several keywords to a key of `advice`.
    """
    explain = explain_wrong_calls(example, passed_on, **by_keyword(advice))
    return lambda function: explain(with_numpy_defaults(_explain_lack_of_memory(function)))


def _explain_lack_of_memory(function: F) -> F:
    @functools.wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        try:
            return function(*args, **keywords)
        except MemoryError:
            pass  # leaving this block frees what the traceback holds
        raise DataError(
            f"{function.__name__}() ran out of memory; "
            "give it fewer rows, or only the columns that it needs"
        )

    return cast(F, call)
