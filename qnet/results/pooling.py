"""Combines the runs' own values of a figure into one estimate, with an interval made for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from qnet.results.estimate import PooledEstimate, Spread, t_factor
from qnet.results.inference import standard_errors
from qnet.values import Floats


@dataclass(frozen=True)
class Method:
    confidence: float
    paired: bool
    by_customer: bool  # or else each run counts alike


class Observed(Protocol):
    """What the runs show of one figure."""

    @property
    def own_values(self) -> Floats: ...
    def estimate(self, method: Method) -> PooledEstimate: ...
    def head(self, runs: int) -> Self: ...
    def followed_by(self, later: Any) -> Self: ...


@dataclass(frozen=True)
class WeightedValues:
    """A figure with a row for each run, and a column for each station, kind or slot."""

    values: Floats
    weights: Floats | None = None
    share: Any = False  # whether it lies from 0 to 1: for all columns, or for each
    trials: Floats | None = None  # the chances for its event to happen; 0 where it cannot

    @property
    def own_values(self) -> Floats:
        return self.values[:, 0]

    def column(self, column: int) -> Self:
        one = self._mapped(lambda array, _: array[:, column : column + 1].copy(), self)
        return replace(one, share=bool(np.broadcast_to(self.share, self.values.shape[1])[column]))

    def head(self, runs: int) -> Self:
        return self._mapped(lambda array, _: array[:runs], self)

    def followed_by(self, later: Self) -> Self:
        joined = self._mapped(lambda *arrays: np.concatenate(arrays), later)
        return replace(joined, share=self.share and later.share)

    def estimate(self, method: Method) -> PooledEstimate:
        return PooledColumns(self, method).estimate(0)

    def _mapped(self, change: Any, other: Self) -> Self:
        names = [name for name, value in vars(self).items() if np.ndim(value) == 2]
        return replace(self, **{n: change(getattr(self, n), getattr(other, n)) for n in names})


@dataclass(frozen=True, kw_only=True)
class Variances(WeightedValues):
    """Pooled, it is the variance of all observations about their one mean."""

    weights: Floats
    means: Floats
    squares: Floats
    of_sample: bool

    def estimate(self, method: Method) -> PooledEstimate:
        if not method.by_customer:
            return super().estimate(method)
        mean = PooledColumns(WeightedValues(self.means, self.weights), method).centres[0]
        total = self.weights.sum()
        with np.errstate(all="ignore"):
            about_mean = self.squares / self.weights + (self.means - mean) ** 2
            if self.of_sample:
                about_mean *= total / (total - 1) if total > 1 else math.nan
        only_one = np.count_nonzero(self.weights) == 1  # whose own value then stands, to the bit
        pooled = WeightedValues(self.values if only_one else about_mean, self.weights)
        return PooledColumns(pooled, method).estimate(0, self.own_values)


class PooledColumns:
    """Every column at once, which for a large network is far quicker than one by one."""

    def __init__(self, observed: WeightedValues, method: Method) -> None:
        self._observed, self._method = observed, method
        self._is_ratio = method.by_customer and observed.weights is not None
        values = np.ascontiguousarray(observed.values.T)
        self._shares = np.broadcast_to(observed.share, len(values))
        weights = np.ones_like(values)
        if observed.weights is not None and self._is_ratio:
            weights = np.ascontiguousarray(observed.weights.T)
        with np.errstate(all="ignore"):
            self._defined = (weights > 0) & ~np.isnan(values)
            self.centres, self._influences = weighted_means(values, weights, self._defined)
            self._errors, self._counts = standard_errors(
                self._influences, self._defined, method.paired
            )
            self._unseen = self._bounds_on_the_unseen(values)

    def estimate(self, column: int, values: Floats | None = None) -> PooledEstimate:
        own = self._observed.values[:, column] if values is None else values
        limits = -math.inf, math.inf
        if self._shares[column]:  # overtime can lift a utilisation above 1
            limits = 0.0, math.inf if self.centres[column] > 1 + 1e-9 else 1.0
        further = float(self._unseen[0][column]), float(self._unseen[1][column])
        influences, defined = self._influences[column], self._defined[column]
        has_unseen = any(further) and self.centres[column].item() in (0, 1)
        spread = Spread(
            influences, defined, self._is_ratio, self._method.paired, further, limits, has_unseen
        )
        return PooledEstimate(float(self.centres[column]), own, spread, self._method.confidence)

    def half_widths(self) -> Floats:
        return np.asarray(self._students_reaches() + np.maximum(*self._unseen))

    def _students_reaches(self) -> Floats:
        counts, positions = np.unique(self._counts, return_inverse=True)
        factors = [t_factor(self._method.confidence, n - 1) if n > 1 else math.nan for n in counts]
        return np.asarray(np.array(factors)[positions] * self._errors)

    def _bounds_on_the_unseen(self, values: Floats) -> tuple[Floats, Floats]:
        """How far beyond Student's interval the truth may lie, below and above, for a rare event.

        Having seen it in one run must not give a lower bound than never having seen it.
        """
        trials, nothing = self._observed.trials, np.zeros_like(self.centres)
        if trials is None or not trials.any():
            return nothing, nothing
        total = np.where(self._defined, trials.T, 0).sum(axis=1)
        reach = most_unseen(self._method.confidence) / np.where(total > 0, total, math.inf)
        reach = np.where(self._shares, -np.expm1(-reach), reach)
        students = np.nan_to_num(self._students_reaches())

        def beyond(end: float) -> Floats:
            runs_with_event = (self._defined & (values != end)).sum(axis=1)
            is_rare = (runs_with_event <= 1) & (runs_with_event < self._counts)
            return np.where(is_rare, np.fmax(reach - abs(self.centres - end) - students, 0), 0)

        return np.where(self._shares, beyond(1), 0), beyond(0)


def most_unseen(confidence: float) -> float:
    """The most events that one may expect, at that confidence, having seen none: 3.7 at 95%."""
    return -math.log((1 - confidence) / 2)


def independent_share(arrived: Floats, nowaits: Floats) -> Floats:
    """Of a station's arrivals, the share that count as separate chances to see a rare event.

    Losses and long waits come in bursts, so a chance begins only with an arrival who need not wait.
    """
    return np.asarray(np.minimum(np.maximum(nowaits, 1) / np.maximum(arrived, 1), 1))


def weighted_means(
    values: Floats, weights: Floats, defined: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """Each row's mean, and each run's influence on it: how far leaving that run out moves it.

    That is the jackknife. With equal weights, it gives exactly the interval of a plain mean.
    """
    values, weights = np.where(defined, values, 0), np.where(defined, weights, 0)
    weights = weights / weights.max(axis=1, keepdims=True, initial=0)
    total, count = weights.sum(axis=1, keepdims=True), defined.sum(axis=1, keepdims=True)
    lowest = values.min(axis=1, keepdims=True, where=defined, initial=math.inf)
    highest = values.max(axis=1, keepdims=True, where=defined, initial=-math.inf)
    # A sum of equal values would round, and show as a false spread.
    means = np.where(lowest == highest, lowest, (values * weights).sum(1, keepdims=True) / total)
    moves = np.where(defined, weights * (values - means) / (total - weights), 0)
    moves = (moves - moves.sum(axis=1, keepdims=True) / count) * (count - 1) / count
    return means[:, 0], np.where(defined & (count > 1), moves, 0)


def combined(
    terms: Sequence[tuple[float, Any]], constant: float, values: Floats, confidence: float
) -> PooledEstimate:
    """The sum of `constant` and multiples of estimates. `values` are that sum's in each run."""
    spreads: list[tuple[float, Spread]] = [(factor, each._spread) for factor, each in terms]
    paired = spreads[0][1].paired
    is_ratio = any(spread.is_ratio for _, spread in spreads)
    if is_ratio:
        centre = sum(factor * float(each) for factor, each in terms) + constant
        influences = np.sum([factor * spread.influences for factor, spread in spreads], axis=0)
        defined = np.logical_or.reduce([spread.defined for _, spread in spreads])
        if any(factor != 0 and each.n < 2 for factor, each in terms):
            influences = influences * math.nan  # that term's error is unknown, not 0
    else:
        plain = WeightedValues(values[:, None]).estimate(Method(confidence, paired, False))
        centre, influences, defined = float(plain), plain._spread.influences, plain._spread.defined
    below = above = 0.0
    lowest = highest = constant
    for factor, spread in spreads:
        if factor != 0:
            # One term's interval may be lopsided, but that must not narrow a sum's.
            reaches = [reach if len(terms) == 1 else max(reach, 0) for reach in spread.further]
            down, up = reaches if factor > 0 else reversed(reaches)
            below, above = below + abs(factor) * down, above + abs(factor) * up
            low, high = sorted(factor * limit for limit in spread.limits)
            lowest, highest = lowest + low, highest + high
    limits = (lowest, highest) if math.isfinite(constant) else (-math.inf, math.inf)
    has_unseen = any(spread.has_unseen for _, spread in spreads)
    spread = Spread(influences, defined, is_ratio, paired, (below, above), limits, has_unseen)
    return PooledEstimate(centre, values, spread, confidence)
