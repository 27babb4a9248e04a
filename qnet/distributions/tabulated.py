"""Distributions made of listed values."""

import math
from collections.abc import Mapping

import numpy as np

from qnet.calls import explain_wrong_calls
from qnet.distributions.base import Distribution, Sampler
from qnet.errors import ModelError
from qnet.values import Floats, Number, Numbers, flag, floats, real, shown, with_numpy_defaults

_MOST_BOUNDS_COUNTED = 12  # up to here, comparing with each is quicker than a binary search


@with_numpy_defaults
def shares(family: str, weights: Floats, count: int) -> Floats:
    """Weights for `count` values, scaled to sum to 1."""
    if len(weights) != count:
        raise ModelError(f"{family} needs one weight per value, not {len(weights)} for {count}")
    total = weights.sum()
    if not 0 < total < math.inf:
        raise ModelError(f"{family}: the weights must have a finite sum above 0, not {total:g}")
    return floats("weights", weights / total)


def _some(label: str, values: Numbers) -> Floats:
    array = floats(label, values)
    if not array.size:
        raise ModelError(f"{label} is empty; give at least one value")
    return array


class _Listed(Distribution):
    def _describe(self, values: Floats, weights: Floats | None = None) -> None:
        if not values.size:
            self._set(mean=math.nan, variance=math.nan)
            return
        with np.errstate(all="ignore"):  # a value may be infinite
            mean = np.average(values, weights=weights)
            variance = np.average((values - mean) ** 2, weights=weights)
        self._set(mean=float(mean), variance=float(variance), _lowest=float(values.min()))


@explain_wrong_calls(**dict.fromkeys(("p", "probs", "probabilities"), "write weights="))
class Discrete(_Listed):
    """One of `values`, picked in proportion to `weights`, or all alike without them."""

    values: Floats
    weights: Floats
    _possible: Floats
    _bounds: Floats

    def __init__(self, values: Numbers, weights: Numbers | None = None) -> None:
        if isinstance(values, Mapping):
            raise ModelError(
                f"Discrete takes two lists, not {shown(values)}; write "
                f"Discrete({shown(list(values))}, {shown(list(values.values()))})"
            )
        numbers = _some("Discrete: values", values)
        if weights is None:
            given = np.ones(len(numbers))
            self._typed_as(numbers)
        else:
            given = floats("Discrete: weights", weights, minimum=0)
            self._typed_as(numbers, given)
        chances = shares("Discrete", given, len(numbers))
        rising = np.argsort(numbers, kind="stable")
        rising = rising[chances[rising] > 0]
        self._set(values=numbers, weights=chances, _possible=numbers[rising])
        # With no last bound, rounding in the sum cannot push a draw past the last value.
        self._set(_bounds=np.cumsum(chances[rising])[:-1])
        self._describe(self._possible, chances[rising])

    def _quantile(self, u: Floats) -> Floats:
        if len(self._bounds) > _MOST_BOUNDS_COUNTED:
            return self._possible.take(self._bounds.searchsorted(u))
        passed = np.zeros(len(u), dtype=np.int8)
        for bound in self._bounds.tolist():
            passed += (u > bound).view(np.int8)
        return self._possible.take(passed)


@explain_wrong_calls()
class Empirical(_Listed):
    """The observations in `sample`, drawn at random with replacement."""

    sample: Floats
    _sorted: Floats

    def __init__(self, sample: Numbers) -> None:
        values = _some("Empirical: sample", sample)
        self._set(sample=values, _sorted=np.sort(values))
        self._describe(values)
        self._typed_as(values)

    def _quantile(self, u: Floats) -> Floats:
        return self._sorted.take((u * len(self._sorted)).astype(np.intp), mode="clip")


@explain_wrong_calls()
class Trace(_Listed):
    """`values` replayed in order, from the first, in every replication.

    With `repeat`, the first value follows the last, so that the trace never runs out.
    """

    values: Floats
    repeat: bool
    _independent = False

    def __init__(self, values: Numbers, *, repeat: bool = False) -> None:
        repeats = flag("Trace: repeat", repeat)
        listed = (_some if repeats else floats)("Trace: values", values)
        self._set(values=listed, repeat=repeats, _runs_out=not repeats)
        self._describe(listed)
        self._typed_as(listed, **({"repeat": True} if repeats else {}))

    def _part(self, start: int, n: int) -> Floats:
        if self.repeat:
            return self.values[np.arange(start, start + n) % len(self.values)]
        return self.values[start : start + n]

    def _quantile(self, u: Floats) -> Floats:
        raise TypeError("a Trace is replayed, not inverted")

    def _sampler(self, uniforms: Sampler) -> Sampler:
        position = 0

        def replay(n: int) -> Floats:
            nonlocal position
            position += n
            return self._part(position - n, n)

        return replay


class Constant(Distribution):
    """A plain number where a distribution is taken."""

    def __init__(self, value: Number) -> None:
        number = real("a constant", value, infinite=True)
        self._set(mean=number, variance=0.0, _lowest=number)
        self._typed_as(value)

    def _quantile(self, u: Floats) -> Floats:
        return np.full(len(u), self.mean)

    def _sampler(self, uniforms: Sampler) -> Sampler:
        return lambda n: np.full(n, self.mean)

    def __repr__(self) -> str:
        return repr(self._args[0])
