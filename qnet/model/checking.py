"""Turns a graph into a checked model, or raises one error that lists every problem."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import networkx as nx

from qnet.checks import choice, shown
from qnet.errors import ModelError
from qnet.model.edges import read_routing
from qnet.model.findings import Attributes, Findings
from qnet.model.readers import time_limit
from qnet.model.sources import read_source
from qnet.model.specs import Model, SinkSpec, Staff, StationSpec
from qnet.model.stations import read_station
from qnet.model.structure import check_structure
from qnet.model.vocabulary import ARRIVALS, HOOK_ARGUMENTS, ROLES, STATION_HOOKS, roles_of, slip
from qnet.names import NAME_RULE, Name, as_name, hint, name_order


def check(graph: Any) -> Model:
    """The model that `graph` declares. The graph is only read."""
    if isinstance(graph, Model):
        return graph
    _require_digraph(graph)
    findings = Findings()
    whole_graph = Attributes("the network", graph.graph, findings)
    whole_graph.look_for_slips("graph")
    setup = whole_graph.function("setup", "sim")
    hooks = {hook: whole_graph.function(hook, HOOK_ARGUMENTS) for hook in STATION_HOOKS}
    graph_hooks = {hook: function for hook, function in hooks.items() if function is not None}

    names = _read_names(graph, findings)
    roles = {name: _read_role(graph, key, name, findings) for key, name in names.items()}
    sources, stations, sinks, joins, routes = {}, {}, {}, {}, {}
    unreadable = set()
    for key, name in names.items():
        role = roles[name]
        if role is None:
            continue
        problems_before = len(findings.problems)
        node = Attributes(f"{role} {name!r}", graph.nodes[key], findings)
        node.look_for_slips(role)
        edges = {names[to]: data for to, data in graph.succ[key].items() if to in names}
        for target in edges:
            if roles[target] == "source":
                node.problem(f"its edge leads into the source {target!r}, which takes no customers")
        if role == "sink":
            sinks[name] = SinkSpec(name, node.read("target", time_limit, None))
            if edges:
                node.problem(f"customers leave here, so it cannot have edges to {list(edges)}")
            continue
        if role == "source":
            sources[name] = read_source(name, node, roles)
        elif role == "station":
            stations[name] = read_station(name, node, graph_hooks)
        elif role == "join":
            feeders = (names[feeder] for feeder in graph.pred[key] if feeder in names)
            joins[name] = tuple(sorted(feeders, key=name_order))
        routes[name] = read_routing(role, name, node, edges, roles)
        if len(findings.problems) > problems_before:
            unreadable.add(name)

    declared = {name: role for name, role in roles.items() if role is not None}
    pools = _read_pools(stations, roles, findings)
    model = Model(declared, sources, stations, sinks, joins, pools, routes, setup)
    # An itinerary or a table with a bad part is incomplete, and would mislead the later checks.
    if len(declared) == len(graph) and not unreadable.intersection(sources):
        model = replace(model, blockable=check_structure(model, graph, unreadable, findings))
    findings.raise_if_any()
    return replace(model, cautions=tuple(findings.cautions))


def _require_digraph(graph: object) -> None:
    if not isinstance(graph, nx.Graph):
        raise ModelError(f"expected a qnet.Network or a networkx.DiGraph, not {shown(graph)}")
    if not graph.is_directed():
        raise ModelError("the graph is undirected, so routes have no direction; use a DiGraph")
    if graph.is_multigraph():
        raise ModelError("the graph is a multigraph; use a DiGraph, with one edge for each route")


def _read_names(graph: Any, findings: Findings) -> dict[Any, Name]:
    """Each node's key in the graph and its name in built-in types, in name order."""
    names = {}
    for key in graph:
        name = as_name(key)
        if name is None:
            findings.problems.append(f"node {shown(key)}: a name must be {NAME_RULE}")
        else:
            names[key] = name
    return dict(sorted(names.items(), key=lambda item: name_order(item[1])))


def _read_role(graph: Any, key: Any, name: Name, findings: Findings) -> str | None:
    node = Attributes(f"node {name!r}", graph.nodes[key], findings)
    roles = roles_of(node.data)
    if len(roles) == 1:
        return node.convert("role", roles[0], lambda label, v: choice(label, v, ROLES), None)
    if roles:
        causes = [
            f"{k}={shown(node.data[k])}" for k in ("role", "service", *ARRIVALS) if node.given(k)
        ]
        node.problem(f"it has two roles, {' and '.join(map(str, roles))} ({', '.join(causes)})")
    else:
        node.problem(_undeclared(graph, key))
    return None


def _undeclared(graph: Any, key: Any) -> str:
    for attribute in graph.nodes[key]:
        for role in ("station", "source"):
            text = slip(attribute, role) if isinstance(attribute, str) else None
            if text and "did you mean" in text:
                return text
    text = "it was never declared"
    if feeders := list(graph.pred[key]):
        text += f", but {feeders[0]!r} has an edge to it"
    declared = (other for other, data in graph.nodes(data=True) if roles_of(data))
    if (nearest := hint(key, declared if len(graph) < 500 else ())).startswith("did you mean"):
        return f"{text}; {nearest}"
    return f"{text}; give it service= (a station), an arrival parameter (a source) or role='sink'"


def _read_pools(
    stations: Mapping[Name, StationSpec], roles: Mapping[Name, object], findings: Findings
) -> dict[Name, Staff]:
    first_users: dict[Name, StationSpec] = {}
    for name, station in stations.items():
        pool = station.staff.pool
        if pool is None:
            continue
        first = first_users.setdefault(pool, station)
        if pool in roles:
            findings.problems.append(f"station {name!r}: pool {pool!r} has the name of a node")
        elif first.staff != station.staff:
            here, there = (_size(each.staff) for each in (station, first))
            findings.problems.append(
                f"station {name!r}: pool {pool!r} has the size {here} here, "
                f"but {there} at station {first.name!r}"
            )
    return {pool: first_users[pool].staff for pool in sorted(first_users, key=name_order)}


def _size(staff: Staff) -> str:
    levels = staff.levels
    if not levels.varies:
        return f"{levels.peak:g}"
    steps = ", ".join(f"{t:g}: {n:g}" for t, n in zip(levels.times, levels.values, strict=True))
    return f"Shifts({{{steps}}}, period={levels.period}, interrupt={staff.interrupt!r})"
