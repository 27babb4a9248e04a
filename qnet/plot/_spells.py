"""Draws the spells in view: as bars where they can be told apart, and otherwise as an image."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from numpy.typing import NDArray

from qnet.engine.core.codes import BLOCKED, BUSY, CHANGEOVER, HELD, REPAIR, SPELLS, STOPPED, WRAP_UP
from qnet.plot._axes import rows_in_view, size_in_points
from qnet.plot._colours import COLOURS
from qnet.values import Floats

_MOST_BARS = 5000
_MOST_NUMBERS = 400
_FONT_SIZE = 7.0
_MOST_STRIPS = 40  # into which a tall row is cut


class _Look(NamedTuple):
    colour: str
    height: float


_OCCUPIED = (BUSY, CHANGEOVER, WRAP_UP, HELD, REPAIR, BLOCKED)  # a channel is in one at a time
# From the back to the front. A stoppage is taller, to show behind a service that is being finished.
LOOKS = {
    state: _Look(COLOURS[SPELLS[state]], 0.8 if state == STOPPED else 0.6)
    for state in (STOPPED, *_OCCUPIED)
}


class Spells(NamedTuple):
    row: Floats
    state: Floats
    start: Floats
    end: Floats
    customer: Floats  # NaN for none


class SpellsView(Artist):
    """An artist, drawn first, that fills the others with what the Axes' limits and size allow."""

    def __init__(self, ax: Axes, spells: Spells) -> None:
        super().__init__()
        self._ax, self._spells = ax, spells
        self._shown: tuple[float, ...] = ()
        self._bars = {}
        for state, look in LOOKS.items():
            bars = PolyCollection([], fc=look.colour, ec="white", gid=SPELLS[state], snap=False)
            ax.add_collection(bars, autolim=False)
            self._bars[state] = bars
        self._shades = AxesImage(ax, interpolation="nearest", origin="lower", zorder=1)
        self._shades.set_data(np.zeros((1, 1, 4)))
        ax.add_image(self._shades)
        self._numbers = [
            ax.text(0, 0, "", size=_FONT_SIZE, ha="center", va="center_baseline", clip_on=True)
            for _ in range(min(len(spells.row), _MOST_NUMBERS))
        ]
        for artist in (self, self._shades, *self._bars.values(), *self._numbers):
            artist.set_in_layout(False)
        self.set_zorder(-math.inf)
        ax.add_artist(self)

    def legend_handles(self) -> list[Artist]:
        return [
            Patch(facecolor=LOOKS[state].colour, label=SPELLS[state].replace("_", "-"))
            for state in (*_OCCUPIED, STOPPED)
            if state == BUSY or state in self._spells.state
        ]

    def draw(self, renderer: RendererBase) -> None:
        self.refresh()
        self.stale = False

    def refresh(self) -> None:
        ax, spells = self._ax, self._spells
        (left, right), (top, bottom) = ax.get_xbound(), ax.get_ybound()
        if (shown := (left, right, top, bottom, *ax.bbox.size)) == self._shown:
            return
        self._shown = shown
        rows = rows_in_view(ax)
        in_view = (spells.end > left) & (spells.start < right)
        in_view &= (spells.row >= rows.start) & (spells.row < rows.stop)
        spells = Spells(*(column[in_view] for column in spells))
        width, height = size_in_points(ax)
        x_scale, y_scale = width / (right - left), height / (bottom - top)
        # Bars thinner than a pixel would show by chance or not at all.
        is_fine = len(spells.row) > _MOST_BARS or len(rows) > ax.bbox.height / 2
        if is_fine:
            self._shade(spells, left, right, rows)
            spells = Spells(*(column[:0] for column in spells))
        self._shades.set_visible(is_fine)
        self._set_bars(spells, x_scale)
        self._number(spells, left, right, x_scale, y_scale)

    def _set_bars(self, spells: Spells, x_scale: float) -> None:
        for state, bars in self._bars.items():
            row, _, start, end, _ = (column[spells.state == state] for column in spells)
            low, high = row - LOOKS[state].height / 2, row + LOOKS[state].height / 2
            corners = np.array([(start, low), (end, low), (end, high), (start, high)])
            bars.set_verts(list(corners.transpose(2, 0, 1)))
            # A border parts neighbours, but would wipe out a narrow bar.
            shares = np.clip((end - start) * x_scale / 6 - 0.2, 0, 1)
            bars.set_linewidth((0.6 * shares).tolist() or [0])

    def _number(
        self, spells: Spells, left: float, right: float, x_scale: float, y_scale: float
    ) -> None:
        """Write the customer's number on each bar that has room for it."""
        start, end = np.maximum(spells.start, left), np.minimum(spells.end, right)
        digits = np.floor(np.log10(np.maximum(spells.customer, 1))) + 1
        fits = (end - start) * x_scale >= 0.65 * _FONT_SIZE * digits + 3
        fits &= LOOKS[BUSY].height * y_scale >= _FONT_SIZE
        chosen = np.flatnonzero(fits & (fits.sum() <= len(self._numbers)))
        for text in self._numbers:
            text.set_visible(False)
        for text, at in zip(self._numbers, chosen, strict=False):
            text.set(position=((start[at] + end[at]) / 2, spells.row[at]), visible=True)
            text.set(text=f"{spells.customer[at]:.0f}", color="black")

    def _shade(self, spells: Spells, left: float, right: float, rows: range) -> None:
        """Fill each column of pixels in a row by the share of its time that each state takes."""
        columns, pixels_high = (max(1, int(side)) for side in self._ax.bbox.size)
        lines = min(len(rows), pixels_high)
        line_of = np.arange(len(rows)) * lines // len(rows)
        line = line_of[spells.row.astype(int) - rows.start]
        start, end = (
            np.clip((time - left) * columns / (right - left), 0, columns)
            for time in (spells.start, spells.end)
        )
        shares = {}
        for state in LOOKS:
            own = spells.state == state
            if state != BUSY and not own.any():
                continue
            cover = _after(line[own], start[own], lines, columns)
            cover -= _after(line[own], end[own], lines, columns)
            shares[state] = cover[:, None, :] / np.bincount(line_of)[:, None, None]
        weights = _stacked(shares, min(pixels_high // lines, _MOST_STRIPS))
        total = weights.sum(axis=-1, keepdims=True)
        mixed = (
            weights @ [to_rgb(LOOKS[state].colour) for state in shares] / np.maximum(total, 1e-9)
        )
        pixels = np.concatenate([mixed, total], axis=-1).clip(0, 1)
        self._shades.set_data(pixels.reshape(-1, columns, 4))
        self._shades.set_extent((left, right, rows.start - 0.5, rows.stop - 0.5))


def _after(line: NDArray[np.intp], moments: Floats, lines: int, columns: int) -> Floats:
    """For each pixel, the share of it that lies after a moment, summed over its line's moments."""
    pixel, part = np.divmod(moments, 1)
    cell, size = line * (columns + 2) + pixel.astype(int), lines * (columns + 2)
    steps = np.bincount(cell, 1 - part, size) + np.bincount(cell + 1, part, size)
    return np.cumsum(steps.reshape(lines, -1), axis=1, dtype=np.float64)[:, :columns]


def _stacked(shares: dict[int, Floats], strips: int) -> Floats:
    """How much of each strip of a line each state fills, in the order of `shares`.

    Stopped time hangs from the top of the line, and the other states are stacked on its foot.
    """
    margin = strips // 10
    height = strips - 2 * margin
    from_top = np.arange(height)[:, None]
    from_foot = from_top[::-1]
    filled = []
    level: Floats | float = 0.0
    below: Floats | float = 0.0
    for state, share in shares.items():
        if state == STOPPED:
            filled.append((share * height - from_top).clip(0, 1))
        else:
            level = level + share
            reached = (level * height - from_foot).clip(0, 1)
            filled.append(reached - below)
            below = reached
    layers = np.stack(filled, axis=-1)
    return np.pad(layers, [(0, 0), (margin, margin), (0, 0), (0, 0)])
