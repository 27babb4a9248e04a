"""Quantiles from the runs' histograms."""

import functools
import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from qnet.engine.core.codes import BIN_OF_ONE, BIN_RATIO
from qnet.results.counts import Columns
from qnet.results.estimate import PooledEstimate, Spread, t_factor
from qnet.results.grid import rows_at
from qnet.results.inference import standard_errors
from qnet.results.pooling import Method, WeightedValues, most_unseen, weighted_means
from qnet.values import Floats


@dataclass(frozen=True)
class Bins:
    """How many values of one sort fell in each bin in each run, and each run's range above 0."""

    rows: Columns  # run, bin and count
    lowest: Floats
    highest: Floats
    random: bool

    @functools.cached_property
    def totals(self) -> Floats:
        return np.bincount(self.rows["run"], self.rows["count"], len(self.lowest)).astype(float)

    @functools.cached_property
    def by_run(self) -> tuple[NDArray[np.int64], Floats]:
        """The bins in the order of run and then of value, and the running total of their counts."""
        order = np.lexsort((self.rows["bin"], self.rows["run"]))
        return self.rows["bin"][order], np.cumsum(self.rows["count"][order], dtype=float)

    @functools.cached_property
    def together(self) -> tuple[NDArray[np.int64], Floats]:
        """Likewise for all runs as one."""
        bins, positions = np.unique(self.rows["bin"], return_inverse=True)
        return bins, np.cumsum(np.bincount(positions, self.rows["count"]))


@dataclass(frozen=True)
class Quantile:
    bins: Bins
    level: float

    @functools.cached_property
    def own_values(self) -> Floats:
        bins, totals = self.bins, self.bins.totals
        if not totals.any():
            return np.full(len(totals), math.nan)
        ranks = np.cumsum(totals) - totals + self.level * (totals - 1)
        found = _at_ranks(*bins.by_run, ranks, bins.lowest, bins.highest)
        return np.where(totals > 0, found, math.nan)

    def head(self, runs: int) -> Self:
        bins = self.bins
        rows = rows_at(bins.rows, bins.rows["run"] < runs)
        return replace(self, bins=Bins(rows, bins.lowest[:runs], bins.highest[:runs], bins.random))

    def followed_by(self, later: Self) -> Self:
        a, b = self.bins, later.bins
        shifted = {**b.rows, "run": b.rows["run"].astype(np.int32) + len(a.lowest)}
        rows = {name: np.concatenate([a.rows[name], shifted[name]]) for name in a.rows}
        ranges = np.concatenate([a.lowest, b.lowest]), np.concatenate([a.highest, b.highest])
        return replace(self, bins=Bins(rows, *ranges, a.random or b.random))

    def estimate(self, method: Method) -> PooledEstimate:
        """Woodruff's interval: that of the share at or below the quantile, turned into values."""
        totals = self.bins.totals
        if not method.by_customer or not totals.any():
            return WeightedValues(self.own_values[:, None]).estimate(method)
        centre = self._of_all(self.level)
        influences, defined = self._influences_on_the_share(), totals > 0
        [error], [count] = standard_errors(influences[None], defined[None], method.paired)
        further = 0.0, 0.0
        if count > 1 and self.bins.random:
            reach = t_factor(method.confidence, int(count) - 1) * error
            low, high = (self._of_all(self.level + side * reach) for side in (-1, 1))
            half = (high - low) / 2
            influences = influences * (-half / reach if reach > 0 else 0.0)
            low, high = self._widened(reach, method.confidence)
            further = centre - low - half, high - centre - half
        spread = Spread(influences, defined, True, method.paired, further, (0.0, math.inf))
        return PooledEstimate(centre, self.own_values, spread, method.confidence)

    def _of_all(self, level: float, within_bin: float = 0.5) -> float:
        bins = self.bins
        rank = np.array([min(max(level, 0), 1) * (bins.totals.sum() - 1)])
        ends = bins.lowest.min(), bins.highest.max()
        return float(_at_ranks(*bins.together, rank, *ends, within_bin)[0])

    def _widened(self, reach: float, confidence: float) -> tuple[float, float]:
        """Out to the edges of the bins, and without end where too few values lie beyond."""
        low, high = self._of_all(self.level - reach, 0.0), self._of_all(self.level + reach, 1.0)
        total, fewest = self.bins.totals.sum(), most_unseen(confidence)
        too_low, too_high = (0 < total * share < fewest for share in (self.level, 1 - self.level))
        too_low, too_high = too_low or self.level < reach, too_high or self.level + reach > 1
        return 0.0 if too_low else low, math.inf if too_high else high

    def _influences_on_the_share(self) -> Floats:
        bins, passed = self.bins.together
        rows, totals = self.bins.rows, self.bins.totals
        position = passed.searchsorted(self.level * passed[-1])
        before = passed[position - 1] if position else 0.0
        # Only a part of the quantile's own bin lies below it.
        part = (self.level * passed[-1] - before) / (passed[position] - before)
        below = (rows["bin"] < bins[position]) + part * (rows["bin"] == bins[position])
        counts = np.bincount(rows["run"], rows["count"] * below, len(totals))
        with np.errstate(all="ignore"):
            _, [influences] = weighted_means(
                (counts / totals)[None], totals[None], totals[None] > 0
            )
        return np.asarray(influences if self.bins.random else 0 * influences)


def _at_ranks(
    bins: NDArray[np.int64],
    passed: Floats,
    ranks: Floats,
    lowest: Floats,
    highest: Floats,
    within_bin: float = 0.5,
) -> Floats:
    """As numpy's default: linear between the two nearest values."""

    def value_at(whole_ranks: Floats) -> Floats:
        found = bins.take(passed.searchsorted(whole_ranks, side="right"), mode="clip")
        values = BIN_RATIO ** (found.astype(float) - BIN_OF_ONE + within_bin)
        return np.where(found > 0, np.minimum(np.maximum(values, lowest), highest), 0.0)

    with np.errstate(under="ignore"):
        below, above = value_at(np.floor(ranks)), value_at(np.ceil(ranks))
        return np.asarray(below + (above - below) * (ranks % 1))
