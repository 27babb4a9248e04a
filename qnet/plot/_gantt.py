"""What each channel did over one run."""

import functools
import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from qnet.errors import ModelError
from qnet.plot._axes import LITERAL, axes_for, label_stride, plot_function, rows_in_view
from qnet.plot._results import recorded_run, require_result
from qnet.plot._wording import counted, shortened
from qnet.results.result import Result
from qnet.values import Floats, Whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_RULES = 60


@plot_function
def gantt(result: Result, *, replication: Whole | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw a bar for each service, channel by channel, with stoppages and blocked spells.

    The result must come from a run with `record=True`. `replication` is a number as in
    `result.activity`; the default is the first. Spells too small to see are drawn as shares of
    the time, and come apart when the Axes are zoomed.
    """
    require_result(result)
    number, end, _, spells = recorded_run(result, replication)
    if not result.stations:
        raise ModelError("the result has no stations to plot")
    owners, channels, rows = _rows(spells["station"], spells["channel"], len(result.stations))

    # These import matplotlib, which `import qnet` must not.
    from qnet.plot._spells import Spells, SpellsView

    ax = axes_for(ax, (10, min(1.4 + 0.3 * len(owners), 10)))
    lasting = spells["end"] > spells["start"]
    columns = (rows, spells["state"], spells["start"], spells["end"], spells["customer"])
    view = SpellsView(ax, Spells(*(column[lasting] for column in columns)))
    handles = view.legend_handles()
    if result.warmup > 0:
        shade = ax.axvspan(0, result.warmup, color="0.5", alpha=0.18, linewidth=0, zorder=0.5)
        shade.set_label("warm-up")
        handles.append(shade)
    names = [shortened(name, 30) for name in result.stations]
    names += [f"pool {shortened(name, 25)}" for name in result.pools]
    name_rows = functools.partial(_name_rows, names=names, owners=owners, channels=channels)
    ax.callbacks.connect("ylim_changed", name_rows)
    ax.set(xlim=(0, end or 1), ylim=(len(owners) - 0.5, -0.5), xlabel="time")
    ax.tick_params(axis="y", length=0)
    if len(bounds := _bounds(owners)) <= _MOST_RULES:
        for first in bounds[1:-1]:
            ax.axhline(first - 0.5, color="0.6", linewidth=0.5)
    ax.legend(
        handles=handles,
        title=f"replication {number}" if result.replications > 1 else None,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=4,
        frameon=False,
        fontsize="small",
        borderaxespad=0,
        alignment="right",
    )
    view.refresh()
    return ax


def _rows(owners: Floats, channels: Floats, stations: int) -> tuple[Floats, Floats, Floats]:
    """The owner and channel of each row, and the row of each spell. Every station has a row."""
    unused = np.setdiff1d(np.arange(stations), owners)
    span = channels.max(initial=0) + 1
    keys, rows = np.unique(np.r_[owners * span + channels, unused * span], return_inverse=True)
    return keys // span, keys % span, rows[: len(owners)].astype(float)


def _name_rows(ax: "Axes", *, names: Sequence[str], owners: Floats, channels: Floats) -> None:
    """Name each channel in view if there is room, or else as many stations as fit."""
    view = rows_in_view(ax)
    stride = label_stride(ax, len(view))
    ticks: dict[float, str] = {}
    latest = -np.inf
    for first, last in itertools.pairwise(_bounds(owners)):
        rows = range(max(first, view.start), min(last, view.stop))
        name, middle = names[int(owners[first])], (rows.start + rows.stop - 1) / 2
        if stride == 1 and channels[last - 1] > 0:
            ticks.update({row: f"{name} #{channels[row]:.0f}" for row in rows})
        elif rows and middle - latest >= stride:
            # A second line fits only beside a tall group.
            size = f"\n{counted(last - first, 'channel')}" if len(rows) >= 3 * stride else ""
            ticks[middle], latest = name + size, middle + stride * bool(size)
    top, bottom = ax.get_ybound()
    ticks = {y: label for y, label in ticks.items() if top <= y <= bottom}
    ax.set_yticks(list(ticks), list(ticks.values()), **LITERAL)


def _bounds(owners: Floats) -> list[int]:
    """The first row of each owner, and then the number of rows."""
    return [0, *(np.flatnonzero(np.diff(owners)) + 1).tolist(), len(owners)]
