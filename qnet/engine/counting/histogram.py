"""Counts from which quantiles follow, in memory that does not grow with the run."""

from math import inf

from qnet.engine.core.codes import BIN_OF_ONE, BIN_RATIO, BINS
from qnet.engine.core.native import log
from qnet.engine.core.slots import Slots
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.moments import add_extremes


class Histogram:
    """Counts values of 0 or more, by kind of customer, in bins that widen geometrically."""

    def __init__(self, slots: Slots | None) -> None:
        self.slots = slots
        self.bins_per_unit = 1 / log(BIN_RATIO)
        self.whole = CountRows("kind_and_bin")
        self.by_slot = CountRows("kind_and_bin")
        self.restart()

    def restart(self) -> None:
        self.whole.clear()
        self.by_slot.clear()
        self.lowest, self.highest = inf, 0.0  # of those above 0

    def observe(self, kind: int, began: float, value: float) -> None:
        position = 0
        if value > 0:
            position = int(log(value) * self.bins_per_unit + BIN_OF_ONE)
            self.lowest, self.highest = min(self.lowest, value), max(self.highest, value)
        self.whole.find(kind * BINS + position, 0)
        self.whole.add("count", 1.0)
        if self.slots is not None and began >= self.slots.counted_from:
            self.by_slot.find(kind * BINS + position, self.slots.holding(began))
            self.by_slot.add("count", 1.0)

    def write(self, name: str, member: int, whole: CountTables, by_slot: CountTables) -> None:
        whole.copy(f"{name}_bins", member, self.whole)
        by_slot.copy(f"{name}_bins", member, self.by_slot)
        add_extremes(whole.new_row(f"{name}_bin_range", member), self.lowest, self.highest)
