"""Forks, joins and the pieces between them."""

from qnet.engine.core.codes import ENDED
from qnet.engine.counting.wait_counts import WaitCounts
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.movement import Node, Pieces, Sink, Traffic
from qnet.errors import SimulationError
from qnet.names import Name


class ForkedCustomer(Pieces):
    """The pieces of one customer, who stays counted in the network meanwhile."""

    def begin(self, traffic: Traffic, customer: Customer) -> None:
        self.traffic = traffic
        self.customer = customer
        self.moving = 0
        self.at_joins: dict[JoinInput, list[float]] = {}  # when each piece there arrived
        self.exits: dict[Sink, float] = {}  # when the last piece left by each
        self.dropped = False
        if customer._attributes is None:
            customer._attributes = {}  # so that the pieces share it

    def add_piece(self, model: Customer) -> Customer:
        self.traffic.require_room()
        piece = model._twin()
        piece._more().forked = self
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
            for join_input, arrivals in self.at_joins.items():
                join_input.join.abandon(len(arrivals))
            self.at_joins.clear()
            self.traffic.drop(self.customer)

    def exit(self, piece: Customer, sink: Sink) -> None:
        self.end_piece(piece)
        self.exits[sink] = self.traffic.calendar.now
        self.conclude()

    def conclude(self) -> None:
        """With no piece still moving, the customer is either through or can never be."""
        if self.moving > 0 or self.dropped:
            return
        if not self.at_joins:
            for sink, time in self.exits.items():
                if sink.meter is not None:
                    kind, entered = self.customer._kind.index, self.customer._entered
                    sink.meter.observe(kind, entered, time - entered, False)
            self.traffic.complete(self.customer)
        elif self.exits:
            self.drop()
        else:
            join_input: JoinInput = next(iter(self.at_joins))
            join_input.join.refuse(self.customer)


class Fork(Node):
    def __init__(self, traffic: Traffic) -> None:
        self.attach(traffic, False)
        self.targets: list[Node] = []

    def receive(self, customer: Customer) -> Node | None:
        if customer._is_piece():
            forked: ForkedCustomer = customer._more().forked
        else:
            forked = ForkedCustomer.__new__(ForkedCustomer)
            forked.begin(self.traffic, customer)
        if not forked.dropped:
            for target in self.targets:
                # As events, so that forks in a row do not nest on the C stack.
                target.take_at(forked.add_piece(customer), self.calendar.now, False)
        if customer._is_piece():
            forked.end_piece(customer)
        return None


class Join:
    def __init__(self, name: Name, route: Node) -> None:
        self.name = name
        self.route = route
        self.inputs: list[JoinInput] = []
        self.counts = WaitCounts(self.route.calendar)

    def reset(self) -> None:
        self.counts.meter.value = 0.0

    def has_all(self, at_joins: "dict[JoinInput, list[float]]") -> bool:
        if len(at_joins) < len(self.inputs):
            return False
        for join_input in self.inputs:  # noqa: SIM110 (a C method cannot hold a generator)
            if join_input not in at_joins:
                return False
        return True

    def abandon(self, pieces: int) -> None:
        self.counts.meter.change(self.counts.calendar.now, -pieces)

    def refuse(self, customer: Customer) -> None:
        raise SimulationError(
            f"join {self.name!r} would wait for ever for customer {customer._id}: it needs a piece "
            "on every edge into it, and no more can come. Lead alternatives into a router first"
        )


class JoinInput(Node):
    """One edge into a join."""

    def __init__(self, traffic: Traffic, join: Join) -> None:
        self.attach(traffic, False)
        self.join = join
        self.join.inputs.append(self)

    def receive(self, customer: Customer) -> Node | None:
        if not customer._is_piece():
            if len(self.join.inputs) > 1:
                self.join.refuse(customer)
            self.join.counts.arrive(False)
            self.join.counts.end_wait(self.calendar.now)
            self.join.counts.end_stay(self.calendar.now)
            return self.traffic.onward(customer, self.join.route)
        forked: ForkedCustomer = customer._more().forked
        if forked.dropped:
            forked.end_piece(customer)
        elif not self.gather(forked):
            forked.end_piece(customer)
            forked.conclude()
        elif forked.moving > 1 or forked.at_joins or forked.exits:
            return self.join.route
        else:
            forked.end_piece(customer)
            whole = forked.customer
            self.traffic.onward(whole, self.join.route).take_now(whole)
        return None

    def gather(self, forked: ForkedCustomer) -> bool:
        """Keep a piece here. If every input then has one, take the earliest from each."""
        at_joins, counts, now = forked.at_joins, self.join.counts, self.calendar.now
        counts.arrive(False)
        at_joins.setdefault(self, []).append(now)
        if not self.join.has_all(at_joins):
            counts.meter.lengthen(now)
            return False
        first = now
        for join_input in self.join.inputs:
            arrived = at_joins[join_input].pop(0)
            if not at_joins[join_input]:
                del at_joins[join_input]
            counts.end_wait(arrived)
            first = min(first, arrived)
        counts.meter.change(now, 1 - len(self.join.inputs))
        counts.end_stay(first)
        return True
