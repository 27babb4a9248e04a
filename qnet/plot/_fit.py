"""A sample's histogram under the densities fitted to it."""

from typing import TYPE_CHECKING

import numpy as np

from qnet.data import fitting
from qnet.distributions.base import Distribution
from qnet.errors import DataError
from qnet.plot._axes import LITERAL, axes_for, plot_function
from qnet.plot._bins import real_bins, stepped_bins
from qnet.plot._wording import shortened
from qnet.values import Floats, Numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = ("-", "--", ":")  # one for each of the best families


@plot_function
def fit(fitted: fitting.Fit | Numbers, *, ax: "Axes | None" = None) -> "Axes":
    """Draw a sample's histogram, and the densities of the three families that fit it best.

    `fitted` is what `qnet.fit` gave, or a sample to fit.
    """
    if isinstance(fitted, Distribution) or "delta_aic" in getattr(fitted, "columns", ()):
        raise DataError(
            "plot.fit draws the sample too, so pass all that qnet.fit gave, not its .best or .table"
        )
    found = fitted if isinstance(fitted, fitting.Fit) else fitting.fit(fitted)
    sample = found._sample
    edges = _bins(sample, found._step)
    ax = axes_for(ax)
    heights, _ = np.histogram(sample, edges, density=True)
    ax.stairs(heights, edges, fill=True, color="0.82", label=f"{len(sample):,} observed")
    x = np.linspace(edges[0], edges[-1], 401)[1:]
    top = heights.max()
    for curve, style, row in zip(found._curves, _STYLES, found.table.itertuples(), strict=False):
        density = curve.at("pdf", x)
        label = f"{row.Index}: mean {row.mean:.4g}, sd {row.sd:.4g}, distance {row.distance:.2g}"
        ax.plot(x, density, style, linewidth=2.2 if style == "-" else 1.4, label=label)
        top = max(top, min(density.max(), 1.5 * heights.max()))  # it may be infinite at 0
    if not found._curves:  # a lone bar would fill the Axes
        ax.set_xlim(5 * edges[0] - 4 * edges[-1], 5 * edges[-1] - 4 * edges[0])
    ax.set_ylim(0, 1.45 * top)  # room for the legend
    ax.set_xlabel("value" if found._name is None else shortened(found._name, 60), **LITERAL)
    ax.set_ylabel("density")
    ax.legend(frameon=False, fontsize="small", loc="upper right")
    return ax


def _bins(sample: Floats, step: float) -> Floats:
    if not step:
        return real_bins(sample) if sample.any() else np.array([-0.5, 0.5])
    edges = stepped_bins(sample, step)
    return np.asarray(np.maximum(edges, 0) if sample.min() >= 0 else edges)
