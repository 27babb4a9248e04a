"""Forks, and the pieces that they make of a customer."""

from qnet.engine.core.codes import ENDED
from qnet.engine.core.stream import Stream
from qnet.engine.counting.wait_counts import WaitCounts
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.branches import Branch, Split, count_in_branches, is_abandoned, optional_split
from qnet.engine.flow.movement import Node, Pieces, Sink, Traffic, move_holds, release_holds
from qnet.errors import SimulationError


class WaitingPieces:
    """Those of one customer at one place of a join: when each came, and of which branch it is."""

    def __init__(self, counts: WaitCounts, why_stuck: str) -> None:
        self.counts = counts
        self.why_stuck = why_stuck
        self.pieces: list[tuple[float, Branch | None]] = []

    def discard(self, only_abandoned: bool) -> None:
        kept = [each for each in self.pieces if only_abandoned and not is_abandoned(each[1])]
        self.counts.meter.change(self.counts.calendar.now, len(kept) - len(self.pieces))
        self.pieces = kept


class ForkedCustomer(Pieces):
    """The pieces of one customer, who stays counted in the network meanwhile."""

    def begin(self, traffic: Traffic, customer: Customer) -> None:
        self.traffic = traffic
        self.customer = customer
        self.moving = 0  # not counting those that a join has gone on without
        self.at_joins: dict[object, WaitingPieces] = {}
        self.exits: dict[Sink, float] = {}  # when the last piece left by each
        self.dropped = False
        if customer._attributes is None:
            customer._attributes = {}  # so that the pieces share it

    def whole_of(self, piece: Customer) -> Customer | None:
        return None if self.dropped or is_abandoned(piece._more().branch) else self.customer

    def add_piece(self, model: Customer, branch: Branch | None) -> Customer:
        self.traffic.require_room()
        piece = model._twin()
        piece._more().forked, piece._more().branch = self, branch
        count_in_branches(branch, 1, 0)
        self.moving += 1
        self.traffic.pieces += 1
        return piece

    def end_piece(self, piece: Customer) -> None:
        piece._state = ENDED
        self.traffic.pieces -= 1
        release_holds(piece, None)
        if not is_abandoned(piece._more().branch):
            count_in_branches(piece._more().branch, -1, 0)
            self.moving -= 1

    def absorb(self, piece: Customer) -> None:
        """End a piece whose work is done. What it holds becomes the whole customer's."""
        move_holds(piece, self.customer)
        self.end_piece(piece)

    def lose(self, piece: Customer) -> None:
        counted, split = self.whole_of(piece) is not None, optional_split(piece._more().branch)
        self.end_piece(piece)
        if counted and split is None:
            self.drop()
        elif counted and split is not None:
            split.has_lost = True
            self.conclude(piece)

    def drop(self) -> None:
        if not self.dropped:
            self.dropped = True
            for waiting in self.at_joins.values():
                waiting.discard(False)
            self.at_joins.clear()
            self.traffic.drop(self.customer)

    def exit(self, piece: Customer, sink: Sink) -> None:
        counted = self.whole_of(piece) is not None
        self.end_piece(piece)
        if counted:
            count_in_branches(piece._more().branch, 0, 1)
            self.exits[sink] = self.traffic.calendar.now
            self.conclude(piece)

    def conclude(self, last: Customer) -> None:
        """With no piece still moving, the customer is either through or can never be."""
        split = optional_split(last._more().branch)
        if split is not None and split.has_lost and split.optional_moving() == 0:
            self.drop()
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
            waiting: WaitingPieces = next(iter(self.at_joins.values()))
            raise SimulationError(waiting.why_stuck.replace("{customer}", str(self.customer._id)))

    def go_on(self, piece: Customer, route: Node) -> None:
        """From a join: as the whole customer if this is the only piece left, or else as a piece."""
        if self.moving > 1 or self.at_joins or self.exits:
            route.take_now(piece)
        else:
            self.absorb(piece)
            self.traffic.onward(self.customer, route).take_now(self.customer)


class Fork(Node):
    """Sends one piece along each of `targets`, or as many as its stream in `pieces` says."""

    def __init__(self, traffic: Traffic) -> None:
        self.attach(traffic, False)
        self.targets: list[Node] = []
        self.pieces: list[Stream | None] = []
        self.optional: list[bool] | None = None  # by edge, where a join has a count
        self.bypass: Node = self.traffic.exit  # for a customer who makes no piece at all

    def receive(self, customer: Customer) -> Node | None:
        self.traffic.pass_node(customer, self)
        if customer._is_piece():
            forked: ForkedCustomer = customer._more().forked
            if forked.whole_of(customer) is None:
                forked.end_piece(customer)
                return None
        else:
            forked = ForkedCustomer.__new__(ForkedCustomer)
            forked.begin(self.traffic, customer)
        if self.send_pieces(customer, forked) == 0:
            return self.bypass
        if customer._is_piece():
            forked.absorb(customer)
        return None

    def send_pieces(self, customer: Customer, forked: ForkedCustomer) -> int:
        split = None if self.optional is None else Split(self, customer._more().branch)
        sent = 0
        for edge, target in enumerate(self.targets):
            branch = None
            if split is not None and self.optional is not None:
                branch = Branch(split, self.optional[edge])
            for _ in range(self.count_on(edge)):
                # As events, so that forks in a row do not nest on the C stack.
                target.take_at(forked.add_piece(customer, branch), self.calendar.now, False)
                sent += 1
        return sent

    def count_on(self, edge: int) -> int:
        stream: Stream | None = self.pieces[edge]
        if stream is None:
            return 1
        count = stream.next()
        if count % 1 != 0:
            raise SimulationError(
                f"{stream.source.label} drew {count:g}, which is not a whole number"
            )
        return int(min(count, 2.0**62))
