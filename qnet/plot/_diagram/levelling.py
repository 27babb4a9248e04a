"""Gives each slot its height, so that arrows are as level as they can be."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from qnet.plot._diagram.grid import Grid, Pin, Slot, Track
from qnet.plot._diagram.shapes import Shape

_PIN_SPACING = 21.0  # enough for a label beside an exit
_NUDGE = 1e-4  # a cost too small to outweigh any arrow


def level(grid: Grid, shapes: Sequence[Shape]) -> None:
    _spread_pins(grid, shapes)
    if grid.tracks:
        for slot, y in zip(grid.slots(), _heights(grid), strict=True):
            slot.y = y


def _spread_pins(grid: Grid, shapes: Sequence[Shape]) -> None:
    """Give the arrows on one side of a card a point each, in the order in which they go off."""
    place = {slot: index for column in grid.columns for index, slot in enumerate(column)}
    sides: dict[tuple[int, int], list[tuple[int, float, Pin]]] = defaultdict(list)
    for track in grid.tracks:
        for end, neighbour in ((0, 1), (-1, -2)):
            pin = track.pins[end]
            if pin.node is not None and shapes[pin.node].look.is_card:
                sides[pin.node, end].append(
                    (place[track.pins[neighbour].slot], track.importance, pin)
                )
    for (node, _), ends in sides.items():
        ends.sort(key=lambda end: end[0])
        most = max(importance for _, importance, _ in ends)
        # The main route keeps the middle, or a line of stations would climb like a staircase.
        main = [index for index, (_, importance, _) in enumerate(ends) if importance == most]
        middle = main[0] if len(main) == 1 and len(ends) <= 3 else (len(ends) - 1) / 2
        reach = max(middle, len(ends) - 1 - middle, 0.5)
        spacing = min(_PIN_SPACING, (shapes[node].height / 2 - 4) / reach)
        for index, (_, _, pin) in enumerate(ends):
            pin.offset += (index - middle) * spacing


def _weights(grid: Grid) -> list[float]:
    """The cost of each hop's slope. It is least where arrows fan out, so they bend there, once."""
    fan: dict[tuple[int | None, int], int] = defaultdict(int)
    for track in grid.tracks:
        for end in (0, -1):
            fan[track.pins[end].node, end] += 1

    def along(track: Track) -> list[float]:
        weights = [3 * track.importance] * (len(track.pins) - 1)
        left, right = (fan[track.pins[end].node, end] for end in (0, -1))
        weights[0] = track.importance * (1 if left >= right else 1.5)
        weights[-1] = track.importance * (1.5 if left >= right else 1)
        return weights

    return [weight for track in grid.tracks for weight in along(track)]


def _clearance(upper: Slot, lower: Slot) -> float:
    holds_labels = upper.column % 2
    gap = 4.5 if holds_labels else (6, 11, 20)[bool(upper.nodes) + bool(lower.nodes)]
    return upper.below + gap + lower.above


def _heights(grid: Grid) -> list[float]:
    """Minimise the weighted rise and fall of all hops, with each column's slots kept apart."""
    index = {slot: position for position, slot in enumerate(grid.slots())}
    hops = list(grid.hops())
    neighbours = [pair for column in grid.columns for pair in itertools.pairwise(column)]
    unit = sparse.identity(len(index), format="csr")

    def differences(pairs: list[tuple[Slot, Slot]]) -> sparse.csr_matrix:
        return unit[[index[a] for a, _ in pairs]] - unit[[index[b] for _, b in pairs]]

    # The unknowns are each slot's y, then each hop's rise, then each hop's fall.
    slack = sparse.identity(len(hops))
    no_slack = sparse.csr_matrix((len(neighbours), 2 * len(hops)))
    clearances = np.array([_clearance(*pair) for pair in neighbours])
    constraints = {
        "A_eq": sparse.hstack([differences([(a.slot, b.slot) for a, b in hops]), slack, -slack]),
        "b_eq": [b.offset - a.offset for a, b in hops],
        "A_ub": sparse.hstack([differences(neighbours), no_slack]),
        "b_ub": -clearances,
    }
    weights = _weights(grid)
    # Many answers are equally good. Midway between the highest and the lowest is the symmetric one.
    extremes = []
    for nudge, y_bounds in ((_NUDGE, (0, None)), (-_NUDGE, (None, 0))):
        costs = [nudge] * len(index) + weights + weights
        bounds = [y_bounds] * len(index) + [(0, None)] * (2 * len(hops))
        extremes.append(linprog(costs, bounds=bounds, **constraints).x[: len(index)])
    return [float(y) for y in np.mean(extremes, axis=0)]
