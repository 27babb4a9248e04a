"""Gives each node its step from left to right."""

import itertools
import math
from collections import defaultdict
from typing import TypeAlias

import networkx as nx

# Nodes that share a step and are drawn one above the other: a single node, or a two-way pair.
Stack: TypeAlias = tuple[int, ...]

_TALLEST_STEP = 10
_TOLERABLE_LENGTH = 100


def rank(graph: nx.DiGraph, sources: list[int]) -> dict[Stack, int]:
    """The step of each stack of a connected graph. No edge joins two stacks on one step.

    The graph's edges have a `p`, and say whether they fit between two stacked nodes (`slim`). Its
    nodes say whether they may be stacked (`pairs`).
    """
    depths = _depths(graph, sources)
    stack_of = _stacks(graph, depths)
    stacked = nx.DiGraph()
    stacked.add_nodes_from(stack_of[node] for node in depths)
    # The search for cycles follows likely routes first, so it is the unlikely that point back.
    for tail, head, _ in sorted(graph.edges(data="p"), key=lambda edge: (-edge[2], *edge[:2])):
        if stack_of[tail] != stack_of[head]:
            stacked.add_edge(stack_of[tail], stack_of[head])

    steps = _along_the_flow(stacked)
    # Where everything leads everywhere, the flow is one long row under a mass of long arrows.
    compact = _as_early_as_possible(stacked, depths)
    if _length(stacked, steps) > max(_TOLERABLE_LENGTH, 2 * _length(stacked, compact)):
        steps = compact
    steps = _staggered(steps, stacked)
    for stack, step in steps.items():
        if not stacked.succ[stack]:  # a way out never points back
            steps[stack] = max([step, *(steps[before] + 1 for before in stacked.pred[stack])])
    for source in sources:
        steps[source,] = min((steps[stack] for stack in stacked.succ[source,]), default=1) - 1
    used = {step: index for index, step in enumerate(sorted(set(steps.values())))}
    return {stack: used[step] for stack, step in steps.items()}


def _depths(graph: nx.DiGraph, sources: list[int]) -> dict[int, int]:
    """Edges from the nearest source, in rising order. What no source reaches starts anew."""
    depths: dict[int, int] = {}
    unfed_first = sorted(graph, key=lambda node: (graph.in_degree(node) > 0, node))
    for roots in (sources, *([node] for node in unfed_first)):
        if roots and roots[0] not in depths:
            for depth, layer in enumerate(nx.bfs_layers(graph, roots)):
                depths.update({node: depth for node in sorted(layer) if node not in depths})
    return depths


def _stacks(graph: nx.DiGraph, depths: dict[int, int]) -> dict[int, Stack]:
    stack_of: dict[int, Stack] = {node: (node,) for node in graph}
    for pair in sorted(graph.edges):
        upper, lower = pair
        are_peers = (
            upper < lower
            and depths[upper] == depths[lower]
            and graph.has_edge(lower, upper)
            and graph.edges[upper, lower]["slim"]
            and graph.edges[lower, upper]["slim"]
        )
        if are_peers and all(graph.nodes[n]["pairs"] and len(stack_of[n]) == 1 for n in pair):
            stack_of[upper] = stack_of[lower] = pair
    return stack_of


def _along_the_flow(graph: nx.DiGraph) -> dict[Stack, int]:
    """Every edge points right, except those that close a cycle."""
    order = list(nx.dfs_postorder_nodes(graph))[::-1]
    place = {stack: index for index, stack in enumerate(order)}
    forward = nx.create_empty_copy(graph)
    forward.add_edges_from(sorted(edge, key=place.__getitem__) for edge in graph.edges)
    steps: dict[Stack, int] = {}
    for stack in order:
        steps[stack] = max((steps[before] + 1 for before in forward.pred[stack]), default=0)
    for stack in reversed(order):
        if forward.out_degree(stack) > forward.in_degree(stack):  # moving right saves length
            steps[stack] = min(steps[after] for after in forward.succ[stack]) - 1
    return steps


def _as_early_as_possible(graph: nx.DiGraph, depths: dict[int, int]) -> dict[Stack, int]:
    steps: dict[Stack, int] = {}
    for stack in graph:
        taken = {steps.get(other) for other in nx.all_neighbors(graph, stack)}
        steps[stack] = next(s for s in itertools.count(depths[stack[0]]) if s not in taken)
    return steps


def _length(graph: nx.DiGraph, steps: dict[Stack, int]) -> int:
    return sum(abs(steps[tail] - steps[head]) for tail, head in graph.edges)


def _staggered(steps: dict[Stack, int], graph: nx.DiGraph) -> dict[Stack, int]:
    """Deals a tall step of parallel nodes out over a few, as far as arrows can pass between."""
    by_step = defaultdict(list)
    for stack in sorted(steps):
        by_step[steps[stack]].append(stack)
    staggered, first = {}, 0
    for _, stacks in sorted(by_step.items()):
        fed = [stack for stack in stacks if graph.in_degree(stack)]
        is_sparse = all(graph.degree(stack) <= 3 for stack in fed)
        count = math.ceil(math.sqrt(len(fed) / 4)) if is_sparse and len(fed) > _TALLEST_STEP else 1
        staggered.update({stack: first + index % count for index, stack in enumerate(stacks)})
        first += count
    return staggered
