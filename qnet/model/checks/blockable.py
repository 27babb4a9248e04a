"""Which stations `when_full="block"` can hold up, and where it has no meaning."""

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import Model
from qnet.names import Name


class _Approach(NamedTuple):
    """A way from one station to a blocking one, with no other station in between."""

    before: Name
    blocking: Name
    obstacle: str | None  # what on the way makes the customer give up its channel


def blocking_clashes(paths: Paths) -> Iterator[str]:
    for before, blocking, obstacle in _approaches(paths):
        if obstacle is None and paths.model.stations[before].discipline == "ps":
            obstacle = "discipline='ps'"
        if obstacle:
            yield (
                f"station {blocking!r}: when_full='block' cannot go with {obstacle} on the way "
                f"from {before!r}, since the customer has no channel there to keep"
            )


def blockable_stations(paths: Paths) -> frozenset[Name]:
    model = paths.model
    blocking = _blocking_stations(model)
    if not blocking:
        return frozenset()
    edges = nx.DiGraph({name: routing.successors for name, routing in model.routes.items()})
    edges.add_nodes_from(model.roles)
    in_reach = _in_reach_of_code(model, edges, blocking)
    steered = {name for name in model.routes if name in in_reach and model.redirects(name)}

    # Work backwards through routers. Edges count even where no source feeds them: sim.arrive may.
    may_be_held = set(steered)
    frontier = [*blocking, *steered.intersection(model.nodes("router"))]
    for node in frontier:
        for before in edges.predecessors(node):
            if before not in may_be_held:
                may_be_held.add(before)
                if model.roles[before] == "router":
                    frontier.append(before)
    may_be_held.update(approach.before for approach in _approaches(paths))  # itineraries too
    with_channels = (name for name, each in model.stations.items() if each.discipline != "ps")
    return frozenset(may_be_held.intersection(with_channels))


def _blocking_stations(model: Model) -> set[Name]:
    return {name for name, station in model.stations.items() if station.blocks}


def _in_reach_of_code(model: Model, edges: nx.DiGraph, blocking: set[Name]) -> set[Name]:
    """The nodes whose code is taken to be able to send a customer to a blocking station.

    A separate network in the same graph must change nothing, so these are the connected parts
    that block. If one of those has no source, only code can feed it, and that may be anywhere.
    """
    links = nx.Graph(edges.edges)
    links.add_nodes_from(edges)
    for name, source in model.sources.items():
        links.add_edges_from((name, stop.node) for stop in source.itinerary or ())
    parts = [part for part in nx.connected_components(links) if not part.isdisjoint(blocking)]
    if all(any(name in model.sources for name in part) for part in parts):
        return set().union(*parts)
    return set(model.roles)


def _approaches(paths: Paths) -> Iterator[_Approach]:
    if _blocking_stations(paths.model):
        for state in paths.moves:
            if state.node in paths.model.stations:
                yield from _approaches_from(paths, state)


def _approaches_from(paths: Paths, start: CustomerState) -> Iterator[_Approach]:
    model = paths.model
    frontier: list[tuple[CustomerState, str | None]] = [(start, None)]
    seen = set(frontier)
    for state, earlier_obstacle in frontier:
        for to, _ in paths.moves[state]:
            if to is None:
                continue
            edge = None if state.stop else model.routes[state.node].passages.get(to.node)
            obstacle = "delay=" if edge and edge.delay else earlier_obstacle
            role = model.roles.get(to.node)
            if role in ("fork", "join", "assembly"):
                obstacle = f"the {model.label(to.node)}"
            if role == "station" and model.stations[to.node].blocks:
                yield _Approach(start.node, to.node, obstacle)
            elif role in ("router", "fork", "join", "assembly") and (to, obstacle) not in seen:
                seen.add((to, obstacle))
                frontier.append((to, obstacle))
