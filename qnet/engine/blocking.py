"""Served customers who keep their channel until the next station has room."""

from collections import deque

from qnet.engine.channel import Channel
from qnet.engine.codes import BLOCKED, LOST, WAS_SERVED
from qnet.engine.customer import Customer
from qnet.engine.site import Doorman, Site
from qnet.engine.station import Station, Usher
from qnet.engine.traffic import Node, Traffic
from qnet.errors import SimulationError


class Departure:
    """A served customer who has not yet given up its channel."""

    def begin(self, origin: Station, channel: Channel, customer: Customer) -> None:
        self.origin = origin
        self.channel = channel
        self.customer = customer
        # A hook may start the customer's next visit before this one is closed.
        self.visit = customer if origin.customer_leaving is None else customer._twin()
        self.destination: Site | None = None
        self.order = 0


class Entrance(Node):
    """The way into a blocking station for one who has been promised room."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.attach(self.site.traffic, False)
        self.blocked: deque[Departure] = deque()

    def receive(self, customer: Customer) -> Node | None:
        site = self.site
        site.reserved -= 1
        overflow = site.give_up(customer) if site.admit(customer, True) == LOST else None
        if site.doorman is not None:
            site.doorman.reopen()
        return overflow

    def can_start(self, customer: Customer) -> bool:
        return self.site.reserved == 0 and self.site.can_start(customer)


class Expectation(Node):
    """Lets later choosers of the same instant see a customer whose route is already chosen."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.attach(self.site.traffic, False)
        self.site.expected += 1

    def receive(self, customer: Customer) -> Node | None:
        self.site.expected -= 1
        return self.site


class Gate(Doorman):
    """The entrances that depend on one set of channels."""

    def __init__(self, blocking: "Blocking") -> None:
        self.blocking = blocking
        self.entrances: list[Entrance] = []
        self.waiting = 0

    def guard(self, site: Site) -> None:
        entrance = self.blocking.entrances[site] = Entrance(site)
        self.entrances.append(entrance)
        site.doorman = self

    def reopen(self) -> None:
        if self.waiting > 0:
            self.blocking.work_through(self)

    def holds_any(self, site: Site) -> bool:
        entrance: Entrance = self.blocking.entrances[site]
        return len(entrance.blocked) > 0

    def longest_blocked(self) -> Departure | None:
        """Take the one who has been blocked longest, of those who can enter now."""
        best, best_entrance = None, None
        for entrance in self.entrances:
            if entrance.blocked:
                first = entrance.blocked[0]
                has_room = entrance.site.has_place() or entrance.can_start(first.customer)
                if has_room and (best is None or first.order < best.order):
                    best, best_entrance = first, entrance
        if best_entrance is not None:
            best_entrance.blocked.popleft()
            self.waiting -= 1
        return best


class Blocking(Usher):
    """All the blocking in one run."""

    def __init__(self, traffic: Traffic) -> None:
        self.traffic = traffic
        self.entrances: dict[Node, Entrance] = {}
        self.leaving: dict[Site, dict[Departure, None]] = {}
        self.blocked_so_far = 0
        # Freeing one channel may free the one before it, all down a line; this avoids recursion.
        self.agenda: deque[Gate] = deque()

    def watch(self, station: Station) -> None:
        self.leaving[station] = {}
        station.usher = self

    def visits_at(self, station: Station) -> list[Customer]:
        return [departure.visit for departure in self.leaving[station]]

    def see_out(self, station: Station, channel: Channel, customers: list[Customer]) -> None:
        departures = []
        for customer in customers:
            departure = Departure.__new__(Departure)
            departure.begin(station, channel, customer)
            departures.append(departure)
            self.leaving[station][departure] = None
        channel.leaving = len(customers)
        channel.row = -1
        station.channels.blocked += 1
        station.blocked.change(station.calendar.now, len(customers))
        for departure in departures:
            if self.traffic.completed < self.traffic.goal:
                self.direct(departure)

    def direct(self, departure: Departure) -> None:
        customer, origin = departure.customer, departure.origin
        node = origin.next_node(customer)
        while node is not None and node.is_signpost:
            origin.calendar.tick()
            node = node.receive(customer)
        if node is None or node not in self.entrances:
            if isinstance(node, Site) and origin.calendar.must_wait_to_move():
                node = Expectation(node)
            self.close(departure)
            self.free(departure)
            if node is not None:
                node.take_in_turn(customer)
            return
        entrance = self.entrances[node]
        site = departure.destination = entrance.site
        has_room = site.has_place() and not entrance.blocked
        if site is origin or has_room or entrance.can_start(customer):
            self.let_in(departure)
        else:
            self.block(departure, entrance)

    def block(self, departure: Departure, entrance: Entrance) -> None:
        origin, channel = departure.origin, departure.channel
        self.blocked_so_far += 1
        departure.order = self.blocked_so_far
        entrance.blocked.append(departure)
        if origin.recorder is not None and channel.row < 0:
            channel.row = origin.recorder.open_spell(
                origin.index, channel.number, BLOCKED, departure.visit
            )
        gate: Gate = entrance.site.doorman  # type: ignore[assignment]
        gate.waiting += 1
        gate.reopen()

    def let_in(self, departure: Departure) -> None:
        entrance = self.entrances[departure.destination]  # type: ignore[index]
        customer, site = departure.customer, entrance.site
        # A waiting place can be promised until the move's turn comes, but a channel cannot.
        at_once = site is not departure.origin and entrance.can_start(customer)
        site.reserved += 1
        self.close(departure)
        if at_once:
            entrance.take_now(customer)
        self.free(departure)
        if not at_once:
            entrance.take_in_turn(customer)

    def close(self, departure: Departure) -> None:
        origin = departure.origin
        del self.leaving[origin][departure]
        origin.blocked.change(origin.calendar.now, -1)
        origin.close_visit(departure.visit, WAS_SERVED)

    def free(self, departure: Departure) -> None:
        origin, channel = departure.origin, departure.channel
        channel.leaving -= 1
        if channel.leaving == 0:
            if origin.recorder is not None:
                origin.recorder.close_spell(channel.row)
            origin.channels.blocked -= 1
            origin.channels.vacate(channel)
            origin.channels.offer(channel)

    def work_through(self, gate: Gate) -> None:
        self.agenda.append(gate)
        if len(self.agenda) > 1:
            return  # a call further out is at work
        gates = []
        while self.agenda:
            gate = self.agenda[0]
            departure = gate.longest_blocked()
            while departure is not None:
                self.traffic.calendar.tick()
                self.let_in(departure)
                departure = gate.longest_blocked()
            gates.append(self.agenda.popleft())
        for gate in gates:
            for entrance in gate.entrances:
                if entrance.blocked:
                    self.refuse_deadlock(entrance.site)

    def refuse_deadlock(self, start: Site) -> None:
        """Raise if every station that `start` waits for, however indirectly, is jammed."""
        waits_for: dict[Site, Site] = {}
        frontier = [start]
        for site in frontier:
            if site not in waits_for:
                ahead = self.jammed_by(site)
                if not ahead:
                    return
                waits_for[site] = ahead[0]
                frontier += ahead
        path = [start]
        while waits_for[path[len(path) - 1]] not in path:
            path.append(waits_for[path[len(path) - 1]])
        cycle = path[path.index(waits_for[path[len(path) - 1]]) :]
        names = " -> ".join([repr(site.name) for site in [*cycle, cycle[0]]])
        raise SimulationError(
            f"deadlock at time {self.traffic.calendar.now:g}: in the cycle {names}, every station "
            "is full and all its channels are blocked by the next; give one more capacity"
        )

    def jammed_by(self, site: Site) -> list[Site]:
        """The stations that block all of a full station's channels; none if it may yet move."""
        if not isinstance(site, Station):
            return []
        station: Station = site
        channels = station.channels
        if station.has_place() or channels.blocked < max(channels.peak_to_come, 1.0):
            return []
        if station.patience is not None and station.line.size + station.reserved > 0:
            return []
        departures = [each for server in channels.servers for each in self.leaving.get(server, ())]
        ahead: list[Site] = []
        for departure in departures:
            if departure.destination is None:
                return []
            ahead.append(departure.destination)
        return ahead if len(ahead) >= channels.blocked else []
