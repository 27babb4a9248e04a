"""The families that `fit` tries, and their likelihoods."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from qnet.distributions import continuous
from qnet.distributions.base import Distribution
from qnet.values import Floats

_MOST_VALUES_SEARCHED = 2000  # the search for a maximum runs on a summary of more than these
_TAIL_KEPT = 200


class Curve(NamedTuple):
    """A weighted sum of scipy distributions, each with its arguments. Freezing them is slow."""

    parts: tuple[tuple[float, Any, tuple[float, ...]], ...]

    def at(self, function: str, x: Floats) -> Floats:
        return np.asarray(sum(w * getattr(law, function)(x, *args) for w, law, args in self.parts))

    def log_density(self, x: Floats) -> Floats:
        logs = [np.log(w) + law.logpdf(x, *args) for w, law, args in self.parts]
        return np.asarray(np.logaddexp.reduce(logs))


@dataclass(frozen=True)
class Observations:
    """Distinct values and their counts. Each stands for the cell from `lows` to `highs`.

    A rounded value's cell is what rounds to it. An exact value's has no width, except that a zero
    means "less than the rest": at 0 itself, densities vanish or are infinite.
    """

    values: Floats
    counts: Floats
    lows: Floats
    highs: Floats

    @property
    def exact(self) -> bool:
        return bool((self.lows == self.highs).all())

    def log_likelihood(self, curve: Curve) -> float:
        wide = self.highs > self.lows
        logs = np.full(len(wide), -np.inf)
        if wide.any():
            edges = np.array([self.lows[wide], self.highs[wide]])
            below, above = curve.at("cdf", edges), curve.at("sf", edges)
            logs[wide] = np.log(np.where(below[0] < 0.5, below[1] - below[0], above[0] - above[1]))
        if (rest := ~(logs > -np.inf)).any():  # exact values, and cells too far out in a tail
            widths = np.where(wide, self.highs - self.lows, 1)[rest]
            logs[rest] = curve.log_density((self.lows + self.highs)[rest] / 2) + np.log(widths)
        total = float(self.counts @ logs)
        return total if math.isfinite(total) else -math.inf

    def distance(self, curve: Curve) -> float:
        """The largest gap between the sample's distribution function and the curve's."""
        shares = np.cumsum(np.r_[0, self.counts]) / self.counts.sum()
        below, up_to = curve.at("cdf", self.lows), curve.at("cdf", self.highs)
        return float(max(np.abs(shares[:-1] - below).max(), np.abs(shares[1:] - up_to).max()))

    def summary(self) -> "Observations":
        """Neighbours merged into their mean, but for the tails, which decide the bounds."""
        size = len(self.values)
        if size <= _MOST_VALUES_SEARCHED:
            return self
        middle = np.linspace(_TAIL_KEPT, size - _TAIL_KEPT, _MOST_VALUES_SEARCHED - 2 * _TAIL_KEPT)
        tails = np.arange(_TAIL_KEPT)
        starts = np.unique(np.r_[tails, middle.astype(int), size - 1 - tails])
        counts = np.add.reduceat(self.counts, starts)
        values, lows, highs = (
            np.add.reduceat(self.counts * each, starts) / counts
            for each in (self.values, self.lows, self.highs)
        )
        return Observations(values, counts, lows, highs)


class Candidate(NamedTuple):
    distribution: Distribution
    curve: Curve
    parameters: int


# From unconstrained parameters to the curve, and to a call that makes qnet's distribution.
_Form: TypeAlias = Callable[[Floats], tuple[Curve, Callable[[], Distribution]]]


def candidates(data: Observations) -> Iterator[Candidate]:
    """Each family that suits the data, at its maximum likelihood."""
    summary = data.summary()

    def best(form: _Form, guess: list[float], closed: bool = False) -> Iterator[Candidate]:
        """`closed` says that `guess` is already the maximum for exact values."""
        found = np.array(guess)
        if len(guess) > len(data.values) or not np.isfinite(found).all():
            return
        if not (closed and data.exact):
            found = _maximum(lambda point: summary.log_likelihood(form(point)[0]), found)
        curve, make = form(found)
        try:
            distribution = make()
        except (ValueError, OverflowError):  # the maximum lies where the family degenerates
            return
        if math.isfinite(distribution.variance):
            yield Candidate(distribution, curve, len(guess))

    for form, guess, closed in _any_sign(data):
        yield from best(form, guess, closed)
    if data.values[0] >= 0:
        for form, guess, closed in _positive(data):
            for candidate in best(form, guess, closed):
                yield candidate
                if isinstance(gamma := candidate.distribution, continuous.Gamma):
                    shape = gamma.mean**2 / gamma.variance
                    erlangs = [
                        erlang._replace(parameters=2)
                        for k in sorted({max(math.floor(shape), 2), max(math.ceil(shape), 2)})
                        for erlang in best(_erlang(k), [math.log(_moments(data)[0])], True)
                    ]
                    yield from sorted(erlangs, key=lambda e: data.log_likelihood(e.curve))[-1:]


def _maximum(likelihood: Callable[[Floats], float], guess: Floats) -> Floats:
    from scipy.optimize import minimize

    simplex = np.vstack([guess, guess + 0.1 * np.eye(len(guess))])
    options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-4, "maxfev": 400}
    found = minimize(lambda point: -likelihood(point), guess, method="Nelder-Mead", options=options)
    return np.asarray(found.x)


def _moments(
    data: Observations, of: Callable[[Floats], Floats] = np.asarray
) -> tuple[float, float]:
    values = of((data.lows + data.highs) / 2)
    mean = np.average(values, weights=data.counts)
    return float(mean), math.sqrt(np.average((values - mean) ** 2, weights=data.counts))


def _one(law: Any, *args: float) -> Curve:
    return Curve(((1.0, law, args),))


def _any_sign(data: Observations) -> list[tuple[_Form, list[float], bool]]:
    from scipy import stats

    mean, sd = _moments(data)
    least, most = float(data.lows[0]), float(data.highs[-1])
    floor = 0.0 if least >= 0 else -math.inf  # times must stay possible as durations

    def normal(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        centre, spread = mean + sd * p[0], sd * np.exp(p[1])
        return _one(stats.norm, centre, spread), lambda: continuous.Normal(centre, spread)

    def uniform(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        low, high = max(least - sd * p[0], floor), most + sd * p[1]
        width = (high - low) * (1 + 1e-12)  # or rounding could put the largest value outside
        return _one(stats.uniform, low, width), lambda: continuous.Uniform(low, high)

    def triangular(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        low, high = max(least - sd * p[0], floor), most + sd * p[1]
        peak = min(max(p[2], 0.0), 1.0)
        mode = min(low + peak * (high - low), high)
        curve = _one(stats.triang, peak, low, high - low)
        return curve, lambda: continuous.Triangular(low, mode, high)

    peak = min(max(3 * (mean - least) / (most - least) - 1, 0.05), 0.85)
    return [(normal, [0, 0], True), (uniform, [0, 0], True), (triangular, [0.1, 0.1, peak], False)]


def _positive(data: Observations) -> list[tuple[_Form, list[float], bool]]:
    from scipy import stats

    mean, sd = _moments(data)
    log_mean, log_sd = _moments(data, np.log)

    def exponential(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        scale = mean * np.exp(p[0])
        return _one(stats.expon, 0, scale), lambda: continuous.Exponential(mean=scale)

    def gamma(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        # For exact values the best mean is the sample's, whatever the shape.
        centre, shape = mean if data.exact else mean * np.exp(p[0]), np.exp(p[1])
        curve = _one(stats.gamma, shape, 0, centre / shape)
        return curve, lambda: continuous.Gamma(mean=centre, sd=centre / math.sqrt(shape))

    def lognormal(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        median, sigma = np.exp(log_mean + log_sd * p[0]), log_sd * np.exp(p[1])

        def make() -> Distribution:
            centre = median * math.exp(sigma**2 / 2)
            return continuous.Lognormal(mean=centre, sd=centre * math.sqrt(math.expm1(sigma**2)))

        return _one(stats.lognorm, sigma, 0, median), make

    def weibull(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        scale, shape = np.exp(log_mean + log_sd * p[0]), np.exp(p[1]) / log_sd
        return _one(stats.weibull_min, shape, 0, scale), lambda: continuous.Weibull(shape, scale)

    def two_phases(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        means, share = mean * np.exp(p[:2]), 1 / (1 + np.exp(-p[2]))
        weights = [share, 1 - share]
        parts = tuple((w, stats.expon, (0, m)) for w, m in zip(weights, means, strict=True))
        return Curve(parts), lambda: continuous.HyperExponential(means, weights)

    forms: list[tuple[_Form, list[float], bool]] = [
        (exponential, [0], True),
        (gamma, [0, 2 * math.log(mean / sd)], False),
        (lognormal, [0, 0], True),
        (weibull, [0.45, 0.25], False),
    ]
    # A mixture of exponentials varies more than one does, so it cannot suit what varies less.
    return [*forms, (two_phases, [-0.7, 0.7, 0.7], False)] if sd > mean else forms


def _erlang(k: int) -> _Form:
    from scipy import stats

    def erlang(p: Floats) -> tuple[Curve, Callable[[], Distribution]]:
        mean = np.exp(p[0])
        return _one(stats.gamma, k, 0, mean / k), lambda: continuous.Erlang(k, mean=mean)

    return erlang
