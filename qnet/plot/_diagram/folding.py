"""Places the columns on the page, and wraps a long flow onto further rows as text is wrapped."""

import itertools
import math
from dataclasses import dataclass

from qnet.plot._diagram.grid import ARROW_ROOM, Grid, Pin

PAGE_ASPECT = 1.5
LANE = 7.0  # between arrows that run side by side to the next row
ROW_GAP = 20.0
_WIDEST_UNWRAPPED = 1150.0
_MOST_WRAPPED_ARROWS = 5


@dataclass
class Row:
    lefts: dict[int, float]  # of its columns
    right: float
    bottom: float
    shift: float  # from a slot's y to the page's
    leaving: list[Pin]  # where arrows set off for the next row, from top to bottom


@dataclass
class Page:
    widths: list[float]  # of the columns
    rows: list[Row]

    def row_of(self, column: int) -> Row:
        return next(row for row in self.rows if column in row.lefts)

    def span(self, column: int) -> tuple[float, float]:
        left = self.row_of(column).lefts[column]
        return left, left + self.widths[column]

    def y(self, pin: Pin) -> float:
        return pin.y + self.row_of(pin.slot.column).shift

    @property
    def extent(self) -> float:
        """The width of the smallest sheet of the usual proportions that holds it."""
        return max(*(row.right for row in self.rows), PAGE_ASPECT * self.rows[-1].bottom)


def fold(grid: Grid) -> Page:
    strip = _Strip(grid)
    best = strip.wrapped(math.inf)
    length = best.rows[0].right
    if length > _WIDEST_UNWRAPPED:
        for count in range(2, math.ceil(math.sqrt(len(grid.columns))) + 2):
            page = strip.wrapped(length / count)
            if page.extent < 0.85 * best.extent:  # a further row has to be worth its detour
                best = page
    return best


class _Strip:
    """All the columns in one row."""

    def __init__(self, grid: Grid) -> None:
        self.columns = grid.columns
        self.widths = [max((slot.width for slot in column), default=0) for column in grid.columns]
        self.leaving: list[list[Pin]] = [[] for _ in grid.columns]
        climbs = [0.0] * len(grid.columns)
        for start, end in grid.hops():
            self.leaving[start.slot.column].append(start)
            climbs[start.slot.column] = max(climbs[start.slot.column], abs(end.y - start.y))
        # A steep or crowded gap is wider, to keep its curves apart. A short flow can afford more.
        ease = 2 if len(grid.columns) <= 7 else 1
        gaps = [
            2 * ARROW_ROOM + ease * min(3.2 * math.sqrt(climb) + climb * len(pins) / 200, 240)
            for climb, pins in zip(climbs, self.leaving, strict=True)
        ]
        self.lefts = [0.0, *itertools.accumulate(map(sum, zip(self.widths, gaps, strict=True)))]

    def wrapped(self, width: float) -> Page:
        rows, first, top = [], 0, 0.0
        while first < len(self.columns):
            last = self._row_end(first, width)
            numbers = range(first, last + 1)
            slots = [slot for number in numbers for slot in self.columns[number]]
            shift = top - min(slot.y - slot.above for slot in slots)
            row = Row(
                lefts={number: self.lefts[number] - self.lefts[first] for number in numbers},
                right=self.lefts[last] + self.widths[last] - self.lefts[first],
                bottom=shift + max(slot.y + slot.below for slot in slots),
                shift=shift,
                leaving=sorted(self.leaving[last], key=lambda pin: pin.y),
            )
            rows.append(row)
            first, top = last + 1, row.bottom + 2 * ROW_GAP + LANE * (len(row.leaving) - 1)
        return Page(self.widths, rows)

    def _row_end(self, first: int, width: float) -> int:
        """The column of labels that few arrows leave and that makes the row about `width`."""
        final = len(self.columns) - 1
        if self.lefts[-1] - self.lefts[first] <= 1.15 * width:
            return final

        def cost(last: int) -> float:
            misfit = abs((self.lefts[last + 1] - self.lefts[first]) / width - 1)
            return misfit + 0.12 * len(self.leaving[last])

        ends = range(first + 1, final, 2)
        thin = (last for last in ends if len(self.leaving[last]) <= _MOST_WRAPPED_ARROWS)
        return min(thin, key=cost, default=final)
