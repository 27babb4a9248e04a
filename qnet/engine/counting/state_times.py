"""How long a station holds each number of customers."""

from qnet.engine.core.slots import Slots
from qnet.engine.counting.count_rows import CountRows


class StateTimes:
    def __init__(self, slots: Slots | None) -> None:
        self.slots = slots
        self.whole = CountRows("present")
        self.by_slot = CountRows("present")
        self.restart(0.0)

    def restart(self, now: float) -> None:
        self.whole.clear()
        self.by_slot.clear()
        self.since = self.since_in_slot = now

    def leave_state(self, now: float, present: int) -> None:
        """Call before the number present changes."""
        self.add_time(self.whole, present, 0, now - self.since)
        self.since = now
        self.close_slot(now, present)

    def close_slot(self, now: float, present: int) -> None:
        if self.slots is not None:
            self.add_time(self.by_slot, present, self.slots.current, now - self.since_in_slot)
            self.since_in_slot = now

    def add_time(self, rows: CountRows, present: int, slot: int, time: float) -> None:
        if time > 0:
            rows.find(present, slot)
            rows.add("time", time)

    def open_state(self, now: float, present: int) -> CountRows:
        """The time since the last change, apart, since reading must change nothing."""
        rows = CountRows("present")
        self.add_time(rows, present, 0, now - self.since)
        return rows
