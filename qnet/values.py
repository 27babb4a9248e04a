"""Checks of single values. Each returns the value in a built-in type or says what is wrong."""

import decimal
import functools
import inspect
import itertools
import math
import numbers
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from qnet.errors import ModelError, QnetError
from qnet.names import hint
from qnet.sizes import MOST_GENERATED_VALUES

Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Whole: TypeAlias = int | np.integer[Any]
Numbers: TypeAlias = Iterable[Number]
Floats: TypeAlias = NDArray[np.float64]

F = TypeVar("F", bound=Callable[..., Any])


class _Brief(reprlib.Repr):
    """Names by its type whatever prints as a table or as an address."""

    def repr_instance(self, x: Any, level: int) -> str:
        if isinstance(x, type):
            return f"the class {x.__name__}"
        if inspect.isroutine(x):
            return f"the function {getattr(x, '__name__', '')}"
        if isinstance(x, np.ndarray) and x.ndim > 1:
            return f"an array of shape {x.shape}"
        try:
            text = repr(x)
        except Exception:
            text = "\n"
        if "\n" in text or " at 0x" in text:
            kind = type(x).__name__
            return f"{'an' if kind[0] in 'AEIOUaeiou' else 'a'} {kind}"
        return super().repr_instance(x, level)

    def repr_int(self, x: int, level: int) -> str:
        # Python refuses to print thousands of digits.
        return super().repr_int(x, level) if abs(x) < 10**40 else f"{decimal.Decimal(x):.3e}"


_brief = _Brief()
_brief.maxstring = _brief.maxother = 80


def shown(value: object) -> str:
    """`value` as an error message quotes it."""
    return _brief.repr(value.item() if isinstance(value, np.floating | np.integer) else value)


def with_numpy_defaults(function: F) -> F:
    """Shields `function` from the user's `np.errstate`, which may make underflow an error."""

    @functools.wraps(function)
    def shielded(*args: Any, **kwargs: Any) -> Any:
        with np.errstate(all="warn", under="ignore"):
            return function(*args, **kwargs)

    return cast(F, shielded)


def as_float(value: object) -> float:
    """A real number as a float; NaN for anything else, bools and numeric strings included."""
    if type(value) is float:
        return value
    if type(value) is int and abs(value) < 2**63:
        return float(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool | np.timedelta64):
        return math.nan
    if not isinstance(value, int | numbers.Real | decimal.Decimal):
        return math.nan
    try:
        return float(value)
    except (OverflowError, ValueError):
        return math.nan


def real(
    label: str,
    value: object,
    *,
    minimum: float = -math.inf,
    infinite: bool = False,
    error: type[QnetError] = ModelError,
) -> float:
    number = as_float(value)
    if number >= minimum and (infinite or math.isfinite(number)):
        return number
    kind = "a number" if infinite else "a finite number"
    bound = f" of {minimum:g} or more" if minimum > -math.inf else ""
    raise error(f"{label} must be {kind}{bound}, not {shown(value)}")


def positive(label: str, value: object) -> float:
    number = as_float(value)
    if 0 < number < math.inf:
        return number
    raise ModelError(f"{label} must be a finite number above 0, not {shown(value)}")


def whole(
    label: str, value: object, *, minimum: int = 0, error: type[QnetError] = ModelError
) -> int:
    number = as_float(value)
    if number >= minimum and number.is_integer():
        # A large integer has more digits than its float.
        return int(value) if isinstance(value, int | np.integer) else int(number)
    raise error(f"{label} must be a whole number of {minimum} or more, not {shown(value)}")


def whole_or_infinite(
    label: str, value: object, *, minimum: int = 0, error: type[QnetError] = ModelError
) -> float:
    number = as_float(value)
    if number >= minimum and (number.is_integer() or number == math.inf):
        return number
    raise error(
        f"{label} must be a whole number of {minimum} or more, or math.inf, not {shown(value)}"
    )


def flag(label: str, value: object) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise ModelError(f"{label} must be True or False, not {shown(value)}")


def choice(
    label: str, value: object, options: Sequence[str], *, error: type[QnetError] = ModelError
) -> str:
    if isinstance(value, str) and value in options:
        return str(value)
    raise error(f"{label} cannot be {shown(value)}; {hint(value, options)}")


def is_series(value: object) -> bool:
    """Whether `value` holds items in an order: a list, an array, a generator and the like."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def items(label: str, values: Iterable[Any], most: int = MOST_GENERATED_VALUES) -> Sequence[Any]:
    """The items of a series. A range or a generator, which may be endless, can give `most`."""
    if isinstance(values, list | tuple):
        return values
    if isinstance(values, range):
        found: Sequence[Any] = values[: most + 1]
    elif hasattr(values, "__len__"):
        return list(values)
    else:
        found = list(itertools.islice(values, most + 1))
    if len(found) > most:
        raise ModelError(
            f"{label} gives over {most:,} values, the most that a range or a generator may; "
            "end it sooner"
        )
    return found


def floats(label: str, values: Any, *, minimum: float = -math.inf) -> Floats:
    """A read-only copy of a flat series of numbers, which may be infinite but not NaN."""
    if not is_series(values) or getattr(values, "ndim", 1) != 1:
        raise ModelError(f"{label} must be a flat list or array of numbers, not {shown(values)}")
    if hasattr(values, "filled"):
        values = values.astype(float).filled(math.nan)
    if getattr(getattr(values, "dtype", None), "kind", "O") in "fiu":
        given = array = np.array(values, dtype=np.float64)
    else:
        given = items(label, values)  # type: ignore[assignment]
        array = np.fromiter(map(as_float, given), dtype=np.float64, count=len(given))
    wrong = np.flatnonzero(~(array >= minimum))
    if wrong.size:
        real(f"{label}[{wrong[0]}]", given[wrong[0]], minimum=minimum, infinite=True)
    array.flags.writeable = False
    return array


def as_fraction(value: float) -> tuple[float, float]:
    """A numerator and a denominator, so that three times 0.1 can come out as exactly 0.3."""
    fraction = Fraction(value).limit_denominator(10**6)
    if float(fraction) != value:
        return value, 1.0
    return float(fraction.numerator), float(fraction.denominator)
