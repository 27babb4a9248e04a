"""How a sample is spread: its histogram and its empirical distribution function."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qnet.errors import ModelError
from qnet.plot._axes import LITERAL, axes_for, plot_function, tick_whole_numbers
from qnet.plot._bins import real_bins, spacing, stepped_bins
from qnet.plot._wording import shortened
from qnet.results.estimate import Estimate
from qnet.values import Floats, Numbers, as_float, is_series, items, shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Sample(NamedTuple):
    values: Floats
    name: str
    unit: str  # what one value stands for
    left_out: str


@plot_function
def histogram(x: Estimate | Numbers, *, ax: "Axes | None" = None) -> "Axes":
    """Draw a histogram of an Estimate's values, or of an array.

    Whole numbers get whole-number bins. NaN and infinite values are left out, with a note.
    """
    sample = _read(x)
    values = sample.values
    is_whole = bool((values == np.round(values)).all() and np.abs(values).max() < 1e12)
    ax = axes_for(ax)
    step = max(spacing(values), 1) if is_whole else spacing(values)
    edges = stepped_bins(values, step) if step else real_bins(values)
    ax.hist(values, edges.tolist(), alpha=0.75, edgecolor=ax.get_facecolor(), linewidth=0.6)
    if len(edges) == 2:  # a lone bar would fill the Axes
        ax.update_datalim([(3 * edges[0] - 2 * edges[1], 0), (3 * edges[1] - 2 * edges[0], 0)])
    if is_whole:
        tick_whole_numbers(ax, "x")
    tick_whole_numbers(ax, "y")
    _label(ax, sample, f"number of {sample.unit}")
    return ax


@plot_function
def ecdf(x: Estimate | Numbers, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the share of an Estimate's values, or of an array, at or below each value.

    NaN and infinite values are left out, with a note.
    """
    sample = _read(x)
    values, counts = np.unique(sample.values, return_counts=True)
    shares = np.cumsum(counts) / len(sample.values)
    ax = axes_for(ax)
    ax.step(np.r_[values[0], values], np.r_[0, shares], where="post")
    ax.set_ylim(0, 1.03)
    _label(ax, sample, f"share of {sample.unit} at or below")
    return ax


def _read(x: Any) -> _Sample:
    given = _as_floats(x.values if isinstance(x, Estimate) else x)
    values = given[np.isfinite(given)]
    unusable = {"NaN": np.isnan(given).sum(), "infinite": np.isinf(given).sum()}
    listed = " and ".join(f"{count:,} {kind}" for kind, count in unusable.items() if count)
    if not values.size:
        raise ModelError(f"nothing to plot: x {f'holds only {listed}' if listed else 'is empty'}")
    name = getattr(x, "name", None)
    return _Sample(
        values,
        name="value" if name is None else shortened(name, 60),
        unit="replications" if isinstance(x, Estimate) else "values",
        left_out=listed and f"{listed} of {len(given):,} left out",
    )


def _as_floats(x: Any) -> Floats:
    if not is_series(x) or getattr(x, "ndim", 1) != 1:
        raise ModelError(
            f"x must be an Estimate or a flat array of numbers, not {shown(x)}; "
            'give one figure, such as result["desk"].WQ, or one column, such as result.records.wait'
        )
    if isinstance(getattr(x, "dtype", None), np.dtype) and x.dtype.kind in "fiub":
        return np.asarray(np.ma.filled(x.astype(float), math.nan))
    return np.array(
        [_as_number(position, item) for position, item in enumerate(items("x", x))], dtype=float
    )


def _as_number(position: int, item: Any) -> float:
    number = float(item) if isinstance(item, bool | np.bool_) else as_float(item)
    if math.isnan(number):
        import pandas as pd

        if pd.isna(item) is not True:
            raise ModelError(f"x[{position}] must be a number, not {shown(item)}")
    return number


def _label(ax: "Axes", sample: _Sample, vertical: str) -> None:
    ax.set_xlabel(sample.name, **LITERAL)
    ax.set_ylabel(vertical)
    if sample.left_out:
        # An earlier sample on the same Axes keeps its note.
        notes = filter(None, [ax.get_title("right"), sample.left_out])
        ax.set_title("; ".join(notes), loc="right", fontsize="small", **LITERAL)
