"""Finds the joins that get too few pieces, or too many."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import networkx as nx

from qnet.model.junctions import feeding, most, splits
from qnet.model.paths import CustomerState, Paths
from qnet.model.reach import branch
from qnet.model.specs import Model
from qnet.names import Name

_OUTSIDE = "outside"


class _Input(NamedTuple):
    feeder: Name
    join: Name


def unfed_joins(model: Model, graph: Any) -> Iterator[str]:
    if not model.joins:
        return
    fed = {node for layer in nx.bfs_layers(graph, model.nodes("fork")) for node in layer}
    rerouted = any(model.redirects(name) for name in model.routes if name in fed)
    for name, feeders in model.joins.items():
        unfed = [] if rerouted else [feeder for feeder in feeders if feeder not in fed]
        if len(unfed) == len(feeders):
            yield f"join {name!r}: no fork feeds it, so there are no pieces to wait for"
        elif unfed and name not in model.join_counts:
            yield f"join {name!r}: no fork feeds its edge from {unfed[0]!r}, so no piece can come"


def counts_out_of_reach(paths: Paths) -> Iterator[str]:
    model = paths.model
    counts = {name: n for name, n in model.join_counts.items() if isinstance(n, int) and n > 1}
    if not counts or any(map(model.redirects, model.routes)):
        return
    every_split = splits(paths)
    for name, count in counts.items():
        for split in feeding(every_split, name):
            if (coming := sum(map(most, split.pieces(name)))) < count:
                yield (
                    f"join {name!r}: count={count:,} can never be reached, since fork "
                    f"{split.fork.node!r} sends it at most {coming:,.0f} of a customer's pieces; "
                    "lower it, write count='all', or give the fork's edges pieces="
                )


def uncounted_pieces(model: Model) -> Iterator[tuple[str, str]]:
    for fork in model.nodes("fork"):
        for target, edge in model.routes[fork].passages.items():
            if edge.pieces is None or edge.pieces.mean == most(edge.pieces) == 1:
                continue
            later = branch(model, fork, target)
            joins = [name for name in model.joins if name in later]
            if joins and later.isdisjoint(model.join_counts):
                yield (
                    f"edge {fork!r} -> {target!r}",
                    f"its pieces= lead to join {joins[0]!r}, which has no count= and so takes just "
                    "one piece from each edge at a time; give it count='all' to wait for them all",
                )


def repeating_joins(paths: Paths) -> Iterator[tuple[str, str]]:
    """The joins that can get several pieces of one customer on each of their edges.

    Pieces come together where two ways meet that parted at a fork, which is then the last vertex
    on every way there. Ways that parted anywhere else are alternatives.
    """
    model = paths.model
    if not model.joins:
        return
    ways = _ways(paths)
    parted_at = nx.immediate_dominators(ways, _OUTSIDE)
    forks: dict[Hashable, Name | None] = {}  # of each vertex: a fork with several pieces there
    for vertex in reversed(list(nx.dfs_postorder_nodes(ways, _OUTSIDE))):
        before = [each for each in ways.pred[vertex] if each in forks]  # leaves out loops back
        brought = [forks[each] for each in before if not _deals_out(model, each)]
        fork = next((each for each in brought if each is not None), None)
        parting = parted_at.get(vertex)
        if before and all(isinstance(each, _Input) for each in before):
            join = before[0].join
            if (
                join in model.join_counts
                or None in brought
                or len(brought) < len(model.joins[join])
            ):
                fork = None
            elif fork is not None:
                yield (
                    model.label(join),
                    f"it passes one customer on more than once, since several pieces from fork "
                    f"{fork!r} come along each edge into it; give each branch an edge of its own",
                )
                fork = None  # the joins after it have no fault of their own
        elif len(before) > 1 and isinstance(parting, CustomerState):
            fork = parting.node if model.roles[parting.node] == "fork" else fork
        forks[vertex] = fork


def _ways(paths: Paths) -> nx.DiGraph:
    """The moves that no code steers. A join is one vertex, as is each edge into it."""
    model, ways = paths.model, nx.DiGraph()

    def vertex(state: CustomerState) -> CustomerState:
        return CustomerState(state.node, None) if state.node in model.joins else state

    ways.add_node(_OUTSIDE)
    ways.add_edges_from((_OUTSIDE, start) for start in paths.starts.values())
    for state, moves in paths.moves.items():
        if state.node in model.sinks or model.redirects(state.node):
            continue
        for to, _ in moves:
            if to is not None:
                between = [_Input(state.node, to.node)] if to.node in model.joins else []
                nx.add_path(ways, [vertex(state), *between, vertex(to)])
    return ways


def _deals_out(model: Model, vertex: Hashable) -> bool:
    """Whether the pieces that meet here may be sent different ways by design."""
    routing = model.routes.get(vertex.node) if isinstance(vertex, CustomerState) else None
    if routing is None or len(routing.successors) <= 1:
        return False
    return routing.rule not in ("random", "fork") or bool(routing.kind_rules)
