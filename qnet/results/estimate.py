"""`Estimate`: a mean over replications that knows how precise it is."""

import functools
import math
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qnet.errors import ModelError
from qnet.results import inference
from qnet.results.rounding import written, written_within
from qnet.values import Floats, Number, Numbers, as_float, floats, real, shown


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
    """A figure estimated from replications, with its confidence interval.

    It is a float, and arithmetic on it gives plain floats. One that you make is the mean of
    `values`, one per replication. NaN values are kept in `values` and left out of everything else.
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
        with np.errstate(under="ignore"):
            return math.sqrt(np.square(self._known - float(self)).sum() / (self.n - 1))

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

    def controlled(self, *, by: Numbers | float, mean: Number) -> "Estimate":
        """This estimate sharpened by a control variate.

        `by` is another Estimate from the same replications, whose true `mean` you know.
        """
        known = real("mean", mean)
        control = by.values if isinstance(by, Estimate) else floats("by", by)
        if isinstance(by, DerivedEstimate):
            raise ModelError("by must be a plain mean, not a quantile or a controlled estimate")
        if len(control) != len(self._values):
            raise ModelError(
                f"by has {len(control)} values and this estimate has {len(self._values)}; "
                "a control must come from the same replications"
            )
        if np.isinf(control).any() or np.isinf(self._values).any():
            raise ModelError("a control variate cannot be used with infinite values")
        own = self._as_plain_values()
        control = by._as_plain_values() if isinstance(by, Estimate) else control
        # Leaving a replication out would shift the control's mean away from the known one.
        if undefined := int(np.isnan(control + own).sum()):
            raise ModelError(
                f"{undefined} of {len(control)} replications have NaN in this estimate or in its "
                "control, so the known mean does not hold for the rest; use longer runs"
            )
        if self.n < 3:
            raise ModelError(
                f"a control variate needs 3 or more replications, pairs or batches, not {self.n}"
            )
        units = self._units(own)
        slope, error = inference.control(units, self._units(control), known)
        values = own - slope * (control - known)
        centre, reach = _mean(values), t_factor(self._confidence, len(units) - 2) * error
        down, up = self._further_reaches()
        centre, low, high = self._within_limits(centre, centre - reach - down, centre + reach + up)
        sd = error * math.sqrt(len(units))
        return DerivedEstimate(centre, (low, high), sd, len(units), values, self._confidence)

    def quantile(self, q: Number) -> "Estimate":
        """The `q` quantile of `values`, with an interval that assumes no distribution.

        The interval need not be symmetric, and is infinite on a side with too few values.
        """
        level = as_float(q)
        if not 0 < level < 1:
            raise ModelError(f"q must lie between 0 and 1, such as 0.95, not {shown(q)}")
        centre, low, high = inference.quantile(self._values, self._units, level, self._confidence)
        error = (high - low) / 2 / t_factor(self._confidence, max(self.n - 1, 1))
        sd = error * math.sqrt(self.n)
        # One run's value may pass a limit of the figure, as a utilisation does in overtime.
        low, high = (end if math.isfinite(end) else self._open_end(end) for end in (low, high))
        return DerivedEstimate(centre, (low, high), sd, self.n, self._values, self._confidence)

    def _further_reaches(self) -> tuple[float, float]:
        """How far the interval reaches beyond Student's, down and up."""
        return 0.0, 0.0

    def _within_limits(self, *numbers: float) -> tuple[float, ...]:
        """Each moved to the nearest value that the figure can take."""
        return numbers

    def _open_end(self, end: float) -> float:
        [limit] = self._within_limits(end)
        is_passed = (self._values > limit if end > 0 else self._values < limit).any()
        return end if is_passed else limit

    def _as_plain_values(self) -> Floats:
        """A value for each replication, whose plain mean has this estimate's value and error."""
        return self._values

    def _units(self, values: Floats) -> Floats:
        """The independent observations among `values`."""
        return values[~np.isnan(values)]

    def __repr__(self) -> str:
        return written(float(self), self.half_width)

    def __format__(self, spec: str) -> str:
        # A bare width or alignment pads the text; a precision or a type formats the number.
        if spec == "" or (spec[-1].isdigit() and "." not in spec):
            return format(repr(self), f">{spec}" if spec.isdigit() else spec)
        return format(float(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._values, self._confidence)


class PairedEstimate(Estimate):
    """From antithetic pairs: `values` has every run, while `n` and `sd` are of the pair means."""

    __slots__ = ()

    def __new__(cls, values: Numbers, confidence: float = 0.95) -> Self:
        self = super().__new__(cls, values, confidence)
        self._known = self._units(self._values)
        return self

    def _units(self, values: Floats) -> Floats:
        return inference.pair_means(values)


class Spread(NamedTuple):
    """What the interval of a pooled estimate is made from."""

    influences: Floats  # how far each replication moves the estimate
    defined: NDArray[np.bool_]  # which replications observed anything
    is_ratio: bool  # or else it is the plain mean of the replications' values
    paired: bool
    further: tuple[float, float]  # how far the interval reaches beyond Student's, down and up
    limits: tuple[float, float]  # what the figure can be at all
    has_unseen: bool = False  # whether `further` allows for an event that never happened


class PooledEstimate(Estimate):
    """From the observations of all replications together. `sd` / √`n` is its standard error."""

    __slots__ = ("_error_and_count", "_spread")
    _spread: Spread
    _error_and_count: tuple[float, int] | None

    def __new__(cls, centre: float, values: Floats, spread: Spread, confidence: float) -> Self:
        self = float.__new__(cls, centre)
        self._values = np.array(values, dtype=np.float64)
        self._values.flags.writeable = False
        self._spread, self._confidence = Spread(*spread), confidence
        self._error_and_count = None
        return self

    @property
    def n(self) -> int:
        return self._standard_error()[1]

    @property
    def sd(self) -> float:
        error, count = self._standard_error()
        return error * math.sqrt(count)

    @property
    def half_width(self) -> float:
        """The distance to the farther end of the interval, before that is cut to what can be."""
        return self._students_reach() + max(self._spread.further)

    @property
    def ci(self) -> tuple[float, float]:
        reach, centre = self._students_reach(), float(self)
        if math.isnan(reach):
            return reach, reach
        down, up = self._spread.further
        low, high = self._within_limits(centre - reach - down, centre + reach + up)
        return min(low, centre), max(high, centre)

    def _further_reaches(self) -> tuple[float, float]:
        down, up = self._spread.further
        return max(down, 0.0), max(up, 0.0)

    def _within_limits(self, *numbers: float) -> tuple[float, ...]:
        lowest, highest = self._spread.limits
        return tuple(min(max(number, lowest), highest) for number in numbers)

    def _standard_error(self) -> tuple[float, int]:
        if self._error_and_count is None:
            influences, defined = self._spread.influences[None], self._spread.defined[None]
            [error], [count] = inference.standard_errors(influences, defined, self._spread.paired)
            self._error_and_count = float(error) if math.isfinite(self) else math.nan, int(count)
        return self._error_and_count

    def _students_reach(self) -> float:
        error, count = self._standard_error()
        return t_factor(self._confidence, count - 1) * error if error > 0 else error

    def _as_plain_values(self) -> Floats:
        if not self._spread.is_ratio:
            return self._values
        return float(self) + len(self._values) * self._spread.influences

    def _units(self, values: Floats) -> Floats:
        return inference.pair_means(values) if self._spread.paired else super()._units(values)

    def __repr__(self) -> str:
        half_width, (low, high) = self.half_width, self.ci
        shortest = min(float(self) - low, high - float(self))
        ends = self - half_width, self + half_width
        is_lopsided = shortest < 0.5 * half_width or self._within_limits(*ends) != ends
        if half_width > 1e-9 * abs(self) and is_lopsided:
            return written_within(float(self), low, high)
        return super().__repr__()

    def __reduce__(self) -> tuple[Any, ...]:
        return PooledEstimate, (float(self), self._values, tuple(self._spread), self._confidence)


class DerivedEstimate(Estimate):
    """One whose interval is not that of a plain mean. `sd` / √`n` is still its standard error."""

    __slots__ = ("_ci", "_n", "_sd")
    _ci: tuple[float, float]
    _n: int
    _sd: float

    def __new__(
        cls,
        centre: float,
        ci: tuple[float, float],
        sd: float,
        n: int,
        values: Floats,
        confidence: float,
    ) -> Self:
        self = float.__new__(cls, centre)
        values.flags.writeable = False
        self._ci, self._sd, self._n, self._values, self._confidence = ci, sd, n, values, confidence
        return self

    @property
    def n(self) -> int:
        return self._n

    @property
    def sd(self) -> float:
        return self._sd

    @property
    def half_width(self) -> float:
        """The distance to the farther end of the interval."""
        return max(self - self._ci[0], self._ci[1] - self)

    @property
    def ci(self) -> tuple[float, float]:
        return self._ci

    def controlled(self, *, by: Numbers | float, mean: Number) -> Estimate:
        raise ModelError("a quantile or a controlled estimate cannot be controlled")

    def quantile(self, q: Number) -> Estimate:
        raise ModelError("take the quantile of the plain estimate, not of one derived from it")

    def __repr__(self) -> str:
        if self.sd == 0 and self.half_width > 1e-9 * abs(self):  # a bound on what was never seen
            return written_within(float(self), *self._ci)
        return super().__repr__() + " ± inf" * (self.half_width == math.inf)

    def __reduce__(self) -> tuple[Any, ...]:
        parts = float(self), self._ci, self._sd, self._n, self._values, self._confidence
        return DerivedEstimate, parts


def _mean(known: Floats) -> float:
    if not known.size:
        return math.nan
    if known.size == 1 or (known[0] == known[-1] and (known == known[0]).all()):
        return float(known[0])  # a sum would round, and show as a false spread
    with np.errstate(invalid="ignore"):
        return float(known.sum()) / known.size
