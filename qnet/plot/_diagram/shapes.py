"""How each kind of node looks, how large it is, and where its lines of text go."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from matplotlib.font_manager import FontProperties
from matplotlib.patches import BoxStyle
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from qnet.plot._diagram.scene import Node

Align = Literal["left", "center", "right"]


class Font(NamedTuple):
    size: float
    weight: Literal["normal", "bold"] = "normal"

    @property
    def line_height(self) -> float:
        return 1.36 * self.size

    def width_of(self, text: str) -> float:
        font = FontProperties(size=self.size, weight=self.weight)
        return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


TITLE = Font(11, "bold")
MINOR_TITLE = Font(10, "bold")
LABEL = Font(9)
NOTE = Font(8)
_PADDING = 4.0
_FIGURE_GAP = 10.0
_SLANT = 9.0


def rounded(width: float, height: float, radius: float = 5) -> Path:
    """A box about the origin, as every outline is."""
    style = BoxStyle.Round(pad=0, rounding_size=radius)
    return style(-width / 2, -height / 2, width, height, 1)


def pill(width: float, height: float) -> Path:
    """Round at the ends, as far as that leaves room for the corners of several lines."""
    return rounded(width, height, min(width / 2, height / 2, 18))


def signpost(width: float, height: float) -> Path:
    x, y = width / 2, height / 2
    corners = [(-x, -y), (x - 11, -y), (x, 0), (x - 11, y), (-x, y), (-x, -y)]
    return Path(corners, closed=True)


def hexagon(width: float, height: float) -> Path:
    x, y = width / 2, height / 2
    corners = [(-x, 0), (9 - x, -y), (x - 9, -y), (x, 0), (x - 9, y), (9 - x, y), (-x, 0)]
    return Path(corners, closed=True)


def widening(width: float, height: float) -> Path:
    x, y = width / 2, height / 2
    return Path(
        [(-x, _SLANT - y), (x, -y), (x, y), (-x, y - _SLANT), (-x, _SLANT - y)], closed=True
    )


def narrowing(width: float, height: float) -> Path:
    return widening(-width, height)


def gate(width: float, height: float) -> Path:
    """Flat where the parts come in and round where one leaves, as an AND gate is."""
    x, y = width / 2, height / 2
    reach = min(x, 18)
    angles = (math.pi * (step / 24 - 0.5) for step in range(25))
    arc = [(x - reach + reach * math.cos(angle), y * math.sin(angle)) for angle in angles]
    return Path([(-x, -y), *arc, (-x, y), (-x, -y)], closed=True)


def bolt(height: float) -> Path:
    corners = [(0.16, -0.5), (-0.3, 0.09), (-0.04, 0.09), (-0.16, 0.5), (0.3, -0.11), (0.04, -0.11)]
    return Path([(x * height, y * height) for x, y in (*corners, corners[0])], closed=True)


@dataclass(frozen=True)
class Look:
    outline: Callable[[float, float], Path]
    fill: str
    border: str
    title_font: Font = MINOR_TITLE
    margins: tuple[float, float] = (11, 11)  # left and right of the text
    align: Align = "center"  # within a column of wider nodes
    is_card: bool = False  # the title has a band of its own, and arrows spread along the sides
    headroom: float = 0  # above and below the text


LOOKS = {
    "source": Look(signpost, "#dff1e6", "#3d8560", margins=(8, 15), align="right"),
    "station": Look(rounded, "#cfdff0", "#46525f", TITLE, is_card=True),
    "router": Look(hexagon, "#f3f4f6", "#46525f", margins=(13, 13)),
    "fork": Look(widening, "#e6e0f5", "#5b4a94", margins=(8, 8), headroom=_SLANT - 1),
    "join": Look(narrowing, "#d5f0f0", "#23757a", margins=(8, 8), headroom=_SLANT - 1),
    "assembly": Look(gate, "#fbe3ec", "#a03a64", margins=(8, 16), headroom=2),
    "sink": Look(pill, "#46525f", "#46525f", align="left"),
    "exit": Look(pill, "#46525f", "#46525f", NOTE, margins=(7, 7), align="right"),
}


class Line(NamedTuple):
    text: str
    font: Font
    x: float
    y: float
    align: Align = "center"


@dataclass(frozen=True)
class Shape:
    """A node's measurements. Positions are relative to its centre."""

    look: Look
    width: float
    height: float
    title: list[Line]
    body: list[Line]
    title_bottom: float
    figures_top: float

    def widened(self, width: float) -> "Shape":
        """Text that is set against a side moves out with it."""
        more = (width - self.width) / 2
        moves = {"left": -more, "center": 0, "right": more}
        body = [line._replace(x=line.x + moves[line.align]) for line in self.body]
        return replace(self, width=width, body=body)


def shape_of(node: Node) -> Shape:
    look = LOOKS[node.kind]
    figures_width = max((LABEL.width_of(name) for name, _ in node.figures), default=0)
    figures_width += max((LABEL.width_of(v) + _FIGURE_GAP for _, v in node.figures), default=0)
    text_width = max(
        14,
        figures_width,
        *map(look.title_font.width_of, node.title),
        *map(NOTE.width_of, node.notes),
    )
    x = (look.margins[0] - look.margins[1]) / 2
    between_parts = 2 * _PADDING if look.is_card else 0
    title, body = [], []

    y = _PADDING + look.headroom
    for text in node.title:
        title.append(Line(text, look.title_font, x, y + look.title_font.line_height / 2))
        y += look.title_font.line_height
    title_bottom = y + _PADDING
    y += between_parts * bool(node.notes)
    for text in node.notes:
        body.append(Line(text, NOTE, x, y + NOTE.line_height / 2))
        y += NOTE.line_height
    figures_top = y + _PADDING
    y += between_parts * bool(node.figures)
    for name, value in node.figures:
        middle = y + LABEL.line_height / 2
        body.append(Line(name, LABEL, x - text_width / 2, middle, "left"))
        body.append(Line(value, LABEL, x + text_width / 2, middle, "right"))
        y += LABEL.line_height
    height = y + _PADDING + look.headroom

    title, body = (
        [line._replace(y=line.y - height / 2) for line in part] for part in (title, body)
    )
    width = text_width + sum(look.margins)
    return Shape(
        look, width, height, title, body, title_bottom - height / 2, figures_top - height / 2
    )


def label_font(lines: Sequence[str]) -> Font:
    return LABEL if is_probability(lines) else NOTE


def is_probability(lines: Sequence[str]) -> bool:
    """Whether a label says no more than that, and so is small."""
    return len(lines) <= 1 and all(re.fullmatch(r"\d[\d.e-]*", line) for line in lines)


def label_size(lines: Sequence[str]) -> tuple[float, float]:
    """The room that an arrow's label takes."""
    if not lines:
        return 0, 0
    font = label_font(lines)
    return max(map(font.width_of, lines)) + 7, len(lines) * font.line_height + 1
