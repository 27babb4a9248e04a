"""The mean and half-width of every column of a table at once, where `Estimate`s would be slow.

A row is a replication. The figures equal those of the `Estimate`s to the last bit.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from qnet.results.estimate import t_factor
from qnet.values import Floats


def means(table: Floats) -> Floats:
    found = np.full(table.shape[1], math.nan)
    for columns, known in _by_count(table, fewest=1):
        with np.errstate(invalid="ignore"):
            constant = (known == known[:, :1]).all(axis=1)
            found[columns] = np.where(constant, known[:, 0], known.mean(axis=1))
    return found


def half_widths(table: Floats, confidence: float) -> Floats:
    centres, found = means(table), np.full(table.shape[1], math.nan)
    for columns, known in _by_count(table, fewest=2):
        n = known.shape[1]
        with np.errstate(invalid="ignore"):
            sd = np.sqrt(np.square(known - centres[columns, None]).sum(axis=1) / (n - 1))
        found[columns] = t_factor(confidence, n - 1) * sd / math.sqrt(n)
    return found


def _by_count(table: Floats, fewest: int) -> Iterator[tuple[NDArray[np.bool_], Floats]]:
    """Each set of columns with equally many values that are not NaN, and those, a row each."""
    defined = ~np.isnan(table.T)
    counts = defined.sum(axis=1)
    for count in np.unique(counts[counts >= fewest]):
        columns = counts == count
        yield columns, table.T[columns][defined[columns]].reshape(-1, count)
