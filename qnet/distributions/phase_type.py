"""The time that a Markov chain takes to leave its phases."""

import functools
import math
from collections.abc import Iterable

import numpy as np

from qnet.calls import explain_wrong_calls
from qnet.distributions import phases
from qnet.distributions.inverses import TABLES_KEPT, Inverse, SlowToInvert, SmoothInverse
from qnet.errors import ModelError
from qnet.values import Floats, Numbers, floats, with_numpy_defaults

_ROUNDING = 1e-14  # a row's sum this small beside its diagonal is meant as 0
_SHORTEST_STEP = 2.0**-30  # in mean stays of the quickest phase
_SMALLEST_TAIL = 2.0**-53  # of a uniform


@explain_wrong_calls(S="write T=")
class PhaseType(SlowToInvert):
    """The time until a chain leaves its phases, if it starts in phase i with chance `alpha[i]`.

    `T[i][j]` is the rate from phase i to phase j, and `-T[i][i]` the whole rate of leaving phase i.
    If `alpha` adds up to less than 1, the rest is the chance of a time of 0.
    """

    alpha: Floats
    T: Floats
    _chance_of_zero: float
    _start: Floats  # given that the time is not 0
    _moves: Floats
    _exits: Floats

    def __init__(self, alpha: Numbers, T: Iterable[Numbers]) -> None:
        chances = floats("PhaseType: alpha", alpha, minimum=0)
        matrix = phases.square_matrix("PhaseType: T", T)
        total = _total_chance(chances, len(matrix))
        moves = phases.moves_of("PhaseType: T", matrix)
        with np.errstate(all="ignore"):  # `moments` refuses what overflows
            exits, start = _exit_rates(matrix, moves), chances / chances.sum()
            self._set(**phases.moments("PhaseType", total * start, phases.mean_stays(moves, exits)))
        self._set(alpha=chances, T=matrix, _moves=moves, _exits=exits)
        self._set(_start=start, _chance_of_zero=1 - total)
        self._typed_as(chances, matrix)

    @functools.cached_property
    def _exact(self) -> Inverse:
        return _ExitTimes(self._start, self._moves, self._exits)

    @with_numpy_defaults
    def _quantile(self, u: Floats) -> Floats:
        return self._with_zeros(self._exact, u)

    def _tabulate(self) -> Inverse:
        return functools.partial(self._with_zeros, _table_above_zero(self))

    def _with_zeros(self, above_zero: Inverse, u: Floats) -> Floats:
        zero = self._chance_of_zero
        if not zero:
            return above_zero(u)
        values, above = np.zeros(len(u)), u > zero
        values[above] = above_zero(np.minimum((u[above] - zero) / (1 - zero), 1 - _SMALLEST_TAIL))
        return values


@functools.lru_cache(maxsize=TABLES_KEPT)
def _table_above_zero(distribution: PhaseType) -> Inverse:
    # The inverse bends sharply where one phase takes over from another.
    return SmoothInverse(distribution._exact, pieces=512)


def _total_chance(alpha: Floats, size: int) -> float:
    if len(alpha) != size:
        raise ModelError(
            f"PhaseType: alpha needs one chance for each row of T, not {len(alpha)} for {size}"
        )
    total = sum(alpha.tolist())
    if not 0 < total <= 1 + phases.SUM_TOLERANCE:
        raise ModelError(
            "PhaseType: alpha holds the chances of starting in each phase, so its sum must be "
            f"above 0 and at most 1, not {total:.12g}"
        )
    return 1.0 if total >= 1 - phases.SUM_TOLERANCE else float(total)


def _exit_rates(matrix: Floats, moves: Floats) -> Floats:
    sums, leaving = phases.row_sums(matrix), -matrix.diagonal()
    for row in np.flatnonzero(sums > phases.SUM_TOLERANCE * leaving)[:1]:
        raise ModelError(
            f"PhaseType: row {row} of T adds up to {sums[row]:g}, but the most is 0; "
            f"make T[{row}][{row}] {-moves[row].sum():.12g} or less"
        )
    exits = np.where(-sums > _ROUNDING * leaving, -sums, 0.0)
    for row in np.flatnonzero(~(phases.reachable(moves) @ (exits > 0)))[:1]:
        raise ModelError(
            f"PhaseType: from phase {row} the time never ends, since every row of T that it can "
            "reach adds up to 0; give one of them a sum below 0"
        )
    return exits


class _ExitTimes:
    """The exact inverse: a binary search in time, which carries the chance of each phase along.

    It keeps exp(Q t) for steps t that double, where Q is T with one more phase for having left.
    """

    def __init__(self, start: Floats, moves: Floats, exits: Floats) -> None:
        self._start = np.append(start, 0.0)
        rates = np.vstack([np.column_stack([moves, exits]), np.zeros(len(self._start))])
        leaving = rates.sum(axis=1)
        self._shortest = _SHORTEST_STEP / float(leaving.max())
        change = (rates - np.diag(leaving)) * self._shortest
        chances = np.eye(len(rates)) + change + change @ change / 2
        self._steps = [chances]
        while (start @ chances[:-1, :-1]).sum() >= _SMALLEST_TAIL:
            chances = chances @ chances
            chances /= chances.sum(axis=1, keepdims=True)  # or rounding would double each time
            self._steps.append(chances)

    def __call__(self, u: Floats) -> Floats:
        # Each half counts from its own end, so that both tails keep their digits.
        upper = u > 0.5
        goal = np.where(upper, u - 1, u)
        counted = np.zeros((len(u), len(self._start)))
        counted[upper, :-1], counted[~upper, -1] = -1, 1
        now, times = np.tile(self._start, (len(u), 1)), np.zeros(len(u))
        for power in reversed(range(len(self._steps))):
            # Unlike `@`, einsum rounds a row in the same way however many rows there are.
            later = np.einsum("ni,ij->nj", now, self._steps[power])
            fits = np.einsum("ni,ni->n", later, counted) < goal
            now = np.where(fits[:, None], later, now)
            times += fits * math.ldexp(self._shortest, power)
        missing = goal - np.einsum("ni,ni->n", now, counted)
        gain = (now[:, :-1] * self._steps[0][:-1, -1]).sum(axis=1)
        share = np.divide(missing, gain, out=np.ones(len(u)), where=gain > missing)
        return np.asarray(times + self._shortest * share)
