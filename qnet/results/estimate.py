"""`Estimate`: a mean over replications that knows how precise it is."""

import functools
import math
from typing import Any, Self

import numpy as np

from qnet.checks import Floats, Numbers, as_float, shown
from qnet.errors import ModelError


def checked_confidence(confidence: object) -> float:
    level = as_float(confidence)
    if 0 < level < 1:
        return level
    raise ModelError(f"confidence must lie between 0 and 1, such as 0.95, not {shown(confidence)}")


@functools.lru_cache(maxsize=256)
def t_factor(confidence: float, degrees: int) -> float:
    """How many standard errors a two-sided Student's t interval reaches to each side."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees, (1 + confidence) / 2))


class Estimate(float):
    """The mean of `values`, one per replication, with its confidence interval.

    It is a float, and arithmetic on it gives plain floats. NaN values are kept in `values` and
    left out of everything else.
    """

    __slots__ = ("_confidence", "_known", "_values")
    _values: Floats
    _known: Floats
    _confidence: float

    def __new__(cls, values: Numbers, confidence: float = 0.95) -> Self:
        array = np.array(values if hasattr(values, "__len__") else list(values), dtype=np.float64)
        if array.ndim != 1:
            raise ModelError(f"an Estimate takes one value per replication, not {shown(values)}")
        array.flags.writeable = False
        known = array if len(array) == 1 and array[0] == array[0] else array[~np.isnan(array)]
        self = super().__new__(cls, _mean(known))
        self._values, self._known = array, known
        self._confidence = checked_confidence(confidence)
        return self

    @property
    def values(self) -> Floats:
        """The value in each replication."""
        return self._values

    @property
    def confidence(self) -> float:
        """The confidence level of the interval."""
        return self._confidence

    @property
    def n(self) -> int:
        """How many replications count: those whose value is not NaN."""
        return len(self._known)

    @property
    def sd(self) -> float:
        """The sample standard deviation over replications."""
        if self.n < 2 or not math.isfinite(self):
            return math.nan
        return float(np.sqrt(np.square(self._known - self).sum() / (self.n - 1)))

    @property
    def half_width(self) -> float:
        """Half the width of the Student's t interval; NaN from one replication."""
        sd = self.sd
        if not sd > 0:
            return sd
        return t_factor(self._confidence, self.n - 1) * sd / math.sqrt(self.n)

    @property
    def ci(self) -> tuple[float, float]:
        """The confidence interval, `(low, high)`."""
        half_width = self.half_width
        return self - half_width, self + half_width

    def __repr__(self) -> str:
        return written(float(self), self.half_width)

    def __format__(self, spec: str) -> str:
        # A bare width or alignment pads the text; a precision or a type formats the number.
        if spec == "" or (spec[-1].isdigit() and "." not in spec):
            return format(repr(self), f">{spec}" if spec.isdigit() else spec)
        return format(float(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return Estimate, (self._values, self._confidence)


def _mean(known: Floats) -> float:
    if not known.size:
        return math.nan
    if known.size == 1 or (known == known[0]).all():
        return float(known[0])  # a sum would round, and show as a false spread
    with np.errstate(invalid="ignore"):
        return float(known.mean())


def written(mean: float, half_width: float) -> str:
    """`mean ± half_width`, down to the first digit that is in doubt."""
    if not 0 < half_width < math.inf:
        if mean.is_integer() and abs(mean) < 1e15:
            return str(int(mean))
        return f"{mean:.0f}" if 1e5 <= abs(mean) < 1e15 else f"{mean:.5g}"
    if half_width < 1e-12 * abs(mean):  # only rounding differs between the replications
        return written(float(f"{mean:.12g}"), 0.0)
    digits, exponent = f"{half_width:.1e}".split("e")
    # A half-width that starts with 1 keeps two digits: rounding 1.4 to 1 would mislead.
    decimals = -int(exponent) + digits.startswith("1")
    if not -9 <= decimals <= 8:
        power = math.floor(math.log10(max(abs(mean), half_width)))
        if power:
            return f"({written(mean / 10.0**power, half_width / 10.0**power)})e{power:+03d}"
    places = max(decimals, 0)
    return f"{round(mean, decimals) + 0.0:.{places}f} ± {round(half_width, decimals):.{places}f}"
