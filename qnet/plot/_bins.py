"""The edges of a histogram's bins."""

import math

import numpy as np

from qnet.values import Floats

_MOST_BINS = 60
_ALWAYS_A_BIN_EACH = 30  # values that span no more steps than this are not grouped
_FEWEST_TO_SHOW_A_STEP = 10


def real_bins(values: Floats) -> Floats:
    low, high = float(values.min()), float(values.max())
    if math.isclose(low, high, rel_tol=1e-12):  # constant, but for rounding
        return np.array([low - 0.05 * abs(low), high + 0.05 * abs(high)])
    return np.linspace(low, high, _bin_count(values) + 1)


def stepped_bins(values: Floats, step: float) -> Floats:
    """Each bin holds equally many steps, or the bars would show false peaks and dips."""
    span = round(float(np.ptp(values)) / step) + 1
    width = 1 if span <= _ALWAYS_A_BIN_EACH else math.ceil(span / _bin_count(values))
    return float(values.min()) + step * (width * np.arange(math.ceil(span / width) + 1.0) - 0.5)


def spacing(values: Floats) -> float:
    """The step of the evenly spaced points on which all values lie; 0 if there are none."""
    gaps = np.diff(np.unique(values))
    gaps = gaps[gaps > 1e-9 * np.abs(values).max()]
    if len(gaps) < _FEWEST_TO_SHOW_A_STEP:
        return 0.0
    steps = gaps / gaps.min()
    return float(gaps.min()) if np.abs(steps - np.round(steps)).max() < 1e-4 else 0.0


def _bin_count(values: Floats) -> int:
    """The finer of Sturges' and Freedman-Diaconis' rules; capped, or one outlier asks millions."""
    low, high = np.percentile(values, [25, 75])
    width = 2 * float(high - low) / math.cbrt(len(values))
    by_spread = float(np.ptp(values)) / width if width > 0 else 0
    return math.ceil(min(max(math.log2(len(values)) + 1, by_spread), _MOST_BINS))
