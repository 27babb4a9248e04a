"""Alternatives side by side, by how far each is from the best."""

import math
from typing import TYPE_CHECKING

import numpy as np

from qnet.errors import ModelError
from qnet.plot._axes import LITERAL, axes_for, plot_function
from qnet.plot._results import means_and_ends
from qnet.plot._wording import estimated, shortened
from qnet.results.comparison import Comparison
from qnet.values import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = {"best": ("D", "C2"), "contender": ("o", "C0"), "worse": ("s", "0.5")}


@plot_function
def comparison(comparison: Comparison, *, ax: "Axes | None" = None) -> "Axes":
    """Draw each alternative's mean, with the interval of its paired difference from the best.

    So a bar that reaches the best's line marks a contender. The alternatives' own intervals, which
    may overlap although the difference is clear, are written at the right with the verdicts.
    """
    if not isinstance(comparison, Comparison):
        raise ModelError(f"comparison must be what qnet.compare returns, not {shown(comparison)}")
    estimates, best, verdicts = comparison.estimates, comparison.best, comparison._verdicts()
    ax = axes_for(ax, (7.6, min(1.7 + 0.32 * len(estimates), 14)))
    if math.isfinite(estimates[best]):
        ax.axvline(estimates[best], color=_STYLES["best"][1], linewidth=0.8, linestyle="--")
    for verdict, (marker, colour) in _STYLES.items():
        rows = {
            row: name
            for row, name in enumerate(estimates)
            if verdicts[name] == verdict and math.isfinite(estimates[name])
        }
        if rows:
            gaps, lows, highs = means_and_ends(
                [comparison.difference(n, best) for n in rows.values()]
            )
            ax.errorbar(
                [float(estimates[name]) for name in rows.values()],
                list(rows),
                xerr=None if verdict == "best" else np.fmax([gaps - lows, highs - gaps], 0),
                fmt=marker,
                color=colour,
                capsize=3,
                label=verdict,
            )
    # Verdicts stand beside their rows, since a legend's markers would pass for further means.
    for row, (name, estimate) in enumerate(estimates.items()):
        note = f"{estimated(estimate)}, {verdicts[name]}"
        ax.text(1.02, row, note, transform=ax.get_yaxis_transform(), va="center")
    ax.set_yticks(range(len(estimates)), [shortened(name, 30) for name in estimates], **LITERAL)
    ax.set_ylim(len(estimates) - 0.5, -0.5)
    level = f"{100 * estimates[best].confidence:g}%"
    ax.set_xlabel(f"mean, with {level} intervals of the difference from the best")
    return ax
