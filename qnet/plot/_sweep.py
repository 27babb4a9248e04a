"""A swept metric, as a line or as a surface."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qnet.errors import ModelError
from qnet.plot._axes import LITERAL, axes_for, plot_function, tick_whole_numbers
from qnet.plot._wording import shortened
from qnet.values import Floats, as_float, shown

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FEWEST_FOR_A_SURFACE = 4  # values of each parameter; fewer read better as lines


class _Scale(NamedTuple):
    name: str
    places: Floats  # of each row
    labels: dict[float, str]  # of each distinct place, in order
    numeric: bool


@plot_function
def sweep(table: "pd.DataFrame", *, ax: "Axes | None" = None) -> "Axes":
    """Draw what `qnet.sweep` found: a line for one parameter, and a surface for two.

    The surface is seen from above, unless `ax` is three-dimensional. If a parameter has under four
    values, or values that are no numbers, each of them gets a line instead.
    """
    scales = _varying_scales(table)
    means = table["mean"].to_numpy(dtype=float)
    means = np.where(np.isfinite(means), means, math.nan)
    ax = axes_for(ax, (6.4, 4.4))
    smooth = [s for s in scales if s.numeric and len(s.labels) >= _FEWEST_FOR_A_SURFACE]
    if ax.name == "3d" and len(scales) < 2:
        raise ModelError("three-dimensional Axes need a table in which two parameters vary")
    if len(smooth) == 2 or ax.name == "3d":
        _draw_surface(ax, scales[0], scales[1], means)
        return ax
    along, *others = sorted(scales, key=lambda scale: (not scale.numeric, -len(scale.labels)))
    half_widths = table["half_width"].to_numpy(dtype=float)
    _draw_lines(ax, along, others, means, half_widths)
    level = table.attrs.get("confidence")
    known = level is not None and not np.isnan(half_widths).all()
    ax.set_ylabel(f"mean ({100 * level:g}% intervals)" if known else "mean")
    return ax


def _varying_scales(table: Any) -> list[_Scale]:
    columns = list(getattr(table, "columns", ()))
    if "mean" not in columns[1:] or "half_width" not in columns or table.empty:
        raise ModelError(f"table must be what qnet.sweep returns, not {shown(table)}")
    scales = [_scale(name, table[name].tolist()) for name in columns[: columns.index("mean")]]
    varying = [scale for scale in scales if len(scale.labels) > 1] or scales[:1]
    if len(varying) > 2:
        raise ModelError(
            f"a plot can show two parameters, but {', '.join(s.name for s in varying)} all vary; "
            "pick the rows that have one value of the others"
        )
    return varying


def _scale(name: object, values: Sequence[Any]) -> _Scale:
    places = np.array([as_float(value) for value in values])
    if np.isfinite(places).all():
        return _Scale(str(name), places, {x: f"{x:g}" for x in np.unique(places).tolist()}, True)
    order = {text: place for place, text in enumerate(dict.fromkeys(map(str, values)))}
    places = np.array([order[str(value)] for value in values], dtype=float)
    return _Scale(str(name), places, {x: shortened(text, 24) for text, x in order.items()}, False)


def _draw_lines(
    ax: "Axes", along: _Scale, others: list[_Scale], means: Floats, half_widths: Floats
) -> None:
    groups = {"": np.arange(len(means))}
    for other in others:
        groups = {text: np.flatnonzero(other.places == x) for x, text in other.labels.items()}
    lines = []
    for rows in groups.values():
        rows = rows[np.argsort(along.places[rows], kind="stable")]
        x, y, reach = along.places[rows], means[rows], half_widths[rows]
        [line] = ax.plot(x, y, "o-" if along.numeric else "o", markersize=4)
        if along.numeric and len(x) > 1:
            ax.fill_between(x, y - reach, y + reach, color=line.get_color(), alpha=0.2, linewidth=0)
        else:
            ax.vlines(x, y - reach, y + reach, color=line.get_color())
        lines.append(line)
    _label(ax, "x", along)
    for other in others:
        legend = ax.legend(lines, [" "] * len(lines), title=" ")
        texts = legend.get_title(), *legend.get_texts()
        for text, words in zip(texts, (other.name, *groups), strict=True):
            text.set(text=words, **LITERAL)  # afterwards, or a leading underscore would hide it


def _draw_surface(ax: Any, x: _Scale, y: _Scale, means: Floats) -> None:
    xs, ys = np.array(list(x.labels), dtype=float), np.array(list(y.labels), dtype=float)
    heights = np.full((len(ys), len(xs)), math.nan)
    heights[ys.searchsorted(y.places), xs.searchsorted(x.places)] = means
    known = heights[~np.isnan(heights)]
    if ax.name == "3d":
        ax.plot_surface(*np.meshgrid(xs, ys), heights, cmap="viridis")
        ax.set_zlabel("mean")
    elif known.size:
        from matplotlib import colormaps
        from matplotlib.colors import BoundaryNorm

        # Bands of equal area, since one steep corner would otherwise leave the rest one colour.
        levels = np.unique(np.quantile(known, np.linspace(0, 1, 12)))
        if len(levels) == 1:
            levels = levels[0] + np.array([-0.5, 0.5]) * max(abs(levels[0]), 1)
        colours = colormaps["viridis"]
        norm = BoundaryNorm(levels, colours.N)
        bands = ax.contourf(xs, ys, heights, levels=levels, cmap=colours, norm=norm)
        ax.figure.colorbar(bands, ax=ax, label="mean", ticks=levels, format="%.4g")
        ax.plot(x.places, y.places, ".", color="white", markersize=2, alpha=0.6)
    _label(ax, "x", x)
    _label(ax, "y", y)


def _label(ax: "Axes", which: Any, scale: _Scale) -> None:
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_label_text(shortened(scale.name, 60), **LITERAL)
    if not scale.numeric:
        axis.set_ticks(list(scale.labels), list(scale.labels.values()), **LITERAL)
    elif (scale.places % 1 == 0).all():
        tick_whole_numbers(ax, which)
