"""Calls from the engine into the user's functions, and what their return values mean."""

from collections.abc import Callable
from typing import Any

from qnet.checks import real, shown
from qnet.engine.codes import ROUTABLE, Arrival, ChannelState
from qnet.engine.customer import Customer
from qnet.engine.events import Event
from qnet.engine.traffic import Node, Traffic
from qnet.errors import SimulationError
from qnet.names import EXIT, Name, as_name, hint

# What a one-line hook such as `lambda sim, station, customer: sim.arrive(...)` hands back.
RECEIPTS = (Arrival, ChannelState, Event)


class Callback:
    """User code at one station. `place` names both in errors."""

    def __init__(self, place: str, sim: object, traffic: Traffic) -> None:
        self.place = place
        self.sim = sim
        self.traffic = traffic

    def annotate(self, error: Exception) -> None:
        calendar = self.traffic.calendar
        calendar.origin.annotate(error, calendar.now, self.place)


class ServiceFunction(Callback):
    def __init__(
        self, place: str, sim: object, traffic: Traffic, function: Callable[..., Any]
    ) -> None:
        Callback.__init__(self, place, sim, traffic)
        self.function = function

    def duration(self, customer: Customer) -> float:
        try:
            value = self.function(self.sim, customer)
        except Exception as error:
            self.annotate(error)
            raise
        if type(value) is float and value >= 0:
            return value
        label = f"the time returned by {self.place}"
        return real(label, value, minimum=0, infinite=True, error=SimulationError)


class Hook(Callback):
    """One kind of hook at one station: its own function, the graph's, or both in that order."""

    def __init__(
        self,
        place: str,
        sim: object,
        traffic: Traffic,
        station: Name,
        functions: tuple[Callable[..., Any], ...],
        nodes: dict[Name, Node],
    ) -> None:
        Callback.__init__(self, place, sim, traffic)
        self.station = station
        self.first = functions[0]
        self.second = functions[1] if len(functions) > 1 else None
        self.nodes = nodes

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
        visit = (customer.arrived, customer.wait, customer.service, customer.channel)
        node = self.ask(self.first, customer)
        if customer._state == ROUTABLE:
            return self.ask(self.second, customer)
        customer._former_visit = visit
        try:
            self.destination(self.call(self.second, customer))
        finally:
            customer._former_visit = None
        return node

    def call(self, function: Callable[..., Any], customer: Customer) -> object:
        try:
            return function(self.sim, self.station, customer)
        except Exception as error:
            self.annotate(error)
            raise

    def ask(self, function: Callable[..., Any], customer: Customer) -> Node | None:
        node = self.destination(self.call(function, customer))
        if node is not None:
            had_left = customer._state != ROUTABLE
            try:
                self.traffic.claim(customer)
            except SimulationError as error:
                self.annotate(error)
                raise
            if had_left:
                self.traffic.note_population()
        return node

    def destination(self, value: object) -> Node | None:
        if value is None:
            return None
        if value is EXIT:
            return self.traffic.exit
        if type(value) is str or type(value) is int:
            name: Name | None = value
        elif isinstance(value, RECEIPTS):
            return None
        else:
            name = as_name(value)
        if name is None or name not in self.nodes:
            raise SimulationError(
                f"{self.place} returned {shown(value)}, which is not None, qnet.EXIT or the name "
                f"of a station or sink; {hint(value, self.nodes)}"
            )
        return self.nodes[name]

    def refuse_destination(self, value: object) -> None:
        if value is EXIT or (isinstance(value, str) and value in self.nodes):
            raise SimulationError(
                f"{self.place} returned {value!r}, but only customer_leaving and customer_lost "
                "can send a customer elsewhere"
            )
