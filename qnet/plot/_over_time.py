"""One figure, slot by slot, beside the staff on duty."""

import math
import textwrap
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from qnet.errors import ModelError
from qnet.names import NameLike, as_name, hint
from qnet.plot._axes import LITERAL, axes_for, legend_above, plot_function, tick_whole_numbers
from qnet.plot._labels import figure_label, interval_label, label_time_axis
from qnet.plot._results import figure_named, means_and_ends, require_result
from qnet.plot._wording import UNDEFINED, shortened
from qnet.results import definitions
from qnet.results.figures import Figure, figures_of
from qnet.results.result import Result
from qnet.results.summaries import NODE_SUMMARIES
from qnet.values import Floats, shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_USUAL_METRIC = {"station": "WQ", "join": "WQ", "pool": "util", "sink": "W", "network": "W"}
# The tables that hold the network's W and L, each as its mean.
_OF_THE_NETWORK = {"W": "network sojourn", "L": "population"}
_IN_CHANNELS = ("reff", "overtime")
_STAFF_COLOUR = "0.35"
_STAFF_AXES = "staff on duty"
_LONGEST_LABEL = 30


class _Series(NamedTuple):
    metric: str
    label: str
    is_share: bool
    means: Floats
    lows: Floats
    highs: Floats
    staff: Floats | None


@plot_function
def over_time(
    result: Result,
    name: NameLike | None = None,
    metric: str | None = None,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw one figure in each slot of a run with `every=`, with its interval and the staff on duty.

    `name` is a station, a pool, a sink or a join, or None for the network. `metric` is a column of
    `result.over_time(name)`. By default it is "WQ", but "util" for a pool, and "W" for a sink or
    the network. A slot in which the figure is undefined is left blank.
    """
    require_result(result)
    series, edges = _series(result, name, metric), _edges(result)
    ax = axes_for(ax, (8, 3.8))
    top = max(_top(series), ax.get_ylim()[1] if ax.has_data() else 0)
    line = ax.stairs(series.means, edges, baseline=None, linewidth=1.8, label=series.metric)
    handles: list[Any] = [line]
    if (series.highs > series.lows).any():
        lows, highs = (np.clip(ends, -10 * top, 10 * top) for ends in (series.lows, series.highs))
        band = ax.stairs(highs, edges, baseline=lows, fill=True, label=interval_label(result))
        band.set(facecolor=line.get_edgecolor(), alpha=0.25, linewidth=0)
        handles.append(band)
    ax.set(xlim=(0, edges[-1]), ylim=(0, top))
    if series.staff is not None:
        handles.append(_draw_staff(ax, series.staff, edges, series.metric in _IN_CHANNELS))
    if result.warmup > 0 and not result._sample["slots_per_period"]:
        handles.append(
            ax.axvspan(0, result.warmup, color="0.5", alpha=0.18, linewidth=0, label="warm-up")
        )
    if np.isnan(series.means).all():
        ax.text(0.5, 0.5, f"{UNDEFINED} in every slot", transform=ax.transAxes, ha="center")

    if series.is_share:
        from matplotlib.ticker import PercentFormatter

        ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_ylabel(textwrap.fill(series.label, _LONGEST_LABEL))
    label_time_axis(ax, result)
    ax.grid(axis="y", linewidth=0.5, alpha=0.35)
    title = "network" if name is None else shortened(name, 50)
    ax.set_title(title, loc="left", pad=20, **LITERAL)  # above the legend
    legend_above(ax, handles)
    return ax


def _series(result: Result, name: object, metric: str | None) -> _Series:
    result._every()  # refuses a result that has no slots
    reader, places = result._reader, result._reader.figures.places
    if name is not None and as_name(name) not in places:
        raise ModelError(
            f"no station, pool, sink or join is called {shown(name)}; {hint(name, places)}"
        )
    sort, member = ("network", 0) if name is None else places[as_name(name)]
    metric, figure = figure_named(_USUAL_METRIC[sort] if metric is None else metric, _figures(sort))
    table, column = reader.figures.over_time(sort, member), metric
    if name is None and metric in _OF_THE_NETWORK:
        table, column = reader.figures.over_time(_OF_THE_NETWORK[metric], 0), "mean"
    estimates = [reader.estimate(table, column, slot) for slot in range(reader.figures.slots)]
    if not estimates:
        raise ModelError("the run observed no time, so it has no slots to plot")
    staff = None
    if "channels" in table.names and metric != "channels":
        staff = reader.columns(table, "channels", False)["channels"]
        staff = np.where(np.isfinite(staff), staff, math.nan) if np.isfinite(staff).any() else None
    label = figure_label(figure, metric, result)
    return _Series(metric, label, figure.share, *means_and_ends(estimates), staff)


def _figures(sort: str) -> dict[str, Figure]:
    if sort == "network":
        figures = figures_of(definitions.KindFigures) | figures_of(definitions.NetworkFigures)
        del figures["end_time"]
        return figures
    figures = figures_of(NODE_SUMMARIES[sort])
    return figures | {"channels": definitions.ON_DUTY} if "util" in figures else figures


def _edges(result: Result) -> Floats:
    """The last slot ends with the longest run."""
    edges = result._every() * np.arange(result._reader.figures.slots + 1.0)
    end = float(result.end_time.values.max())
    if not result._sample["slots_per_period"] and edges[-2] < end < edges[-1]:
        edges[-1] = end
    return edges


def _top(series: _Series) -> float:
    """A slot with few customers may have a vast interval, which must not flatten the others."""
    highest = float(np.nanmax([0, *series.means]))
    reach = float(np.nanmax([highest, *series.highs[np.isfinite(series.highs)]]))
    if series.is_share and highest > 0.5:
        return 1.04 * max(highest, 1)
    top = 1.08 * (min(reach, 2 * highest) if highest > 0 else reach) or 1.0
    return min(top, 1.04) if series.is_share else top


def _draw_staff(ax: "Axes", staff: Floats, edges: Floats, on_the_same_scale: bool) -> Any:
    look: dict[str, Any] = {"color": _STAFF_COLOUR, "linewidth": 1.1, "linestyle": (0, (4, 2))}
    top = 1.08 * max(float(np.nanmax(staff)), 1)
    if on_the_same_scale:
        ax.set_ylim(top=max(top, ax.get_ylim()[1]))
        return ax.stairs(staff, edges, baseline=None, label="on duty", **look)
    right = _right_axes(ax)
    right.set_ylim(0, max(top, right.get_ylim()[1]))
    return right.stairs(staff, edges, baseline=None, label="on duty (right axis)", **look)


def _right_axes(ax: "Axes") -> "Axes":
    """A second plot on the same Axes shares the first one's scale of staff."""
    for other in ax.get_shared_x_axes().get_siblings(ax):
        if other.get_gid() == _STAFF_AXES and other.bbox.bounds == ax.bbox.bounds:
            return cast("Axes", other)
    right: Axes = ax.twinx()
    right.set_gid(_STAFF_AXES)
    right.set_ylabel(definitions.ON_DUTY.label, color=_STAFF_COLOUR)
    right.tick_params(axis="y", colors=_STAFF_COLOUR)
    right.spines[["top", "left", "bottom"]].set_visible(False)
    right.spines["right"].set_color(_STAFF_COLOUR)
    tick_whole_numbers(right, "y")
    ax.figure.sca(ax)  # so that pyplot's functions still act on the figure's own Axes
    return right
