"""Finds the nodes and options that the rest of the network leaves with no effect.

What shows in one node alone is declared with the option. A warning is a label and a text.
"""

from collections.abc import Iterator
from typing import Any

from qnet.model.checks.kinds import changeovers_of_one_kind, unknown_kinds
from qnet.model.checks.priorities import equal_priorities, idle_preemption, unheeded_priorities
from qnet.model.paths import Paths
from qnet.model.reach import feeders_of, followers_of, spread
from qnet.model.specs import Model, Routing
from qnet.names import Name

Warnings = Iterator[tuple[str, str]]


def unused_options(paths: Paths, graph: Any) -> Warnings:
    """Those that no call of `sim.arrive` from outside could put to use."""
    model = paths.model
    for name, source in model.sources.items():
        if source.itinerary and model.routes[name].successors:
            yield (
                model.label(name),
                "its edges are never used, since its customers follow their itinerary=; "
                "leave one or the other out",
            )
    yield from _unused_routers(paths)
    if graph.graph.get("customer_lost") and not any(s.can_lose for s in model.stations.values()):
        yield (
            "the network",
            "customer_lost= is never called, since nobody can be turned away, balk or renege; "
            "customer_leaving is the hook for those who were served",
        )
    yield from _unused_blocking(model)
    if not model.runs_user_code:
        yield from _unread_attributes(model)
        yield from unheeded_priorities(model)
        yield from _edges_with_nothing_left(model, graph)


def unused_if_left_alone(paths: Paths) -> Warnings:
    """Those that have no effect unless code brings customers that the sources do not."""
    model = paths.model
    if model.runs_user_code:
        return
    yield from unknown_kinds(model)
    if not model.sources:
        return
    by_edges, by_itinerary = _visited(model)
    for name in model.roles:
        if name not in by_edges and name not in by_itinerary:
            yield (
                model.label(name),
                "no customer can reach it, since no edge or itinerary leads there from a source; "
                "add a route to it (each call of route replaces a node's earlier edges)",
            )
    yield from _overruled_by_itineraries(model, by_itinerary.keys() - by_edges, by_itinerary)
    yield from equal_priorities(model)
    yield from idle_preemption(model)
    yield from changeovers_of_one_kind(model)
    yield from _releases_out_of_reach(model)
    yield from _retries_behind_blocking(model, by_edges | by_itinerary.keys())


def _visited(model: Model) -> tuple[set[Name], dict[Name, bool]]:
    """The nodes that edges lead to, and those on itineraries, with whether all bring a service.

    An edge with p = 0 counts, since a sweep may well start there.
    """
    by_itinerary: dict[Name, bool] = {}
    for name, source in model.sources.items():
        for stop in source.itinerary or ():
            by_itinerary[name] = False
            by_itinerary[stop.node] = by_itinerary.get(stop.node, True) and bool(stop.service)
    starts = (name for name, source in model.sources.items() if not source.itinerary)
    return spread(starts, model.successors), by_itinerary


def _senders(model: Model, feeders: dict[Name, set[Name]], station: Name) -> set[str]:
    """The roles of the nodes from which customers come to a station, perhaps through routers."""
    before = spread(feeders[station], lambda at: feeders[at] if model.roles[at] == "router" else ())
    return {model.roles[name] for name in before}


def _unused_blocking(model: Model) -> Warnings:
    blocking = [name for name, station in model.stations.items() if station.blocks]
    if not blocking or any(map(model.redirects, model.routes)):
        return
    if any("customer_lost" in station.hooks for station in model.stations.values()):
        return
    feeders = feeders_of(model)
    for name in blocking:
        if _senders(model, feeders, name) - {"router"} == {"source"}:
            yield (
                model.label(name),
                "when_full='block' has no effect, since its customers come straight from a source, "
                "and those are turned away; put a station before it, or give it retry=",
            )


def _retries_behind_blocking(model: Model, visited: set[Name]) -> Warnings:
    retrying = [n for n, s in model.stations.items() if s.blocks and s.retry and n in visited]
    feeders = feeders_of(model) if retrying else {}
    for name in retrying:
        if _senders(model, feeders, name) <= {"station", "router"}:
            yield (
                model.label(name),
                "retry= has no effect, since with when_full='block' its customers wait at the "
                "station before, and nobody is turned away; leave one or the other out",
            )


def _unread_attributes(model: Model) -> Warnings:
    """A Trace that runs out always has an effect, since the source ends with it."""
    for name, source in model.sources.items():
        is_traced = any(each._runs_out for each in source.drawn.values())
        if (source.constants or source.drawn) and not is_traced:
            yield (
                model.label(name),
                "attributes= has no effect, since the network has no hook or function that could "
                "read them; add one, or leave it out",
            )


def _releases_out_of_reach(model: Model) -> Warnings:
    holding = {name: each.hold_until for name, each in model.stations.items() if each.hold_until}
    followers = followers_of(model) if holding else {}
    for name, releases in holding.items():
        for release in releases:
            if not _leads_to(followers, name, release):
                yield (
                    model.label(name),
                    f"hold_until= names {model.label(release)}, to which no edge or itinerary "
                    "leads from here, so no channel is given back there; name a later node",
                )


def _leads_to(followers: dict[Name, list[Name]], start: Name, end: Name) -> bool:
    return end in spread([start], lambda at: () if at == end else followers[at])


def _edges_with_nothing_left(model: Model, graph: Any) -> Warnings:
    for name, routing in model.routes.items():
        if len(routing.successors) > 1 and routing.rule == "random":
            for target in _never_taken(routing):
                if graph.succ[name][target].get("p") is None:
                    yield (
                        f"edge {name!r} -> {target!r}",
                        "nobody takes it, since it has no p= and the other edges' sum to 1; "
                        "give it a p=, and lower theirs",
                    )


def _never_taken(routing: Routing) -> list[Name]:
    every_kind = (routing.branches, *routing.by_kind.values())
    taken = {target for branches in every_kind for target, p in branches if p > 0}
    return [target for target in routing.successors if target not in taken]


def _overruled_by_itineraries(
    model: Model, guided_only: set[Name], all_bring_service: dict[Name, bool]
) -> Warnings:
    for name, station in model.stations.items():
        if name in guided_only and model.routes[name].successors:
            yield (
                model.label(name),
                "its edges are never used, since all its customers follow an itinerary=; "
                "leave the edges out, or add their nodes to the itinerary",
            )
        if name in guided_only and station.service and all_bring_service[name]:
            yield (
                model.label(name),
                "service= has no effect, since each itinerary that comes here brings its own time; "
                "leave one or the other out",
            )


def _unused_routers(paths: Paths) -> Warnings:
    model = paths.model
    routers = model.nodes("router")
    if not routers:
        return
    only_on_itineraries = paths.nodes(on_itinerary=True) - paths.nodes(on_itinerary=False)
    for name in routers:
        routing = model.routes[name]
        if name in only_on_itineraries and (routing.successors or routing.runs_user_code):
            yield (
                model.label(name),
                "its routing is never used, since customers on an itinerary pass straight on to "
                "their next step; give them kinds and edges in its place",
            )
