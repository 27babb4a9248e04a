"""Where everything in a scene goes: the steps of a layered layout, for each connected part."""

from collections.abc import Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np

from qnet.plot._diagram import curves, folding, grid, levelling, ordering, ranking
from qnet.plot._diagram.curves import Curve, Point
from qnet.plot._diagram.scene import Scene
from qnet.plot._diagram.shapes import Shape, is_probability, label_size, shape_of

_MOST_SLOTS = 5000
_LARGEST = 3400.0  # reduced to fit a figure, the text of a larger picture is too small to read
_PART_GAP = 34.0


@dataclass(frozen=True)
class Picture:
    """Its top left corner is the origin."""

    shapes: Sequence[Shape]  # of the scene's nodes
    centres: dict[int, Point]
    curves: list[Curve]
    width: float
    height: float


def arrange(scene: Scene) -> Picture | None:
    """None if the picture would be too large or too tangled for anyone to follow."""
    shapes = [shape_of(node) for node in scene.nodes]
    grids = _grids(scene, shapes)
    if sum(len(column) for part in grids for column in part.columns) > _MOST_SLOTS:
        return None
    for part in grids:
        _match_card_widths(part, shapes)
    picture = _packed([_arrange_part(part, shapes) for part in grids])
    return picture if max(picture.width, picture.height) <= _LARGEST else None


def _grids(scene: Scene, shapes: Sequence[Shape]) -> list[grid.Grid]:
    graph = nx.DiGraph()
    for index, node in enumerate(scene.nodes):
        if node.kind != "exit":
            graph.add_node(index, pairs=shapes[index].look.is_card)
    for tail, head, p, label, *_ in scene.arrows:
        if graph.has_edge(tail, head):
            graph.edges[tail, head].update(p=p + graph.edges[tail, head]["p"], slim=False)
        elif head in graph and head != tail:
            graph.add_edge(tail, head, p=p, slim=is_probability(label))
    grids = []
    for part in sorted(nx.weakly_connected_components(graph), key=min):
        sources = sorted(index for index in part if scene.nodes[index].kind == "source")
        steps = ranking.rank(graph.subgraph(part).copy(), sources)
        grids.append(grid.build(steps, [a for a in scene.arrows if a.tail in part], shapes))
    return grids


def _match_card_widths(part: grid.Grid, shapes: list[Shape]) -> None:
    for column in part.columns:
        cards = [node for slot in column for node in slot.nodes if shapes[node].look.is_card]
        widest = max((shapes[node].width for node in cards), default=0)
        for node in cards:
            shapes[node] = shapes[node].widened(widest)


def _arrange_part(part: grid.Grid, shapes: Sequence[Shape]) -> Picture:
    ordering.untangle(part)
    levelling.level(part, shapes)
    page = folding.fold(part)

    centres, lower_of_stack = {}, set()
    for slot in part.slots():
        left, right = page.span(slot.column)
        lower_of_stack.update(list(slot.nodes)[1:])
        for node, offset in slot.nodes.items():
            half = shapes[node].width / 2
            x = {"left": left + half, "center": (left + right) / 2, "right": right - half}
            centres[node] = x[shapes[node].look.align], page.y(grid.Pin(slot, node, offset))

    lines = [curves.along(track, page, centres, shapes) for track in part.tracks]
    lines += [curves.rung(arrow, centres, shapes) for arrow in part.rungs]
    for arrow in part.loops:
        node = arrow.tail
        lines.append(curves.loop(arrow, centres[node], shapes[node], node in lower_of_stack))
    return _cropped(Picture(shapes, centres, lines, 0, 0))


def _cropped(picture: Picture) -> Picture:
    shapes = picture.shapes
    boxes = [(at, (shapes[n].width, shapes[n].height)) for n, at in picture.centres.items()]
    boxes += [(curve.label_at, label_size(curve.arrow.label)) for curve in picture.curves]
    middles, sizes = np.array(boxes).transpose(1, 0, 2)
    corners = [middles - sizes / 2, middles + sizes / 2]
    points = np.vstack([*corners, *(curve.points for curve in picture.curves)])
    left, top = points.min(axis=0)
    width, height = np.ptp(points, axis=0)
    return _joined([(picture, (-left, -top))], width, height)


def _packed(parts: list[Picture]) -> Picture:
    """Parts go one under another, and into further piles once that would be too tall."""
    area = sum((part.width + _PART_GAP) * (part.height + _PART_GAP) for part in parts)
    widest = max(part.width for part in parts)
    tallest = max(600, widest, 1.15 * (area / folding.PAGE_ASPECT) ** 0.5)
    placed = []
    x = y = width = height = 0.0
    for part in parts:
        if y > 0 and y + part.height > tallest:
            x, y = width + _PART_GAP, 0
        placed.append((part, (x, y)))
        width, height = max(width, x + part.width), max(height, y + part.height)
        y += part.height + _PART_GAP
    return _joined(placed, width, height)


def _joined(placed: list[tuple[Picture, Point]], width: float, height: float) -> Picture:
    centres, lines = {}, []
    for part, (dx, dy) in placed:
        centres.update({node: (x + dx, y + dy) for node, (x, y) in part.centres.items()})
        for curve in part.curves:
            x, y = curve.label_at
            moved = np.add(curve.points, (dx, dy))
            lines.append(curve._replace(points=moved, label_at=(x + dx, y + dy)))
    return Picture(placed[0][0].shapes, centres, lines, width, height)
