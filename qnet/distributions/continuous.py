"""The continuous families. All draw by inversion, so a larger uniform gives a larger value."""

import abc
import functools
import math
from typing import Any

import numpy as np

from qnet.calls import explain_wrong_calls
from qnet.distributions.base import Distribution, Sampler
from qnet.distributions.inverses import TABLES_KEPT, Inverse, SlowToInvert, SmoothInverse
from qnet.distributions.tabulated import shares
from qnet.errors import ModelError
from qnet.sizes import MOST_ERLANG_PHASES, MOST_PHASES
from qnet.values import (
    Floats,
    Number,
    Numbers,
    Whole,
    floats,
    positive,
    real,
    shown,
    whole,
    with_numpy_defaults,
)

_MOST_PHASES_SUMMED = 4  # beyond this, a table of the inverse is quicker
_WIDEST_RATIO = 1e100  # of a mean and a deviation; the formulas square it

_OF_THE_VALUES = dict.fromkeys(
    ("mu", "sigma", "meanlog", "sdlog", "s", "shape", "scale", "alpha", "beta"),
    "write mean= and sd=, which are those of the values themselves; "
    "for other parameters, give a scipy.stats distribution",
)
_SD = dict.fromkeys(("sigma", "std", "stdev", "stddev"), "write sd=")
_ENDS = {"min": "write low=", "max": "write high=", "a": "write low=", "b": "write high="}


def _unit_exponential(u: Floats) -> Floats:
    return -np.log(1.0 - u)


@functools.cache
def _special() -> Any:
    import scipy.special

    return scipy.special


def _unit_normal(u: Floats) -> Floats:
    return np.asarray(_special().ndtri(u))


def _unit_gamma(shape: float, u: Floats) -> Floats:
    return np.asarray(_special().gammaincinv(shape, u))


@functools.lru_cache(maxsize=TABLES_KEPT)
def _unit_gamma_table(shape: float) -> Inverse:
    return SmoothInverse(functools.partial(_unit_gamma, shape))


@explain_wrong_calls(scale="write mean=", **dict.fromkeys(("lam", "lambd", "mu"), "write rate="))
class Exponential(Distribution):
    """Memoryless times, given by their `mean` or by their `rate`, which is 1 / mean."""

    rate: float

    def __init__(
        self, *unnamed: Number, mean: Number | None = None, rate: Number | None = None
    ) -> None:
        if unnamed:
            raise TypeError(
                f"Exponential({unnamed[0]}) is ambiguous; "
                f"write Exponential(mean={unnamed[0]}) or Exponential(rate={unnamed[0]})"
            )
        if (mean is None) == (rate is None):
            raise ModelError("Exponential takes exactly one of mean= and rate=")
        if rate is None:
            scale = positive("Exponential: mean", mean)
            self._set(rate=1 / scale)
            self._typed_as(mean=mean)
        else:
            self._set(rate=positive("Exponential: rate", rate))
            scale = 1 / self.rate
            self._typed_as(rate=rate)
        self._set(mean=scale, variance=scale * scale)

    def _quantile(self, u: Floats) -> Floats:
        values = 1.0 - u
        np.log(values, out=values)
        values *= -self.mean
        return values


@explain_wrong_calls(**_ENDS)
class Uniform(Distribution):
    """Every value from `low` to `high` is as likely as any other."""

    low: float
    high: float

    def __init__(self, low: Number, high: Number) -> None:
        a, b = real("Uniform: low", low), real("Uniform: high", high)
        if a > b:
            raise ModelError(f"Uniform needs low <= high, not low={low}, high={high}")
        self._set(low=a, high=b, _lowest=a, mean=(a + b) / 2, variance=(b - a) * (b - a) / 12)
        self._typed_as(low, high)

    def _quantile(self, u: Floats) -> Floats:
        return self.low + (self.high - self.low) * u


@explain_wrong_calls(**_ENDS)
class Triangular(Distribution):
    """Values from `low` to `high`, most likely near `mode`."""

    low: float
    mode: float
    high: float

    def __init__(self, low: Number, mode: Number, high: Number) -> None:
        a, b = real("Triangular: low", low), real("Triangular: high", high)
        c = real("Triangular: mode", mode)
        if not a <= c <= b:
            raise ModelError(
                f"Triangular needs low <= mode <= high, not low={low}, mode={mode}, high={high}"
            )
        variance = ((b - a) * (b - a) - (c - a) * (b - c)) / 18
        self._set(low=a, mode=c, high=b, _lowest=a, mean=(a + b + c) / 3, variance=variance)
        self._typed_as(low, mode, high)

    def _quantile(self, u: Floats) -> Floats:
        width, rise = self.high - self.low, self.mode - self.low
        rising = self.low + np.sqrt(u * (width * rise))
        falling = self.high - np.sqrt((1.0 - u) * (width * (width - rise)))
        return np.where(u * width < rise, rising, falling)


class _GammaShaped(SlowToInvert):
    @property
    @abc.abstractmethod
    def _shape(self) -> float: ...

    @with_numpy_defaults
    def _quantile(self, u: Floats) -> Floats:
        return self.mean / self._shape * _unit_gamma(self._shape, u)

    def _tabulate(self) -> Inverse:
        scale, table = self.mean / self._shape, _unit_gamma_table(self._shape)
        return lambda u: scale * table(u)


@explain_wrong_calls(rate="write mean=, which is k / rate")
class Erlang(_GammaShaped):
    """The sum of `k` equal exponential phases; `mean` is that of the whole sum."""

    k: int

    def __init__(self, k: Whole, *, mean: Number) -> None:
        phases, total = whole("Erlang: k", k, minimum=1), positive("Erlang: mean", mean)
        if phases > MOST_ERLANG_PHASES:
            raise ModelError(
                f"Erlang: k can be at most {MOST_ERLANG_PHASES:,}, not {shown(phases)}; "
                "for a constant time, write the number"
            )
        self._set(k=phases, mean=total, variance=total * total / phases)
        self._typed_as(phases, mean=mean)

    @property
    def _shape(self) -> float:
        return self.k

    def _sampler(self, uniforms: Sampler) -> Sampler:
        if self.k > _MOST_PHASES_SUMMED:
            return super()._sampler(uniforms)

        def sum_of_phases(n: int) -> Floats:
            phases = _unit_exponential(uniforms(n * self.k)).reshape(n, self.k)
            return np.asarray(self.mean / self.k * sum(phases.T))

        return sum_of_phases


@explain_wrong_calls(**(_SD | _OF_THE_VALUES))
class _ByMeanAndSd(Distribution):
    sd: float

    def __init__(self, *, mean: Number, sd: Number) -> None:
        family = type(self).__name__
        centre = positive(f"{family}: mean", mean)
        if real(f"{family}: sd", sd, minimum=0) <= centre / _WIDEST_RATIO:
            raise ModelError(
                f"{family}: sd must be above 0, not {shown(sd)}; for a constant, write the number"
            )
        spread = float(sd)
        if spread > centre * _WIDEST_RATIO:
            raise ModelError(f"{family}: sd {shown(sd)} is too far above the mean to compute with")
        self._set(mean=centre, sd=spread, variance=spread * spread)
        self._typed_as(mean=mean, sd=sd)


class Gamma(_ByMeanAndSd, _GammaShaped):
    """Positive, skewed values with the given `mean` and standard deviation `sd`."""

    @property
    def _shape(self) -> float:
        return (self.mean / self.sd) ** 2


class Lognormal(_ByMeanAndSd):
    """Values whose logarithm is normal; `mean` and `sd` are those of the values themselves."""

    @with_numpy_defaults
    def _quantile(self, u: Floats) -> Floats:
        log_variance = math.log1p((self.sd / self.mean) ** 2)
        return self.mean * np.exp(math.sqrt(log_variance) * _unit_normal(u) - log_variance / 2)


@explain_wrong_calls(mu="write mean=", loc="write mean=", scale="write sd=", **_SD)
class Normal(Distribution):
    """The bell curve. Used as a duration, it is conditioned on being positive."""

    sd: float

    def __init__(self, mean: Number, sd: Number) -> None:
        centre, spread = real("Normal: mean", mean), real("Normal: sd", sd, minimum=0)
        lowest = -math.inf if spread else centre
        self._set(mean=centre, sd=spread, variance=spread * spread, _lowest=lowest)
        self._typed_as(mean, sd)

    def _quantile(self, u: Floats) -> Floats:
        return self.mean + self.sd * _unit_normal(u)


class PositiveNormal(Distribution):
    """A normal distribution given that it is positive; `kept` is the share that is."""

    normal: Normal
    kept: float

    def __init__(self, normal: Normal) -> None:
        z = normal.mean / normal.sd
        kept = math.erfc(-z / math.sqrt(2)) / 2
        if kept < 1e-12:
            raise ModelError(f"{normal!r} is almost never positive")
        shift = math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / kept
        self._set(normal=normal, kept=kept, mean=normal.mean + normal.sd * shift)
        self._set(variance=normal.variance * (1 - shift * (z + shift)))
        self._typed_as(normal)

    def _quantile(self, u: Floats) -> Floats:
        values = _unit_normal((1.0 - u) * self.kept)
        values *= -self.normal.sd
        values += self.normal.mean
        return np.abs(values, out=values)  # rounding can land just below 0


@explain_wrong_calls()
class Weibull(Distribution):
    """Lifetimes whose hazard rises (`shape` above 1) or falls (below 1) with age."""

    shape: float
    scale: float

    def __init__(self, shape: Number, scale: Number) -> None:
        k, size = positive("Weibull: shape", shape), positive("Weibull: scale", scale)
        try:
            first, second = math.gamma(1 + 1 / k), math.gamma(1 + 2 / k)
        except OverflowError:
            raise ModelError(f"Weibull: shape {shape} is too small to compute with") from None
        variance = size * size * (second - first * first)
        self._set(shape=k, scale=size, mean=size * first, variance=variance)
        self._typed_as(shape, scale)

    @with_numpy_defaults
    def _quantile(self, u: Floats) -> Floats:
        return self.scale * _unit_exponential(u) ** (1 / self.shape)


@explain_wrong_calls(rates="write means=, each 1 / rate")
class HyperExponential(SlowToInvert):
    """An exponential whose mean is one of `means`, picked in proportion to `weights`."""

    means: Floats
    weights: Floats

    @with_numpy_defaults
    def __init__(self, means: Numbers, weights: Numbers) -> None:
        scales = floats("HyperExponential: means", means)
        if len(scales) > MOST_PHASES:
            raise ModelError(
                f"HyperExponential can have at most {MOST_PHASES:,} means, not {len(scales):,}; "
                "for observed values, write Empirical(values)"
            )
        for index, scale in enumerate(scales):
            positive(f"HyperExponential: means[{index}]", scale)
        given = floats("HyperExponential: weights", weights, minimum=0)
        chances = shares("HyperExponential", given, len(scales))
        mean = float(chances @ scales)
        variance = 2 * float(chances @ scales**2) - mean * mean
        self._set(means=scales, weights=chances, mean=mean, variance=variance)
        self._typed_as(scales, given)

    @with_numpy_defaults
    def _quantile(self, u: Floats) -> Floats:
        # The log of the survival function is convex, so Newton's steps from 0 never overshoot.
        rates, goal, x = 1 / self.means, np.log(1.0 - u), np.zeros_like(u)
        unsettled = np.ones(len(u), dtype=bool)  # each stops by itself, whatever shares its block
        while unsettled.any():
            tails = self.weights[:, None] * np.exp(-rates[:, None] * x)
            survival = sum(tails)
            miss = np.log(survival) - goal
            x = x + unsettled * miss * survival / sum(rates[:, None] * tails)
            unsettled &= miss > 1e-11
        return np.asarray(np.maximum(x, 0.0))

    def _tabulate(self) -> Inverse:
        return _hyperexponential_table(self)


@functools.lru_cache(maxsize=TABLES_KEPT)
def _hyperexponential_table(distribution: HyperExponential) -> Inverse:
    # The inverse bends sharply where one phase takes over from another.
    return SmoothInverse(distribution._quantile, pieces=512)
