"""Checks of how the nodes fit together."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from qnet.model.blockable import blocking_clashes
from qnet.model.dead_ends import dead_ends
from qnet.model.findings import Findings
from qnet.model.paths import Paths
from qnet.model.specs import Model
from qnet.names import Name, hint


def check_structure(paths: Paths, graph: Any, unreadable: set[Name], findings: Findings) -> None:
    """`unreadable` nodes have errors already, from which others would only follow."""
    problems = [
        *dead_ends(paths, graph, unreadable),
        *_unfed_joins(paths.model, graph),
        *blocking_clashes(paths),
    ]
    findings.problems += dict.fromkeys(problems)  # several kinds may meet the same one
    findings.cautions += _unknown_kinds(paths.model)
    findings.cautions += _idle_routers(paths)


def _unfed_joins(model: Model, graph: Any) -> Iterator[str]:
    if not model.joins:
        return
    fed = {node for layer in nx.bfs_layers(graph, model.nodes("fork")) for node in layer}
    rerouted = any(model.redirects(name) for name in model.routes if name in fed)
    for name, feeders in model.joins.items():
        unfed = [] if rerouted else [feeder for feeder in feeders if feeder not in fed]
        if len(unfed) == len(feeders):
            yield f"join {name!r}: no fork feeds it, so there are no pieces to wait for"
        elif unfed:
            yield f"join {name!r}: no fork feeds its edge from {unfed[0]!r}, so no piece can come"


def _unknown_kinds(model: Model) -> Iterator[str]:
    routed = [(name, kind) for name, routing in model.routes.items() for kind in routing.by_kind]
    if not routed or model.runs_user_code:
        return
    at_sources = (source.kind for source in model.sources.values())
    known = dict.fromkeys([*at_sources, *model.kinds_given_by_edges()])
    for name, kind in routed:
        if kind not in known:
            yield (
                f"{model.label(name)}: its edges have a p for kind {kind!r}, "
                f"which no customer has; {hint(kind, known)}"
            )


def _idle_routers(paths: Paths) -> Iterator[str]:
    model = paths.model
    routers = model.nodes("router")
    if not routers:
        return
    only_on_itineraries = paths.nodes(on_itinerary=True) - paths.nodes(on_itinerary=False)
    for name in routers:
        routing = model.routes[name]
        if name in only_on_itineraries and (routing.successors or routing.function):
            yield (
                f"router {name!r}: its routing is never used, since customers on an itinerary "
                "pass straight on to their next step; give them kinds and edges in its place"
            )
