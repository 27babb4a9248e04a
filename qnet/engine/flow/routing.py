"""Nodes that take no time and only say where a customer goes next."""

from math import inf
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
        if customer._extras is not None:
            self.traffic.pass_node(customer, self)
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
    """Compares all `stations` in order, or `sampled` of them drawn by `chances`.

    With `chances` and none sampled, they break ties.
    """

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
        self.compared = sampled or len(stations)
        self.is_sampled = sampled > 0
        self.chances = chances

    def receive(self, customer: Customer) -> Node | None:
        best = fewest = ties = -1
        for turn in range(self.compared):
            position = turn
            if self.chances is not None and self.is_sampled:
                position = self.chances.next_below(len(self.stations))
            station = self.stations[position]
            count = station.present + station.reserved + station.expected
            if best < 0 or count < fewest:
                best, fewest, ties = position, count, 1
            elif self.chances is not None and count == fewest and not self.is_sampled:
                ties += 1
                best = position if self.chances.next_below(ties) == 0 else best
        return self.targets[best]


class LeastLoaded(Node):
    """A free channel, or else the fewest waiting for each working channel. Ties go by chance."""

    def __init__(
        self, traffic: Traffic, targets: list[Node], stations: list[BaseStation], chances: Stream
    ) -> None:
        self.attach(traffic, True)
        self.targets = targets
        self.stations = stations
        self.chances = chances

    def receive(self, customer: Customer) -> Node | None:
        best = ties = 0
        best_standing, least = 4, inf
        for position in range(len(self.stations)):
            station = self.stations[position]
            coming = station.reserved + station.expected
            free, working = station.free_channels(), station.working_channels()
            load = max(station.queue_length() + coming - free, 0.0)
            if free > coming:
                standing, load = 0, 0.0
            elif station.is_full():
                standing = 3
            elif working <= 0:
                standing = 2  # better than to be turned away, if every station is passed over
            else:
                standing, load = 1, load / working
            if standing < best_standing or (standing == best_standing and load < least):
                best, best_standing, least, ties = position, standing, load, 1
            elif standing == best_standing and load == least:
                ties += 1
                best = position if self.chances.next_below(ties) == 0 else best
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
