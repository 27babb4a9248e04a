"""The pilot runs from which a warm-up was chosen."""

from typing import TYPE_CHECKING

from qnet.errors import ModelError
from qnet.plot._axes import axes_for, plot_function
from qnet.plot._labels import label_time_axis
from qnet.plot._results import require_result
from qnet.results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@plot_function
def warmup(result: Result, *, ax: "Axes | None" = None) -> "Axes":
    """Draw how the pilot runs of `warmup="auto"` filled up, and shade the warm-up chosen."""
    require_result(result)
    pilot = result._sample["pilot"]
    if pilot is None:
        raise ModelError('this result had no pilot runs; run again with warmup="auto"')
    ax = axes_for(ax, (6.4, 3.6))
    edges = pilot["edges"]
    middles = (edges[:-1] + edges[1:]) / 2
    ax.plot(middles, pilot["present"], linewidth=1.2, label="in the network")
    ax.plot(middles, pilot["waiting"], linewidth=1.2, label="waiting")
    ax.axvspan(0, result.warmup, color="0.5", alpha=0.2, label=f"warm-up, {result.warmup:g}")
    ax.set_xlim(0, edges[-1])
    ax.set_ylim(bottom=0)
    label_time_axis(ax, result)
    ax.set_ylabel(f"customers, mean of {pilot['runs']} pilot runs")
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderaxespad=0)
    return ax
