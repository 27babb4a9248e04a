"""Finds the places where a customer would have no service time, or no edge to take."""

from collections.abc import Iterator
from typing import Any

from qnet.model.edges import short_of_one
from qnet.model.paths import Paths, Place
from qnet.model.specs import Model
from qnet.names import Name


def dead_ends(paths: Paths, graph: Any, unreadable: set[Name]) -> Iterator[str]:
    model = paths.model
    if _suits_every_kind(model):
        return  # spares a large network the walk

    def no_edge(name: Name, kind: Name | None) -> str:
        return f"{model.label(name)}: {short_of_one(name, graph.succ[name], kind)}"

    # Past user code, a customer may have another kind or bring its own time.
    certain = paths.reached(paths.starts.values(), lambda at: not _runs_code(model, at.node))
    for place, before in certain.items():
        if place.node in unreadable or place.node in model.sinks:
            continue
        if place.node in model.stations and paths.service(place) is None:
            yield _no_service(paths, place, before)
        routing = model.routes[place.node]
        if place.stop is None and routing.rule == "random" and not routing.of(place.kind):
            yield no_edge(place.node, _real_kind(paths, place))

    # A node with no edge for any kind is wrong even if no declared customer comes there.
    excused = unreadable | paths.nodes(on_itinerary=True)
    for name, routing in model.routes.items():
        leads_nowhere = routing.rule == "random" and not routing.branches and not routing.by_kind
        if leads_nowhere and name not in excused:
            yield no_edge(name, None)


def _suits_every_kind(model: Model) -> bool:
    """Whether any customer at all would find a service time and an edge wherever it came."""
    routings = model.routes.values()
    return (
        all(station.service for station in model.stations.values())
        and all(service.by_kind is None for service in model.services())
        and all(each.branches and all(each.by_kind.values()) for each in routings)
    )


def _runs_code(model: Model, node: Name) -> bool:
    station = model.stations.get(node)
    return node not in model.sinks and (bool(station and station.hooks) or model.redirects(node))


def _no_service(paths: Paths, place: Place, before: Place) -> str:
    label = paths.model.label(place.node)
    if paths.model.stations[place.node].service is None and place.stop is None:
        return f"{label}: it has no service=, but {before.node!r} sends it customers"
    return f"{label}: kind {_real_kind(paths, place)!r} has no service time"


def _real_kind(paths: Paths, place: Place) -> Name | None:
    """One of the kinds that `place` stands for."""
    if place.kind is not None:
        return place.kind
    for name, start in paths.starts.items():
        if start.kind is None and place in paths.reached([start], lambda at: at.kind is None):
            return paths.model.sources[name].kind
    later_kinds = paths.model.kinds_given_by_edges()
    return next((kind for kind in later_kinds if Place(place.node, kind) not in paths.moves), None)
