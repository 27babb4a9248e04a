"""Joins, where a customer's pieces wait for one another."""

from qnet.engine.counting.wait_counts import WaitCounts
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.branches import Branch, Split, count_in_branches
from qnet.engine.flow.forks import ForkedCustomer, WaitingPieces
from qnet.engine.flow.movement import Node, Traffic
from qnet.errors import SimulationError
from qnet.names import Name


class Join(Node):
    """Waits for a piece on each of `inputs`, or for `count` pieces, or with 0 for all.

    As a node, it is the way out of the join.
    """

    def __init__(self, traffic: Traffic, name: Name, count: int | None) -> None:
        self.attach(traffic, True)
        self.route: Node = self.traffic.exit
        self.is_counted, self.count = count is not None, count or 0
        self.inputs: list[JoinInput] = []
        self.counts = WaitCounts(self.calendar)
        # By fork, the edges that lead here; and the forks whose pieces it gathers in any case.
        self.edges_from: dict[object, list[int]] = {}
        self.outer_forks: set[object] = set()
        needs = f"{count} pieces" if count else "all its pieces"
        advice = "" if self.is_counted else ". Lead alternatives into a router first"
        self.why_stuck = (
            f"join {name!r} would wait for ever for customer {{customer}}: it needs "
            f"{needs if self.is_counted else 'a piece on every edge into it'}, "
            f"and no more can come{advice}"
        )

    def reset(self) -> None:
        self.counts.meter.value = 0.0

    def receive(self, customer: Customer) -> Node | None:
        self.traffic.pass_node(customer, self)
        return self.traffic.onward(customer, self.route)

    def pass_whole(self, customer: Customer) -> None:
        if self.count > 1 if self.is_counted else len(self.inputs) > 1:
            raise SimulationError(self.why_stuck.replace("{customer}", str(customer._id)))
        self.counts.end_wait(self.calendar.now)
        self.counts.end_stay(self.calendar.now)

    def keep(self, forked: ForkedCustomer, place: object, piece: Customer) -> WaitingPieces:
        if place not in forked.at_joins:
            forked.at_joins[place] = WaitingPieces(self.counts, self.why_stuck)
        waiting: WaitingPieces = forked.at_joins[place]
        waiting.pieces.append((self.calendar.now, piece._more().branch))
        return waiting

    def count_out(self, arrivals: list[float]) -> None:
        """All but the last of these had to wait."""
        for arrived in arrivals:
            self.counts.end_wait(arrived)
        self.counts.meter.change(self.calendar.now, 1 - len(arrivals))
        self.counts.end_stay(min(arrivals))

    def gather_by_edge(self, forked: ForkedCustomer, piece: Customer, by: "JoinInput") -> bool:
        """Keep a piece. If every input then has one, take the earliest from each."""
        self.keep(forked, by, piece)
        if len(forked.at_joins) < len(self.inputs):
            return False
        for join_input in self.inputs:
            if join_input not in forked.at_joins:
                return False
        arrivals = []
        for join_input in self.inputs:
            waiting: WaitingPieces = forked.at_joins[join_input]
            arrivals.append(waiting.pieces.pop(0)[0])
            if not waiting.pieces:
                del forked.at_joins[join_input]
        self.count_out(arrivals)
        return True

    def gather_by_count(self, forked: ForkedCustomer, piece: Customer) -> bool:
        split = self.split_of(piece)
        edges = self.edges_from.get(split.fork) or range(len(split.branches))
        branches = [split.branches[edge] for edge in edges]
        waiting = self.keep(forked, (self, split), piece)
        moving = left = 0
        for branch in branches:
            moving, left = moving + branch.moving, left + branch.left
        if len(waiting.pieces) < self.count or (self.count == 0 and moving + left > 1):
            return False
        del forked.at_joins[self, split]
        self.count_out([each[0] for each in waiting.pieces])
        # This piece goes on for them all, and the others no longer count.
        for branch in branches:
            branch.is_abandoned, branch.moving, branch.left = True, 0, 0
        count_in_branches(split.parent, 1 - moving, 0)
        forked.moving -= moving - 1
        piece._more().branch = split.parent
        if len(branches) < len(split.branches):  # a later join may gather it with the rest
            piece._more().branch = split.renewed(edges[0])
        for place, waiting in list(forked.at_joins.items()):
            waiting.discard(True)
            if not waiting.pieces:
                del forked.at_joins[place]
        return True

    def split_of(self, piece: Customer) -> Split:
        """The outermost split whose pieces this join gathers, or else the piece's own."""
        branch: Branch | None = piece._more().branch
        if branch is None:
            raise SimulationError(self.why_stuck.replace("{customer}", str(piece._id)))
        found = branch.split
        while branch is not None:
            found = branch.split if branch.split.fork in self.outer_forks else found
            branch = branch.split.parent
        return found


class JoinInput(Node):
    """One edge into a join."""

    def __init__(self, join: Join) -> None:
        self.join = join
        self.attach(self.join.traffic, False)
        self.join.inputs.append(self)

    def receive(self, customer: Customer) -> Node | None:
        join = self.join
        forked: ForkedCustomer | None = customer._more().forked
        if forked is not None and forked.whole_of(customer) is None:
            forked.end_piece(customer)
            return None
        join.counts.arrive(False)
        if forked is None or (join.is_counted and customer._more().branch is None):
            join.pass_whole(customer)
            return join
        if join.is_counted:
            is_complete = join.gather_by_count(forked, customer)
        else:
            is_complete = join.gather_by_edge(forked, customer, self)
        if is_complete:
            forked.go_on(customer, join)
        else:
            join.counts.meter.lengthen(self.calendar.now)
            forked.absorb(customer)
            forked.conclude(customer)
        return None
