"""Quantiles in constant memory."""

from array import array
from collections.abc import Sequence
from math import inf, nan

import numpy as np

BIN_RATIO = 1.01  # a bin's middle is then within 0.5% of every value in it


class Histogram:
    """Counts values of 0 or more in bins that widen geometrically."""

    def __init__(self) -> None:
        self.fresh = array("d", [0.0]) * 1024  # numpy bins these a block at a time
        self.restart()

    def restart(self) -> None:
        self.size = self.zeros = self.first_bin = 0
        self.counts = np.zeros(0, dtype=np.int64)
        self.smallest, self.largest = inf, 0.0

    def observe(self, value: float) -> None:
        self.fresh[self.size] = value
        self.size += 1
        if self.size == len(self.fresh):
            self.flush()

    def flush(self) -> None:
        values = np.asarray(self.fresh)[: self.size]
        positive = values[values > 0]
        self.zeros += self.size - len(positive)
        self.size = 0
        if len(positive):
            self.smallest = min(self.smallest, float(positive.min()))
            self.largest = max(self.largest, float(positive.max()))
            bins = np.floor(np.log(positive) / np.log(BIN_RATIO)).astype(np.int64)
            first = min(int(bins.min()), self.first_bin) if len(self.counts) else int(bins.min())
            shift = self.first_bin - first if len(self.counts) else 0
            counts = np.bincount(bins - first, minlength=shift + len(self.counts))
            counts[shift : shift + len(self.counts)] += self.counts
            self.counts, self.first_bin = counts, first

    def quantiles(self, levels: Sequence[float]) -> list[float]:
        """As numpy's default: linear between the two nearest values."""
        self.flush()
        passed = np.cumsum(np.concatenate([[self.zeros], self.counts]))
        if passed.max() == 0:
            return [nan] * len(levels)
        middles = BIN_RATIO ** (self.first_bin + np.arange(len(self.counts)) + 0.5)
        values = np.concatenate(
            [[0.0], np.minimum(np.maximum(middles, self.smallest), self.largest)]
        )
        ranks = np.asarray(levels) * (passed.max() - 1)
        below = values[passed.searchsorted(np.floor(ranks), side="right")]
        above = values[passed.searchsorted(np.ceil(ranks), side="right")]
        return list(map(float, below + (above - below) * (ranks % 1)))
