"""Finds the nodes where a customer would have no service time, or no edge to take."""

from collections.abc import Iterator, Mapping
from typing import Any

from qnet.model.edges import short_of_one
from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import Model
from qnet.names import Name


def dead_ends(
    paths: Paths, graph: Any, unreadable: Mapping[Name, tuple[str, ...]]
) -> Iterator[str]:
    model = paths.model
    if _suits_every_kind(model):
        return  # spares a large network the walk

    def no_edge(name: Name, kind: Name | None) -> str:
        return f"{model.label(name)}: {short_of_one(name, graph.succ[name], kind)}"

    def having_wrong(option: str) -> set[Name]:
        return {name for name, options in unreadable.items() if option in options}

    unknown_service = having_wrong("service")
    unknown_way = having_wrong("routing") | having_wrong("itinerary")
    for state, before in certain_states(paths).items():
        if state.node not in model.routes:
            continue
        if state.node in model.stations and paths.service(state) is None:
            is_unknown = state.node in unknown_service and not model.stations[state.node].service
            yield from () if is_unknown else [_no_service(paths, state, before)]
        routing = model.routes[state.node]
        follows_edges = state.stop is None and state.node not in unknown_way
        kind = paths.leaving_kind(state)
        if follows_edges and routing.choice_of(kind).rule == "random" and not routing.of(kind):
            yield no_edge(state.node, real_kind(paths, state))

    # A node with no edge for any kind is wrong even if no declared customer comes there.
    excused = unknown_way | paths.nodes(on_itinerary=True)
    if len(paths.starts) < len(model.sources):  # any router may be on an itinerary not followed
        excused |= {*model.nodes("router"), *(n for n, s in model.sources.items() if s.itinerary)}
    for name, routing in model.routes.items():
        leads_nowhere = routing.rule == "random" and not routing.branches and not routing.by_kind
        if leads_nowhere and name not in excused:
            yield no_edge(name, None)


def certain_states(paths: Paths) -> dict[CustomerState, CustomerState]:
    """Each with the one before it. Past user code, a customer may have another kind or time."""
    return paths.reached(paths.starts.values(), lambda at: not _runs_code(paths.model, at.node))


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
    return node in model.routes and (bool(station and station.hooks) or model.redirects(node))


def _no_service(paths: Paths, state: CustomerState, before: CustomerState) -> str:
    label = paths.model.label(state.node)
    if paths.model.stations[state.node].service is None and state.stop is None:
        return f"{label}: it has no service=, but {before.node!r} sends it customers"
    return f"{label}: kind {real_kind(paths, state)!r} has no service time"


def real_kind(paths: Paths, state: CustomerState) -> Name | None:
    """One of the kinds that `state` stands for."""
    if state.kind is not None:
        return state.kind
    for name, start in paths.starts.items():
        if start.kind is None and state in paths.reached([start], lambda at: at.kind is None):
            return paths.model.sources[name].kind
    later_kinds = paths.model.kinds_given_by_edges()
    return next(
        (kind for kind in later_kinds if state._replace(kind=kind) not in paths.moves), None
    )
