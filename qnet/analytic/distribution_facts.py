"""What the formulas need to know about a distribution."""

import math

import numpy as np

from qnet.distributions.base import Distribution
from qnet.distributions.continuous import Erlang, Exponential, Gamma, HyperExponential, Weibull
from qnet.distributions.from_scipy import FromScipy
from qnet.distributions.phase_type import PhaseType
from qnet.distributions.tabulated import Discrete, Empirical, Trace


def is_exponential(times: Distribution) -> bool:
    """Under any name. A deviation equal to the mean shows it only within certain families."""
    if isinstance(times, PhaseType):
        return not times._chance_of_zero and math.isclose(
            min(times._exits), max(times._exits), rel_tol=1e-12
        )
    if isinstance(times, FromScipy):
        family = getattr(getattr(times.original, "dist", None), "name", None)
        if family not in ("expon", "gamma", "erlang", "weibull_min") or lowest(times) != 0:
            return False
    elif not isinstance(times, Exponential | Erlang | Gamma | Weibull | HyperExponential):
        return False
    return math.isclose(times.variance, times.mean * times.mean, rel_tol=1e-12)


def is_continuous(times: Distribution) -> bool:
    if isinstance(times, FromScipy):
        # Where values have weight of their own, neighbouring quantiles coincide.
        return bool(np.diff(times._quantile(np.linspace(0.01, 0.99, 999))).all())
    if isinstance(times, PhaseType):
        return not times._chance_of_zero
    return not isinstance(times, Discrete | Empirical | Trace) and times.variance > 0


def lowest(times: Distribution) -> float:
    """No draw is smaller."""
    if not isinstance(times, FromScipy):
        return times._lowest
    support = getattr(times.original, "support", None)
    return float(support()[0] if support else times._quantile(np.zeros(1))[0])


def chances(values: Distribution) -> dict[float, float] | None:
    """The probability of each value; None unless the values are listed."""
    if isinstance(values, Discrete):
        listed, weights = values.values, values.weights
    elif isinstance(values, Empirical):
        listed, weights = values.sample, np.full(len(values.sample), 1 / len(values.sample))
    else:
        return {values.mean: 1.0} if values.variance == 0 else None
    distinct, position = np.unique(listed, return_inverse=True)
    pairs = zip(distinct.tolist(), np.bincount(position, weights).tolist(), strict=True)
    return {value: chance for value, chance in pairs if chance > 0}
