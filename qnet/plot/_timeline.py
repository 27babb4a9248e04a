"""A station's queue length and busy channels over one run."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from qnet.engine.core.codes import BUSY, CHANGEOVER, HELD, WRAP_UP
from qnet.names import NameLike
from qnet.plot._axes import LITERAL, axes_for, plot_function, tick_whole_numbers
from qnet.plot._labels import label_time_axis
from qnet.plot._results import recorded_run, require_result, station_in
from qnet.plot._wording import shortened
from qnet.results.result import Result
from qnet.values import Floats, Whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DISTINCT_VISITS = 500


@plot_function
def timeline(
    result: Result,
    station: NameLike,
    *,
    replication: Whole | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the step curves Q(t), the number waiting, and B(t), the number of busy channels.

    B(t) counts the station's own channels that serve, change over, wrap up or are held, as `reff`
    does. Where Q(t) + B(t) is not the number present, that is drawn too, as L(t). The result must
    come from a run with `record=True`. `replication` is a number as in `result.records`; the
    default is the first. The warm-up is shaded.
    """
    require_result(result)
    name = station_in(result, station)
    number, end, visits, spells = recorded_run(result, replication)
    code = result.stations.index(name)
    arrived, started, left = (
        visits[column][visits["station"] == code] for column in ("arrived", "started", "left")
    )
    work = _own_work(result, code, spells)
    began, ended = spells["start"][work], spells["end"][work]
    # A wait ends with a service or with leaving unserved. The lost leave as they arrive.
    waiting = _steps(arrived, np.fmin(started, left), end)
    busy = _steps(began, ended, end)
    present = _steps(arrived, left, end)
    missed = _steps(np.r_[started, ended], np.r_[left[~np.isnan(started)], began], end)

    ax = axes_for(ax, (8, 3.4))
    # Q is a thin line on a wide B, so that both show where they coincide. But many steps merge
    # into solid bands, and then the translucent B has to go on top.
    width, layer = (1.4, 2.1) if len(arrived) <= _MOST_DISTINCT_VISITS else (0.6, 1.9)
    doing = "busy or held" if HELD in spells["state"][work] else "busy"
    ax.step(*waiting, where="post", linewidth=width, zorder=layer, label="Q(t), waiting")
    ax.step(*busy, where="post", linewidth=2 * width, alpha=0.7, label=f"B(t), {doing} channels")
    if missed[1].any():
        ax.step(*present, where="post", linewidth=0.7 * width, zorder=1.8, label="L(t), present")
    if result.warmup > 0:
        ax.axvspan(0, result.warmup, color="0.5", alpha=0.18, linewidth=0, label="warm-up")
    if end > 0:
        ax.set_xlim(0, end)
    # The headroom keeps the legend off the curves.
    highest = max((present if missed[1].any() else waiting)[1].max(), busy[1].max(), 1)
    ax.set_ylim(-0.04 * highest, 1.25 * highest)
    ax.legend(
        loc="upper left",
        ncols=4,
        frameon=False,
        fontsize="small",
        columnspacing=0.8,
        handlelength=1,
        handletextpad=0.4,
    )
    tick_whole_numbers(ax, "y")
    ax.set_ylabel("number")
    label_time_axis(ax, result)
    which = f", replication {number}" if result.replications > 1 else ""
    ax.set_title(shortened(name, 50) + which, **LITERAL)
    return ax


def _own_work(result: Result, station: int, spells: Mapping[str, Floats]) -> NDArray[np.intp]:
    """The spells that count in the station's `reff`, which leaves out its needs and its crews."""
    is_work = np.isin(spells["state"], (BUSY, CHANGEOVER, WRAP_UP, HELD))
    work = np.flatnonzero(is_work & (spells["station"] == station))
    if "pool" not in spells:  # every spell is then on its station's own channels
        return work
    for pool, units in result._sample["needs"][station].items():
        in_pool = work[spells["pool"][work] == pool]
        if pool in result._sample["own_pools"][station]:
            in_pool = _needed_among(in_pool, units, spells)
        work = np.setdiff1d(work, in_pool, assume_unique=True)
    return work


def _needed_among(
    work: NDArray[np.intp], units: int, spells: Mapping[str, Floats]
) -> NDArray[np.intp]:
    """`units` spells of each service, on a pool that gives a station both channels and needs."""
    work = work[np.isin(spells["state"][work], (BUSY, CHANGEOVER))]
    services = np.array([spells[column][work] for column in ("customer", "state", "start", "end")])
    order = np.lexsort(services)
    services = services[:, order]
    is_further = np.zeros(len(work), dtype=bool)
    is_further[units:] = (services[:, units:] == services[:, :-units]).all(axis=0)
    return work[order[~is_further]]


def _steps(rises: Floats, falls: Floats, end: float) -> tuple[Floats, Floats]:
    """The times from 0 to `end` at which a count changes, and its value after each.

    NaN means never. No level is drawn that lasted no time: changes at one moment are netted, and
    those at `end` are left out. A backlog, which arrived before time 0, is there from 0.
    """
    rises, falls = rises[rises < end].clip(min=0), falls[falls < end]
    times, moment = np.unique(np.concatenate([rises, falls, [0, end]]), return_inverse=True)
    changes = np.bincount(moment, np.repeat([1, -1, 0], [len(rises), len(falls), 2]))
    kept = changes != 0
    kept[[0, -1]] = True
    return times[kept], np.cumsum(changes, dtype=np.float64)[kept]
