"""Calls from the engine into the user's functions, and what their return values mean."""

from collections.abc import Callable
from typing import Any

from qnet.engine.core.codes import DROPPED, ROUTABLE, Arrival, ChannelState
from qnet.engine.core.events import Event
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.movement import Node, Traffic
from qnet.errors import SimulationError
from qnet.names import EXIT, Name, as_name, hint
from qnet.values import shown

# What a one-line hook such as `lambda sim, station, customer: sim.arrive(...)` hands back.
IGNORED_RETURNS = (Arrival, ChannelState, Event)


class Callback:
    """A function of the user's. `place` names it and its node in errors."""

    def __init__(self, place: str, traffic: Traffic, function: Callable[..., Any]) -> None:
        self.place = place
        self.traffic = traffic
        self.function = function

    def call(self, args: tuple[Any, ...]) -> Any:
        try:
            return self.function(*args)
        except Exception as error:
            self.annotate(error)
            raise

    def annotate(self, error: Exception) -> None:
        calendar = self.traffic.calendar
        calendar.origin.annotate(error, calendar.now, self.place)


class NodeLookup:
    """Finds the node that user code names: by way of `edges` where there is one."""

    def __init__(self, exit: Node, nodes: dict[Name, Node], edges: dict[Name, Node]) -> None:
        self.exit = exit
        self.nodes = nodes
        self.edges = edges

    def find(self, value: object, place: str) -> Node:
        if value is EXIT:
            return self.exit
        name = value if type(value) is str or type(value) is int else as_name(value)
        if name is not None and name in self.edges:
            return self.edges[name]
        if name is not None and name in self.nodes:
            return self.nodes[name]
        drawn = isinstance(value, float) and value in self.nodes
        advice = "write int(...) for a node's number" if drawn else hint(value, self.nodes)
        raise SimulationError(
            f"{place} returned {shown(value)}, which is neither qnet.EXIT nor a node that takes "
            f"customers from there; {advice}"
        )


class Hook:
    """One kind of hook at one station: its own function, the graph's, or both in that order."""

    def __init__(
        self, sim: object, station: Name, callbacks: list[Callback], lookup: NodeLookup
    ) -> None:
        self.sim = sim
        self.station = station
        self.first = callbacks[0]
        self.second = callbacks[1] if len(callbacks) > 1 else None
        self.lookup = lookup

    def notify(self, customer: Customer) -> None:
        """Run a hook that has no say in where the customer goes."""
        self.refuse_destination(self.call(self.first, customer))
        if self.second is not None:
            self.refuse_destination(self.call(self.second, customer))

    def choose(self, customer: Customer) -> Node | None:
        """The first destination returned.

        With None, the customer is still ROUTABLE unless a hook gave it to `sim.arrive`.
        """
        customer._state = ROUTABLE
        if self.second is None:
            return self.ask(self.first, customer)
        visit = (
            customer.arrived,
            customer.wait,
            customer.service,
            customer.channel,
            customer.outcome,
        )
        node = self.ask(self.first, customer)
        if customer._state == ROUTABLE:
            return self.ask(self.second, customer)
        customer._more().former_visit = visit
        try:
            self.destination(self.call(self.second, customer))
        finally:
            customer._more().former_visit = None
        return node

    def call(self, callback: Callback, customer: Customer) -> object:
        return callback.call((self.sim, self.station, customer))

    def ask(self, callback: Callback, customer: Customer) -> Node | None:
        node = self.destination(self.call(callback, customer))
        if node is not None:
            if (
                customer._state == DROPPED
                and customer._extras is not None
                and customer._extras.sent_away
            ):
                raise SimulationError(
                    f"{callback.place} dropped customer {customer._id} and also returned a node; "
                    "a customer is routed once"
                )
            had_left = customer._state != ROUTABLE
            try:
                callback.traffic.claim(customer)
            except SimulationError as error:
                callback.annotate(error)
                raise
            if had_left:
                callback.traffic.note_population()
        return node

    def destination(self, value: object) -> Node | None:
        if value is None or (type(value) is not str and isinstance(value, IGNORED_RETURNS)):
            return None
        return self.lookup.find(value, self.first.place)

    def refuse_destination(self, value: object) -> None:
        if value is EXIT or (isinstance(value, str) and value in self.lookup.nodes):
            raise SimulationError(
                f"{self.first.place} returned {value!r}, but only customer_leaving and "
                "customer_lost can send a customer elsewhere"
            )
