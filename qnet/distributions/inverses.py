"""Tables that stand in for an inverse distribution function that is slow to compute.

A table is complete when made, and leaves to the exact inverse every `u` that it does not cover.
So a value depends on its `u` alone, and the far tails are the exact ones.
"""

import abc
import functools
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from qnet.distributions.base import Distribution, Sampler
from qnet.values import Floats, with_numpy_defaults

Inverse: TypeAlias = Callable[[Floats], Floats]

TABLES_KEPT = 256  # by each cache of them

_REACH = 8.0  # in log odds, which leaves one draw in 3,000 to each tail
_LOWEST_COVERED = 1 / (1 + np.exp(_REACH))
_DEGREE = 6
# Chebyshev's points. They include both ends of a piece, so neighbouring pieces meet.
_NODES = (1 - np.cos(np.linspace(0, np.pi, _DEGREE + 1))) / 2
_PROBES = np.array([0.15, 0.62])  # between nodes, where the error peaks
_RELATIVE_ERROR = 5e-11
_ERROR_OVER_RISE = 1e-7  # keeps a nearly flat piece rising
_ROUNDING = 1e-15
_MOST_STEPS = 1024


class SlowToInvert(Distribution):
    """Its streams draw from a table, made at their first draw.

    `_quantile` stays exact, since `sim.draw` may use a distribution only once.
    """

    @abc.abstractmethod
    def _tabulate(self) -> Inverse:
        """A quicker `_quantile`."""

    @functools.cached_property
    @with_numpy_defaults
    def _table(self) -> Inverse:
        return self._tabulate()

    def _sampler(self, uniforms: Sampler) -> Sampler:
        return lambda n: self._table(uniforms(n))


class SmoothInverse:
    """Polynomials for the log of the value, on equal `pieces` of the log odds of `u`.

    Each piece is tested against `exact`. One that fails, at a kink or where values are not
    positive, is left uncovered.
    """

    def __init__(self, exact: Inverse, pieces: int = 64) -> None:
        self._exact = exact
        self._pieces_per_unit = pieces / (2 * _REACH)
        self._middle = pieces // 2 + 1
        # A column per piece, and one for each tail. NaN marks what is not covered.
        self._table = np.full((_DEGREE + 1, pieces + 2), np.nan)

        positions = np.arange(-pieces // 2, pieces // 2)[:, None] + [*_NODES[:-1], *_PROBES]
        u = 1 / (1 + np.exp(-np.append(positions, pieces // 2) / self._pieces_per_unit))
        known = exact(u)
        knots, inside = known[:: positions.shape[1]], known[:-1].reshape(positions.shape).T
        with np.errstate(all="ignore"):
            rises = np.log(np.vstack([inside[1:_DEGREE], knots[1:]]) / knots[:-1])
            rises[:, ~(np.isfinite(rises).all(axis=0) & (knots[:-1] > 0))] = 0
            powers = _NODES[1:, None] ** np.arange(_DEGREE, 0, -1)
            self._table[:, 1:-1] = np.vstack([np.linalg.solve(powers, rises), knots[:-1]])
            fitted = self._interpolated(u[:-1]).reshape(positions.shape).T
            errors = np.abs(fitted / inside - 1)[_DEGREE:].max(axis=0) + _ROUNDING
        sound = errors < np.minimum(_RELATIVE_ERROR, _ERROR_OVER_RISE * rises[-1])
        self._table[:, 1:-1][:, ~sound] = np.nan

    def __call__(self, u: Floats) -> Floats:
        return _completed(self._interpolated(u), u, self._exact)

    def _interpolated(self, u: Floats) -> Floats:
        within = np.log(u / (1.0 - u))
        within *= self._pieces_per_unit
        piece = np.floor(within)
        within -= piece
        piece += self._middle
        columns = self._table.take(piece.astype(np.intp), axis=1, mode="clip")
        values: Floats = columns[0] * within
        for power in range(1, _DEGREE):
            values += columns[power]
            values *= within
        np.exp(values, out=values)
        values *= columns[_DEGREE]  # the value at the start of the piece
        return values


class SteppedInverse:
    """The distribution function `cdf` at consecutive whole numbers, searched for `u`."""

    def __init__(self, exact: Inverse, cdf: Callable[[Floats], Floats]) -> None:
        self._exact = exact
        counts = exact(np.array([_LOWEST_COVERED])) + np.arange(-1, _MOST_STEPS)
        bounds = cdf(counts)
        needed = int(bounds.searchsorted(1 - _LOWEST_COVERED)) + 1
        self._bounds = bounds[:needed]
        self._values = np.array([np.nan, *counts[1:needed], np.nan])

    def __call__(self, u: Floats) -> Floats:
        return _completed(self._values.take(self._bounds.searchsorted(u)), u, self._exact)


def _completed(values: Floats, u: Floats, exact: Inverse) -> Floats:
    (uncovered,) = np.isnan(values).nonzero()
    if len(uncovered):
        values[uncovered] = exact(u[uncovered])
    return values
