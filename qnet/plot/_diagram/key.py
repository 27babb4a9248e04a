"""The strip under a picture that explains its colours and marks."""

import functools
import math
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from qnet.model.options.wording import brief
from qnet.names import Name
from qnet.plot._diagram import colours
from qnet.plot._diagram.canvas import Canvas
from qnet.plot._diagram.scene import JUNCTIONS
from qnet.plot._diagram.shapes import LOOKS, NOTE, Font, bolt, rounded
from qnet.plot._wording import UNDEFINED
from qnet.results.definitions import StationFigures

ITINERARY_LINE: dict[str, Any] = {"fill": False, "linestyle": (0, (4, 1.3))}
HOLD_LINE: dict[str, Any] = {"fill": False, "linestyle": (0, (5, 1.5, 1, 1.5))}
_BAR_LENGTH = 130.0
_SPACE = 20.0
_MOST_POOLS_NAMED = 4


def mark_breakdown(canvas: Canvas, x: float, y: float, radius: float = 7.5) -> None:
    badge = Path.circle((0, 0), radius)
    canvas.shape(badge, x, y, 0.8, facecolor=colours.INK, edgecolor="white", zorder=4)
    canvas.shape(bolt(1.5 * radius), x, y, facecolor="#ffd84d", zorder=4.1)


def mark_pool(canvas: Canvas, x: float, y: float, radius: float = 6.5, *, pool: int) -> None:
    badge = Path.circle((0, 0), radius)
    canvas.shape(badge, x, y, 0.8, facecolor=colours.POOL, edgecolor="white", zorder=4)
    digits = str(pool + 1)
    font = Font(radius * min(1.15, 2.2 / len(digits)), "bold")
    canvas.text(digits, font, x, y, color="white", gid="badge")


def mark_release(canvas: Canvas, x: float, y: float, radius: float = 3.2) -> None:
    """The end of a hold's line. It is a ring and no arrowhead, since nobody goes that way."""
    ring = Path.circle((0, 0), radius)
    canvas.shape(ring, x, y, radius / 2.2, fc="white", ec=colours.HOLD, zorder=3.5, gid="release")


def _mark_hold(canvas: Canvas, x: float, y: float, radius: float) -> None:
    line = Path([(-1.2 * radius, 0), (2.4 * radius, 0)])
    canvas.shape(line, x, y, radius / 5, ec=colours.HOLD, **HOLD_LINE)
    mark_release(canvas, x + 2.4 * radius, y, radius / 2)


def junction_sign(role: str, size: float) -> Path:
    """The outline of a node that takes no time, small and without text."""
    return LOOKS[role].outline(30, 26).transformed(Affine2D().scale(size / 30))


def _mark_junction(canvas: Canvas, x: float, y: float, radius: float, *, role: str) -> None:
    look = LOOKS[role]
    canvas.shape(junction_sign(role, 2 * radius), x, y, 0.7, fc=look.fill, ec=look.border)


def _mark_undefined(canvas: Canvas, x: float, y: float, radius: float) -> None:
    swatch = rounded(1.85 * radius, 1.4 * radius, 0.3 * radius)
    canvas.shape(swatch, x, y, 0.6, fc=colours.UNDEFINED, ec=colours.ROUTE)


def _mark_itinerary(canvas: Canvas, x: float, y: float, radius: float) -> None:
    line = Path([(-1.2 * radius, 0), (1.2 * radius, 0)])
    canvas.shape(line, x, y, radius / 4, ec=colours.ITINERARIES[0], **ITINERARY_LINE)


class _Entry(NamedTuple):
    words: str
    mark: Callable[[Canvas, float, float, float], None] | None  # None for the colour bar
    mark_width: float = 18


class Key:
    def __init__(
        self,
        picture_size: float,
        utils: Sequence[float],
        caption: str,
        *,
        roles: Collection[str],
        itineraries: bool,
        holds: bool = False,
        breakdowns: bool = False,
        pools: Sequence[Name] = (),
    ) -> None:
        self._utils, self._caption = utils, caption
        # A large picture is seen reduced, so its key is drawn larger.
        self._zoom = max(1, picture_size / 900)
        self._font = Font(NOTE.size * self._zoom)
        self._entries = entries = [
            _Entry(StationFigures.util.label, None, _BAR_LENGTH + 16)
        ] * bool(utils)
        if any(map(math.isnan, utils)):
            entries.append(_Entry(UNDEFINED, _mark_undefined))
        if breakdowns:
            entries.append(_Entry("breaks down", mark_breakdown))
        named = [f"pool {brief(pool)}" for pool in pools]
        for n, words in enumerate(named if len(named) <= _MOST_POOLS_NAMED else ["pool number"]):
            entries.append(_Entry(words, functools.partial(mark_pool, pool=n)))
        for role in filter(roles.__contains__, JUNCTIONS):
            entries.append(_Entry(role, functools.partial(_mark_junction, role=role)))
        if itineraries:
            entries.append(_Entry("itinerary", _mark_itinerary))
        if holds:
            entries.append(_Entry("channel held until", _mark_hold, 32))
        widths = [NOTE.width_of(entry.words) + entry.mark_width + _SPACE for entry in entries]
        self._row_width = self._zoom * (sum(widths) - _SPACE)
        self.width = max(self._row_width, self._font.width_of(caption))
        self.height = self._zoom * (20 * bool(caption) + 28 * bool(widths) + 10 * bool(utils))

    def draw(self, canvas: Canvas, middle: float, top: float) -> None:
        zoom = self._zoom
        x, y = middle - self._row_width / 2, top + 21 * zoom
        for words, mark, mark_width in self._entries:
            if mark is None:
                self._draw_bar(canvas, x + self._font.width_of(words) + 8 * zoom, y)
            else:
                mark(canvas, x + 7 * zoom, y, 6.5 * zoom)
            canvas.text(words, self._font, x if mark is None else x + mark_width * zoom, y, "left")
            x += self._font.width_of(words) + (mark_width + _SPACE) * zoom
        if self._caption:
            canvas.text(self._caption, self._font, middle, top + self.height - 6 * zoom)

    def _draw_bar(self, canvas: Canvas, left: float, y: float) -> None:
        ax, zoom = canvas.ax, self._zoom
        length = _BAR_LENGTH * zoom
        overloaded = any(map(colours.is_overloaded, self._utils))
        tip = 0.08 if overloaded else 0
        bounds = left, y - 4 * zoom, length * (1 + tip), 8 * zoom
        bar_axes = ax.inset_axes(bounds, transform=ax.transData)
        bar = ax.figure.colorbar(
            ScalarMappable(Normalize(0, 1), colours.UTILISATION),
            cax=bar_axes,
            orientation="horizontal",
            extend="max" if overloaded else "neither",
            extendfrac=tip,
            ticks=[],  # its own would not scale with the picture
        )
        bar.outline.set(linewidth=0.4, edgecolor=colours.ROUTE)
        bar_axes.set_in_layout(False)
        for share in (0, 0.5, 1):
            canvas.text(f"{share:.0%}", self._font, left + share * length, y + 12 * zoom)
