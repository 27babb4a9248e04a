"""Nodes that take no time and only say where a customer goes next."""

from typing import cast

from qnet.engine.core.native import item_at, pointers_of, unlikely
from qnet.engine.core.stream import Stream
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.kinds import Kind
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.hooks import Callback, NodeLookup
from qnet.engine.flow.movement import Node, Traffic
from qnet.engine.flow.services import Service
from qnet.errors import SimulationError
from qnet.names import Name


class Router(Node):
    def __init__(self, traffic: Traffic) -> None:
        self.attach(traffic, True)
        self.route: Node = self.traffic.exit

    def receive(self, customer: Customer) -> Node | None:
        return self.traffic.onward(customer, self.route)


class RandomRoute(Node):
    """`choices` draws positions in `targets`."""

    def __init__(self, traffic: Traffic, targets: list[Node], choices: Stream) -> None:
        self.attach(traffic, True)
        self.targets = list(targets)
        self.pointers = pointers_of(self.targets)
        self.choices = choices
        self.reset()

    def reset(self) -> None:
        self.upcoming = -1

    def receive(self, customer: Customer) -> Node | None:
        if unlikely(self.upcoming < 0):
            self.upcoming = self.draw()
        # Drawn a turn ahead, so that the processor need not wait for the stream.
        position, self.upcoming = self.upcoming, self.draw()
        return cast(Node, item_at(self.pointers, position))

    def draw(self) -> int:
        self.choices.require_next()
        return int(self.choices.take())


class RouteByKind(Node):
    def __init__(self, traffic: Traffic, routes: dict[Name, Node], others: Node) -> None:
        self.attach(traffic, True)
        self.routes = routes
        self.others = others

    def receive(self, customer: Customer) -> Node | None:
        return self.routes.get(customer._kind.name, self.others)  # type: ignore[arg-type]


class DeadEnd(Node):
    """Where the edges of a node with no exit do not take every customer."""

    def __init__(self, traffic: Traffic, label: str) -> None:
        self.attach(traffic, True)
        self.label = label

    def receive(self, customer: Customer) -> Node | None:
        raise SimulationError(
            f"{self.label}: its edges do not sum to 1 for kind {customer._kind.name!r}, "
            f"so customer {customer._id} has nowhere to go"
        )


class RoundRobin(Node):
    def __init__(self, traffic: Traffic, targets: list[Node]) -> None:
        self.attach(traffic, True)
        self.targets = targets
        self.reset()

    def reset(self) -> None:
        self.turn = -1

    def receive(self, customer: Customer) -> Node | None:
        self.turn = (self.turn + 1) % len(self.targets)
        return self.targets[self.turn]


class ShortestQueue(Node):
    """Compares all `stations` in order, or `sampled` of them drawn by `chances`."""

    def __init__(
        self,
        traffic: Traffic,
        targets: list[Node],
        stations: list[BaseStation],
        sampled: int,
        chances: Stream | None,
    ) -> None:
        self.attach(traffic, True)
        self.targets = targets
        self.stations = stations
        self.compared = len(stations) if chances is None else sampled
        self.chances = chances

    def receive(self, customer: Customer) -> Node | None:
        best = fewest = -1
        for turn in range(self.compared):
            position = turn if self.chances is None else self.chances.next_below(len(self.stations))
            station = self.stations[position]
            count = station.present + station.reserved + station.expected
            if best < 0 or count < fewest:
                best, fewest = position, count
        return self.targets[best]


class ComputedRoute(Node):
    def __init__(self, sim: object, callback: Callback, lookup: NodeLookup) -> None:
        self.sim = sim
        self.callback = callback
        self.lookup = lookup
        self.attach(self.callback.traffic, True)

    def receive(self, customer: Customer) -> Node | None:
        return self.lookup.find(self.callback.call((self.sim, customer)), self.callback.place)


class Passage(Node):
    """An edge on which a customer changes kind, travels, or both."""

    def __init__(self, target: Node, becomes: Kind | None, delays: Stream | None) -> None:
        self.target = target
        self.becomes = becomes
        self.delays = delays
        self.attach(self.target.traffic, delays is None)

    def receive(self, customer: Customer) -> Node | None:
        if self.becomes is not None:
            customer._become(self.becomes)
        if self.delays is None:
            return self.target
        self.target.take_at(customer, self.calendar.now + self.delays.next_or(0.0), False)
        return None


class Step(Node):
    """One step of an itinerary."""

    def __init__(self, node: Node, service: Service | None, following: "Step | None") -> None:
        self.node = node
        self.service = service
        self.following = following
        self.attach(self.node.traffic, True)

    def receive(self, customer: Customer) -> Node | None:
        extras = customer._more()
        extras.step, extras.brought = self.following, self.service
        return self.node

    def last_node(self) -> Node:
        """The sink that the itinerary ends in, or else the exit."""
        step = self
        while step.following is not None and not step.node.is_exit:
            step = step.following
        return step.node
