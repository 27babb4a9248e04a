"""Builds the engine's nodes from a checked model, and joins them up."""

import functools
import math
from typing import Protocol, cast

from qnet.distributions.tabulated import Discrete
from qnet.engine.counting.meters import SojournMeter
from qnet.engine.customers.kinds import Kind
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.assembly import Assembly
from qnet.engine.flow.forks import Fork
from qnet.engine.flow.hooks import Hook, NodeLookup
from qnet.engine.flow.joins import Join, JoinInput
from qnet.engine.flow.movement import Node, Sink
from qnet.engine.flow.routing import (
    ComputedRoute,
    DeadEnd,
    LeastLoaded,
    Passage,
    RandomRoute,
    RoundRobin,
    RouteByKind,
    Router,
    ShortestQueue,
    Step,
)
from qnet.engine.flow.source import Source
from qnet.engine.stations.batch_service import BatchStation
from qnet.engine.stations.short_batches import ShortBatch
from qnet.engine.stations.station import Station
from qnet.model.gatherings import Gathering
from qnet.model.reach import feeders_of, spread
from qnet.model.specs import Branch, RoutingChoice, SourceSpec
from qnet.names import EXIT, Name
from qnet.simulation.inputs import Inputs
from qnet.simulation.settings import Settings
from qnet.simulation.wire_resources import ResourceBuilder
from qnet.simulation.wire_sources import SourceBuilder
from qnet.simulation.wire_stations import StationBuilder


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
        for name, role in model.roles.items():
            if role not in ("source", "station"):
                self._nodes[name] = self._junction(name, role, bool(settings.quantiles))
        self.joins = [cast(Join, self._nodes[name]) for name in (*model.joins, *model.assemblies)]
        resources = ResourceBuilder(inputs, builder.channels, self._nodes)
        for group in builder.groups:
            resources.add_group([cast(Station, self.stations[name]) for name in group])
        self.duties, self.uses = builder.channels.duties, resources.uses
        # Only an edge leads into a join.
        self._destinations = {n: each for n, each in self._nodes.items() if n not in model.joins}

        sources = SourceBuilder(inputs, self.stations)
        for name in model.routes:  # in name order, which settles the first ties
            edges = {target: self._edge(name, target) for target in model.routes[name].successors}
            node = self._nodes.get(name)
            if node is None:
                spec = model.sources[name]
                route = (
                    self._route(name, edges) if spec.itinerary is None else self._itinerary(spec)
                )
                self.sources.append(sources.build(spec, route))
                self.clocks.append(self.sources[-1])
            elif isinstance(node, Fork):
                self._lead_out_of(name, node, edges)
            else:
                route = node.route = self._route(name, edges)  # type: ignore[attr-defined]
                self.names[route] = name
            if name in self.stations:
                self._add_hooks(name, edges)
            if isinstance(node, Station):
                self.clocks += builder.channels.clocks(model.stations[name], node)
        self.names |= {node: name for name, node in self._nodes.items()}
        self.names.pop(traffic.exit, None)

    def short_batches(self) -> list[ShortBatch]:
        """For each station that waits for ever to fill a batch, those further upstream first."""
        model, found = self._model, []
        waiting = [n for n, s in model.stations.items() if s.batch and s.batch.timeout == math.inf]
        feeders = feeders_of(model) if waiting else {}
        upstream = {name: spread(feeders[name], feeders.__getitem__) for name in waiting}
        for name in sorted(waiting, key=lambda name: len(upstream[name])):
            nodes = {node for node, its in self.names.items() if its in upstream[name]}
            station = cast(BatchStation, self.stations[name])
            # With no edge into it, only code can feed the station, and that may be from anywhere.
            found.append(ShortBatch(station, nodes if feeders[name] else None))
        return found

    def _junction(self, name: Name, role: str, keeps_quantiles: bool) -> Node:
        model, traffic = self._model, self._traffic
        if role == "sink":
            targets = self._inputs.targets(model.sinks[name].target)
            self.sinks.append(SojournMeter(traffic.calendar, targets, True, keeps_quantiles))
            return Sink(traffic, self.sinks[-1])
        if role == "join":
            count = model.join_counts.get(name)
            return self._inputs.kept(Join(traffic, name, 0 if isinstance(count, str) else count))
        if role == "assembly":
            parts, becomes = model.assemblies[name].parts, model.assemblies[name].becomes
            return self._inputs.kept(Assembly(traffic, name, dict(parts), self._kind(becomes)))
        return Router(traffic) if role == "router" else Fork(traffic)

    def _kind(self, name: Name | None) -> Kind | None:
        return None if name is None else self._traffic.kinds.named(name)

    def _lead_out_of(self, name: Name, fork: Fork, edges: dict[Name, Node]) -> None:
        model, passages = self._model, self._model.routes[name].passages
        counts = {each: passages[each].pieces if each in passages else None for each in edges}
        fork.targets = list(edges.values())
        fork.pieces = [
            None if count is None else self._inputs.amounts(count, name, "pieces", target)
            for target, count in counts.items()
        ]
        if not model.join_counts and not any(fork.pieces):
            return
        gathering = Gathering(model, name)
        if (meeting := gathering.meeting()) is not None:
            fork.bypass = self._nodes[meeting]
        optional: set[int] = set()
        for target in gathering.edges.keys() & model.join_counts.keys():
            join = cast(Join, self._nodes[target])
            join.edges_from[fork] = gathering.edges[target]
            if gathering.is_gathered_at(target):
                join.outer_forks.add(fork)
                optional.update(
                    gathering.edges[target] if model.join_counts[target] != "all" else ()
                )
        if model.join_counts:
            fork.optional = [edge in optional for edge in range(len(edges))]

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
        return NodeLookup(self._traffic.exit, self._destinations, edges)

    def _edge(self, name: Name, target: Name) -> Node:
        node, passage = self._nodes[target], self._model.routes[name].passages.get(target)
        node = JoinInput(node) if isinstance(node, Join) else node
        self.names[node] = target
        if passage is None or (passage.becomes is None and passage.delay is None):
            return node
        delay = passage.delay
        delays = None if delay is None else self._inputs.amounts(delay, name, "delay", target)
        return Passage(node, self._kind(passage.becomes), delays)

    def _route(self, name: Name, edges: dict[Name, Node]) -> Node:
        routing = self._model.routes[name]
        others = self._chosen(name, routing.choice_of(None), routing.branches, edges)
        kinds = [*routing.kind_rules, *(routing.by_kind if routing.rule == "random" else ())]
        routes = {
            kind: self._chosen(name, routing.choice_of(kind), routing.of(kind), edges, kind)
            for kind in dict.fromkeys(kinds)
        }
        return RouteByKind(self._traffic, routes, others) if routes else others

    def _chosen(
        self,
        name: Name,
        choice: RoutingChoice,
        branches: tuple[Branch, ...],
        edges: dict[Name, Node],
        *kind: Name,
    ) -> Node:
        traffic, inputs = self._traffic, self._inputs
        if choice.function is not None:
            callback = inputs.callback(choice.function, name, "routing")
            return ComputedRoute(inputs.sim, callback, self._lookup(edges))
        if choice.rule == "random":
            return self._random_route(name, branches, edges, *kind)
        allowed = {target for target, p in branches if p > 0} if kind else edges
        names = [target for target in edges if target in allowed]
        targets = [edges[target] for target in names]
        if choice.rule == "round_robin":
            return inputs.kept(RoundRobin(traffic, targets))
        stations = [self.stations[target] for target in names]
        if choice.rule == "least_loaded":
            return LeastLoaded(traffic, targets, stations, inputs.chances(name, "routing", *kind))
        is_drawn = choice.sampled or self._model.routes[name].ties == "random"
        chances = inputs.chances(name, "routing", *kind) if is_drawn else None
        return ShortestQueue(traffic, targets, stations, choice.sampled, chances)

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
