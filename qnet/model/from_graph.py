"""Turns a graph into a checked model, or raises one error that lists every problem."""

from dataclasses import replace
from typing import Any

import networkx as nx

from qnet.collector import collecting_seldom
from qnet.errors import ModelError
from qnet.model.blockable import blockable_stations
from qnet.model.edges import read_routing
from qnet.model.findings import Attributes, Findings
from qnet.model.nodes import read_names, read_role
from qnet.model.paths import Paths
from qnet.model.pools import read_pools
from qnet.model.readers import time_limit
from qnet.model.sources import read_source
from qnet.model.specs import Model, SinkSpec
from qnet.model.stations import read_hooks, read_station
from qnet.model.structure import check_structure
from qnet.names import Name, name_order
from qnet.values import shown


@collecting_seldom()
def read_model(graph: Any) -> Model:
    """The model that `graph` declares. The graph is only read."""
    if isinstance(graph, Model):
        return graph
    _require_digraph(graph)
    findings = Findings()
    model, unreadable = _read_nodes(graph, findings)
    # Without every node and every itinerary whole, the later checks would mislead.
    if len(model.roles) < len(graph) or not unreadable.isdisjoint(model.sources):
        findings.raise_if_any()
    paths = Paths(model)
    check_structure(paths, graph, unreadable, findings)
    findings.raise_if_any()
    return replace(model, blockable=blockable_stations(paths), cautions=tuple(findings.cautions))


def _read_nodes(graph: Any, findings: Findings) -> tuple[Model, set[Name]]:
    """The model, with defaults in place of wrong values, and the nodes that had any."""
    whole_graph = Attributes("the network", graph.graph, findings)
    whole_graph.look_for_slips("graph")
    setup = whole_graph.function("setup", "sim")
    graph_hooks = read_hooks(whole_graph, {})

    names = read_names(graph, findings)
    roles = {name: read_role(graph, key, name, findings) for key, name in names.items()}
    successors = dict(graph.adjacency())
    sources, stations, sinks, joins, routes = {}, {}, {}, {}, {}
    unreadable = set()
    for key, name in names.items():
        role = roles[name]
        if role is None:
            continue
        problems_before = len(findings.problems)
        node = Attributes(f"{role} {name!r}", graph.nodes[key], findings)
        node.look_for_slips(role)
        edges = {names[to]: data for to, data in successors[key].items() if to in names}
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
    pools = read_pools(stations, roles, findings)
    return Model(declared, sources, stations, sinks, joins, pools, routes, setup), unreadable


def _require_digraph(graph: object) -> None:
    if not isinstance(graph, nx.Graph):
        raise ModelError(f"expected a qnet.Network or a networkx.DiGraph, not {shown(graph)}")
    if not graph.is_directed():
        raise ModelError("the graph is undirected, so routes have no direction; use a DiGraph")
    if graph.is_multigraph():
        raise ModelError("the graph is a multigraph; use a DiGraph, with one edge for each route")
