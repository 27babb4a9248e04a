"""Orders each column from top to bottom, so that few arrows cross."""

import itertools
from collections import defaultdict
from statistics import fmean
from typing import TypeAlias

import networkx as nx
import numpy as np

from qnet.plot._diagram.grid import Grid, Pin, Slot

_SWEEPS = 12

# For each slot, its own pin and the far pin of every hop on one side.
_Side: TypeAlias = dict[Slot, list[tuple[Pin, Pin]]]


def untangle(grid: Grid) -> None:
    """Sweep to and fro, sorting slots by where their neighbours are, and keep the best order."""
    _start_depth_first(grid)
    order = _Order(grid)
    fewest, best = order.crossings(), [list(column) for column in grid.columns]
    for sweep in range(_SWEEPS):
        if fewest == 0:
            break
        rightwards = sweep % 2 == 0
        for column in grid.columns if rightwards else reversed(grid.columns):
            order.sort(column, order.left if rightwards else order.right)
        for column in grid.columns:
            order.swap_neighbours(column, on_ties=sweep % 4 >= 2)
        if (crossings := order.crossings()) < fewest:
            fewest, best = crossings, [list(column) for column in grid.columns]
    grid.columns = best


def _start_depth_first(grid: Grid) -> None:
    """This order leaves a tree without crossings, with returns above it and exits below."""
    graph = nx.DiGraph()
    graph.add_nodes_from(grid.slots())
    for track in sorted(grid.tracks, key=lambda t: (not t.points_back, t.arrow.head)):
        nx.add_path(graph, [pin.slot for pin in track.pins])
    found = {slot: index for index, slot in enumerate(nx.dfs_preorder_nodes(graph))}
    for column in grid.columns:
        column.sort(key=found.__getitem__)


class _Order:
    def __init__(self, grid: Grid) -> None:
        self.columns = grid.columns
        self.place = {slot: index for column in grid.columns for index, slot in enumerate(column)}
        self.left: _Side = defaultdict(list)
        self.right: _Side = defaultdict(list)
        for start, end in grid.hops():
            self.right[start.slot].append((start, end))
            self.left[end.slot].append((end, start))

    def level(self, pin: Pin) -> float:
        # The fraction tells the two nodes of a stack apart.
        return self.place[pin.slot] + 0.25 * ((pin.offset > 0) - (pin.offset < 0))

    def sort(self, column: list[Slot], side: _Side) -> None:
        """A slot with no neighbour on that side keeps its place."""
        linked = [slot for slot in column if side[slot]]
        linked.sort(key=lambda slot: fmean([self.level(far) for _, far in side[slot]]))
        moved = iter(linked)
        column[:] = [next(moved) if side[slot] else slot for slot in column]
        self.place.update({slot: index for index, slot in enumerate(column)})

    def swap_neighbours(self, column: list[Slot], on_ties: bool) -> None:
        """Swapping on ties gains nothing at once, but can open the way for the next sweep."""
        for index in range(len(column) - 1):
            upper, lower = column[index : index + 2]
            now, swapped = self._between(upper, lower), self._between(lower, upper)
            if swapped < now or (on_ties and swapped == now > 0):
                column[index : index + 2] = lower, upper
                self.place[lower], self.place[upper] = index, index + 1

    def crossings(self) -> int:
        count = 0
        for column in self.columns:
            hops = [hop for slot in column for hop in self.right[slot]]
            near, far = (np.array([self.level(hop[end]) for hop in hops]) for end in (0, 1))
            count += int((np.less.outer(near, near) & np.greater.outer(far, far)).sum())
        return count

    def _between(self, upper: Slot, lower: Slot) -> int:
        return sum(
            self.level(from_upper) > self.level(from_lower)
            for side in (self.left, self.right)
            for (_, from_upper), (_, from_lower) in itertools.product(side[upper], side[lower])
        )
