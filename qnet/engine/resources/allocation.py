"""The channels that one service has taken, from its changeover to the end of its wrap-up."""

from math import inf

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


class Supply:
    """A set of channels as one station uses it: as its own, or as `units` that it also needs."""

    def __init__(self, channels: Channels, counts: UseCounts, units: int = 0) -> None:
        self.channels = channels
        self.counts = counts
        self.units = units
        self.speed, self.after, self.rank = 1.0, 0.0, 0.0
        self.also_needed = 0  # of an own set, how many more the station needs from that same set

    def occupy(self, channel: Channel, station: Station, customer: Customer, phase: int) -> None:
        channel.station, channel.customer, channel.supply = station, customer, self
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
    """Its event is the end of its changeover, of its being held, or of its wrap-up."""

    def begin(self, station: Station, supply: Supply, wrap_up: PerCustomer | None) -> None:
        self._enlist(SERVICE_ENDS, False)
        self.station = station
        self.supply = supply
        self.wrap_up = wrap_up
        self.own: list[Channel] = []  # the first has the customer's visit, and ends its service
        self.needed: list[Channel] = []
        self.kinds: list[int] = []  # of each customer served
        self.holds: list[ChannelHold] = []
        self.phase = BUSY
        self.since = self.work_begins = station.calendar.now

    def lead(self) -> Channel:
        return self.own[0]

    def customer(self) -> Customer:
        return self.lead().customer  # type: ignore[return-value]

    def start_work(self, time: float, order: int) -> float:
        """When the service ends. A changeover comes first, until `work_begins`."""
        end = self.work_begins + time / self.supply.speed
        if self.phase == CHANGEOVER:
            self.station.calendar.schedule(self, self.work_begins)
        else:
            self.note_kind()
        for channel in self.needed:
            channel.end, channel.start_order = end, order
        for channel in self.own:
            channel.end, channel.start_order = end, order
        self.note_work(1)
        return end

    def note_kind(self) -> None:
        for channel in self.own:
            channel.last_kind = self.kinds[0]

    def note_work(self, step: int) -> None:
        """The station does so for the first channel."""
        for channel in self.own:
            if channel.busy_clocks is not None and channel is not self.lead():
                channel.note_work(step)

    def end_work(self, stays_on_duty: bool) -> None:
        """The service is over, or broken off, so what it needed goes back."""
        self.note_work(-1)
        for channel in self.needed:
            supply: Supply = channel.supply
            supply.give_back(channel, stays_on_duty)
        self.needed.clear()
        for channel in self.own:
            channel.end = -inf

    def switch(self, phase: int) -> None:
        self.count_time(None)
        self.phase, self.since = phase, self.station.calendar.now
        for channel in self.own:
            self.supply.leave(channel)
            self.supply.enter(channel, phase)
        for channel in self.needed:
            supply: Supply = channel.supply
            supply.leave(channel)
            supply.enter(channel, phase)

    def count_time(self, rows: CountRows | None) -> None:
        """By kind of customer; for a phase that is not yet over, in `rows`."""
        if self.phase != BLOCKED:
            each = (self.station.calendar.now - self.since) * len(self.own) / len(self.kinds)
            for kind in self.kinds:
                if rows is None:
                    self.station.count_work(kind, each)
                else:
                    add_areas(rows, kind, 0, 0.0, 0.0, each)

    def after_visit(self) -> None:
        """Its customers have left the station. The allocator must then settle."""
        if self.holds:
            self.switch(HELD)
        elif self.wrap_up is not None and (time := self.wrap_up_time(self.wrap_up)) > 0:
            self.switch(WRAP_UP)
            self._enlist(SERVICE_ENDS, True)  # it keeps a run going only if someone waits for it
            self.station.calendar.schedule(self, self.since + time)
        else:
            self.give_back(False)

    def wrap_up_time(self, wrap_up: PerCustomer) -> float:
        return wrap_up.of(self.customer(), self.station.traffic.kinds.names[self.kinds[0]])

    def give_back(self, stays_on_duty: bool) -> None:
        self.count_time(None)
        for channel in self.own:
            self.supply.give_back(channel, stays_on_duty)

    def interrupt(self, rule: int) -> None:
        self.break_off(rule, False)
        self.supply.channels.settle_soon()

    def break_off(self, rule: int, stays_on_duty: bool) -> None:
        now, customer, end = self.station.calendar.now, self.customer(), self.lead().end
        self.station.calendar.cancel(self)
        if now >= self.work_begins:
            self.note_kind()
        self.station.interrupt(self.lead(), rule)
        if rule == RESUME:
            customer._more().remaining = (end - max(now, self.work_begins)) * self.supply.speed
            if self.work_begins == inf:
                customer._more().remaining = customer._service
        self.end_work(stays_on_duty)
        self.give_back(stays_on_duty)

    def _fire(self) -> None:
        if self.phase == CHANGEOVER:
            self.note_kind()
            self.switch(BUSY)
        else:
            if self.phase == HELD:
                self.after_visit()
            else:
                self.give_back(False)
            self.supply.channels.settle()


class ChannelHold(Hold):
    """A customer's claim on the channels of an allocation."""

    def begin(self, allocation: Allocation, customer: Customer, until: list[Node]) -> None:
        self.allocation = allocation
        allocation.holds.append(self)
        self.take(customer, until)

    def release(self) -> None:
        """By an event, since the caller is in the middle of moving the customer."""
        allocation = self.allocation
        allocation.holds.remove(self)
        if not allocation.holds and allocation.phase == HELD:
            allocation.station.calendar.schedule(allocation, allocation.station.calendar.now)
