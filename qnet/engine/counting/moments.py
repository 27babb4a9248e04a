"""The sums from which a mean, a variance and the extremes follow, and those sums by slot."""

from math import nan

from qnet.engine.core.native import unlikely
from qnet.engine.core.slots import Slots
from qnet.engine.counting.count_rows import CountRows

OBSERVATION_COLUMNS = ("weight", "centre", "excess", "squares", "lowest", "highest")
WEIGHT, CENTRE, EXCESS, SQUARES, LOWEST, HIGHEST, FIRST_FURTHER = range(7)


def add_moments(
    rows: CountRows, weight: float, centre: float, excess: float, squares: float
) -> None:
    """Values are summed as distances from `centre`, or the sums would cancel at a large mean."""
    rows.add("weight", weight)
    rows.put("centre", centre)
    rows.add("excess", excess)
    rows.add("squares", squares)


def add_extremes(rows: CountRows, lowest: float, highest: float) -> None:
    rows.keep_lowest("lowest", lowest)
    rows.keep_highest("highest", highest)


class ObservationsBySlot:
    def __init__(self, slots: Slots, further: tuple[str, ...]) -> None:
        self.slots = slots
        self.rows = CountRows("kind", (*OBSERVATION_COLUMNS, *further))
        self.centre = nan

    def restart(self) -> None:
        self.rows.clear()
        self.centre = nan

    def observe(self, kind: int, slot: int, x: float) -> int:
        """Returns the row, whose further columns start at `FIRST_FURTHER`."""
        if unlikely(self.centre != self.centre):
            self.centre = x
        rows, excess = self.rows, x - self.centre
        row = rows.row_of(kind, slot)
        if unlikely(rows.count_at(row, WEIGHT) == 0):
            rows.put_at(row, CENTRE, self.centre)
            rows.put_at(row, LOWEST, x)
            rows.put_at(row, HIGHEST, x)
        rows.add_at(row, WEIGHT, 1.0)
        rows.add_at(row, EXCESS, excess)
        rows.add_at(row, SQUARES, excess * excess)
        rows.put_at(row, LOWEST, min(x, rows.count_at(row, LOWEST)))
        rows.put_at(row, HIGHEST, max(x, rows.count_at(row, HIGHEST)))
        return row


class ValueBySlot:
    """A value over time, summed apart for the current slot."""

    def __init__(self, slots: Slots, centre: float) -> None:
        self.slots = slots
        self.rows = CountRows()
        self.centre = centre

    def restart(self, now: float, value: float) -> None:
        self.rows.clear()
        self.begin(now, value)

    def begin(self, now: float, value: float) -> None:
        self.began = self.since = now
        self.value = self.lowest = self.highest = value
        self.excess = self.squares = 0.0

    def become(self, now: float, value: float) -> None:
        distance = self.value - self.centre
        self.excess += (now - self.since) * distance
        self.squares += (now - self.since) * distance * distance
        self.since, self.value = now, value
        self.lowest = value if value < self.lowest else self.lowest
        self.highest = value if value > self.highest else self.highest

    def close_slot(self, now: float) -> None:
        self.become(now, self.value)
        self.rows.find(0, self.slots.current)
        add_moments(self.rows, now - self.began, self.centre, self.excess, self.squares)
        add_extremes(self.rows, self.lowest, self.highest)
        self.rows.put("last", self.value)
        self.begin(now, self.value)
