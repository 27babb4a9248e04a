"""Turns a graph into a checked model, or raises one error that lists every problem."""

from dataclasses import replace
from typing import Any

import networkx as nx

from qnet.collector import collecting_seldom
from qnet.errors import ModelError
from qnet.model.checks.blockable import blockable_stations
from qnet.model.checks.structure import structure_errors, with_cautions
from qnet.model.edges import read_routing
from qnet.model.nodes import read_names, read_role
from qnet.model.options.attributes import Attributes, Diagnostics
from qnet.model.options.junctions import assembly_spec
from qnet.model.options.sink import SINK
from qnet.model.options.source import source_spec
from qnet.model.options.station import hooks_of, station_spec
from qnet.model.options.vocabulary import read_options
from qnet.model.paths import Paths
from qnet.model.pools import read_pools
from qnet.model.saturation import with_first_stations
from qnet.model.specs import Model, SinkSpec
from qnet.names import Name, name_order
from qnet.values import shown, with_numpy_defaults


@collecting_seldom()
@with_numpy_defaults
def read_model(graph: Any) -> Model:
    """The model that `graph` declares. The graph is only read."""
    if isinstance(graph, Model):
        return graph
    _require_digraph(graph)
    diagnostics = Diagnostics()
    model, unreadable = _read_nodes(graph, diagnostics)
    model = with_first_stations(model, unreadable, diagnostics)
    paths = Paths(model)
    diagnostics.errors += structure_errors(paths, graph, unreadable)
    diagnostics.raise_if_any()
    model = replace(model, blockable=blockable_stations(paths))
    return with_cautions(model, paths, graph, diagnostics.warnings)


def _read_nodes(graph: Any, diagnostics: Diagnostics) -> tuple[Model, dict[Name, tuple[str, ...]]]:
    """The model, with defaults in place of wrong values, and the wrong options of each node."""
    of_graph = read_options(Attributes("the network", graph.graph, diagnostics), "graph")
    graph_hooks = hooks_of(of_graph, {})

    names = read_names(graph, diagnostics)
    roles = {name: read_role(graph, key, name, diagnostics) for key, name in names.items()}
    successors = dict(graph.adjacency())
    sources, stations, sinks, joins, routes = {}, {}, {}, {}, {}
    assemblies, counts, unreadable = {}, {}, {}
    for key, name in names.items():
        role = roles[name]
        if role is None:
            continue
        node = Attributes(f"{role} {name!r}", graph.nodes[key], diagnostics, roles)
        values = read_options(node, role)
        edges = {names[to]: data for to, data in successors[key].items() if to in names}
        if role == "sink":
            sinks[name] = SinkSpec(name=name, **SINK.fields(values))
            SINK.apply_rules(node, values, sinks[name])
            if edges:
                node.error(f"customers leave here, so it cannot have edges to {list(edges)}")
            continue
        if role == "source":
            sources[name] = source_spec(name, node, values)
        elif role == "station":
            stations[name] = station_spec(name, node, values, graph_hooks)
        elif role == "join":
            feeders = (names[feeder] for feeder in graph.pred[key] if feeder in names)
            joins[name] = tuple(sorted(feeders, key=name_order))
            if "count" in values:
                counts[name] = values["count"]
        elif role == "assembly":
            assemblies[name] = assembly_spec(name, node, values)
        if len(edges) < len(successors[key]):
            node.unreadable += ("routing",)
        routes[name] = read_routing(role, name, node, values, edges)
        if node.unreadable:
            unreadable[name] = node.unreadable

    declared = {name: role for name, role in roles.items() if role is not None}
    pools = read_pools(stations, roles, diagnostics)
    setup = of_graph.get("setup")
    model = Model(declared, sources, stations, sinks, joins, pools, routes, setup)
    model = replace(model, join_counts=counts, assemblies=assemblies)
    model = replace(model, unit=of_graph.get("unit"), opens=of_graph.get("opens"))
    return replace(model, declared=tuple(names[key] for key in graph if key in names)), unreadable


def _require_digraph(graph: object) -> None:
    if not isinstance(graph, nx.Graph):
        advice = ""
        if graph is None:
            advice = "; a function that builds a network must return it"
        elif callable(graph):
            advice = "; call it, and pass the network that it returns"
        raise ModelError(
            f"expected a qnet.Network or a networkx.DiGraph, not {shown(graph)}{advice}"
        )
    if not graph.is_directed():
        raise ModelError("the graph is undirected, so routes have no direction; use a DiGraph")
    if graph.is_multigraph():
        raise ModelError("the graph is a multigraph; use a DiGraph, with one edge for each route")
