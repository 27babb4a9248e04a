"""Everything that is counted at one station."""

from math import nan

from qnet.engine.core.calendar import Calendar
from qnet.engine.core.codes import UNFINISHED, WAITING, WAS_SERVED
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.histogram import Histogram
from qnet.engine.counting.meters import Duty, QueueMeter
from qnet.engine.counting.state_times import StateTimes
from qnet.engine.counting.statistics import Level
from qnet.engine.counting.targets import Targets
from qnet.engine.counting.visit_counts import (
    AREA_COLUMNS,
    KindCounts,
    SlotCounts,
    add_areas,
    add_visit,
)
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.movement import Node


class CountedStation(Node):
    """The base of every station: its meters, and how they are restarted and read."""

    def init_counts(self, calendar: Calendar, targets: Targets, duty: Duty) -> None:
        self.duty = duty
        self.meter = QueueMeter(0.0)
        self.targets = targets
        self.counts_own_channels = True  # or else its resources count their time
        self.busy = Level()  # channels
        self.sharing = Level()  # customers in service beyond one a channel
        self.blocked = Level()
        self.blocked_channels = Level()
        self.interrupted = Level()
        self.by_kind = KindCounts()
        self.by_slot = None if calendar.slots is None else SlotCounts(calendar.slots, targets)
        self.histogram: Histogram | None = None
        self.states: StateTimes | None = None
        self.present = self.served = self.balked = self.reneged = 0
        self.total_stay = 0.0

    def keep_quantiles(self) -> None:
        self.histogram = Histogram(self.calendar.slots)

    def keep_probabilities(self) -> None:
        self.states = StateTimes(self.calendar.slots)

    def reset_counts(self) -> None:
        self.present = 0
        self.meter.value = self.busy.value = self.sharing.value = 0.0
        self.blocked.value = self.blocked_channels.value = self.interrupted.value = 0.0
        self.duty.reset()
        self.restart_statistics()

    def customers(self) -> list[Customer]:
        """Everyone whose visit is open."""
        raise NotImplementedError

    def add_open_work(self, rows: CountRows) -> None:
        """Give `add_areas` the channel time that services under way have taken so far."""
        raise NotImplementedError

    def count_visit(self, customer: Customer, outcome: int, worked: float) -> None:
        """A visit ends. `worked` is the channel time that `count_work` has not been given."""
        now, kind = self.calendar.now, customer._visit_kind
        stay = now - customer._arrived
        if self.states is not None:
            self.states.leave_state(now, self.present)
        self.present -= 1
        if outcome == WAS_SERVED:
            self.served += 1
            self.total_stay += stay
            self.by_kind.serve(kind, customer._wait, stay, worked, self.targets.of(kind))
        else:
            self.count_unserved(kind, outcome, stay)
        if self.by_slot is not None:
            self.count_in_slots(self.by_slot, customer, outcome, worked)

    def count_unserved(self, kind: int, outcome: int, stay: float) -> None:
        self.by_kind.others.find(kind, 0)
        add_visit(self.by_kind.others, outcome, nan, stay, self.targets.of(kind), 1.0)
        add_areas(self.by_kind.areas, kind, 0, stay, stay, 0.0)

    def count_in_slots(
        self, counts: SlotCounts, customer: Customer, outcome: int, worked: float
    ) -> None:
        kind, stay = customer._visit_kind, self.calendar.now - customer._arrived
        if outcome == WAS_SERVED:
            counts.serve(kind, customer._arrived, customer._wait, stay)
        else:
            counts.enter(counts.visits, kind, customer._arrived, outcome, nan, stay)
        add_areas(counts.served, kind, counts.slots.current, customer._wait, stay, worked)

    def count_work(self, kind: int, worked: float) -> None:
        add_areas(self.by_kind.areas, kind, 0, 0.0, 0.0, worked)
        if self.by_slot is not None:
            add_areas(self.by_slot.served, kind, self.by_slot.slots.current, 0.0, 0.0, worked)

    def add_open_areas(self, rows: CountRows) -> None:
        if self.present > 0:
            for customer in self.customers():
                stay = self.calendar.now - customer._arrived
                wait = stay if customer._state == WAITING else customer._wait
                add_areas(rows, customer._visit_kind, 0, wait, stay, 0.0)
        if self.has_open_time():
            self.add_open_work(rows)

    def has_open_time(self) -> bool:
        """A channel may be held, or wrapping up, with no customer present."""
        return self.present > 0 or not self.counts_own_channels

    def forget_backlog(self, kind: int, waited: float) -> None:
        """Time averages start at time 0, though a customer's wait may have started before."""
        add_areas(self.by_kind.areas, kind, 0, -waited, -waited, 0.0)
        if self.by_slot is not None:
            add_areas(self.by_slot.served, kind, 0, -waited, -waited, 0.0)

    def add_open_visits(self, rows: CountRows, sign: float, is_last: bool) -> None:
        """Only the last reading counts who is overdue, since a later one would count them again."""
        for customer in self.customers():
            wait = nan if customer._state == WAITING else customer._wait
            stay = self.calendar.now - customer._arrived if is_last else nan
            rows.find(customer._visit_kind, 0)
            add_visit(rows, UNFINISHED, wait, stay, self.targets.of(customer._visit_kind), sign)

    def restart_statistics(self) -> None:
        now = self.calendar.now
        self.meter.restart(now)
        self.duty.restart(now)
        self.busy.restart_area(now)
        self.sharing.restart_area(now)
        self.blocked.restart_area(now)
        self.blocked_channels.restart_area(now)
        self.interrupted.restart_area(now)
        self.served = self.balked = self.reneged = 0
        self.total_stay = 0.0
        self.by_kind.clear()
        if self.has_open_time():
            self.add_open_visits(self.by_kind.others, -1.0, False)
            areas = CountRows("kind", AREA_COLUMNS)
            self.add_open_areas(areas)
            self.by_kind.areas.add_rows(areas, 0, -1.0)
        if self.by_slot is not None:
            self.by_slot.clear()
            self.add_open_areas(self.by_slot.entered_before)
        if self.histogram is not None:
            self.histogram.restart()
        if self.states is not None:
            self.states.restart(now)

    def close_slot(self, counts: SlotCounts) -> None:
        now, slot = self.calendar.now, counts.slots.current
        counts.times.find(0, slot)
        self.meter.write_slot(counts.times, now)
        self.write_times(counts.times)
        counts.served.add_rows(counts.entered_before, slot, -1.0)
        counts.entered_before.clear()
        self.add_open_areas(counts.entered_before)
        counts.served.add_rows(counts.entered_before, slot, 1.0)
        if self.states is not None:
            self.states.close_slot(now, self.present)

    def write_totals(self, rows: CountRows) -> None:
        self.meter.write(rows, self.calendar.now)
        self.write_times(rows)
        rows.add("served", self.served)
        rows.add("balked", self.balked)
        rows.add("reneged", self.reneged)
        rows.add("total_stay", self.total_stay)

    def write_times(self, rows: CountRows) -> None:
        now = self.calendar.now
        self.duty.write(rows, now)
        busy, blocked = self.busy.area(now), self.blocked.area(now)
        sharing, interrupted = self.sharing.area(now), self.interrupted.area(now)
        rows.add_total("busy_area", busy * self.counts_own_channels)
        rows.add_total("blocked_channel_area", self.blocked_channels.area(now))
        rows.add_total("blocked_area", blocked)
        rows.add_total("interrupted_area", interrupted)
        present = self.meter.area(now) + busy + sharing + blocked + interrupted
        rows.add_total("presence_area", present)
        rows.put("in_service", self.present - self.meter.value)

    def write(self, member: int, whole: CountTables, by_slot: CountTables, is_last: bool) -> None:
        self.write_totals(whole.new_row("station", member))
        whole.copy("station_served", member, self.by_kind.served)
        whole.copy("station_visits", member, self.by_kind.others)
        whole.copy("station_areas", member, self.by_kind.areas)
        if self.has_open_time():
            self.add_open_visits(whole.draft("station_visits", ()), 1.0, is_last)
            whole.keep_draft("station_visits", member)
            self.add_open_areas(whole.draft("station_areas", AREA_COLUMNS))
            whole.keep_draft("station_areas", member)
        if self.by_slot is not None:
            self.write_slots(self.by_slot, member, by_slot, is_last)
        if self.histogram is not None:
            self.histogram.write("station", member, whole, by_slot)
        if self.states is not None:
            whole.copy("states", member, self.states.whole)
            whole.copy("states", member, self.states.open_state(self.calendar.now, self.present))
            by_slot.copy("states", member, self.states.by_slot)

    def write_slots(
        self, counts: SlotCounts, member: int, tables: CountTables, is_last: bool
    ) -> None:
        tables.copy("station", member, counts.times)
        tables.copy("station_visits", member, counts.visits)
        tables.copy("station_served", member, counts.served)
        if self.present > 0 and is_last:  # otherwise a later batch counts them whole
            rows = tables.draft("station_visits", ())
            for customer in self.customers():
                wait = nan if customer._state == WAITING else customer._wait
                stay = self.calendar.now - customer._arrived
                counts.enter(rows, customer._visit_kind, customer._arrived, UNFINISHED, wait, stay)
            tables.keep_draft("station_visits", member)
