"""Axes on which text and line widths scale with the shapes."""

import math
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import Collection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from qnet.plot._axes import LITERAL, axes_for, size_in_points
from qnet.plot._diagram.shapes import Align, Font

_MARGIN = 8.0
_LARGEST_FIGURE = (24.0, 24.0)  # inches
_MOST_MAGNIFIED = 1.5
_FEWEST_PIXELS = 2.0  # smaller text is noise, and FreeType may refuse it
_FEWEST_HINTED_PIXELS = 8.0  # smaller letters are garbled by being fitted to the pixel grid


class Canvas(Artist):
    """Draws in units that are points at full size.

    Matplotlib fixes fonts and line widths in points, while the Axes' size is settled only at draw
    time. So the canvas is itself an artist, drawn first, that resizes the others.
    """

    def __init__(self, ax: Axes | None, width: float, height: float, least_width: float) -> None:
        super().__init__()
        outer = max(width, least_width) + 2 * _MARGIN, height + 2 * _MARGIN
        fit = (72 * most / size for most, size in zip(_LARGEST_FIGURE, outer, strict=True))
        zoom = min(1.25 if width < 600 else 1, *fit)
        self.ax = axes_for(ax, (zoom * outer[0] / 72 + 0.1, zoom * outer[1] / 72 + 0.1))
        self._texts: list[tuple[Text, float]] = []
        self._strokes: list[tuple[PathPatch | Collection, float]] = []
        self._applied: tuple[float, float, bool] | None = None

        room = size_in_points(self.ax)
        x, y = (max(a, b / _MOST_MAGNIFIED) / 2 for a, b in zip(outer, room, strict=True))
        self.ax.set(xlim=(width / 2 - x, width / 2 + x), ylim=(height / 2 + y, height / 2 - y))
        self.ax.set_aspect("equal")
        self.ax.set_axis_off()
        self.set(zorder=-math.inf, in_layout=False)
        self.ax.add_artist(self)

    def text(
        self,
        text: str,
        font: Font,
        x: float,
        y: float,
        align: Align = "center",
        degrees: float = 0,
        **style: Any,
    ) -> None:
        """One line, with the middle of its capitals at `y`."""
        drop, angle = 0.36 * font.size, math.radians(degrees)
        x, y = x + drop * math.sin(angle), y + drop * math.cos(angle)
        artist = self.ax.text(x, y, text, ha=align, va="baseline", weight=font.weight, **style)
        artist.set(rotation=degrees, rotation_mode="anchor", zorder=5, **LITERAL)
        artist.set(clip_on=True, in_layout=False)
        self._texts.append((artist, font.size))

    def shape(self, path: Path, x: float, y: float, width: float = 0, **style: Any) -> None:
        """`path` moved to (x, y), with a border of that width."""
        patch = PathPatch(path.transformed(Affine2D().translate(x, y)), in_layout=False, **style)
        self.ax.add_artist(patch)
        self._strokes.append((patch, width))

    def collection(self, collection: Collection, width: float = 0) -> None:
        collection.set_in_layout(False)
        self.ax.add_collection(collection, autolim=False)
        self._strokes.append((collection, width))

    def finish(self) -> Axes:
        self.ax.apply_aspect()
        self._resize()
        return self.ax

    def draw(self, renderer: RendererBase) -> None:
        self._resize(in_pixels=isinstance(renderer, RendererAgg))
        self.stale = False

    def _resize(self, in_pixels: bool = False) -> None:
        scale = size_in_points(self.ax)[0] / abs(self.ax.viewLim.width)
        dpi = self.ax.figure.dpi
        if (scale, dpi, in_pixels) == self._applied:
            return
        self._applied = scale, dpi, in_pixels
        smallest = max(1, _FEWEST_PIXELS * 72 / dpi)  # matplotlib has no font below 1 point
        for text, size in self._texts:
            text.set_fontsize(max(size * scale, smallest))
            text.set_visible(size * scale >= smallest)
            # A path effect draws the outlines of the letters, unhinted.
            is_tiny = in_pixels and size * scale * dpi / 72 < _FEWEST_HINTED_PIXELS
            text.set_path_effects([Normal()] if is_tiny else [])
        for stroke, width in self._strokes:
            stroke.set_linewidth(width * scale)
