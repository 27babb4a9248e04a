"""The Markovian arrival process, whose successive gaps are correlated."""

import functools
import math
from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from qnet.calls import explain_wrong_calls
from qnet.distributions import phases
from qnet.distributions.base import Distribution, Sampler
from qnet.errors import ModelError
from qnet.sizes import MOST_MOVES_PER_GAP
from qnet.values import Floats, Numbers, Whole, whole, with_numpy_defaults

_MOST_MOVES_AT_ONCE = 65_536


@explain_wrong_calls()
class MAP(Distribution):
    """The gaps of a Markovian arrival process, in order. `mean` and `variance` are those of one.

    `D1[i][j]` is the rate from phase i to phase j with an arrival, and `D0[i][j]` that without one.
    `-D0[i][i]` is the sum of all the other rates in row i of both.
    """

    D0: Floats
    D1: Floats
    _independent = False
    _start: Floats  # the long-run chance of each phase just after an arrival
    _stays: Floats
    _rates: Floats  # a row for each phase: its moves without an arrival, then those with one
    _moves_per_gap: float

    def __init__(self, D0: Iterable[Numbers], D1: Iterable[Numbers]) -> None:
        silent = phases.square_matrix("MAP: D0", D0)
        arriving = phases.square_matrix("MAP: D1", D1)
        moves = phases.moves_of("MAP: D0", silent)
        with np.errstate(all="ignore"):  # `moments` refuses what overflows
            _check_together(silent, arriving)
            rates = np.hstack([moves, arriving])
            arrivals = _time_shares(moves + arriving) @ arriving
            start, stays = arrivals / arrivals.sum(), phases.mean_stays(moves, arriving.sum(axis=1))
            self._set(**phases.moments("MAP", start, stays))
            moves_per_gap = float(start @ stays @ rates.sum(axis=1))
        if moves_per_gap > MOST_MOVES_PER_GAP:
            raise ModelError(
                f"MAP: its phase changes {moves_per_gap:,.0f} times for each arrival, and the most "
                f"is {MOST_MOVES_PER_GAP:,}; merge the phases between which it moves so quickly"
            )
        self._set(D0=silent, D1=arriving, _start=start, _stays=stays, _rates=rates)
        self._set(_moves_per_gap=moves_per_gap)
        self._typed_as(silent, arriving)

    @with_numpy_defaults
    def correlation(self, lag: Whole = 1) -> float:
        """The correlation between a gap and the one that comes `lag` gaps later."""
        apart = whole("correlation: lag", lag)
        if apart == 0:
            return 1.0
        return self._covariance(np.linalg.matrix_power(self._memory, apart)) / self.variance

    @property
    def _memory(self) -> Floats:
        """The chances of the phase at the next arrival, less those of the long run."""
        return self._stays @ self.D1 - self._start

    def _covariance(self, memory: Floats) -> float:
        return float(self._start @ self._stays @ memory @ self._stays.sum(axis=1))

    @functools.cached_property
    @with_numpy_defaults
    def _variance_in_sums(self) -> float:
        all_lags = self._memory @ np.linalg.pinv(np.eye(len(self.D0)) - self._memory)
        return self.variance + 2 * self._covariance(all_lags)

    def _quantile(self, u: Floats) -> Floats:
        raise TypeError("a MAP is followed from phase to phase, not inverted")

    def _sampler(self, uniforms: Sampler) -> Sampler:
        return _Gaps(self, uniforms)


def _check_together(silent: Floats, arriving: Floats) -> None:
    if len(silent) != len(arriving):
        raise ModelError(
            f"MAP: D0 and D1 need the same number of rows, not {len(silent)} and {len(arriving)}"
        )
    phases.require("MAP: D1", arriving, arriving >= 0, "0 or more, since it is a rate")
    if not arriving.any():
        raise ModelError("MAP: D1 is all 0, so nothing ever arrives; give it a rate above 0")
    sums, diagonal = phases.row_sums(silent, arriving), silent.diagonal()
    for row in np.flatnonzero(abs(sums) > phases.SUM_TOLERANCE * -diagonal)[:1]:
        raise ModelError(
            f"MAP: row {row} of D0 + D1 must add up to 0, not {sums[row]:g}; "
            f"with these rates, D0[{row}][{row}] is {diagonal[row] - sums[row]:.12g}"
        )
    for origin, target in np.argwhere(~phases.reachable(silent + arriving))[:1]:
        raise ModelError(
            f"MAP: phase {origin} never leads to phase {target} (D0 + D1 is reducible); "
            "add a rate that leads there, or leave out the phases that do not recur"
        )


def _time_shares(moves: Floats) -> Floats:
    """In proportion to the long-run time in each phase: that between two stays in phase 0."""
    return np.append(1.0, moves[0, 1:] @ phases.mean_stays(moves[1:, 1:], moves[1:, 0]))


def _bounds(weights: Floats) -> list[float]:
    """Where a uniform passes from one choice to the next. None with a weight of 0 is picked."""
    running = np.cumsum(weights)
    return list((running / running[-1]).tolist())


class _Gaps:
    """One path of the process. A uniform picks its first phase, and then each move takes two."""

    def __init__(self, process: MAP, uniforms: Sampler) -> None:
        self._process = process
        self._uniforms = uniforms
        # A move is a column of `_rates`. These two are indexed by the move that entered the phase.
        self._bounds = 2 * [_bounds(row) for row in process._rates]
        self._leaving = np.tile(process._rates.sum(axis=1), 2)
        self._last_move = bisect_left(_bounds(process._start), uniforms(1)[0])
        self._since_arrival = 0.0
        self._ready = np.empty(0)

    def __call__(self, n: int) -> Floats:
        parts, count = [self._ready], len(self._ready)
        while count < n:
            moves = math.ceil((n - count + 16) * self._process._moves_per_gap)
            parts.append(self._gaps_within(min(moves, _MOST_MOVES_AT_ONCE)))
            count += len(parts[-1])
        gaps = np.concatenate(parts)
        self._ready = gaps[n:]
        return gaps[:n]

    def _gaps_within(self, moves: int) -> Floats:
        u = self._uniforms(2 * moves)
        bounds, move = self._bounds, self._last_move
        listed = [move] + [move := bisect_left(bounds[move], each) for each in u[1::2].tolist()]
        path = np.fromiter(listed, np.intp, moves + 1)
        stays = -np.log(1.0 - u[::2]) / self._leaving[path[:-1]]
        # bincount adds in order, so a gap is rounded alike wherever a block cuts it.
        stays[0] += self._since_arrival
        arrived = np.append(0, np.cumsum(path[1:] >= len(self._process.D0)))
        gaps = np.bincount(arrived[:-1], stays, minlength=arrived[-1] + 1)
        self._last_move, self._since_arrival = move, float(gaps[-1])
        return np.asarray(gaps[:-1], dtype=np.float64)
