"""What each channel did over one run."""

import functools
import itertools
from typing import TYPE_CHECKING

from qnet.errors import ModelError
from qnet.plot._axes import axes_for, legend_above, plot_function
from qnet.plot._gantt_rows import Rows, rows_for
from qnet.plot._labels import label_time_axis
from qnet.plot._results import recorded_run, require_result
from qnet.results.result import Result
from qnet.values import Whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_RULES = 60
_MOST_NAMED_ROWS = 70


@plot_function
def gantt(result: Result, *, replication: Whole | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw a bar for each service, channel by channel, and for all else that a channel does.

    A station has rows for its own channels, and for those of each pool that it draws on.
    The result must come from a run with `record=True`. `replication` is a number as in
    `result.activity`; the default is the first. Spells too small to see are drawn as shares of
    the time, and come apart when the Axes are zoomed.
    """
    require_result(result)
    number, end, _, spells = recorded_run(result, replication)
    if not result.stations:
        raise ModelError("the result has no stations to plot")
    rows, row_of_spell = rows_for(result, spells)

    # These import matplotlib, which `import qnet` must not.
    from qnet.plot._spells import Spells, SpellsView

    ax = axes_for(ax, (10, _height(len(rows.channels))))
    lasting = spells["end"] > spells["start"]
    columns = (row_of_spell, spells["state"], spells["start"], spells["end"], spells["customer"])
    view = SpellsView(ax, Spells(*(column[lasting] for column in columns)))
    handles = view.legend_handles()
    if result.warmup > 0:
        shade = ax.axvspan(0, result.warmup, color="0.5", alpha=0.18, linewidth=0, zorder=0.5)
        shade.set_label("warm-up")
        handles.append(shade)
    # Unlike a bound method, a partial keeps its rows alive in the registry of callbacks.
    ax.callbacks.connect("ylim_changed", functools.partial(Rows.name_those_in_view, rows))
    ax.set(xlim=(0, end or 1), ylim=(len(rows.channels) - 0.5, -0.5))
    label_time_axis(ax, result)
    ax.tick_params(axis="y", length=0)
    if len(rows.groups) < _MOST_RULES:
        for above, group in itertools.pairwise(rows.groups):
            style = ":" if group.owner == above.owner else "-"
            ax.axhline(group.rows.start - 0.5, color="0.6", linewidth=0.5, linestyle=style)
    legend_above(ax, handles, f"replication {number}" if result.replications > 1 else None)
    view.refresh()
    return ax


def _height(rows: int) -> float:
    """In inches. It grows for as long as each row can have its name."""
    if rows > _MOST_NAMED_ROWS:
        return 10
    return 1.4 + min(0.3 * rows, max(8.6, 0.21 * rows))
