"""Forks, joins and the pieces between them."""

from qnet.engine.codes import ENDED
from qnet.engine.customer import Customer
from qnet.engine.traffic import Kin, Node, Sink, Traffic
from qnet.errors import SimulationError
from qnet.names import Name


class Family(Kin):
    """The pieces of one customer, who stays counted in the network meanwhile."""

    def begin(self, traffic: Traffic, customer: Customer) -> None:
        self.traffic = traffic
        self.customer = customer
        self.moving = 0
        self.parked: dict[JoinDoor, int] = {}
        self.exits: dict[Sink, float] = {}  # when the last piece left by each
        self.dropped = False
        if customer._attributes is None:
            customer._attributes = {}  # so that the pieces share it

    def add_piece(self, model: Customer) -> Customer:
        self.traffic.require_room()
        piece = model._twin()
        piece._more().family = self
        self.moving += 1
        self.traffic.pieces += 1
        return piece

    def end_piece(self, piece: Customer) -> None:
        piece._state = ENDED
        self.moving -= 1
        self.traffic.pieces -= 1

    def lose(self, piece: Customer) -> None:
        self.end_piece(piece)
        self.drop()

    def drop(self) -> None:
        if not self.dropped:
            self.dropped = True
            self.parked.clear()
            self.traffic.drop(self.customer)

    def exit(self, piece: Customer, sink: Sink) -> None:
        self.end_piece(piece)
        self.exits[sink] = self.traffic.calendar.now
        self.conclude()

    def conclude(self) -> None:
        """With no piece still moving, the customer is either through or can never be."""
        if self.moving > 0 or self.dropped:
            return
        if not self.parked:
            for sink, time in self.exits.items():
                if sink.meter is not None:
                    sink.meter.observe(time - self.customer._entered)
            self.traffic.complete(self.customer)
        elif self.exits:
            self.drop()
        else:
            door: JoinDoor = next(iter(self.parked))
            door.join.refuse(self.customer)


class Fork(Node):
    def __init__(self, traffic: Traffic) -> None:
        self.attach(traffic, False)
        self.targets: list[Node] = []

    def receive(self, customer: Customer) -> Node | None:
        if customer._is_piece():
            family: Family = customer._more().family
        else:
            family = Family.__new__(Family)
            family.begin(self.traffic, customer)
        if not family.dropped:
            for target in self.targets:
                # As events, so that forks in a row do not nest on the C stack.
                target.take_at(family.add_piece(customer), self.calendar.now, False)
        if customer._is_piece():
            family.end_piece(customer)
        return None


class Join:
    def __init__(self, name: Name, route: Node) -> None:
        self.name = name
        self.route = route
        self.doors: list[JoinDoor] = []

    def refuse(self, customer: Customer) -> None:
        raise SimulationError(
            f"join {self.name!r} would wait for ever for customer {customer._id}: it needs a piece "
            "on every edge into it, and no more can come. Lead alternatives into a router first"
        )


class JoinDoor(Node):
    """One edge into a join."""

    def __init__(self, traffic: Traffic, join: Join) -> None:
        self.attach(traffic, False)
        self.join = join
        self.join.doors.append(self)

    def receive(self, customer: Customer) -> Node | None:
        if not customer._is_piece():
            if len(self.join.doors) > 1:
                self.join.refuse(customer)
            return self.traffic.onward(customer, self.join.route)
        family: Family = customer._more().family
        if family.dropped:
            family.end_piece(customer)
        elif not self.gather(family):
            family.end_piece(customer)
            family.conclude()
        elif family.moving > 1 or family.parked or family.exits:
            return self.join.route
        else:
            family.end_piece(customer)
            whole = family.customer
            self.traffic.onward(whole, self.join.route).take_now(whole)
        return None

    def gather(self, family: Family) -> bool:
        """Park a piece here. If that fills every door, take one from each."""
        parked = family.parked
        parked[self] = parked.get(self, 0) + 1
        if len(parked) < len(self.join.doors):
            return False
        for door in self.join.doors:
            if door not in parked:
                return False
        for door in self.join.doors:
            parked[door] -= 1
            if parked[door] == 0:
                del parked[door]
        return True
