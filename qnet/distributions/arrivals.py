"""The moments of a Poisson process whose rate changes in steps."""

import math
from collections.abc import Sequence

import numpy as np

from qnet.checks import Floats
from qnet.distributions.base import Distribution, Sampler

_JUST_BELOW_ONE = 1 - 2.0**-52


class SteppedArrivals(Distribution):
    """Maps a process of rate 1 through the inverse of the cumulative rate, which is exact."""

    _starts: Floats
    _ends: Floats
    _rates: Floats
    _expected_before: Floats
    _expected: float
    _period: float | None

    def __init__(
        self, times: Sequence[float], rates: Sequence[float], period: float | None
    ) -> None:
        ends = np.array([*times[1:], math.inf if period is None else period])
        open_steps = np.array(rates) > 0
        starts, levels = np.array(times)[open_steps], np.array(rates)[open_steps]
        cumulative = np.cumsum([0, *((ends[open_steps] - starts) * levels)])
        self._set(_starts=starts, _rates=levels, _ends=ends[open_steps], _period=period)
        self._set(_expected_before=cumulative[:-1], _expected=float(cumulative[-1]))
        self._set(mean=math.nan, variance=math.nan)
        self._typed_as(tuple(times), tuple(rates), period)

    def _quantile(self, u: Floats) -> Floats:
        raise TypeError("moments depend on those before, so they cannot be drawn singly")

    def _sampler(self, uniforms: Sampler) -> Sampler:
        reached = 0.0

        def moments(n: int) -> Floats:
            nonlocal reached
            gaps = -np.log(1.0 - uniforms(n))
            gaps[0] += reached
            counts = gaps.cumsum()
            reached = counts[-1]
            if self._period is None:
                return self._within_table(counts[: counts.searchsorted(self._expected)], 0.0)
            cycles, counts = np.divmod(counts, self._expected)
            return self._within_table(counts, cycles * self._period)

        return moments

    def _within_table(self, counts: Floats, offset: Floats | float) -> Floats:
        step = self._expected_before.searchsorted(counts, side="right") - 1
        times = (counts - self._expected_before.take(step)) / self._rates.take(step)
        times += self._starts.take(step)
        # Rounding must not carry an arrival into the next step, which may be closed.
        return np.minimum(offset + times, (offset + self._ends.take(step)) * _JUST_BELOW_ONE)
