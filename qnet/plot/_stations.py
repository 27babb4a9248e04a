"""A bar for each station."""

from typing import TYPE_CHECKING

import numpy as np

from qnet.errors import ModelError
from qnet.plot._axes import LITERAL, axes_for, label_stride, plot_function, size_in_points
from qnet.plot._labels import figure_label, interval_label
from qnet.plot._results import figure_named, means_and_ends, require_result
from qnet.plot._wording import UNDEFINED, shortened
from qnet.results.definitions import StationFigures
from qnet.results.figures import figures_of
from qnet.results.printing import in_declared_order
from qnet.results.result import Result
from qnet.values import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SEPARATE_BARS = 150


@plot_function
def stations(result: Result, metric: str = "util", *, ax: "Axes | None" = None) -> "Axes":
    """Draw one figure of every station as a bar, with its confidence interval.

    `metric` names any figure of `result[station]`. A NaN is marked as undefined.
    """
    require_result(result)
    if not result.stations:
        raise ModelError("the result has no stations to plot")
    declared = figures_of(StationFigures)
    kept = result._reader.figures.table("station").names  # a stored result may have fewer
    metric, figure = figure_named(metric, {name: declared[name] for name in kept})
    order = in_declared_order(result._sample, "station")
    means, lows, highs = means_and_ends([getattr(result[name], metric) for name in order])
    whiskers = np.maximum([means - lows, highs - means], 0)

    ax = axes_for(ax, (6.4, min(1.3 + 0.28 * len(means), 12)))
    stride = label_stride(ax, len(means))
    _draw_bars(ax, means, whiskers, crowded=stride > 1)
    _mark_undefined(ax, np.flatnonzero(np.isnan(means)).tolist(), crowded=stride > 1)
    names = [shortened(name, 30) for name in order[::stride]]
    ax.set_yticks(range(0, len(means), stride), names, **LITERAL)
    ax.set_ylim(len(means) - 0.4, -0.6)

    label = figure_label(figure, metric, result)
    if metric == "util":
        ax.set_xlim(right=max(1, ax.get_xlim()[1]))
    ax.set_xlim(left=0)
    if not np.isnan(whiskers).all():
        label += f", with {interval_label(result)}s"
    ax.set_xlabel(label, **LITERAL)
    return ax


def _draw_bars(ax: "Axes", means: Floats, whiskers: Floats, crowded: bool) -> None:
    from matplotlib import rcParams

    rows = np.flatnonzero(~np.isnan(means))
    if len(means) <= _MOST_SEPARATE_BARS:
        ax.barh(rows, means[rows], height=0.7, alpha=0.75)
    else:  # a patch per bar is slow, and gaps thinner than a pixel show as stripes
        edges = np.arange(len(means) + 1) - 0.5
        ax.stairs(means, edges, orientation="horizontal", fill=True, alpha=0.75)
    rows = rows[np.isfinite(whiskers[:, rows]).all(axis=0)]
    if rows.size:
        ax.errorbar(
            means[rows],
            rows,
            xerr=whiskers[:, rows],
            fmt="none",
            ecolor=rcParams["text.color"],
            elinewidth=min(0.25 * size_in_points(ax)[1] / len(means), 1.1),
            capsize=0 if crowded else 3,
        )


def _mark_undefined(ax: "Axes", rows: list[int], crowded: bool) -> None:
    beside_the_axis = ax.get_yaxis_transform()
    if not crowded:
        for row in rows:
            ax.text(
                0.01,
                row,
                UNDEFINED,
                transform=beside_the_axis,
                va="center",
                style="italic",
                c="0.45",
            )
    elif rows:
        ax.plot([0.01] * len(rows), rows, "x", c="C3", transform=beside_the_axis, label=UNDEFINED)
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)
