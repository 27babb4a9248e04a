"""Checks of how the nodes fit together."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import networkx as nx

from qnet.model.edges import short_of_one
from qnet.model.findings import Findings
from qnet.model.paths import Paths, Place
from qnet.model.specs import Model
from qnet.names import Name, hint


def check_structure(
    model: Model, graph: Any, unreadable: set[Name], findings: Findings
) -> frozenset[Name]:
    """Note the problems, and return the stations that can be blocked.

    `unreadable` nodes have errors already, from which others would only follow.
    """
    paths = Paths(model)
    problems = [
        *_dead_ends(model, graph, paths, unreadable),
        *_unfed_joins(model, graph),
        *_blocking_clashes(model, paths),
    ]
    findings.problems += dict.fromkeys(problems)
    findings.cautions += _unknown_kinds(model)
    findings.cautions += _idle_routers(model, paths)
    return _blockable(model, graph, paths)


def _dead_ends(model: Model, graph: Any, paths: Paths, unreadable: set[Name]) -> Iterator[str]:
    """Customers who would find no service time, or no edge."""
    # Past user code, a customer may have another kind or bring its own time.
    certain = _reached(paths, paths.starts.values(), lambda at: not _runs_code(model, at.node))
    for place in certain:
        if place.node in unreadable or place.node in model.sinks:
            continue
        label = model.label(place.node)
        if place.node in model.stations and paths.service(place) is None:
            if model.stations[place.node].service is None and place.stop is None:
                feeder = next(at.node for at in certain if place in dict(paths.moves[at]))
                yield f"{label}: it has no service=, but {feeder!r} sends it customers"
            else:
                yield f"{label}: kind {_kind_at(model, paths, place)!r} has no service time"
        routing = model.routes[place.node]
        if place.stop is None and routing.rule == "random" and not routing.of(place.kind):
            kind = _kind_at(model, paths, place)
            yield f"{label}: {short_of_one(place.node, graph.succ[place.node], kind)}"

    on_itineraries = {place.node for place in paths.moves if place.stop is not None}
    for name, routing in model.routes.items():
        leads_nowhere = routing.rule == "random" and not routing.branches and not routing.by_kind
        if leads_nowhere and name not in on_itineraries and name not in unreadable:
            yield f"{model.label(name)}: {short_of_one(name, graph.succ[name], None)}"


def _runs_code(model: Model, node: Name) -> bool:
    station = model.stations.get(node)
    return node not in model.sinks and (model.redirects(node) or bool(station and station.hooks))


def _kind_at(model: Model, paths: Paths, place: Place) -> Name | None:
    """A kind, by its real name, that `place` stands for."""
    if place.kind is not None:
        return place.kind
    for name, start in paths.starts.items():
        if start.kind is None and place in _reached(paths, [start], lambda at: at.kind is None):
            return model.sources[name].kind
    becomes = (each.becomes for r in model.routes.values() for each in r.passages.values())
    return next((kind for kind in becomes if Place(place.node, kind) not in paths.moves), None)


def _reached(
    paths: Paths, starts: Iterable[Place], passes: Callable[[Place], bool]
) -> dict[Place, None]:
    """The places reached from `starts`, going on only from those that `passes`."""
    reached = dict.fromkeys(starts)
    frontier = list(reached)
    for place in frontier:
        for to, _ in paths.moves[place] if passes(place) else ():
            if to is not None and to not in reached:
                reached[to] = None
                frontier.append(to)
    return reached


def _unfed_joins(model: Model, graph: Any) -> Iterator[str]:
    if not model.joins:
        return
    forks = [name for name, role in model.roles.items() if role == "fork"]
    fed = {node for layer in nx.bfs_layers(graph, forks) for node in layer}
    rerouted = any(model.redirects(name) for name in model.routes if name in fed)
    for name, feeders in model.joins.items():
        unfed = [] if rerouted else [feeder for feeder in feeders if feeder not in fed]
        if len(unfed) == len(feeders):
            yield f"join {name!r}: no fork feeds it, so there are no pieces to wait for"
        elif unfed:
            yield f"join {name!r}: no fork feeds its edge from {unfed[0]!r}, so no piece can come"


def _blocking_ahead(model: Model, paths: Paths) -> Iterator[tuple[Name, Name, str | None]]:
    """Each station, a blocking station next after it, and any option in between that parts them."""
    if not any(station.blocks for station in model.stations.values()):
        return
    for start in paths.moves:
        if start.node not in model.stations:
            continue
        frontier: list[tuple[Place, str | None]] = [(start, None)]
        for place, between in frontier:
            for to, _ in paths.moves[place]:
                if to is None:
                    continue
                passage = None if place.stop else model.routes[place.node].passages.get(to.node)
                parted = "delay=" if passage and passage.delay else between
                role = model.roles[to.node]
                if role == "station" and model.stations[to.node].blocks:
                    yield start.node, to.node, parted
                elif role in ("router", "fork", "join"):
                    onward = to, parted if role == "router" else f"the {model.label(to.node)}"
                    frontier += [onward] * (onward not in frontier)


def _blocking_clashes(model: Model, paths: Paths) -> Iterator[str]:
    for before, blocking, between in _blocking_ahead(model, paths):
        sharing = "discipline='ps'" if model.stations[before].discipline == "ps" else None
        if obstacle := between or sharing:
            yield (
                f"station {blocking!r}: when_full='block' cannot go with {obstacle} on the way "
                f"from {before!r}, since the customer has no channel there to keep"
            )


def _blockable(model: Model, graph: Any, paths: Paths) -> frozenset[Name]:
    blocking = {name for name, station in model.stations.items() if station.blocks}
    if not blocking:
        return frozenset()
    # Code may send a customer to any of them, but a separate network must change nothing here.
    parts = list(nx.weakly_connected_components(_with_itineraries(model, graph)))
    parts_that_block = [part for part in parts if part & blocking]
    in_reach = set(model.roles)
    if all(part & model.sources.keys() for part in parts_that_block):
        in_reach = set().union(*parts_that_block)
    steered = {name for name in model.routes if name in in_reach and model.redirects(name)}

    # Edges count even where no source feeds them, since sim.arrive may.
    routers = {name for name, role in model.roles.items() if role == "router"}
    leads_there = blocking | (steered & routers)
    while more := {name for name in routers - leads_there if leads_there & graph.succ[name].keys()}:
        leads_there |= more
    blockable = {s for s in model.stations if s in steered or leads_there & graph.succ[s].keys()}
    blockable.update(before for before, _, _ in _blocking_ahead(model, paths))
    return frozenset(name for name in blockable if model.stations[name].discipline != "ps")


def _unknown_kinds(model: Model) -> Iterator[str]:
    if not any(routing.by_kind for routing in model.routes.values()) or model.runs_user_code:
        return
    made = [source.kind for source in model.sources.values()]
    made += [
        p.becomes
        for r in model.routes.values()
        for p in r.passages.values()
        if p.becomes is not None
    ]
    for name, routing in model.routes.items():
        for kind in routing.by_kind.keys() - made:
            yield (
                f"{model.label(name)}: its edges have a p for kind {kind!r}, "
                f"which no customer has; {hint(kind, dict.fromkeys(made))}"
            )


def _with_itineraries(model: Model, graph: Any) -> Any:
    links = nx.DiGraph(graph.edges)
    links.add_nodes_from(model.roles)
    for name, source in model.sources.items():
        links.add_edges_from((name, stop.node) for stop in source.itinerary or ())
    return links


def _idle_routers(model: Model, paths: Paths) -> Iterator[str]:
    by_edges = {place.node for place in paths.moves if place.stop is None}
    for name in dict.fromkeys(place.node for place in paths.moves if place.node not in by_edges):
        routing = model.routes[name] if model.roles[name] == "router" else None
        if routing is not None and (routing.successors or routing.function):
            yield (
                f"router {name!r}: its routing is never used, since customers on an itinerary "
                "pass straight on to their next step; give them kinds and edges in its place"
            )
