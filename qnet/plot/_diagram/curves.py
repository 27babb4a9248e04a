"""The line that each arrow follows, as points from its tail to its head."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from matplotlib.bezier import BezierSegment

from qnet.plot._diagram.folding import LANE, ROW_GAP, Page
from qnet.plot._diagram.grid import ARROW_ROOM, LOOP_HEIGHT, Pin, Track, loop_height
from qnet.plot._diagram.scene import Arrow
from qnet.plot._diagram.shapes import Shape, label_size
from qnet.values import Floats

Point: TypeAlias = tuple[float, float]

_SAMPLES = np.linspace(0, 1, 25)
_CORNER = 10.0


class Curve(NamedTuple):
    arrow: Arrow
    points: Floats
    label_at: Point
    points_back: bool = False


def along(track: Track, page: Page, centres: Mapping[int, Point], shapes: Sequence[Shape]) -> Curve:
    def side(pin: Pin, sign: int) -> Point:
        assert pin.node is not None
        return centres[pin.node][0] + sign * shapes[pin.node].width / 2, page.y(pin)

    points = [side(track.pins[0], 1)]
    for start, end in itertools.pairwise(track.pins):
        same_row = page.row_of(start.slot.column) is page.row_of(end.slot.column)
        points += _bend(start, end, page) if same_row else _to_next_row(start, end, page)
    points.append(side(track.pins[-1], -1))

    pin = next(pin for pin in track.pins if pin.slot is track.label_slot)
    left, right = page.span(pin.slot.column)
    # An exit shares its slot with its label.
    x = left + label_size(track.arrow.label)[0] / 2 if pin.slot.nodes else (left + right) / 2
    ordered = np.array(points[::-1] if track.points_back else points)
    return Curve(track.arrow, ordered, (x, page.y(pin)), track.points_back)


def loop(arrow: Arrow, centre: Point, shape: Shape, underneath: bool) -> Curve:
    outwards = 1 if underneath else -1
    x, y = centre[0], centre[1] + outwards * shape.height / 2
    reach, far = min(0.27 * shape.width, 26), y + outwards * LOOP_HEIGHT
    corners = [(x + reach, y), (x + reach, far), (x - reach, far), (x - reach, y)]
    points = [corners[0], *_rounded(corners, min(reach, 14)), corners[-1]]
    return Curve(arrow, np.array(points), (x, y + outwards * loop_height(arrow)))


def rung(arrow: Arrow, centres: Mapping[int, Point], shapes: Sequence[Shape]) -> Curve:
    """Straight down on the left of a stack, or straight up on its right."""
    (x, start), (_, end) = centres[arrow.tail], centres[arrow.head]
    tail, head = shapes[arrow.tail], shapes[arrow.head]
    down = 1 if end > start else -1
    x -= down * min(0.27 * min(tail.width, head.width), 26)
    start, end = start + down * tail.height / 2, end - down * head.height / 2
    return Curve(arrow, np.array([(x, start), (x, end)]), (x, (start + end) / 2))


def _bend(start: Pin, end: Pin, page: Page) -> list[Point]:
    # A level stretch beside a node leaves room for an arrowhead.
    left = page.span(start.slot.column)[1] + (ARROW_ROOM if start.slot.column % 2 == 0 else 0)
    right = page.span(end.slot.column)[0] - (ARROW_ROOM if end.slot.column % 2 == 0 else 0)
    y0, y1, middle = page.y(start), page.y(end), (left + right) / 2
    if abs(y1 - y0) < 0.01:
        return [(left, y0), (right, y1)]
    return _bezier([(left, y0), (middle, y0), (middle, y1), (right, y1)])


def _to_next_row(start: Pin, end: Pin, page: Page) -> list[Point]:
    """Round the row's end, back beneath it and into the next, in lanes that never cross."""
    row = page.row_of(start.slot.column)
    from_top = row.leaving.index(start)
    from_bottom = len(row.leaving) - 1 - from_top
    right = row.right + _CORNER + LANE * from_bottom
    lane = row.bottom + ROW_GAP + LANE * from_bottom
    left = -_CORNER - ARROW_ROOM - LANE * from_top
    y0, y1 = page.y(start), page.y(end)
    corners = [(row.right, y0), (right, y0), (right, lane), (left, lane), (left, y1), (0, y1)]
    return _rounded(corners, _CORNER)


def _rounded(points: list[Point], radius: float) -> list[Point]:
    """An arc for each inner point of a line."""

    def towards(corner: Point, other: Point) -> Point:
        share = radius / math.dist(corner, other)
        return corner[0] + share * (other[0] - corner[0]), corner[1] + share * (
            other[1] - corner[1]
        )

    arcs = []
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        arcs += _bezier([towards(corner, before), corner, towards(corner, after)])
    return arcs


def _bezier(controls: list[Point]) -> list[Point]:
    return [(x, y) for x, y in BezierSegment(np.array(controls))(_SAMPLES).tolist()]
