"""All that a run counts: restarts it, closes its slots, and writes it out."""

from collections.abc import Hashable

from qnet.engine.core.slots import Slots
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.meters import SojournMeter
from qnet.engine.counting.statistics import Accumulator, Tally
from qnet.engine.counting.use_counts import DutyCounts, UseCounts
from qnet.engine.counting.wait_counts import WaitCounts
from qnet.engine.customers.queue_and_resource import Queue, Resource
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.movement import Traffic


class Counters:
    def __init__(
        self,
        traffic: Traffic,
        stations: list[BaseStation],
        sinks: list[SojournMeter],
        joins: list[WaitCounts],
        duties: list[DutyCounts],
        uses: list[UseCounts],
    ) -> None:
        self.traffic = traffic
        self.calendar = self.traffic.calendar
        self.stations = stations
        self.sinks = sinks
        self.joins = joins
        self.duties = duties
        self.uses = uses
        self.tallies: dict[Hashable, Tally] = {}
        self.accumulators: dict[Hashable, Accumulator] = {}
        self.queues: dict[Hashable, Queue] = {}
        self.resources: dict[Hashable, Resource] = {}
        self.totals_by_slot = CountRows()
        self.reset()

    def reset(self) -> None:
        self.completed_before = self.dropped_before = self.merged_before = 0
        self.restart()

    def begin_batch(self) -> None:
        """The network's totals cover the whole run, warm-up included, unless this is called."""
        self.completed_before, self.dropped_before = self.traffic.completed, self.traffic.dropped
        self.merged_before = self.traffic.merged

    def window(self) -> float:
        return 0.0 if self.calendar.warming else self.calendar.now - self.calendar.window_start

    def wait_counts(self) -> list[WaitCounts]:
        return self.joins + [queue._counts for queue in self.queues.values()]

    def all_accumulators(self) -> list[Accumulator]:
        found = [self.traffic.population]
        for accumulator in self.accumulators.values():
            found.append(accumulator)
        for resource in self.resources.values():
            found += [resource._busy, resource._units]
        return found

    def restart(self) -> None:
        for station in self.stations:
            station.restart_statistics()
        for counts in self.wait_counts():
            counts.restart()
        for duty in self.duties:
            duty.restart(self.calendar.now)
        for use in self.uses:
            use.restart(self.calendar.now)
        self.traffic.restart_statistics()
        for meter in self.sinks:
            meter.restart()
        for tally in self.tallies.values():
            tally._restart()
        for accumulator in self.all_accumulators():
            accumulator._restart()
        self.totals_by_slot.clear()
        self.entered_before = self.entered_at_edge = self.traffic.entered

    def forget_warmup(self) -> None:
        """Call before reading figures. During the warm-up, nothing counts yet."""
        if self.calendar.warming:
            self.restart()

    def close_slot(self, slot: int) -> None:
        now = self.calendar.now
        self.totals_by_slot.find(0, slot)
        self.totals_by_slot.add_total("duration", now - self.calendar.window_start)
        self.totals_by_slot.add_total("entered", self.traffic.entered - self.entered_before)
        self.totals_by_slot.put("end_time", now)
        self.entered_at_edge = self.traffic.entered
        self.traffic.kinds.close_slot(slot)
        for station in self.stations:
            if station.by_slot is not None:
                station.close_slot(station.by_slot)
        for duty in self.duties:
            duty.close_slot(now, slot)
        for use in self.uses:
            use.close_slot(now, slot)
        if self.joins or self.queues:
            for counts in self.wait_counts():
                counts.close_slot(slot)
        for accumulator in self.all_accumulators():
            if accumulator._by_slot is not None:
                accumulator._by_slot.close_slot(now)

    def has_begun(self, slots: Slots) -> bool:
        """A run may end on a slot's edge, before or after the events of that instant."""
        calendar = self.calendar
        if calendar.now > slots.start or calendar.steps > calendar.steps_before_now:
            return True
        return self.traffic.entered > self.entered_at_edge

    def write(self, whole: CountTables, by_slot: CountTables, is_last: bool) -> None:
        """`is_last` is false for a batch that another follows."""
        self.forget_warmup()
        slots, traffic = self.calendar.slots, self.traffic
        if slots is not None and self.window() > 0 and self.has_begun(slots):
            self.close_slot(slots.current)
        self.write_totals(whole.new_row("network", 0))
        by_slot.copy("network", 0, self.totals_by_slot)
        by_slot.copy("network_outcomes", 0, traffic.outcomes)
        traffic.sojourn.write("network", 0, whole, by_slot)
        traffic.kinds.write(whole, by_slot)
        traffic.population._write("population", 0, whole, by_slot)
        for member, station in enumerate(self.stations):
            station.write(member, whole, by_slot, is_last)
        for member, meter in enumerate(self.sinks):
            meter.write("sink", member, whole, by_slot)
        for member, counts in enumerate(self.joins):
            counts.write("join", member, whole, by_slot)
        for duty in self.duties:
            duty.write(self.calendar.now, whole, by_slot)
        for use in self.uses:
            use.write(self.calendar.now, whole, by_slot)
        self.write_users_own(whole, by_slot)

    def write_totals(self, rows: CountRows) -> None:
        completed = self.traffic.completed - self.completed_before
        dropped = self.traffic.dropped - self.dropped_before
        merged = self.traffic.merged - self.merged_before
        rows.add("duration", self.window())
        rows.add("entered", completed + dropped + merged + self.traffic.present)
        rows.add("completed", completed)
        rows.add("dropped", dropped)
        rows.add("merged", merged)
        rows.put("end_time", self.calendar.now)

    def write_users_own(self, whole: CountTables, by_slot: CountTables) -> None:
        for member, tally in enumerate(self.tallies.values()):
            tally._write(whole.new_row("tally", member))
            if tally._by_slot is not None:
                by_slot.copy("tally", member, tally._by_slot.rows)
        for member, accumulator in enumerate(self.accumulators.values()):
            accumulator._write("accumulator", member, whole, by_slot)
            whole.new_row("accumulator_start", member).put("initial", accumulator._initial)
        for member, queue in enumerate(self.queues.values()):
            queue._counts.write("queue", member, whole, by_slot)
        for member, resource in enumerate(self.resources.values()):
            resource._busy._write("resource", member, whole, by_slot)
            resource._units._write("resource_units", member, whole, by_slot)
            whole.new_row("resource_start", member).put("initial", resource._units._initial)

    def names(self) -> tuple[tuple[Hashable, ...], ...]:
        """What this run's numbers stand for, in the order of `NAMED_IN_A_RUN`."""
        kinds, queues, resources = self.traffic.kinds.names, self.queues, self.resources
        return tuple(map(tuple, (kinds, self.tallies, self.accumulators, queues, resources)))
