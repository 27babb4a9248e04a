"""Turns a graph into a checked model, or raises one error that lists every problem."""

from collections.abc import Mapping
from typing import Any

import networkx as nx

from qnet.checks import choice, shown
from qnet.errors import ModelError
from qnet.model.edges import read_branches
from qnet.model.findings import Attributes, Findings
from qnet.model.nodes import HOOK_ARGUMENTS, read_source, read_station, roles_of
from qnet.model.specs import Branch, Model, StationSpec
from qnet.model.vocabulary import ARRIVALS, ROLES, STATION_HOOKS, slip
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
    sources, stations, sinks, routes = {}, {}, [], {}
    for key, name in names.items():
        role = roles[name]
        if role is None:
            continue
        node = Attributes(f"{role} {name!r}", graph.nodes[key], findings)
        node.look_for_slips(role)
        edges = {names[to]: data for to, data in graph.succ[key].items() if to in names}
        for target in edges:
            if roles[target] == "source":
                node.problem(f"its edge leads into the source {target!r}, which takes no customers")
        if role == "sink":
            sinks.append(name)
            if edges:
                node.problem(f"customers leave here, so it cannot have edges to {list(edges)}")
            continue
        if role == "source":
            sources[name] = read_source(name, node)
        else:
            stations[name] = read_station(name, node, graph_hooks)
        routes[name] = read_branches(name, node, edges, may_exit=role == "station")

    without_service = {
        name
        for key, name in names.items()
        if name in stations and graph.nodes[key].get("service") is None
    }
    _require_services(without_service, stations, routes, findings)
    findings.raise_if_any()
    return Model(sources, stations, tuple(sinks), routes, setup, tuple(findings.cautions))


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


def _require_services(
    without_service: set[Name],
    stations: Mapping[Name, StationSpec],
    routes: Mapping[Name, tuple[Branch, ...]],
    findings: Findings,
) -> None:
    for name, branches in routes.items():
        if name in stations and "customer_leaving" in stations[name].hooks:
            continue  # the hook may bring a time through sim.arrive
        for target, p in branches:
            if p > 0 and target in without_service:
                findings.problems.append(
                    f"station {target!r}: it has no service=, but {name!r} sends it customers"
                )
