"""The counts of a place to wait that has no channels: a join, or a queue of the user's."""

from math import nan

from qnet.engine.core.calendar import Calendar
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.meters import QueueMeter


class WaitCounts:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.slots = self.calendar.slots
        self.meter = QueueMeter(self.calendar.window_start)
        self.visits = CountRows()  # by slot, as `times` is
        self.times = CountRows()
        self.served, self.total_stay = 0, 0.0

    def restart(self) -> None:
        self.meter.restart(self.calendar.now)
        self.visits.clear()
        self.times.clear()
        self.served, self.total_stay = 0, 0.0

    def arrive(self, is_lost: bool) -> None:
        self.meter.arrived += 1
        self.meter.lost += is_lost
        self.enter(self.calendar.now, 1, is_lost, nan, nan)

    def end_wait(self, arrived: float) -> None:
        self.meter.observe_wait(self.calendar.now - arrived)
        self.enter(arrived, 0, False, self.calendar.now - arrived, nan)

    def end_stay(self, arrived: float) -> None:
        self.served += 1
        self.total_stay += self.calendar.now - arrived
        self.enter(arrived, 0, False, nan, self.calendar.now - arrived)

    def enter(self, arrived: float, arrivals: int, is_lost: bool, wait: float, stay: float) -> None:
        """NaN stands for a wait or a stay that this event does not end."""
        if self.slots is not None and arrived >= self.slots.counted_from:
            rows = self.visits
            rows.find(0, self.slots.holding(arrived))
            rows.add("arrived", arrivals)
            rows.add("lost", is_lost)
            rows.add("started", wait == wait)
            rows.add("nowaits", wait <= 0)
            rows.add("total_wait", wait if wait == wait else 0.0)
            rows.keep_highest("longest_wait", wait if wait == wait else 0.0)
            rows.add("served", stay == stay)
            rows.add("total_stay", stay if stay == stay else 0.0)

    def close_slot(self, slot: int) -> None:
        self.times.find(0, slot)
        self.meter.write_slot(self.times, self.calendar.now)

    def write(self, name: str, member: int, whole: CountTables, by_slot: CountTables) -> None:
        rows = whole.new_row(name, member)
        self.meter.write(rows, self.calendar.now)
        rows.add("served", self.served)
        rows.add("total_stay", self.total_stay)
        by_slot.copy(name, member, self.times)
        by_slot.copy(f"{name}_visits", member, self.visits)
