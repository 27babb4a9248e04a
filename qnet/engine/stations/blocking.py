"""Served customers who keep their channel until the next station has room."""

from typing import cast

from qnet.engine.channels.channel import Channel, ChannelStation
from qnet.engine.core.codes import BLOCKED, LOST, WAS_SERVED
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.lines import Line
from qnet.engine.flow.base_station import BaseStation, EntryControl
from qnet.engine.flow.movement import Node, Traffic
from qnet.engine.stations.extensions import DeadlockCheck, DepartureControl
from qnet.engine.stations.station import Station


class Departure:
    """A served customer who has not yet given up its channel."""

    def begin(self, origin: Station, channel: Channel, customer: Customer) -> None:
        self.origin = origin
        self.channel = channel
        self.customer = customer
        # Before this visit is closed, a hook may start the next, or an edge change a cycle's kind.
        is_cycling = customer._extras is not None and customer._extras.cycle is not None
        may_change = is_cycling or origin.customer_leaving is not None
        self.visit = customer._twin() if may_change else customer
        if customer._extras is not None and self.visit is not customer:
            extras, own = self.visit._more(), customer._extras
            extras.cycle, extras.holds = own.cycle, own.holds
            extras.forked, extras.branch = own.forked, own.branch
        self.following: Departure | None = channel.departure  # in the same batch
        self.entrance: Entrance | None = None
        self.is_closed = False
        self.order = 0


class Entrance(Node):
    """The way into a blocking station for one who has been promised room."""

    def __init__(self, station: BaseStation, group: "EntranceGroup") -> None:
        self.station = station
        self.group = group
        self.attach(self.station.traffic, False)
        self.station.entrance = self
        self.blocked = Line(None)

    def leads_to(self) -> Node:
        return self.station

    def receive(self, customer: Customer) -> Node | None:
        station = self.station
        station.reserved -= 1
        overflow = station.give_up(customer) if station.admit(customer, True) == LOST else None
        if station.entry_control is not None:
            station.entry_control.reopen()
        return overflow

    def can_start(self, customer: Customer) -> bool:
        return self.station.reserved == 0 and self.station.can_start(customer)


class ExpectedArrival(Node):
    """Lets later choosers of the same instant see a customer whose route is already chosen."""

    def __init__(self, station: BaseStation) -> None:
        self.station = station
        self.attach(self.station.traffic, False)
        self.station.expected += 1

    def leads_to(self) -> Node:
        return self.station

    def receive(self, customer: Customer) -> Node | None:
        self.station.expected -= 1
        return self.station


class EntranceGroup(EntryControl):
    """The entrances that depend on one set of channels."""

    def __init__(self, blocking: "Blocking") -> None:
        self.blocking = blocking
        self.entrances: list[Entrance] = []
        self.waiting = 0

    def guard(self, station: BaseStation) -> None:
        self.entrances.append(Entrance(station, self))
        station.entry_control = self

    def reset(self) -> None:
        self.waiting = 0
        for entrance in self.entrances:
            entrance.blocked.clear()

    def reopen(self) -> None:
        if self.waiting > 0:
            self.blocking.work_through(self)

    def holds_any(self, station: BaseStation) -> bool:
        return station.entrance is not None and cast(Entrance, station.entrance).blocked.size > 0

    def longest_blocked(self) -> Departure | None:
        """Take the one who has been blocked longest, of those who can enter now."""
        best, best_entrance = None, None
        for entrance in self.entrances:
            if entrance.blocked.size > 0:
                first = cast(Departure, entrance.blocked.peek())
                has_room = entrance.station.has_place() or entrance.can_start(first.customer)
                if has_room and (best is None or first.order < best.order):
                    best, best_entrance = first, entrance
        if best_entrance is not None:
            best_entrance.blocked.take()
            self.waiting -= 1
        return best


class Blocking(DepartureControl):
    """All the blocking in one run."""

    def __init__(self, traffic: Traffic, deadlocks: DeadlockCheck) -> None:
        self.traffic = traffic
        self.deadlocks = deadlocks
        self.blocked_so_far = 0
        # Freeing one channel may free the one before it, all down a line; this avoids recursion.
        self.pending_groups: list[EntranceGroup] = []

    def watch(self, station: Station) -> None:
        station.departure_control = self

    def visits_on(self, channel: Channel) -> list[Customer]:
        return [departure.visit for departure in departures_on(channel)]

    def detain(self, station: ChannelStation, channel: Channel, customer: Customer) -> None:
        departure = Departure.__new__(Departure)
        departure.begin(cast(Station, station), channel, customer)
        channel.departure = departure
        channel.leaving += 1

    def direct_all(self, station: ChannelStation, channel: Channel) -> None:
        self.count_blocked(cast(Station, station), channel, 1)
        station.blocked.change(station.calendar.now, channel.leaving)
        departure: Departure | None = channel.departure
        while departure is not None and self.traffic.completed < self.traffic.goal:
            self.direct(departure)
            departure = departure.following

    def count_blocked(self, station: Station, channel: Channel, step: int) -> None:
        if station.resources is None:  # which count their channels themselves
            if station.recorder is not None and step < 0:
                station.recorder.close_spell(channel.row)
            channel.row = -1
            station.channels.blocked += step
            station.blocked_channels.change(station.calendar.now, step)

    def direct(self, departure: Departure) -> None:
        customer, origin = departure.customer, departure.origin
        node = origin.next_node(customer)
        while node is not None and node.only_routes:
            origin.calendar.tick()
            node = node.receive(customer)
        if node is None or node.entrance is None:
            if isinstance(node, BaseStation) and origin.calendar.must_wait_to_move():
                node = ExpectedArrival(node)
            self.close(departure)
            self.free(departure)
            if node is not None:
                node.take_in_turn(customer)
            return
        entrance = departure.entrance = cast(Entrance, node.entrance)
        station = entrance.station
        has_room = station.has_place() and entrance.blocked.size == 0
        if station is origin or has_room or entrance.can_start(customer):
            self.let_in(departure)
        else:
            self.block(departure, entrance)

    def block(self, departure: Departure, entrance: Entrance) -> None:
        origin, channel = departure.origin, departure.channel
        self.blocked_so_far += 1
        departure.order = self.blocked_so_far
        entrance.blocked.join(departure, 0.0)
        if origin.recorder is not None and channel.row < 0:
            channel.row = origin.recorder.open_spell(
                origin.index, channel.number, channel.pool, BLOCKED, departure.visit
            )
        if departure.customer._extras is not None:
            departure.customer._extras.blocked_by = entrance.station
        entrance.group.waiting += 1
        entrance.group.reopen()

    def let_in(self, departure: Departure) -> None:
        entrance = cast(Entrance, departure.entrance)
        customer, station = departure.customer, entrance.station
        # A waiting place can be promised until the move's turn comes, but a channel cannot.
        at_once = station is not departure.origin and entrance.can_start(customer)
        station.reserved += 1
        if customer._extras is not None:
            customer._extras.blocked_by = None
        self.close(departure)
        if at_once:
            entrance.take_now(customer)
        self.free(departure)
        if not at_once:
            entrance.take_in_turn(customer)

    def close(self, departure: Departure) -> None:
        origin = departure.origin
        departure.is_closed = True
        origin.blocked.change(origin.calendar.now, -1)
        origin.close_visit(departure.visit, WAS_SERVED, 0.0)

    def free(self, departure: Departure) -> None:
        origin, channel = departure.origin, departure.channel
        channel.leaving -= 1
        if channel.leaving == 0:
            channel.departure = None
            self.count_blocked(origin, channel, -1)
            origin.free(channel)

    def work_through(self, group: EntranceGroup) -> None:
        self.pending_groups.append(group)
        if len(self.pending_groups) > 1:
            return  # a call further out is at work
        for group in self.pending_groups:  # which grows meanwhile
            while (departure := group.longest_blocked()) is not None:
                self.traffic.calendar.tick()
                self.let_in(departure)
        for group in self.pending_groups:
            for entrance in group.entrances:
                if entrance.blocked.size > 0:
                    self.deadlocks.check_entry(entrance.station)
        self.pending_groups.clear()


def departures_on(channel: Channel) -> list[Departure]:
    """Those whose visits are still open."""
    found = []
    departure: Departure | None = channel.departure
    while departure is not None:
        if not departure.is_closed:
            found.append(departure)
        departure = departure.following
    return found
