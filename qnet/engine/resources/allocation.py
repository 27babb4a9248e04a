"""The channels that one service has taken, from its changeover to the end of its wrap-up."""

from math import inf
from typing import cast

from qnet.engine.channels.channel import Channel, Occupation
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.codes import (
    BLOCKED,
    BUSY,
    CHANGEOVER,
    HELD,
    RESUME,
    SERVICE_ENDS,
    WRAP_UP,
)
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.counting.use_counts import UseCounts
from qnet.engine.counting.visit_counts import add_areas
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.movement import Hold, Node
from qnet.engine.flow.per_customer import PerCustomer
from qnet.engine.stations.station import Station


class ChannelUse:
    """A set of channels as one station uses it: as its own, or as `units` that it also needs."""

    def __init__(self, channels: Channels, counts: UseCounts, units: int = 0) -> None:
        self.channels = channels
        self.counts = counts
        self.units = units
        self.speed, self.after, self.rank = 1.0, 0.0, 0.0
        self.also_needed = 0  # of an own set, how many more the station needs from that same set
        self.reset()

    def reset(self) -> None:
        self.spare: Allocation | None = None  # to be used again, linked by `next_spare`

    def allocation(self, station: Station, wrap_up: PerCustomer | None) -> "Allocation":
        found = self.spare
        if found is None:
            return Allocation(station, self, wrap_up)
        self.spare, found.next_spare = found.next_spare, None
        return found

    def occupy(self, channel: Channel, station: Station, customer: Customer, phase: int) -> None:
        channel.station, channel.customer, channel.use = station, customer, self
        channel.end = -inf  # so that nothing interrupts it before its service has begun
        self.enter(channel, phase)

    def enter(self, channel: Channel, phase: int) -> None:
        channel.phase = phase
        self.counts.change(phase, 1.0)
        self.channels.held += phase == HELD
        self.channels.blocked += phase == BLOCKED
        if (recorder := self.channels.recorder) is not None:
            customer = channel.customer if channel.occupation is not None else None
            channel.row = recorder.open_spell(
                self.counts.station, channel.number, channel.pool, phase, customer
            )

    def leave(self, channel: Channel) -> None:
        self.counts.change(channel.phase, -1.0)
        self.channels.held -= channel.phase == HELD
        self.channels.blocked -= channel.phase == BLOCKED
        if self.channels.recorder is not None:
            self.channels.recorder.close_spell(channel.row)

    def give_back(self, channel: Channel, stays_on_duty: bool) -> None:
        """The allocator must then settle."""
        self.leave(channel)
        channel.occupation = None
        if stays_on_duty and channel.holds == 0:
            channel.customer = None
        else:
            self.channels.vacate(channel)
        self.channels.mark_idle(channel)


class Allocation(Occupation):
    """Its event is the end of its changeover, of its being held, or of its wrap-up.

    Its channels are linked by `next_taken`: its own from `lead`, which has the customer's visit,
    and those that it needs from `needed`. Lists would cost more than the rest of the visit.
    """

    def __init__(self, station: Station, use: ChannelUse, wrap_up: PerCustomer | None) -> None:
        self.station = station
        self.calendar = self.station.calendar
        self.use = use
        self.wrap_up = wrap_up
        self.holds: list[ChannelHold] = []  # the first `holds_made` are of this service
        self.next_spare: Allocation | None = None

    def begin(self, lead: Channel, units: int, kind: int) -> None:
        self._enlist(SERVICE_ENDS, False)
        self.lead = lead
        self.units = units
        self.needed: Channel | None = None
        self.kind = kind
        self.kinds: list[int] | None = None  # of each member of a batch
        self.holds_made = self.holders = 0
        self.phase = BUSY
        self.since = self.work_begins = self.calendar.now

    def customer(self) -> Customer:
        return self.lead.customer  # type: ignore[return-value]

    def add_hold(self, customer: Customer, until: list[Node]) -> None:
        if self.holds_made == len(self.holds):
            self.holds.append(ChannelHold(self))
        hold: ChannelHold = self.holds[self.holds_made]
        hold.take(customer, until)
        self.holds_made += 1
        self.holders += 1

    def start_work(self, time: float, order: int) -> float:
        """When the service ends. A changeover comes first, until `work_begins`."""
        end = self.work_begins + time / self.use.speed
        if self.phase == CHANGEOVER:
            self.calendar.schedule(self, self.work_begins)
        else:
            self.note_kind()
        set_ends(self.needed, end, order)
        set_ends(self.lead, end, order)
        self.note_work(1)
        return end

    def note_kind(self) -> None:
        channel: Channel | None = self.lead
        while channel is not None:
            channel.last_kind = self.kind
            channel = channel.next_taken

    def note_work(self, step: int) -> None:
        """The station does so for the first channel."""
        channel = self.lead.next_taken
        while channel is not None:
            if channel.busy_clocks is not None:
                channel.note_work(step)
            channel = channel.next_taken

    def end_work(self, stays_on_duty: bool) -> None:
        """The service is over, or broken off, so what it needed goes back."""
        self.note_work(-1)
        give_back_all(self.needed, stays_on_duty)
        self.needed = None
        set_ends(self.lead, -inf, self.lead.start_order)

    def switch(self, phase: int) -> None:
        self.count_time(None)
        self.phase, self.since = phase, self.calendar.now
        switch_all(self.lead, phase)
        switch_all(self.needed, phase)

    def count_time(self, rows: CountRows | None) -> None:
        """By kind of customer; for a phase that is not yet over, in `rows`."""
        time = (self.calendar.now - self.since) * self.units
        if self.phase != BLOCKED and time > 0:
            if self.kinds is None:
                self.count_for(self.kind, time, rows)
            else:
                for kind in self.kinds:
                    self.count_for(kind, time / len(self.kinds), rows)

    def count_for(self, kind: int, time: float, rows: CountRows | None) -> None:
        if rows is None:
            self.station.count_work(kind, time)
        else:
            add_areas(rows, kind, 0, 0.0, 0.0, time)

    def after_visit(self) -> None:
        """Its customers have left the station. The allocator must then settle."""
        if self.holders > 0:
            self.switch(HELD)
        elif self.wrap_up is not None and (time := self.wrap_up_time(self.wrap_up)) > 0:
            self.switch(WRAP_UP)
            self._enlist(SERVICE_ENDS, True)  # it keeps a run going only if someone waits for it
            self.calendar.schedule(self, self.since + time)
        else:
            self.give_back(False)

    def wrap_up_time(self, wrap_up: PerCustomer) -> float:
        return wrap_up.of(self.customer(), self.station.traffic.kinds.names[self.kind])

    def give_back(self, stays_on_duty: bool) -> None:
        # First, since its channels may be all that keeps it from being freed in this very call.
        self.next_spare, self.use.spare = self.use.spare, self
        self.count_time(None)
        give_back_all(self.lead, stays_on_duty)

    def interrupt(self, rule: int) -> None:
        self.break_off(rule, False)
        self.use.channels.settle_soon()

    def break_off(self, rule: int, stays_on_duty: bool) -> None:
        now, customer, end = self.calendar.now, self.customer(), self.lead.end
        self.calendar.cancel(self)
        if now >= self.work_begins:
            self.note_kind()
        elif rule == RESUME:
            self.keep_changeover(self.work_begins - now)
        self.station.interrupt(self.lead, rule)
        if rule == RESUME:
            customer._more().remaining = (end - max(now, self.work_begins)) * self.use.speed
            if self.work_begins == inf:
                customer._more().remaining = customer._service
        self.end_work(stays_on_duty)
        self.give_back(stays_on_duty)

    def keep_changeover(self, left: float) -> None:
        channel: Channel | None = self.lead
        while channel is not None:
            channel.changing_to, channel.changeover_left = self.kind, left
            channel = channel.next_taken

    def _fire(self) -> None:
        if self.phase == CHANGEOVER:
            self.note_kind()
            self.switch(BUSY)
        else:
            if self.phase == HELD:
                self.after_visit()
            else:
                self.give_back(False)
            self.use.channels.settle()


def set_ends(channel: Channel | None, end: float, order: int) -> None:
    while channel is not None:
        channel.end, channel.start_order = end, order
        channel = channel.next_taken


def switch_all(channel: Channel | None, phase: int) -> None:
    while channel is not None:
        use = cast(ChannelUse, channel.use)
        use.leave(channel)
        use.enter(channel, phase)
        channel = channel.next_taken


def give_back_all(channel: Channel | None, stays_on_duty: bool) -> None:
    while channel is not None:
        following, channel.next_taken = channel.next_taken, None
        cast(ChannelUse, channel.use).give_back(channel, stays_on_duty)
        channel = following


class ChannelHold(Hold):
    """A customer's claim on the channels of an allocation."""

    def __init__(self, allocation: Allocation) -> None:
        self.allocation = allocation

    def release(self) -> None:
        """By an event, since the caller is in the middle of moving the customer."""
        allocation = self.allocation
        allocation.holders -= 1
        if allocation.holders == 0 and allocation.phase == HELD:
            allocation.calendar.schedule(allocation, allocation.calendar.now)
