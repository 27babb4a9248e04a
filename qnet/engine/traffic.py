"""How customers enter the network, move between its nodes and leave it."""

from math import inf

from qnet.engine.calendar import Actor, Calendar
from qnet.engine.codes import CUSTOMER_MOVES, DROPPED, MOVING, OUTSIDE, ROUTABLE
from qnet.engine.customer import Customer
from qnet.engine.statistics import Accumulator, Tally
from qnet.errors import SimulationError
from qnet.names import Name


class Node:
    """A place that customers can be sent to."""

    def __init__(self, traffic: "Traffic") -> None:
        self.traffic = traffic
        self.calendar = self.traffic.calendar
        self.is_exit = False

    def receive(self, customer: Customer) -> "Node | None":
        """Take the customer, or name the node it goes on to at once.

        Returning that node, where a call would do, keeps chains of overflows off the C stack.
        """
        raise NotImplementedError


class Sink(Node):
    """A way out. Only a named one keeps sojourn times of its own."""

    def __init__(self, traffic: "Traffic", sojourn: Tally | None) -> None:
        Node.__init__(self, traffic)
        self.sojourn = sojourn
        self.is_exit = True

    def receive(self, customer: Customer) -> Node | None:
        if self.sojourn is not None:
            self.sojourn._observe(self.calendar.now - customer._entered)
        self.traffic.complete(customer)
        return None


class Move(Actor):
    """A customer who reaches its next node only after other events."""

    def __init__(self, customer: Customer, node: Node) -> None:
        Actor.__init__(self, CUSTOMER_MOVES)
        self.customer = customer
        self.node = node

    def _fire(self) -> None:
        self.node.traffic.deliver(self.customer, self.node)


class Traffic:
    """Accounts for every customer of a run."""

    def __init__(self, calendar: Calendar, most_present: float) -> None:
        self.calendar = calendar
        self.most_present = most_present
        self.goal = inf  # the run halts when this many have completed
        self.created = self.entered = self.completed = self.dropped = self.present = 0
        self.population = Accumulator("population", calendar, 0.0)
        self.sojourn = Tally("sojourn", calendar)
        self.exit = Sink(self, None)

    def create(self, kind: Name | None, priority: float) -> Customer:
        customer = Customer.__new__(Customer)
        customer._begin(self.calendar, self.created, kind, priority)
        self.created += 1
        return customer

    def enter(self, customer: Customer) -> None:
        if self.present >= self.most_present:
            raise SimulationError(
                f"over {self.most_present:,.0f} customers are in the network at time "
                f"{self.calendar.now:g}; look for an overloaded station, "
                "or raise limits=qnet.Limits(customers=...)"
            )
        self.entered += 1
        self.present += 1
        customer._entered = self.calendar.now
        customer._state = MOVING

    def note_population(self) -> None:
        """Call once a newcomer is placed, so that one turned away at once sets no maximum."""
        self.population._become(float(self.present))

    def complete(self, customer: Customer) -> None:
        self.completed += 1
        self.sojourn._observe(self.calendar.now - customer._entered)
        self.leave(customer, OUTSIDE)
        if self.completed >= self.goal:
            self.calendar.halted = True

    def drop(self, customer: Customer) -> None:
        self.dropped += 1
        self.leave(customer, DROPPED)

    def leave(self, customer: Customer, state: int) -> None:
        customer._state = state
        self.present -= 1
        self.note_population()

    def claim(self, customer: Customer) -> None:
        """Take charge of a customer whom the user sends somewhere, or refuse with no harm done."""
        if customer._calendar is not self.calendar:
            raise SimulationError(f"customer {customer._id} belongs to another simulation")
        if customer._state == ROUTABLE:
            customer._state = MOVING
        elif customer._state == DROPPED and customer._arrived == self.calendar.now:
            # Turned away this instant and tried elsewhere: an overflow, not a second customer.
            self.dropped -= 1
            self.present += 1
            customer._state = MOVING
        elif customer._state in (OUTSIDE, DROPPED):
            self.enter(customer)
        else:
            raise SimulationError(
                f"customer {customer._id} is already at a station or on its way to one; "
                "a customer is routed once, by sim.arrive or by the hook's return value"
            )

    def send(self, customer: Customer, node: Node) -> None:
        """Move a customer on, after the events of this instant that go first."""
        if not node.is_exit and self.calendar.must_wait_to_move():
            self.calendar.schedule(Move(customer, node), self.calendar.now)
        else:
            self.deliver(customer, node)

    def deliver(self, customer: Customer, node: Node) -> None:
        onward = node.receive(customer)
        while onward is not None:
            self.calendar.tick()
            onward = onward.receive(customer)
