"""What every plot needs of matplotlib, which is imported only once a plot is asked for."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Final, Literal

from qnet.calls import explain_wrong_calls
from qnet.errors import ModelError
from qnet.values import F, shown, with_numpy_defaults

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# Text properties that keep a user's dollar signs and backslashes from being read as markup.
LITERAL: Final[dict[str, Any]] = {"parse_math": False, "usetex": False}

_MOST_LEGEND_COLUMNS = 5
_ADVICE = {
    **{
        key: f"call set_{key}(...) on the Axes that it returns"
        for key in ("title", "xlabel", "ylabel")
    },
    "figsize": "make Axes with plt.subplots(figsize=...), and pass them as ax=",
    "show": "call plt.show() afterwards",
    "bins": "it chooses its own; to choose them, call ax.hist(values, bins=...)",
    **dict.fromkeys(("path", "file", "filename", "save"), "call .figure.savefig(path) on its Axes"),
}


def plot_function(function: F) -> F:
    """Marks a public plot, so that a wrong call of it is explained."""
    return with_numpy_defaults(explain_wrong_calls(**_ADVICE)(function))


def axes_for(ax: "Axes | None", inches: tuple[float, float] | None = None) -> "Axes":
    """The user's Axes, or those of a new figure."""
    from matplotlib.axes import Axes

    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise ModelError(
            f"ax must be one matplotlib Axes, not {shown(ax)}; write fig, ax = plt.subplots()"
        )
    import matplotlib.pyplot as plt

    ax = plt.figure(figsize=inches, layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def legend_above(ax: "Axes", handles: "Sequence[Artist]", title: str | None = None) -> None:
    """At the right, in lines of about equal length."""
    lines = math.ceil(len(handles) / _MOST_LEGEND_COLUMNS)
    ax.legend(
        handles=handles,
        title=title,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=math.ceil(len(handles) / lines),
        frameon=False,
        fontsize="small",
        borderaxespad=0,
        alignment="right",
    )


def size_in_points(ax: "Axes") -> tuple[float, float]:
    return 72 * ax.bbox.width / ax.figure.dpi, 72 * ax.bbox.height / ax.figure.dpi


def rows_in_view(ax: "Axes") -> range:
    """The rows that show, where row n is one high and centred on y = n."""
    top, bottom = ax.get_ybound()
    return range(math.floor(top + 0.5), math.ceil(bottom + 0.5))


def label_stride(ax: "Axes", count: int) -> int:
    """Every how many of `count` rows there is room for a name."""
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties

    line = 1.35 * FontProperties(size=rcParams["ytick.labelsize"]).get_size_in_points()
    return math.ceil(count * line / size_in_points(ax)[1])


def tick_whole_numbers(ax: "Axes", axis: Literal["x", "y"]) -> None:
    from matplotlib.ticker import MaxNLocator

    locator = MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
    (ax.xaxis if axis == "x" else ax.yaxis).set_major_locator(locator)
