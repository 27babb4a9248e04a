"""A station: a waiting line in front of channels."""

from math import inf, nan
from typing import cast

from qnet.engine.channels.channel import Channel, ChannelStation
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.codes import (
    BALKED,
    BUSY,
    IN_SERVICE,
    KEPT,
    QUEUED,
    REMOVED,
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
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.counting.targets import Targets
from qnet.engine.counting.visit_counts import add_areas
from qnet.engine.customers.customer import Customer, Extras
from qnet.engine.customers.lines import Line
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.movement import Traffic
from qnet.engine.flow.per_customer import PerCustomer
from qnet.engine.stations.extensions import DeadlockCheck, DepartureControl, Resources
from qnet.engine.stations.impatience import Balking, start_patience
from qnet.engine.stations.preemption import Preemption
from qnet.names import Name


class Station(ChannelStation):
    """`serve` starts a service, `finish` ends it and `interrupt` breaks it off.

    Inherited methods are called through `BaseStation`, or Cython would not inline them.
    """

    def __init__(
        self,
        name: Name,
        index: int,
        traffic: Traffic,
        targets: Targets,
        channels: Channels,
        line: Line,
        capacity: float,
        discipline: str,
    ) -> None:
        self.channels = channels
        self.init_station(name, index, traffic, targets, self.channels.duty, self.channels.recorder)
        self.channels.add_station(self)
        self.line = line
        self.capacity = capacity
        self.by_priority = discipline == "priority"
        self.times_on_arrival = self.has_rules = discipline == "sjf"
        self.by_kind_served = discipline == "same_kind"
        self.displaced = NO_HEAP  # interrupted customers, who take no waiting place
        self.patience: PerCustomer | None = None
        self.balking: Balking | None = None
        self.preemption: Preemption | None = None
        self.departure_control: DepartureControl | None = None
        self.resources: Resources | None = None
        self.deadlocks: DeadlockCheck | None = None

    def reset(self) -> None:
        self.line.clear()
        self.displaced.clear()
        if self.preemption is not None:
            self.preemption.serving.clear()
        BaseStation.reset(self)

    def place(self, customer: Customer, assured: bool) -> int:
        patience = self.patience_of(customer)
        if self.resources is not None:
            return self.place_with(self.resources, customer, assured, patience)
        if self.has_free_channel():
            self.start(self.channels.take_free(), customer)
        elif self.preemption is None or not self.start_by_force(customer):
            return self.queue_up(customer, assured, patience)
        return SERVED

    def patience_of(self, customer: Customer) -> float:
        """It is drawn for everyone, so that it does not depend on who had to wait."""
        return inf if self.patience is None else self.patience.of(customer, customer._kind.name)

    def place_with(
        self, resources: Resources, customer: Customer, assured: bool, patience: float
    ) -> int:
        is_first = self.would_lead(self.key_of(customer), customer._visit_priority)
        channel = resources.take_for(customer) if is_first else None
        if channel is None:
            return self.queue_up(customer, assured, patience)
        self.start(channel, customer)
        return SERVED

    def apply_rules(self, customer: Customer) -> None:
        BaseStation.apply_rules(self, customer)
        if self.resources is not None:
            self.resources.note_arrival(customer)

    def units_of(self, customer: Customer) -> int:
        return 1 if self.resources is None else self.resources.units_of(customer)

    def would_lead(self, key: float, priority: float) -> bool:
        if self.displaced.size > 0 and not (
            self.by_priority and priority < self.displaced.top_key()
        ):
            return False
        return self.line.would_lead(key)

    def may_pass_first(self) -> bool:
        """Whether one further back may have waited longer than the first in line."""
        return self.line.ranking is not None

    def has_free_channel(self) -> bool:
        return self.line.size + self.displaced.size == 0 and self.channels.has_free()

    def queue_up(self, customer: Customer, assured: bool, patience: float) -> int:
        if unlikely(not Station.has_place(self)) and not assured:
            return self.refuse(customer, WAS_LOST)
        if self.balking is not None and self.balking.balks(customer, self.line.size):
            return self.refuse(customer, BALKED)
        customer._state = WAITING
        customer._line_handle = self.line.join(customer, self.key_of(customer))
        self.meter.lengthen(self.calendar.now)
        if self.patience is not None:
            start_patience(self, customer, patience)
        if self.resources is not None:
            self.resources.note_waiting(customer)
        if self.deadlocks is not None and customer._extras is not None and customer._extras.holds:
            self.deadlocks.check(self, self.units_of(customer))
        return QUEUED

    def has_place(self) -> bool:
        return self.line.size + self.reserved < self.capacity

    def can_start(self, customer: Customer) -> bool:
        if self.resources is not None:
            return self.can_start_with(self.resources, customer)
        if self.has_free_channel():
            return True
        priority = self.priority_of(customer)
        return self.preemption is not None and self.preemption.victim(priority) is not None

    def can_start_with(self, resources: Resources, customer: Customer) -> bool:
        # A key that is not a priority is known only on arrival.
        priority = self.priority_of(customer)
        if not self.would_lead(priority if self.by_priority else inf, priority):
            return False
        return resources.has_room_for(resources.units_wanted(customer), priority, self.calendar.now)

    def free_channels(self) -> float:
        if self.resources is None:
            return self.channels.free_count()
        return 0.0 if self.has_ready() else self.resources.free_channels()

    def working_channels(self) -> float:
        if self.resources is None:
            return self.channels.working_count()
        return self.resources.working_channels()

    def queued(self) -> list[Customer]:
        return self.line.in_order()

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
        if unlikely(self.has_rules or self.by_kind_served):
            return self.special_key_of(customer)
        return customer._visit_priority

    def special_key_of(self, customer: Customer) -> float:
        if self.queue_key is not None and customer._extras is not None:
            return customer._extras.key
        if self.by_kind_served:
            return customer._visit_kind
        return customer._service if self.times_on_arrival else customer._visit_priority

    def dequeued(self, customer: Customer) -> None:
        self.meter.shorten(self.calendar.now)
        if customer._extras is not None:
            self.cancel_timers(customer._extras)

    def cancel_timers(self, extras: Extras) -> None:
        if extras.patience is not None:
            self.calendar.cancel(extras.patience)
        if extras.opening is not None:
            self.calendar.cancel(extras.opening)
        extras.patience = extras.opening = None

    def leave_line(self, customer: Customer, outcome: int) -> None:
        """End the visit of one who waits."""
        self.line.leave(customer, customer._line_handle)
        self.dequeued(customer)
        self.refuse(customer, outcome)
        if self.resources is not None:  # the next in line may need less
            self.resources.settle()
        elif self.entry_control is not None:
            self.entry_control.reopen()

    def renege(self, customer: Customer) -> None:
        self.leave_line(customer, RENEGED)
        overflow = self.give_up(customer)
        if overflow is not None:
            overflow.take_in_turn(customer)

    def remove(self, customer: Customer) -> None:
        """Take one who waits out of the queue, and into the user's hands."""
        self.leave_line(customer, REMOVED)
        customer._state = KEPT

    def reprioritize(self, customer: Customer) -> None:
        priority = customer._visit_priority = customer._priority
        if customer._state == WAITING:
            if self.by_priority and self.line.ranking is not None:
                self.line.ranking.heap.rekey(customer._line_handle, priority)
        elif customer in self.displaced.contents():
            self.displaced.rekey(customer._line_handle, priority if self.by_priority else 0.0)
        elif self.preemption is not None:
            channel: Channel = self.channels.made[customer._channel]
            if channel.end > self.calendar.now or channel._handle >= 0:
                self.preemption.serving.rekey(channel.victim_handle, -priority)
        self.channels.settle()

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

    def start_chosen(self, channel: Channel, customer: Customer) -> None:
        """Like `start_next`, for a customer who need not be the next."""
        if customer._state == IN_SERVICE:
            self.displaced.remove(customer._line_handle)
            self.resume(channel, customer)
        else:
            self.line.leave(customer, customer._line_handle)
            self.dequeued(customer)
            self.start(channel, customer)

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
            self.record_start(self.recorder, channel, customer)
        if unlikely(time != time):
            time = customer._service = self.service_of(customer).afresh(customer)
        self.calendar.sequence += 1
        channel.start_order = self.calendar.sequence
        channel.end = now + time
        if self.resources is not None:
            channel.end = self.resources.start_work(channel, customer, time)
        self.calendar.schedule(channel, channel.end)
        if self.preemption is not None:
            self.preemption.add(channel, customer._visit_priority)
        if channel.busy_clocks is not None:
            channel.note_work(1)

    def record_start(self, recorder: Recorder, channel: Channel, customer: Customer) -> None:
        recorder.assign_channel(customer, channel.pool)
        if self.resources is None:
            channel.row = recorder.open_spell(
                self.index, channel.number, channel.pool, BUSY, customer
            )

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
        if unlikely(self.departure_control is not None or self.resources is not None):
            self.count_spell(customer, worked, None)
            self.depart(channel, [customer])
        else:
            BaseStation.close_visit(self, customer, WAS_SERVED, worked)
            self.channels.vacate(channel)
            self.channels.offer(channel)
            BaseStation.send_on(self, customer)

    def depart(self, channel: Channel, members: list[Customer]) -> None:
        """What follows a service, in every case but the plainest."""
        if self.resources is not None:
            self.resources.end_work(channel, members)
        if self.departure_control is not None:
            for member in reversed(members):
                self.departure_control.detain(self, channel, member)
            self.departure_control.direct_all(self, channel)
            if self.resources is not None:  # it gave back its needs, even if it is blocked
                self.resources.settle()
        else:
            for member in members:
                self.close_visit(member, WAS_SERVED, 0.0)
            self.free(channel)
            for member in members:
                if self.traffic.completed < self.traffic.goal:
                    self.send_on(member)

    def free(self, channel: Channel) -> None:
        if self.resources is not None:
            self.resources.after_visit(channel)
        else:
            self.channels.vacate(channel)
            self.channels.offer(channel)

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
        customer._line_handle = self.displaced.push(key, extras.first_start, customer)
        self.interrupted.change(self.calendar.now, 1)

    def count_spell(self, customer: Customer, worked: float, rows: CountRows | None) -> None:
        """Count a channel's time on a customer; for a spell that is still open, in `rows`."""
        if self.resources is not None:
            pass  # they count all of a channel's time
        elif rows is None:
            self.count_work(customer._visit_kind, worked)
        else:
            add_areas(rows, customer._visit_kind, 0, 0.0, 0.0, worked)

    def channels_with_visits(self) -> list[Channel]:
        if self.resources is not None:
            return self.resources.channels_with_visits()
        return [
            each
            for each in self.channels.made.values()
            if each.customer is not None and each.station is self
        ]

    def add_open_work(self, rows: CountRows) -> None:
        if self.resources is not None:
            self.resources.add_open_work(rows)
        else:
            for channel in self.channels.made.values():
                if (
                    channel.customer is not None
                    and channel.station is self
                    and channel.leaving == 0
                ):
                    self.count_spell(channel.customer, self.calendar.now - channel.began, rows)

    def customers(self) -> list[Customer]:
        customers = self.line.contents()
        if self.displaced.size > 0:
            customers += self.displaced.contents()
        for channel in self.channels_with_visits():
            if channel.leaving == 0 and channel.customer is not None:
                customers.append(channel.customer)
            elif self.departure_control is not None:
                customers += self.departure_control.visits_on(channel)
        return customers

    def will_resume(self) -> bool:
        if self.retrials is not None and self.retrials.orbiting > 0:
            if self.has_place() or self.free_channels() > 0 or self.customer_lost is not None:
                return True
        elif not self.has_ready() and (
            self.entry_control is None or not self.entry_control.holds_any(self)
        ):
            return False
        if self.resources is not None:
            return self.resources.any_will_return()
        return self.channels.any_will_return()

    def has_ready(self) -> bool:
        """Whether anyone would start on a free channel. Unlike `next_up`, this draws nothing."""
        return self.line.size + self.displaced.size > 0
