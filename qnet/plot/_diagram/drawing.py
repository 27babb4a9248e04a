"""Paints a scene where its layout says."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path

from qnet.plot._diagram import colours
from qnet.plot._diagram.canvas import Canvas
from qnet.plot._diagram.curves import Curve
from qnet.plot._diagram.key import Key, mark_breakdown
from qnet.plot._diagram.layout import Picture
from qnet.plot._diagram.scene import Node, Scene
from qnet.plot._diagram.shapes import LABEL, Shape, label_size, pill

_HEAD_LENGTH = 7.5
_HEAD_HALF_WIDTH = 3.1


def draw(scene: Scene, picture: Picture, ax: Axes | None) -> Axes:
    utils = [node.util for node in scene.nodes if node.util is not None]
    breakdowns = any(node.breaks_down for node in scene.nodes)
    key = Key(max(picture.width, picture.height), utils, breakdowns, scene.caption)
    canvas = Canvas(ax, picture.width, picture.height + key.height, least_width=key.width)
    for curve in picture.curves:
        _draw_arrow(canvas, curve)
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
    canvas.shape(outline, x, y, 1, fill=False, edgecolor=look.border, zorder=3.2)
    for lines, background in ((shape.title, fill), (shape.body, body_fill)):
        ink = colours.text_on(background)
        for line in lines:
            canvas.text(line.text, line.font, x + line.x, y + line.y, line.align, color=ink)
    if node.breaks_down:
        mark_breakdown(canvas, x + half - 2, y - shape.height / 2 + 2)


def _draw_arrow(canvas: Canvas, curve: Curve) -> None:
    colour = colours.RETURN if curve.points_back else colours.ROUTE
    tip = curve.points[-1]
    stretch = tip - curve.points[-2]
    forwards = stretch / np.hypot(*stretch)
    base = tip - _HEAD_LENGTH * forwards
    sideways = _HEAD_HALF_WIDTH * np.array([-forwards[1], forwards[0]])

    # The line stops inside the head, whose point it would blunt.
    line = Path(np.vstack([curve.points[:-1], base + forwards]))
    style = {"fill": False, "edgecolor": colour, "linestyle": "-" if curve.arrow.p > 0 else ":"}
    canvas.shape(line, 0, 0, 0.9 + 0.7 * curve.arrow.p, zorder=1, gid="route", snap=False, **style)
    head = Path([tip, base + sideways, base - sideways, tip], closed=True)
    canvas.shape(head, 0, 0, facecolor=colour, zorder=1.1)
    if label := curve.arrow.label:
        canvas.shape(pill(*label_size(label)), *curve.label_at, facecolor="white", zorder=2)
        canvas.text(label, LABEL, *curve.label_at, color=colours.INK)
