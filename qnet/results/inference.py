"""The arithmetic behind standard errors, antithetic pairs, control variates and quantiles."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from qnet.values import Floats


def pair_means(values: Floats) -> Floats:
    """The mean of each two neighbours. They average to the mean of all that is not NaN."""
    pairs = values.reshape(-1, 2)
    counts = (~np.isnan(pairs)).sum(axis=1)
    with np.errstate(invalid="ignore"):
        sums, counts = np.nansum(pairs, axis=1)[counts > 0], counts[counts > 0]
        if (counts == 2).all():
            return np.asarray(sums / 2)
        # A pair with one value weighs half, so the mean is a ratio; these are its linear terms.
        mean = sums.sum() / counts.sum()
        return np.asarray(mean + (sums - counts * mean) / counts.mean())


def control(y: Floats, x: Floats, known: float) -> tuple[float, float]:
    """The slope of `y` on `x`, and the standard error of the fitted line where x is `known`."""
    n, dx, dy = len(y), x - x.mean(), y - y.mean()
    spread = float(dx @ dx)
    if spread <= n * (1e-12 * float(np.abs(x).max())) ** 2:  # a constant explains nothing
        return 0.0, math.sqrt(float(dy @ dy) / (n - 1) / n)
    slope = float(dx @ dy) / spread
    residuals = dy - slope * dx
    variance = float(residuals @ residuals) / (n - 2)
    return slope, math.sqrt(variance * (1 / n + (float(x.mean()) - known) ** 2 / spread))


def quantile(
    values: Floats, units: Callable[[Floats], Floats], q: float, confidence: float
) -> tuple[float, float, float]:
    """The quantile, and the two order statistics that hold the true one between them."""
    from scipy.stats import binom

    ordered = np.sort(values[~np.isnan(values)])
    n = len(ordered)
    if not n:
        return math.nan, math.nan, math.nan
    centre = float(ordered[max(math.ceil(n * q - 1e-9), 1) - 1])
    # Antithetic runs that tend to fall on the same side are worth fewer independent ones.
    below = np.where(np.isnan(values), math.nan, values <= centre)
    groups, variance = units(below), float(np.nanvar(below))
    worth = n
    if len(groups) < n and variance > 0 and groups.var() > 0:
        worth = min(n, max(round(len(groups) * variance / float(groups.var())), 1))
    tail = (1 - confidence) / 2
    low = math.floor(binom.ppf(tail, worth, q) * n / worth)
    high = math.ceil((binom.ppf(1 - tail, worth, q) + 1) * n / worth)
    padded = np.concatenate([[-math.inf], ordered, [math.inf]])
    return centre, float(padded[low]), float(padded[min(high, n + 1)])


def standard_errors(
    influences: Floats, defined: NDArray[np.bool_], paired: bool
) -> tuple[Floats, NDArray[np.intp]]:
    """For each row of runs' influences: the standard error, and how many runs or pairs count."""
    if paired:
        influences = influences[:, ::2] + influences[:, 1::2]
        defined = defined[:, ::2] | defined[:, 1::2]
    counts = defined.sum(axis=1)
    with np.errstate(all="ignore"):
        errors = np.sqrt(np.square(influences).sum(axis=1) * counts / (counts - 1))
    return np.where(counts > 1, errors, math.nan), counts
