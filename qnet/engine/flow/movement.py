"""How customers enter the network, move between its nodes and leave it."""

from math import inf
from typing import Any, cast

from qnet.engine.core.calendar import Actor, Calendar
from qnet.engine.core.codes import (
    CUSTOMER_MOVES,
    DROPPED,
    ENDED,
    IN_SERVICE,
    KEPT,
    MOVING,
    OUTSIDE,
    ROUTABLE,
    WAITING,
)
from qnet.engine.core.native import unlikely
from qnet.engine.counting.count_rows import CountRows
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
        self.entrance: Node | None = None  # of a station that blocks

    def reset(self) -> None:
        """Forget the replication before, if there is anything to forget."""

    def leads_to(self) -> "Node":
        """The node that a customer on its way here is bound for."""
        return self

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


class Hold:
    """A channel that a customer keeps until it has passed one of the nodes `until`, or leaves."""

    def take(self, customer: Customer, until: list[Node]) -> None:
        self.customer: Customer | None = customer  # None once it is released
        self.until = until
        extras = customer._more()
        if extras.holds is None:
            extras.holds = []
        for position in range(len(extras.holds)):
            if extras.holds[position] is None:  # a list that shrinks and grows is slow
                extras.holds[position] = self
                break
        else:
            extras.holds.append(self)

    def ends_at(self, passed: Node | None) -> bool:
        for node in self.until:
            if node is passed:
                return True
        return passed is None

    def release(self) -> None:
        raise NotImplementedError


def release_holds(customer: Customer, passed: Node | None) -> None:
    """Those that end at the node `passed`, or with None all."""
    if customer._extras is not None and (holds := customer._extras.holds) is not None:
        for position in range(len(holds)):
            hold = cast(Hold, holds[position])
            if hold is not None and hold.ends_at(passed):
                holds[position] = hold.customer = None
                hold.release()


def move_holds(giver: Customer, taker: Customer) -> None:
    if giver._extras is not None and (holds := giver._extras.holds) is not None:
        for hold in holds:
            if hold is not None:
                hold.take(taker, hold.until)
        holds.clear()


class Pieces:
    """The pieces of one customer, as far as leaving the network goes."""

    def whole_of(self, piece: Customer) -> Customer | None:
        """None once the customer no longer waits for this piece."""
        raise NotImplementedError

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
            sojourn = self.calendar.now - customer._entered
            self.meter.observe(customer._kind.index, customer._entered, sojourn, False)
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


class Cycle:
    """When a member of a population last left the station at which its cycles end."""

    def __init__(self, station: Node, began: float) -> None:
        self.station = station
        self.began = began


class Traffic:
    """Accounts for every customer of a run."""

    def __init__(self, calendar: Calendar, most_present: float, sojourn: SojournMeter) -> None:
        self.calendar = calendar
        self.most_present = int(min(most_present, 2**62))
        self.kinds = Kinds(calendar)
        self.population = Accumulator("population", calendar, 0.0)
        self.sojourn = sojourn
        self.outcomes = CountRows("kind")  # by slot, of those whom `sojourn` does not observe
        self.exit = Sink(self, None)
        self.free_list = FreeList()
        self.stations: list[Any] = []
        self.reset()

    def reset(self) -> None:
        self.goal = inf  # the run halts when this many have completed
        self.created = self.entered = self.completed = self.dropped = self.present = 0
        self.pieces = 0  # on their way; they may outlast a customer who was dropped
        self.merged = self.at_assemblies = 0
        self.kept: dict[Customer, None] = {}
        self.population._value = 0.0
        self.kinds.reset()

    def restart_statistics(self) -> None:
        self.kinds.restart()
        self.sojourn.restart()
        self.outcomes.clear()

    def create(self, kind: Kind, priority: float) -> Customer:
        customer = self.free_list.take()
        customer._begin(self.created, kind, priority, self.calendar.now)
        self.created += 1
        return customer

    def is_empty(self) -> bool:
        """Parts that wait for others at an assembly do not count."""
        return self.present + self.pieces == self.at_assemblies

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
        self.completed += 1
        if customer._extras is None or self.is_observed_on_leaving(customer):
            self.observe(customer._kind, customer._entered, False)
        self.count(customer, OUTSIDE, -1)
        self.note_population()
        if unlikely(self.completed >= self.goal):
            self.calendar.halted = True
        self.free_list.keep(customer)

    def is_observed_on_leaving(self, customer: Customer) -> bool:
        release_holds(customer, None)
        if customer._more().cycle is not None:  # its time has gone into its cycles
            self.count_outcome(customer, 1, 0, 0)
        return customer._more().cycle is None

    def merge(self, part: Customer) -> None:
        """It has become part of another customer."""
        self.merged += 1
        self.count_outcome(part, 0, 0, 1)
        self.count(part, OUTSIDE, -1)
        self.note_population()

    def pass_node(self, customer: Customer, node: Node) -> None:
        """Release what the customer held until there. A piece does so for the whole one too."""
        if customer._extras is not None:
            release_holds(customer, node)
            forked: Pieces | None = customer._extras.forked
            if forked is not None and (whole := forked.whole_of(customer)) is not None:
                release_holds(whole, node)

    def observe(self, kind: Kind, began: float, is_cycle: bool) -> None:
        sojourn = self.calendar.now - began
        self.sojourn.observe(kind.index, began, sojourn, is_cycle)
        kind.completed += 1
        kind.total_sojourn += sojourn

    def end_cycle(self, customer: Customer, station: Node) -> None:
        cycle: Cycle | None = customer._more().cycle
        if cycle is not None and cycle.station is station:
            self.observe(customer._kind, cycle.began, True)
            cycle.began = self.calendar.now

    def count_outcome(self, customer: Customer, completed: int, dropped: int, merged: int) -> None:
        slots = self.calendar.slots
        if slots is not None and customer._entered >= slots.counted_from:
            self.outcomes.find(0, slots.holding(customer._entered))
            self.outcomes.add("completed", completed)
            self.outcomes.add("dropped", dropped)
            self.outcomes.add("merged", merged)

    def drop(self, customer: Customer) -> None:
        if customer._is_piece():
            forked: Pieces = customer._more().forked
            forked.lose(customer)
        else:
            self.dropped += 1
            self.count_outcome(customer, 0, 1, 0)
            release_holds(customer, None)
            self.count(customer, DROPPED, -1)
            self.note_population()

    def claim(self, customer: Customer) -> None:
        """Take charge of a customer whom the user sends somewhere, or refuse with no harm done."""
        if customer._known_kind().kinds is not self.kinds:
            raise SimulationError(f"customer {customer._id} belongs to another simulation")
        if customer._state == ROUTABLE:
            customer._state = MOVING
        elif customer._state == KEPT:
            self.take_back(customer)
        elif customer._state == DROPPED and customer._arrived == self.calendar.now:
            # Turned away this instant and tried elsewhere: an overflow, not a second customer.
            self.dropped -= 1
            self.count_outcome(customer, 0, -1, 0)
            self.count(customer, MOVING, 1)
            customer._more().sent_away = False
        elif customer._state in (OUTSIDE, DROPPED):
            self.enter(customer)
            if customer._extras is not None:
                customer._extras.step = customer._extras.cycle = None
                customer._extras.sent_away = False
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

    def station_where_waiting(self, customer: Customer) -> Any:
        """None if it is in no queue."""
        if customer._known_kind().kinds is not self.kinds:
            raise SimulationError(f"customer {customer._id} belongs to another simulation")
        return self.stations[customer._station] if customer._state == WAITING else None

    def station_where_present(self, customer: Customer) -> Any:
        waiting_at = self.station_where_waiting(customer)
        return self.stations[customer._station] if customer._state == IN_SERVICE else waiting_at

    def require_in_hand(self, customer: Customer, action: str) -> None:
        """For what the user may do to one who waits, is leaving a station, or is kept."""
        if self.station_where_waiting(customer) is None and customer._state not in (ROUTABLE, KEPT):
            raise SimulationError(
                f"{action} takes a customer who waits in a queue, is kept, or is leaving a station "
                f"(in customer_leaving or customer_lost); customer {customer._id} is none of those"
            )

    def keep(self, customer: Customer) -> None:
        customer._state = KEPT
        self.kept[customer] = None

    def take_back(self, customer: Customer) -> None:
        customer._state = MOVING
        self.kept.pop(customer, None)

    def send_away(self, customer: Customer) -> None:
        self.take_back(customer)
        customer._more().sent_away = True
        self.drop(customer)

    def onward(self, customer: Customer, route: Node) -> Node:
        """The next step of the customer's itinerary, or else `route`."""
        if customer._extras is None or customer._extras.step is None:
            return route
        step: Node = customer._extras.step
        return step
