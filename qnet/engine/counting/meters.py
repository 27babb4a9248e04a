"""The counts behind the figures of queues, exits and staff."""

from math import inf

from qnet.engine.core.calendar import Calendar
from qnet.engine.core.native import unlikely
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.histogram import Histogram
from qnet.engine.counting.moments import FIRST_FURTHER, ObservationsBySlot, add_moments
from qnet.engine.counting.statistics import Level, Tally
from qnet.engine.counting.targets import Targets


class QueueMeter(Level):
    """The length and the waits of a queue."""

    def __init__(self, since: float) -> None:
        self.value = 0.0
        self.restart(since)

    def restart(self, now: float) -> None:
        self.restart_area(now)
        self.peak = self.peak_before_slot = self.value
        self.arrived = self.lost = self.started = self.nowaits = 0
        self.total_wait = self.longest_wait = 0.0

    def lengthen(self, now: float) -> None:
        Level.change(self, now, 1)  # Cython would not inline self.change
        if unlikely(self.value > self.peak):
            self.peak = self.value

    def shorten(self, now: float) -> None:
        Level.change(self, now, -1)

    def observe_wait(self, wait: float) -> None:
        self.started += 1
        self.nowaits += wait <= 0
        self.total_wait += wait
        if unlikely(wait > self.longest_wait):
            self.longest_wait = wait

    def queue_area(self, now: float) -> float:
        """For Python, which cannot call an inline method."""
        return self.area(now)

    def write(self, rows: CountRows, now: float) -> None:
        self.write_length(rows, now, max(self.peak, self.peak_before_slot))
        rows.add("arrived", self.arrived)
        rows.add("lost", self.lost)
        rows.add("started", self.started)
        rows.add("nowaits", self.nowaits)
        rows.add("total_wait", self.total_wait)
        rows.keep_highest("longest_wait", self.longest_wait)

    def write_slot(self, rows: CountRows, now: float) -> None:
        self.write_length(rows, now, self.peak)
        self.peak_before_slot, self.peak = max(self.peak, self.peak_before_slot), self.value

    def write_length(self, rows: CountRows, now: float, peak: float) -> None:
        rows.add_total("queue_area", self.area(now))  # an area is an integral over time
        rows.keep_highest("longest_queue", peak)
        rows.put("waiting", self.value)


class SojournMeter:
    """Times in the network, of all who complete or of those at one sink."""

    def __init__(self, calendar: Calendar, targets: Targets, is_sink: bool, binned: bool) -> None:
        self.tally = Tally("sojourn", calendar, False)
        self.targets = targets
        slots = self.tally._calendar.slots
        self.by_kind = CountRows("kind") if is_sink else None  # the network's are in each Kind
        self.by_slot = (
            None
            if slots is None
            else ObservationsBySlot(slots, ("on_target", "judged", "completed"))
        )
        self.histogram = Histogram(slots) if binned else None
        self.keeps_more = is_sink or binned or slots is not None

    def restart(self) -> None:
        self.tally._restart()
        if self.by_kind is not None:
            self.by_kind.clear()
        if self.by_slot is not None:
            self.by_slot.restart()
        if self.histogram is not None:
            self.histogram.restart()

    def observe(self, kind: int, began: float, sojourn: float, is_cycle: bool) -> None:
        self.tally._observe(sojourn)
        if unlikely(self.keeps_more):
            self.observe_further(kind, began, sojourn, is_cycle)

    def observe_further(self, kind: int, began: float, sojourn: float, is_cycle: bool) -> None:
        target = self.targets.of(kind)
        if self.by_kind is not None:
            self.by_kind.find(kind, 0)
            add_moments(self.by_kind, 1.0, 0.0, sojourn, 0.0)
            self.by_kind.add("on_target", sojourn <= target)
            self.by_kind.add("judged", target == target)
        if self.by_slot is not None and began >= self.by_slot.slots.counted_from:
            row = self.by_slot.observe(kind, self.by_slot.slots.holding(began), sojourn)
            self.by_slot.rows.add_at(row, FIRST_FURTHER, sojourn <= target)
            self.by_slot.rows.add_at(row, FIRST_FURTHER + 1, target == target)
            self.by_slot.rows.add_at(row, FIRST_FURTHER + 2, not is_cycle)
        if self.histogram is not None:
            self.histogram.observe(kind, began, sojourn)

    def write(self, name: str, member: int, whole: CountTables, by_slot: CountTables) -> None:
        self.tally._write(whole.new_row(f"{name}_sojourns", member))
        if self.by_kind is not None:
            whole.copy(f"{name}_kinds", member, self.by_kind)
        if self.by_slot is not None:
            by_slot.copy(f"{name}_sojourns", member, self.by_slot.rows)
        if self.histogram is not None:
            self.histogram.write(name, member, whole, by_slot)


class Duty:
    """How many channels are scheduled, stopped and in overtime. `advance` before any change."""

    def __init__(self, level: float) -> None:
        self.first_level = level
        self.reset()

    def reset(self) -> None:
        self.level = self.first_level
        self.excess = 0  # on duty beyond the level, until they finish
        self.held = 0  # on duty, but stopped
        self.held_busy = 0  # those among them that still have a customer
        self.outages = 0  # failures of the whole station
        self.restart(0.0)

    def restart(self, now: float) -> None:
        self.since = now
        self.scheduled = self.stopped = self.overtime = self.unlimited = self.unlimited_out = 0.0
        self.stopped_idle = 0.0

    def advance(self, now: float) -> None:
        span, self.since = now - self.since, now
        if self.level == inf:
            self.unlimited += span
            self.unlimited_out += span if self.outages > 0 else 0.0
        else:
            self.scheduled += span * self.level
            self.stopped += span * max(self.held - self.excess, 0)
            self.stopped_idle += span * (self.held - self.held_busy)
            self.overtime += span * self.excess

    def write(self, rows: CountRows, now: float) -> None:
        # Advance, then undo that: a pause must not change later rounding.
        since, scheduled, stopped = self.since, self.scheduled, self.stopped
        overtime, unlimited, unlimited_out = self.overtime, self.unlimited, self.unlimited_out
        stopped_idle = self.stopped_idle
        self.advance(now)
        rows.add_total("scheduled_area", self.scheduled)
        rows.add_total("stopped_area", self.stopped)
        rows.add_total("stopped_idle_area", self.stopped_idle)
        rows.add_total("overtime_area", self.overtime)
        rows.add_total("unlimited", self.unlimited)  # time at an infinite level
        rows.add_total("unlimited_out", self.unlimited_out)
        self.since, self.scheduled, self.stopped = since, scheduled, stopped
        self.overtime, self.unlimited, self.unlimited_out = overtime, unlimited, unlimited_out
        self.stopped_idle = stopped_idle
