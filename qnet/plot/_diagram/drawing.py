"""Paints a scene where its layout says."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from qnet.plot._diagram import colours
from qnet.plot._diagram.canvas import Canvas
from qnet.plot._diagram.curves import Curve
from qnet.plot._diagram.key import (
    HOLD_LINE,
    ITINERARY_LINE,
    Key,
    mark_breakdown,
    mark_pool,
    mark_release,
)
from qnet.plot._diagram.layout import Picture
from qnet.plot._diagram.scene import Node, Scene
from qnet.plot._diagram.shapes import Shape, label_font, label_size, rounded

_HEAD_LENGTH = 7.5
_HEAD_HALF_WIDTH = 3.1
_BADGE_STEP = 14.0


def draw(scene: Scene, picture: Picture, ax: Axes | None) -> Axes:
    utils = [node.util for node in scene.nodes if node.util is not None]
    key = Key(
        max(picture.width, picture.height),
        utils,
        scene.caption,
        roles={node.kind for node in scene.nodes},
        itineraries=any(arrow.itinerary is not None for arrow in scene.arrows),
        holds=any(arrow.is_hold for arrow in scene.arrows),
        breakdowns=any(node.breaks_down for node in scene.nodes),
        pools=scene.pools,
    )
    canvas = Canvas(ax, picture.width, picture.height + key.height, least_width=key.width)
    for curve in picture.curves:
        (_draw_hold if curve.arrow.is_hold else _draw_arrow)(canvas, curve)
    for index, node in enumerate(scene.nodes):
        _draw_node(canvas, node, picture.shapes[index], *picture.centres[index])
    key.draw(canvas, picture.width / 2, picture.height)
    return canvas.finish()


def _draw_node(canvas: Canvas, node: Node, shape: Shape, x: float, y: float) -> None:
    look = shape.look
    fill = look.fill if node.util is None else colours.of_utilisation(node.util)
    body_fill = colours.paled(fill) if look.is_card and shape.body else fill
    outline = look.outline(shape.width, shape.height)
    half = shape.width / 2

    canvas.shape(outline, x, y, facecolor=body_fill, zorder=3, gid=node.kind)
    if look.is_card and shape.body:
        band = Path(np.minimum(outline.vertices, (half, shape.title_bottom)), outline.codes)
        canvas.shape(band, x, y, facecolor=fill, zorder=3.1)
        if node.figures:
            rule = Path([(-half, shape.figures_top), (half, shape.figures_top)])
            canvas.shape(rule, x, y, 0.5, fill=False, edgecolor=look.border, alpha=0.4, zorder=3.1)
    width, border = (1, look.border) if node.itinerary is None else (1.6, node.itinerary)
    canvas.shape(outline, x, y, width, fill=False, edgecolor=border, zorder=3.2)
    for lines, background in ((shape.title, fill), (shape.body, body_fill)):
        ink = colours.text_on(background)
        for line in lines:
            canvas.text(line.text, line.font, x + line.x, y + line.y, line.align, color=ink)
    if node.breaks_down:
        mark_breakdown(canvas, x + half - 2, y - shape.height / 2 + 2)
    step = min(_BADGE_STEP, (shape.width - 15) / max(len(node.pools), 1))
    for place, pool in enumerate(node.pools):
        mark_pool(canvas, x - half + 5 + place * step, y - shape.height / 2 - 1.5, pool=pool)


def _draw_hold(canvas: Canvas, curve: Curve) -> None:
    line = Path(curve.points)
    canvas.shape(line, 0, 0, 1.3, ec=colours.HOLD, zorder=0.9, gid="hold", snap=False, **HOLD_LINE)
    mark_release(canvas, *curve.points[-1])


def _draw_arrow(canvas: Canvas, curve: Curve) -> None:
    colour, ink = colours.RETURN if curve.points_back else colours.ROUTE, colours.INK
    style = {"fill": False, "linestyle": "-" if curve.arrow.p > 0 else ":"}
    if curve.arrow.itinerary is not None:
        colour = ink = curve.arrow.itinerary
        style = ITINERARY_LINE
    tip = curve.points[-1]
    stretch = tip - curve.points[-2]
    forwards = stretch / np.hypot(*stretch)
    base = tip - _HEAD_LENGTH * forwards
    sideways = _HEAD_HALF_WIDTH * np.array([-forwards[1], forwards[0]])

    # The line stops inside the head, whose point it would blunt.
    line = Path(np.vstack([curve.points[:-1], base + forwards]))
    width = 0.9 + 0.7 * curve.arrow.p
    canvas.shape(line, 0, 0, width, edgecolor=colour, zorder=1, gid="route", snap=False, **style)
    head = Path([tip, base + sideways, base - sideways, tip], closed=True)
    canvas.shape(head, 0, 0, facecolor=colour, zorder=1.1)
    if label := curve.arrow.label:
        (x, y), font = curve.label_at, label_font(label)
        canvas.shape(rounded(*label_size(label)), x, y, facecolor="white", zorder=2, gid="label")
        for row, text in enumerate(label):
            below = (row - (len(label) - 1) / 2) * font.line_height
            canvas.text(text, font, x, y + below, color=ink)
