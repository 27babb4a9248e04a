"""How the channels of each station and pool spend their scheduled time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from qnet.errors import ModelError
from qnet.plot._axes import (
    LITERAL,
    axes_for,
    label_stride,
    legend_above,
    plot_function,
    size_in_points,
)
from qnet.plot._colours import COLOURS
from qnet.plot._results import declared_numbers, require_result
from qnet.plot._wording import UNDEFINED, shortened
from qnet.results.result import Result
from qnet.values import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OTHER_WORK = "pool's other work"
# From left to right.
_LOOKS: dict[str, dict[str, Any]] = {
    "serving": {"facecolor": COLOURS["busy"]},
    **{
        share: {"facecolor": COLOURS[share]}
        for share in ("changeover", "wrap_up", "held", "blocked", "stopped")
    },
    _OTHER_WORK: {"facecolor": "#b4b4b4"},
    "idle": {"facecolor": "#efefef"},
}
_FONT_SIZE = 8.0
_ROUNDING = 1e-9


@plot_function
def time_split(result: Result, *, ax: "Axes | None" = None) -> "Axes":
    """Stack the shares of `time_split` in a bar for each station, and then for each pool.

    Where a station's channels are a pool's, the part of its `idle` in which they do other work
    is drawn apart. Shares that are NaN are marked as undefined, and overtime goes beyond 100%.
    """
    require_result(result)
    if result._sample["figures"]:
        raise ModelError(
            "this result was stored by a release that had no time_split; run the model again"
        )
    if not result.stations:
        raise ModelError("the result has no stations to plot")
    order = declared_numbers(result)
    rows = [*order, *range(len(order), len(order) + len(result.pools))]
    shares = {name: values[rows] for name, values in _shares(result).items()}
    totals = np.sum(list(shares.values()), axis=0)
    longest = float(np.nanmax([1, *totals]))

    from matplotlib.ticker import PercentFormatter

    ax = axes_for(ax, (8, min(1.5 + 0.32 * len(rows), 12)))
    stride = label_stride(ax, len(rows))
    names = _names(result)
    ax.set_yticks(range(0, len(rows), stride), [names[row] for row in rows[::stride]], **LITERAL)
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=(0, longest), ylim=(len(rows) - 0.4, -0.6), xlabel="share of scheduled time")
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    handles = _stack(ax, shares, crowded=stride > 1)
    if longest > 1 + _ROUNDING:
        ax.axvline(1, color="0.3", linewidth=0.8, linestyle="--")
        ax.set_xlabel("share of scheduled time (overtime goes beyond 100%)")
    if result.pools:
        ax.axhline(len(order) - 0.5, color="0.6", linewidth=0.5)
    unlimited = _count(result, "unlimited")[rows] > 0
    for row in np.flatnonzero(np.isnan(totals[::stride])) * stride:
        note = f"{UNDEFINED}: {'unlimited channels' if unlimited[row] else 'no scheduled time'}"
        ax.text(0.01 * longest, float(row), note, va="center", style="italic", c="0.45")
    if handles:
        legend_above(ax, handles)
    return ax


def _shares(result: Result) -> dict[str, Floats]:
    """Each share of the stations and then of the pools, by their numbers."""
    reader, stations = result._reader, len(result.stations)
    tables = [reader.figures.table(f"{sort} time") for sort in _sorts(result)]
    shares = {
        name: np.concatenate([reader.columns(table, name, False)[name] for table in tables])
        for name in tables[0].names
    }
    scheduled = _count(result, "scheduled_area")
    idle = shares["idle"].copy()
    for station, pools in result._sample["own_pools"].items():
        own = [stations + pool for pool in pools]
        if own and not np.isnan(idle[station]):
            # A pool that is never on duty has NaN shares, and adds nothing.
            idle[station] = np.nansum(idle[own] * scheduled[own]) / scheduled[own].sum()
    other_work = shares["idle"] - idle
    other_work[other_work < _ROUNDING] = 0
    return shares | {_OTHER_WORK: other_work, "idle": idle}


def _count(result: Result, count: str) -> Floats:
    """Of the stations and then the pools, summed over the result's runs."""
    reader = result._reader
    runs = slice(None) if reader.run is None else [reader.run]
    grids = [reader.figures.grid(f"{sort} time") for sort in _sorts(result)]
    return np.concatenate([grid[count][runs].sum(axis=0) for grid in grids])


def _sorts(result: Result) -> tuple[str, ...]:
    return ("station", "pool") if result.pools else ("station",)


def _names(result: Result) -> list[str]:
    """A station is named with the pools whose time its bar shows."""
    names = [shortened(name, 30) for name in result.stations]
    for station, pools in result._sample["own_pools"].items():
        if pools:
            names[station] += f" ({shortened(', '.join(str(result.pools[p]) for p in pools), 24)})"
    return names + [f"pool {shortened(name, 25)}" for name in result.pools]


def _stack(ax: "Axes", shares: dict[str, Floats], crowded: bool) -> list[Any]:
    """Draw the shares that occur, and return their entries for the legend."""
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    half = 0.5 if crowded else 0.36  # gaps thinner than a pixel would show as stripes
    # The share that has room for its text, even once the names have taken some of the width.
    narrowest = 4 * _FONT_SIZE * ax.get_xlim()[1] / size_in_points(ax)[0]
    ends = np.zeros(len(shares["idle"]))
    handles = []
    for name, look in _LOOKS.items():
        rows = np.flatnonzero(shares[name] > 0)
        left, right = ends[rows], ends[rows] + shares[name][rows]
        ends[rows] = right
        if not rows.size:
            continue
        low, high = rows - half, rows + half
        corners = np.array([(left, low), (right, low), (right, high), (left, high)])
        bars = PolyCollection(list(corners.transpose(2, 0, 1)), linewidth=0, gid=name, **look)
        ax.add_collection(bars, autolim=False)
        handles.append(Patch(label=name.replace("_", "-"), **look))
        ink = "white" if name == "stopped" else "black"
        for row, middle, share in zip(rows.tolist(), (left + right) / 2, right - left, strict=True):
            if share >= narrowest and not crowded:
                text = f"{100 * share:.0f}%"
                ax.text(
                    middle, row, text, size=_FONT_SIZE, c=ink, ha="center", va="center_baseline"
                )
    return handles
