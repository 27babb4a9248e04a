"""The strip under a picture that explains its colours and marks."""

import math
from collections.abc import Sequence

from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.path import Path

from qnet.plot._diagram import colours
from qnet.plot._diagram.canvas import Canvas
from qnet.plot._diagram.shapes import NOTE, Font, bolt, rounded
from qnet.plot._wording import UNDEFINED

_BAR_LENGTH = 130.0
_SPACE = 20.0


def mark_breakdown(canvas: Canvas, x: float, y: float, radius: float = 7.5) -> None:
    badge = Path.circle((0, 0), radius)
    canvas.shape(badge, x, y, 0.8, facecolor=colours.INK, edgecolor="white", zorder=4)
    canvas.shape(bolt(1.5 * radius), x, y, facecolor="#ffd84d", zorder=4.1)


class Key:
    def __init__(
        self, picture_size: float, utils: Sequence[float], breakdowns: bool, caption: str
    ) -> None:
        self._utils, self._caption = utils, caption
        # A large picture is seen reduced, so its key is drawn larger.
        self._zoom = max(1, picture_size / 900)
        self._font = Font(NOTE.size * self._zoom)
        # Each entry's words, and the width of the sign that goes with them.
        self._entries = {"utilisation": _BAR_LENGTH + 16} if utils else {}
        if any(map(math.isnan, utils)):
            self._entries[UNDEFINED] = 18
        if breakdowns:
            self._entries["breaks down"] = 18
        widths = [NOTE.width_of(words) + sign + _SPACE for words, sign in self._entries.items()]
        self._row_width = self._zoom * (sum(widths) - _SPACE)
        self.width = max(self._row_width, self._font.width_of(caption))
        self.height = self._zoom * (20 * bool(caption) + 28 * bool(widths) + 10 * bool(utils))

    def draw(self, canvas: Canvas, middle: float, top: float) -> None:
        zoom = self._zoom
        x, y = middle - self._row_width / 2, top + 21 * zoom
        for words, sign in self._entries.items():
            text_x = x + sign * zoom
            if words == "utilisation":
                text_x = x
                self._draw_bar(canvas, x + self._font.width_of(words) + 8 * zoom, y)
            elif words == UNDEFINED:
                swatch = rounded(12 * zoom, 9 * zoom, 2 * zoom)
                canvas.shape(swatch, x + 7 * zoom, y, 0.6, fc=colours.UNDEFINED, ec=colours.ROUTE)
            else:
                mark_breakdown(canvas, x + 7 * zoom, y, 6.5 * zoom)
            canvas.text(words, self._font, text_x, y, "left")
            x += self._font.width_of(words) + (sign + _SPACE) * zoom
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
