"""How customers enter the network, move between its nodes and leave it."""

from math import inf

from qnet.engine.core.calendar import Actor, Calendar
from qnet.engine.core.codes import CUSTOMER_MOVES, DROPPED, ENDED, MOVING, OUTSIDE, ROUTABLE
from qnet.engine.core.native import unlikely
from qnet.engine.counting.meters import SojournMeter
from qnet.engine.counting.statistics import Accumulator
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.free_list import FreeList
from qnet.engine.customers.kinds import Kind, Kinds
from qnet.errors import SimulationError


class Node:
    """A place that customers can be sent to."""

    def attach(self, traffic: "Traffic", only_routes: bool) -> None:
        self.traffic = traffic
        self.calendar = traffic.calendar
        self.only_routes = only_routes  # it always names another node at once
        self.is_exit = False

    def receive(self, customer: Customer) -> "Node | None":
        """Take the customer, or name the node it goes on to at once.

        Returning that node, where a call would do, keeps long chains off the C stack.
        """
        raise NotImplementedError

    def take_now(self, customer: Customer) -> None:
        onward = self.receive(customer)
        while onward is not None:
            self.calendar.tick()
            onward = onward.receive(customer)

    def take_in_turn(self, customer: Customer) -> None:
        """Take the customer after the events of this instant that go first."""
        if not self.is_exit and self.calendar.must_wait_to_move():
            self.take_at(customer, self.calendar.now, False)
        else:
            self.take_now(customer)

    def take_at(self, customer: Customer, time: float, background: bool) -> None:
        move = Move.__new__(Move)
        move.begin(customer, self, time, background)


class Pieces:
    """The pieces of one customer, as far as leaving the network goes."""

    def exit(self, piece: Customer, sink: "Sink") -> None:
        raise NotImplementedError

    def lose(self, piece: Customer) -> None:
        raise NotImplementedError


class Sink(Node):
    """A way out. Only a named one has a meter of its own."""

    def __init__(self, traffic: "Traffic", meter: SojournMeter | None) -> None:
        self.attach(traffic, False)
        self.meter = meter
        self.is_exit = True

    def receive(self, customer: Customer) -> Node | None:
        if customer._is_piece():
            forked: Pieces = customer._more().forked
            forked.exit(customer, self)
            return None
        if self.meter is not None:
            self.meter.observe(self.calendar.now - customer._entered)
        self.traffic.complete(customer)
        return None


class Move(Actor):
    """A customer who reaches its next node later, or after other events."""

    def begin(self, customer: Customer, node: Node, time: float, background: bool) -> None:
        self._enlist(CUSTOMER_MOVES, background)
        self.customer = customer
        self.node = node
        node.calendar.schedule(self, time)

    def _fire(self) -> None:
        self.node.take_now(self.customer)


class Traffic:
    """Accounts for every customer of a run."""

    def __init__(self, calendar: Calendar, most_present: float, sojourn: SojournMeter) -> None:
        self.calendar = calendar
        self.most_present = int(min(most_present, 2**62))
        self.goal = inf  # the run halts when this many have completed
        self.created = self.entered = self.completed = self.dropped = self.present = 0
        self.pieces = 0  # on their way; they may outlast a customer who was dropped
        self.kinds = Kinds(calendar)
        self.population = Accumulator("population", calendar, 0.0)
        self.sojourn = sojourn
        self.exit = Sink(self, None)
        self.free_list = FreeList()

    def create(self, kind: Kind, priority: float) -> Customer:
        customer = self.free_list.take()
        customer._begin(self.created, kind, priority, self.calendar.now)
        self.created += 1
        return customer

    def is_empty(self) -> bool:
        return self.present + self.pieces == 0

    def require_room(self) -> None:
        if unlikely(self.present + self.pieces >= self.most_present):
            self.refuse_crowd()

    def refuse_crowd(self) -> None:
        raise SimulationError(
            f"over {self.most_present:,} customers are in the network at time "
            f"{self.calendar.now:g}; look for an overloaded station, "
            "or raise limits=qnet.Limits(customers=...)"
        )

    def enter(self, customer: Customer) -> None:
        self.require_room()
        self.entered += 1
        customer._entered = self.calendar.now
        self.count(customer, MOVING, 1)

    def count(self, customer: Customer, state: int, step: int) -> None:
        customer._state = state
        customer._kind.present.change(self.calendar.now, step)
        self.present += step

    def note_population(self) -> None:
        """Call once a newcomer is placed, so that one turned away at once sets no maximum."""
        self.population._become(self.present)

    def complete(self, customer: Customer) -> None:
        sojourn = self.calendar.now - customer._entered
        self.completed += 1
        self.sojourn.observe(sojourn)
        customer._kind.completed += 1
        customer._kind.total_sojourn += sojourn
        self.count(customer, OUTSIDE, -1)
        self.note_population()
        if unlikely(self.completed >= self.goal):
            self.calendar.halted = True
        self.free_list.keep(customer)

    def drop(self, customer: Customer) -> None:
        if customer._is_piece():
            forked: Pieces = customer._more().forked
            forked.lose(customer)
        else:
            self.dropped += 1
            self.count(customer, DROPPED, -1)
            self.note_population()

    def claim(self, customer: Customer) -> None:
        """Take charge of a customer whom the user sends somewhere, or refuse with no harm done."""
        if customer._known_kind().kinds is not self.kinds:
            raise SimulationError(f"customer {customer._id} belongs to another simulation")
        if customer._state == ROUTABLE:
            customer._state = MOVING
        elif customer._state == DROPPED and customer._arrived == self.calendar.now:
            # Turned away this instant and tried elsewhere: an overflow, not a second customer.
            self.dropped -= 1
            self.count(customer, MOVING, 1)
        elif customer._state in (OUTSIDE, DROPPED):
            self.enter(customer)
            if customer._extras is not None:
                customer._extras.step = None
        elif customer._state == ENDED:
            raise SimulationError(
                f"this piece of customer {customer._id} was joined, lost or has left; "
                "to save a piece that is turned away, return a node from customer_lost"
            )
        else:
            raise SimulationError(
                f"customer {customer._id} is already at a station or on its way to one; "
                "a customer is routed once, by sim.arrive or by the hook's return value"
            )

    def onward(self, customer: Customer, route: Node) -> Node:
        """The next step of the customer's itinerary, or else `route`."""
        if customer._extras is None or customer._extras.step is None:
            return route
        step: Node = customer._extras.step
        return step
