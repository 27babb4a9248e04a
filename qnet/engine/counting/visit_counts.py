"""A queue's visits, counted by kind of customer and by slot."""

from qnet.engine.core.codes import BALKED, REMOVED, RENEGED, UNFINISHED, WAS_LOST
from qnet.engine.core.slots import Slots
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.counting.targets import Targets

# Time waiting, present and on a channel.
AREA_COLUMNS = ("queue_area", "presence_area", "busy_area")
WAITED, STAYED, WORKED = range(3)
# Served visits are by far the most, so they have short rows that stay in the cache.
SERVED_COLUMNS = (
    *("total_wait queue_area", "total_stay presence_area", "busy_area"),
    *("arrived started served", "on_target", "judged"),  # those who have a target are judged
)
VISITS, ON_TARGET, JUDGED = range(3, 6)
SERVED_BY_SLOT_COLUMNS = (
    *AREA_COLUMNS,
    *("arrived started served", "on_target", "judged"),
    *("total_wait", "total_stay", "nowaits", "longest_wait"),
)
TOTAL_WAIT, TOTAL_STAY, NOWAITS, LONGEST_WAIT = range(6, 10)


def add_areas(
    rows: CountRows, kind: int, slot: int, waited: float, stayed: float, worked: float
) -> None:
    row = rows.row_of(kind, slot)
    rows.add_at(row, WAITED, waited)
    rows.add_at(row, STAYED, stayed)
    rows.add_at(row, WORKED, worked)


def add_visit(
    rows: CountRows, outcome: int, wait: float, stay: float, target: float, sign: float
) -> None:
    """Add a visit that is open or was not served, or take it off. `wait` is NaN unless it began."""
    started = wait == wait
    rows.add("arrived", sign)
    rows.add("lost", outcome == WAS_LOST)
    rows.add("balked", outcome == BALKED)
    rows.add("reneged", outcome == RENEGED)
    rows.add("started", sign * started)
    rows.add("nowaits", sign * (wait <= 0))
    rows.add("removed", outcome == REMOVED)
    rows.add("on_target", sign * (wait <= target))
    rows.add("judged", sign * ((started or outcome == RENEGED) and target == target))
    rows.add("overdue", outcome == UNFINISHED and not started and stay > target)
    rows.add("total_wait", sign * wait if started else 0.0)
    rows.keep_highest("longest_wait", wait if started else 0.0)


class KindCounts:
    """Over the whole window. A visit is entered once, when it ends.

    Visits still open are added when the figures are read, and what they had run up before the
    window is taken off when it opens.
    """

    def __init__(self) -> None:
        self.served = CountRows("kind", SERVED_COLUMNS)
        self.others = CountRows("kind")
        self.areas = CountRows("kind", AREA_COLUMNS)

    def clear(self) -> None:
        self.served.clear()
        self.others.clear()
        self.areas.clear()

    def serve(self, kind: int, wait: float, stay: float, worked: float, target: float) -> None:
        rows = self.served
        row = rows.row_of(kind, 0)
        rows.add_at(row, WAITED, wait)
        rows.add_at(row, STAYED, stay)
        rows.add_at(row, WORKED, worked)
        rows.add_at(row, VISITS, 1.0)
        rows.add_at(row, ON_TARGET, wait <= target)
        rows.add_at(row, JUDGED, target == target)


class SlotCounts:
    """A visit counts in the slot of its arrival, and its time in the slots that it covers."""

    def __init__(self, slots: Slots, targets: Targets) -> None:
        self.slots = slots
        self.targets = targets
        self.served = CountRows("kind", SERVED_BY_SLOT_COLUMNS)  # with the areas of all visits
        self.visits = CountRows("kind")
        self.times = CountRows()  # of all kinds together
        # A visit's whole time is entered when it ends, so earlier slots' parts must come off.
        self.entered_before = CountRows("kind", AREA_COLUMNS)

    def clear(self) -> None:
        self.visits.clear()
        self.times.clear()
        self.served.clear()
        self.entered_before.clear()

    def serve(self, kind: int, arrived: float, wait: float, stay: float) -> None:
        if arrived >= self.slots.counted_from:
            rows = self.served
            row = rows.row_of(kind, self.slots.holding(arrived))
            rows.add_at(row, VISITS, 1.0)
            target = self.targets.of(kind)
            rows.add_at(row, ON_TARGET, wait <= target)
            rows.add_at(row, JUDGED, target == target)
            rows.add_at(row, TOTAL_WAIT, wait)
            rows.add_at(row, TOTAL_STAY, stay)
            rows.add_at(row, NOWAITS, wait <= 0)
            rows.put_at(row, LONGEST_WAIT, max(wait, rows.count_at(row, LONGEST_WAIT)))

    def enter(
        self, rows: CountRows, kind: int, arrived: float, outcome: int, wait: float, stay: float
    ) -> None:
        if arrived >= self.slots.counted_from:
            rows.find(kind, self.slots.holding(arrived))
            add_visit(rows, outcome, wait, stay, self.targets.of(kind), 1.0)
