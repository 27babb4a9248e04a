"""A station's queue length and busy channels over one run."""

from typing import TYPE_CHECKING

import numpy as np

from qnet.checks import Floats, Whole
from qnet.names import NameLike
from qnet.plot._axes import LITERAL, axes_for, tick_whole_numbers
from qnet.plot._results import recorded_run, require_result, station_in
from qnet.plot._wording import shortened
from qnet.results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DISTINCT_VISITS = 500


def timeline(
    result: Result,
    station: NameLike,
    *,
    replication: Whole | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the step curves Q(t), the number waiting, and B(t), the number in service.

    The result must come from a run with `record=True`. `replication` is a number as in
    `result.records`; the default is the first. The warm-up is shaded.
    """
    require_result(result)
    name = station_in(result, station)
    number, end = recorded_run(result, replication)
    records = result.records
    visits = records[(records["replication"] == number) & records["station"].isin([name])]
    arrived, started, finished, left = (
        visits[column].to_numpy(float) for column in ("arrived", "started", "finished", "left")
    )
    # A wait ends with a service or with leaving unserved. The lost leave as they arrive.
    waiting = _steps(arrived, np.fmin(started, left), end)
    busy = _steps(started, finished, end)

    ax = axes_for(ax, (8, 3.4))
    # Q is a thin line on a wide B, so that both show where they coincide. But many steps merge
    # into solid bands, and then the translucent B has to go on top.
    width, layer = (1.4, 2.1) if len(visits) <= _MOST_DISTINCT_VISITS else (0.6, 1.9)
    ax.step(*waiting, where="post", linewidth=width, zorder=layer, label="Q(t), waiting")
    ax.step(*busy, where="post", linewidth=2 * width, alpha=0.7, label="B(t), in service")
    if result.warmup > 0:
        ax.axvspan(0, result.warmup, color="0.5", alpha=0.18, linewidth=0, label="warm-up")
    if end > 0:
        ax.set_xlim(0, end)
    # The headroom keeps the legend off the curves.
    highest = max(waiting[1].max(), busy[1].max(), 1)
    ax.set_ylim(-0.04 * highest, 1.25 * highest)
    ax.legend(
        loc="upper left",
        ncols=3,
        frameon=False,
        fontsize="small",
        columnspacing=0.8,
        handlelength=1,
        handletextpad=0.4,
    )
    tick_whole_numbers(ax, "y")
    ax.set(xlabel="time", ylabel="customers")
    which = f", replication {number}" if result.replications > 1 else ""
    ax.set_title(shortened(name, 50) + which, **LITERAL)
    return ax


def _steps(rises: Floats, falls: Floats, end: float) -> tuple[Floats, Floats]:
    """The times from 0 to `end` at which a count changes, and its value after each.

    NaN means never. Changes at one moment are netted, so no level is drawn that lasted no time.
    """
    rises, falls = rises[~np.isnan(rises)], falls[~np.isnan(falls)]
    times, moment = np.unique(np.concatenate([rises, falls, [0, end]]), return_inverse=True)
    changes = np.bincount(moment, np.repeat([1, -1, 0], [len(rises), len(falls), 2]))
    kept = changes != 0
    kept[[0, -1]] = True
    return times[kept], np.cumsum(changes, dtype=np.float64)[kept]
