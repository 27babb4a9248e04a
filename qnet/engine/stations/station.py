"""A station: a waiting line in front of channels."""

from math import inf, nan
from typing import cast

from qnet.engine.channels.channel import Channel, ChannelStation
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.codes import (
    BALKED,
    BUSY,
    QUEUED,
    RENEGED,
    RESTART,
    RESUME,
    SERVED,
    WAITING,
    WAS_LOST,
    WAS_SERVED,
)
from qnet.engine.core.heap import NO_HEAP, Heap
from qnet.engine.core.native import unlikely
from qnet.engine.core.stream import Stream
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.counting.visit_counts import add_areas
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.lines import Line
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.movement import Traffic
from qnet.engine.stations.impatience import Balking, start_patience
from qnet.engine.stations.preemption import Preemption
from qnet.names import Name


class DepartureControl:
    """Lets served customers out of a station that can be blocked."""

    def detain(self, station: "Station", channel: Channel, customer: Customer) -> None:
        """The customer keeps the channel. Those of a batch come here last to first."""
        raise NotImplementedError

    def direct_all(self, station: "Station", channel: Channel) -> None:
        """Send on or block all who were detained."""
        raise NotImplementedError

    def visits_on(self, channel: Channel) -> list[Customer]:
        raise NotImplementedError


class Station(ChannelStation):
    """`serve` starts a service, `finish` ends it and `interrupt` breaks it off.

    Inherited methods are called through `BaseStation`, or Cython would not inline them.
    """

    def __init__(
        self,
        name: Name,
        index: int,
        traffic: Traffic,
        target: float,
        channels: Channels,
        line: Line,
        capacity: float,
        discipline: str,
    ) -> None:
        self.channels = channels
        self.init_station(name, index, traffic, target, self.channels.duty, self.channels.recorder)
        self.channels.add_station(self)
        self.line = line
        self.capacity = capacity
        self.by_priority = discipline == "priority"
        self.times_on_arrival = discipline == "sjf"
        self.displaced = NO_HEAP  # interrupted customers, who take no waiting place
        self.patience: Stream | None = None
        self.balking: Balking | None = None
        self.preemption: Preemption | None = None
        self.departure_control: DepartureControl | None = None

    def reset(self) -> None:
        self.line.clear()
        self.displaced.clear()
        if self.preemption is not None:
            self.preemption.serving.clear()
        BaseStation.reset(self)

    def place(self, customer: Customer, assured: bool) -> int:
        # Drawn for everyone, so that a customer's patience does not depend on who had to wait.
        patience = inf if self.patience is None else self.patience.next_or(inf)
        if self.has_free_channel():
            self.start(self.channels.take_free(), customer)
        elif self.preemption is None or not self.start_by_force(customer):
            return self.queue_up(customer, assured, patience)
        return SERVED

    def has_free_channel(self) -> bool:
        return self.line.size + self.displaced.size == 0 and self.channels.has_free()

    def queue_up(self, customer: Customer, assured: bool, patience: float) -> int:
        if unlikely(not Station.has_place(self)) and not assured:
            return self.refuse(customer, WAS_LOST)
        if self.balking is not None and self.balking.balks(self.line.size):
            return self.refuse(customer, BALKED)
        customer._state = WAITING
        handle = self.line.join(customer, self.key_of(customer))
        self.meter.lengthen(self.calendar.now)
        if self.patience is not None:
            customer._more().line_handle = handle
            start_patience(self, customer, patience)
        return QUEUED

    def has_place(self) -> bool:
        return self.line.size + self.reserved < self.capacity

    def can_start(self, customer: Customer) -> bool:
        if self.has_free_channel():
            return True
        return (
            self.preemption is not None and self.preemption.victim(customer._priority) is not None
        )

    def start_by_force(self, customer: Customer) -> bool:
        channel = self.preempt(customer._visit_priority)
        if channel is None:
            return False
        self.start(channel, customer)
        return True

    def preempt(self, priority: float) -> Channel | None:
        if self.preemption is None:
            return None
        channel = self.preemption.victim(priority)
        if channel is not None:
            self.interrupt(channel, self.preemption.rule)
        return channel

    def preempt_for_waiting(self) -> None:
        while self.preemption is not None:
            customer = self.next_up()
            channel = None if customer is None else self.preempt(customer._visit_priority)
            if channel is None:
                break
            self.start_next(channel)

    def key_of(self, customer: Customer) -> float:
        return customer._service if self.times_on_arrival else customer._visit_priority

    def dequeued(self, customer: Customer) -> None:
        self.meter.shorten(self.calendar.now)
        if customer._extras is not None and customer._extras.patience is not None:
            self.calendar.cancel(customer._extras.patience)
            customer._extras.patience = None

    def renege(self, customer: Customer) -> None:
        self.line.leave(customer._more().line_handle)
        self.dequeued(customer)
        self.refuse(customer, RENEGED)
        if self.entry_control is not None:
            self.entry_control.reopen()
        overflow = self.give_up(customer)
        if overflow is not None:
            overflow.take_in_turn(customer)

    def displaced_goes_next(self) -> bool:
        if self.displaced.size == 0:
            return False
        if self.line.size == 0 or not self.by_priority:
            return True
        first: Customer = self.line.peek()
        return self.displaced.top_key() <= first._visit_priority

    def next_up(self) -> Customer | None:
        customer: Customer | None = None
        if self.displaced_goes_next():
            customer = self.displaced.top()
        elif self.line.size > 0:
            customer = self.line.peek()
        return customer

    def start_next(self, channel: Channel) -> bool:
        if unlikely(self.displaced.size > 0) and self.displaced_goes_next():
            self.resume(channel, self.displaced.pop())
        elif self.line.size > 0:
            customer = cast(Customer, self.line.take())
            self.dequeued(customer)
            self.start(channel, customer)
        else:
            return False
        return True

    def start(self, channel: Channel, customer: Customer) -> None:
        BaseStation.end_wait(self, customer)
        self.serve(channel, customer, customer._service)
        channel.first_start = channel.start_order
        if self.service_starting is not None:
            self.service_starting.notify(customer)

    def resume(self, channel: Channel, customer: Customer) -> None:
        self.interrupted.change(self.calendar.now, -1)
        channel.first_start = customer._more().first_start
        self.serve(channel, customer, customer._more().remaining)

    def serve(self, channel: Channel, customer: Customer, time: float) -> None:
        """Put a customer on an empty channel for `time`, or with NaN for a time yet to be drawn."""
        now = self.calendar.now
        if unlikely(channel.station is not self):
            channel.station = self
        channel.customer = customer
        channel.began = channel.end = now
        customer._channel = channel.number
        self.busy.change(now, 1)
        if self.recorder is not None:
            self.recorder.assign_channel(customer)
            channel.row = self.recorder.open_spell(self.index, channel.number, BUSY, customer)
        if unlikely(time != time):
            time = customer._service = self.service_of(customer).afresh(customer)
        channel.end = now + time
        self.calendar.sequence += 1
        channel.start_order = self.calendar.sequence
        self.calendar.schedule(channel, channel.end)
        if self.preemption is not None:
            self.preemption.add(channel, customer._visit_priority)
        if channel.busy_clocks is not None:
            channel.note_work(1)

    def stop_work(self, channel: Channel) -> Customer:
        self.busy.change(self.calendar.now, -1)
        if self.recorder is not None:
            self.recorder.close_spell(channel.row)
        if self.preemption is not None:
            self.preemption.remove(channel)
        if channel.busy_clocks is not None:
            channel.note_work(-1)
        return channel.customer  # type: ignore[return-value]

    def finish(self, channel: Channel) -> None:
        customer = self.stop_work(channel)
        worked = self.calendar.now - channel.began
        BaseStation.end_service(self, customer)
        if self.departure_control is not None:
            self.count_work(customer._visit_kind, worked)
            self.departure_control.detain(self, channel, customer)
            self.departure_control.direct_all(self, channel)
        else:
            BaseStation.close_visit(self, customer, WAS_SERVED, worked)
            self.channels.vacate(channel)
            self.channels.offer(channel)
            BaseStation.send_on(self, customer)

    def interrupt(self, channel: Channel, rule: int) -> None:
        self.calendar.cancel(channel)
        customer = self.stop_work(channel)
        self.count_spell(customer, self.calendar.now - channel.began, None)
        channel.customer = None
        extras = customer._more()
        extras.first_start = channel.first_start
        if rule == RESUME:
            extras.remaining = channel.end - self.calendar.now
        else:
            extras.remaining = customer._service if rule == RESTART else nan
        key = customer._visit_priority if self.by_priority else 0.0
        if self.displaced is NO_HEAP:
            self.displaced = Heap()
        self.displaced.push(key, extras.first_start, customer)
        self.interrupted.change(self.calendar.now, 1)

    def count_spell(self, customer: Customer, worked: float, rows: CountRows | None) -> None:
        """Count a channel's time on a customer; for a spell that is still open, in `rows`."""
        if rows is None:
            self.count_work(customer._visit_kind, worked)
        else:
            add_areas(rows, customer._visit_kind, 0, 0.0, 0.0, worked)

    def add_open_work(self, rows: CountRows) -> None:
        for channel in self.channels.made.values():
            if channel.customer is not None and channel.station is self and channel.leaving == 0:
                self.count_spell(channel.customer, self.calendar.now - channel.began, rows)

    def customers(self) -> list[Customer]:
        customers = self.line.contents()
        if self.displaced.size > 0:
            customers += self.displaced.contents()
        for channel in self.channels.made.values():
            if channel.customer is not None and channel.station is self:
                if channel.leaving == 0:
                    customers.append(channel.customer)
                elif self.departure_control is not None:
                    customers += self.departure_control.visits_on(channel)
        return customers

    def will_resume(self) -> bool:
        if self.retrials is not None and self.retrials.orbiting > 0:
            if self.has_place() or self.channels.has_free() or self.customer_lost is not None:
                return True
        elif not self.has_ready() and (
            self.entry_control is None or not self.entry_control.holds_any(self)
        ):
            return False
        return self.channels.any_will_return()

    def has_ready(self) -> bool:
        """Whether anyone would start on a free channel. Unlike `next_up`, this draws nothing."""
        return self.line.size + self.displaced.size > 0
