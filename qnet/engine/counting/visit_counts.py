"""A queue's visits, counted by kind of customer and by slot."""

from qnet.engine.core.codes import BALKED, RENEGED, UNFINISHED, WAS_LOST, WAS_SERVED
from qnet.engine.core.slots import Slots
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.counting.meters import on_target


def add_areas(
    rows: CountRows, kind: int, slot: int, waited: float, stayed: float, worked: float
) -> None:
    rows.find(kind, slot)
    rows.add("queue_area", waited)
    rows.add("presence_area", stayed)
    rows.add("busy_area", worked)


def add_visit(
    rows: CountRows, outcome: int, wait: float, stay: float, target: float, sign: float
) -> None:
    """Add a visit, or take it off, in the chosen row. `wait` is NaN unless its service started."""
    started = wait == wait
    rows.add("arrived", sign)
    rows.add("lost", outcome == WAS_LOST)
    rows.add("balked", outcome == BALKED)
    rows.add("reneged", outcome == RENEGED)
    rows.add("started", sign * started)
    rows.add("nowaits", sign * (wait <= 0))
    rows.add("on_target", sign * on_target(wait, target))
    rows.add("overdue", outcome == UNFINISHED and not started and stay > target)
    rows.add("total_wait", sign * wait if started else 0.0)
    rows.keep_highest("longest_wait", wait if started else 0.0)
    rows.add("served", outcome == WAS_SERVED)
    rows.add("total_stay", stay if outcome == WAS_SERVED else 0.0)


class KindCounts:
    """Over the whole window. A visit is entered once, when it ends.

    Visits still open are added when the figures are read, and what they had run up before the
    window is taken off when it opens.
    """

    def __init__(self, target: float) -> None:
        self.target = target
        self.served = CountRows("kind")
        self.others = CountRows("kind")
        self.areas = CountRows("kind")

    def clear(self) -> None:
        self.served.clear()
        self.others.clear()
        self.areas.clear()

    def serve(self, kind: int, wait: float, stay: float, worked: float) -> None:
        """Served visits are by far the most, so they have short rows that stay in the cache."""
        self.served.find(kind, 0)
        self.served.add("arrived started served", 1.0)
        self.served.add("total_wait queue_area", wait)
        self.served.add("total_stay presence_area", stay)
        self.served.add("busy_area", worked)
        self.served.add("on_target", on_target(wait, self.target))


class SlotCounts:
    """A visit counts in the slot of its arrival, and its time in the slots that it covers."""

    def __init__(self, slots: Slots, target: float) -> None:
        self.slots = slots
        self.target = target
        self.visits = CountRows("kind")
        self.times = CountRows()  # of all kinds together
        # A visit's whole time is entered when it ends, so earlier slots' parts must come off.
        self.areas = CountRows("kind")
        self.entered_before = CountRows("kind")

    def clear(self) -> None:
        self.visits.clear()
        self.times.clear()
        self.areas.clear()
        self.entered_before.clear()

    def enter(
        self, rows: CountRows, kind: int, arrived: float, outcome: int, wait: float, stay: float
    ) -> None:
        if arrived >= self.slots.counted_from:
            rows.find(kind, self.slots.holding(arrived))
            add_visit(rows, outcome, wait, stay, self.target, 1.0)
