"""Builds the engine's nodes from a checked model, and joins them up."""

import functools
import math
from array import array
from typing import Protocol

from qnet.distributions.continuous import Exponential
from qnet.distributions.tabulated import Constant, Discrete
from qnet.engine.core.stepped_rate import SteppedRate, open_steps
from qnet.engine.counting.meters import SojournMeter
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.forks import Fork, Join, JoinInput
from qnet.engine.flow.hooks import Hook, NodeLookup
from qnet.engine.flow.movement import Node, Sink
from qnet.engine.flow.routing import (
    ComputedRoute,
    DeadEnd,
    Passage,
    RandomRoute,
    RoundRobin,
    RouteByKind,
    Router,
    ShortestQueue,
    Step,
)
from qnet.engine.flow.source import CustomerValues, Source, Thinning
from qnet.model.specs import Branch, SourceSpec, Steps
from qnet.names import EXIT, Name
from qnet.simulation.inputs import Inputs
from qnet.simulation.settings import Settings
from qnet.simulation.wire_stations import StationBuilder

_AT_RATE_ONE = Exponential(rate=1)


class Clock(Protocol):
    def start(self) -> None:
        """Schedule a replication's first event."""


class Wiring:
    """The engine's nodes. `names` has the declared node that each stands for, or leads out of."""

    def __init__(self, inputs: Inputs, recorder: Recorder | None, settings: Settings) -> None:
        model = self._model = inputs.model
        traffic = self._traffic = inputs.traffic
        self._inputs = inputs
        builder = StationBuilder(inputs, recorder, settings)
        self.stations = {
            name: builder.build(index, spec)
            for index, (name, spec) in enumerate(model.stations.items())
        }
        self.sources: list[Source] = []
        self.clocks: list[Clock] = []
        self.names: dict[Node, Name] = {}
        self.sinks: list[SojournMeter] = []
        self._nodes: dict[Name, Node] = dict(self.stations)
        self.joins: dict[Name, Join] = {}
        for name, role in model.roles.items():
            if role == "sink":
                target = model.sinks[name].target
                target = math.nan if target is None else target
                meter = SojournMeter(traffic.calendar, target, True, bool(settings.quantiles))
                self.sinks.append(meter)
                self._nodes[name] = Sink(traffic, meter)
            elif role == "join":
                self.joins[name] = inputs.kept(Join(name, traffic.exit))
            elif role in ("router", "fork"):
                self._nodes[name] = Router(traffic) if role == "router" else Fork(traffic)

        for name in model.routes:  # in name order, which settles the first ties
            edges = {target: self._edge(name, target) for target in model.routes[name].successors}
            node = self.joins.get(name) or self._nodes.get(name)
            if node is None:
                self._open_source(model.sources[name], edges)
            elif isinstance(node, Fork):
                node.targets = list(edges.values())
            else:
                route = node.route = self._route(name, edges)  # type: ignore[union-attr]
                self.names[route] = name
            if name in self.stations:
                self._add_hooks(name, edges)
                self.clocks += builder.clocks(model.stations[name], self.stations[name])
        self.names |= {node: name for name, node in self._nodes.items()}
        self.names.pop(traffic.exit, None)

    def _open_source(self, spec: SourceSpec, edges: dict[Name, Node]) -> None:
        name, inputs = spec.name, self._inputs
        kind = self._traffic.kinds.named(spec.kind)
        arrivals = spec.times if spec.rates is None else _AT_RATE_ONE
        times = inputs.amounts(arrivals, name, "interarrival")
        route = self._route(name, edges) if spec.itinerary is None else self._itinerary(spec)
        source = Source(kind, route, times, spec.absolute, spec.limit)
        self._add_values(source, spec)
        if spec.rates is not None:
            source.stepped_rate = SteppedRate(*_stepped_rate_of(spec.rates))
        if not (isinstance(spec.batch, Constant) and spec.batch.mean == 1):
            source.batches = inputs.amounts(spec.batch, name, "batch")
        if spec.rate_function is not None:
            callback = inputs.callback(spec.rate_function, name, "rate")
            source.thinning = Thinning(callback, spec.max_rate, inputs.chances(name, "rate"))
        self.clocks.append(source)
        self.sources.append(source)

    def _add_values(self, source: Source, spec: SourceSpec) -> None:
        priorities = None
        if isinstance(spec.priority, Constant):
            source.priority = spec.priority.mean
        else:
            priorities = self._inputs.values(spec.priority, spec.name, "priority")
        if priorities or spec.constants or spec.drawn or spec.cycle_at is not None:
            drawn = {
                key: self._inputs.values(distribution, spec.name, f"attributes[{key!r}]")
                for key, distribution in spec.drawn.items()
            }
            cycle_at = None if spec.cycle_at is None else self.stations[spec.cycle_at]
            source.values = CustomerValues(priorities, dict(spec.constants), drawn, cycle_at)

    def _itinerary(self, spec: SourceSpec) -> Node:
        step = Step(self._traffic.exit, None, None)
        for position, (node, service) in reversed(list(enumerate(spec.itinerary or ()))):
            part = "for", spec.name, position
            brought = None if service is None else self._inputs.service(service, node, *part)
            step = Step(self._nodes[node], brought, step)
        return step

    def _add_hooks(self, name: Name, edges: dict[Name, Node]) -> None:
        for hook, functions in self._model.stations[name].hooks.items():
            callbacks = [self._inputs.callback(function, name, hook) for function in functions]
            lookup = self._lookup(edges if hook == "customer_leaving" else {})
            setattr(self.stations[name], hook, Hook(self._inputs.sim, name, callbacks, lookup))

    def _lookup(self, edges: dict[Name, Node]) -> NodeLookup:
        return NodeLookup(self._traffic.exit, self._nodes, edges)

    def _edge(self, name: Name, target: Name) -> Node:
        join, passage = self.joins.get(target), self._model.routes[name].passages.get(target)
        node = self._nodes[target] if join is None else JoinInput(self._traffic, join)
        self.names[node] = target
        if passage is None:
            return node
        kind = None if passage.becomes is None else self._traffic.kinds.named(passage.becomes)
        delay = passage.delay
        delays = None if delay is None else self._inputs.amounts(delay, name, "delay", target)
        return Passage(node, kind, delays)

    def _route(self, name: Name, edges: dict[Name, Node]) -> Node:
        routing, traffic, inputs = self._model.routes[name], self._traffic, self._inputs
        if routing.function is not None:
            callback = inputs.callback(routing.function, name, "routing")
            return ComputedRoute(inputs.sim, callback, self._lookup(edges))
        if routing.rule == "round_robin":
            return inputs.kept(RoundRobin(traffic, list(edges.values())))
        if routing.rule != "random":
            stations = [self.stations[target] for target in edges]
            chances = inputs.chances(name, "routing") if routing.sampled else None
            return ShortestQueue(traffic, list(edges.values()), stations, routing.sampled, chances)
        others = self._random_route(name, routing.branches, edges)
        if not routing.by_kind:
            return others
        routes = {
            kind: self._random_route(name, branches, edges, kind)
            for kind, branches in routing.by_kind.items()
        }
        return RouteByKind(traffic, routes, others)

    def _random_route(
        self, name: Name, branches: tuple[Branch, ...], edges: dict[Name, Node], *kind: Name
    ) -> Node:
        targets, probabilities = [], []
        for target, p in branches:
            if p > 0:
                targets.append(self._traffic.exit if target is EXIT else edges[target])
                probabilities.append(p)
        if not targets:
            return DeadEnd(self._traffic, self._model.label(name))
        if len(targets) == 1:
            return targets[0]
        positions = _positions(tuple(probabilities))
        choices = self._inputs.values(positions, name, "routing", *kind)
        return self._inputs.kept(RandomRoute(self._traffic, targets, choices))


@functools.lru_cache(maxsize=4096)
def _positions(probabilities: tuple[float, ...]) -> Discrete:
    return Discrete(range(len(probabilities)), probabilities)


@functools.lru_cache(maxsize=256)
def _stepped_rate_of(rates: Steps) -> tuple["array[float]", float]:
    period = rates.period or math.inf
    return open_steps(rates.times, rates.values, period), period
