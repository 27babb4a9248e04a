"""Turns what a user may give for a distribution into one."""

import datetime
import math
from typing import Any, Protocol, TypeAlias

import numpy as np

from qnet.distributions.base import Distribution
from qnet.distributions.continuous import Normal, PositiveNormal
from qnet.distributions.from_scipy import FromScipy, from_scipy
from qnet.distributions.tabulated import Constant, Discrete, Empirical, Trace
from qnet.errors import ModelError
from qnet.values import Number, as_float, is_series, shown, whole

_CUT_WORTH_A_WARNING = 0.01


class ScipyLike(Protocol):
    def cdf(self, x: Any, /) -> Any: ...


DistributionLike: TypeAlias = Distribution | Number | ScipyLike


def is_distribution(value: object) -> bool:
    """Whether `value` is meant as a distribution, qnet's or scipy's, and not as a constant."""
    if isinstance(value, type):
        return issubclass(value, Distribution) or hasattr(value, "icdf")
    return isinstance(value, Distribution) or hasattr(value, "ppf") or hasattr(value, "icdf")


def as_distribution(label: str, value: Any) -> Distribution:
    if isinstance(value, Distribution):
        return value
    if not math.isnan(as_float(value)):
        return Constant(value)
    if isinstance(value, type):
        is_scipys = value.__module__.startswith("scipy.")
        raise ModelError(
            f"{label} is the class {value.__name__}; call it with its parameters, "
            f"as in {'stats.Uniform(a=1, b=3)' if is_scipys else 'qnet.Exponential(mean=2)'}"
        )
    if isinstance(getattr(value, "best", None), Distribution):
        raise ModelError(
            f"{label} is all that qnet.fit gave; use its .best, as in qnet.fit(sample).best"
        )
    if is_distribution(value):
        return from_scipy(label, value)
    if is_series(value):
        raise ModelError(
            f"{label} is a bare list, {shown(value)}; "
            "write Trace(values) to replay it in order, or Empirical(values) to resample it"
        )
    example = "2 or qnet.Exponential(mean=2)"
    if isinstance(value, datetime.timedelta | np.timedelta64):
        example = "90 for an hour and a half, if all your times are in minutes"
    raise ModelError(
        f"{label} must be a number or a distribution, not {shown(value)}; write, say, {example}"
    )


def as_duration(label: str, value: object) -> Distribution:
    """A distribution of times. What scipy draws can be checked only as it is drawn."""
    distribution = as_distribution(label, value)
    if isinstance(distribution, Normal) and distribution.sd > 0:
        try:
            return PositiveNormal(distribution)
        except ModelError as error:
            raise ModelError(f"{label} cannot be negative, but {error}") from None
    if isinstance(distribution, Constant) and distribution.mean < 0:
        raise ModelError(f"{label} must be 0 or more, not {distribution!r}")
    if distribution._lowest < 0:
        raise ModelError(
            f"{label} must be 0 or more, but {distribution!r} gives {distribution._lowest:g}"
        )
    return distribution


def as_count(label: str, value: object) -> Distribution:
    """A distribution of whole numbers. What scipy draws can be checked only as it is drawn."""
    distribution = as_distribution(label, value)
    if isinstance(distribution, Constant):
        whole(label, value)
    elif isinstance(distribution, Discrete | Trace | Empirical):
        listed = distribution.sample if isinstance(distribution, Empirical) else distribution.values
        for number in np.unique(listed):
            whole(f"each value of {label}", number)
    elif not isinstance(distribution, FromScipy):
        raise ModelError(
            f"{label} must give whole numbers, which {distribution!r} does not; "
            "use Discrete, or a discrete scipy distribution"
        )
    return distribution


def truncation_caution(label: str, duration: Distribution) -> str | None:
    """A warning's text, if keeping `duration` positive changed it much."""
    if not isinstance(duration, PositiveNormal) or 1 - duration.kept <= _CUT_WORTH_A_WARNING:
        return None
    return (
        f"{label} is {duration.normal!r}, which is negative {1 - duration.kept:.1%} of the time; "
        f"that part is cut off, so its mean is {duration.mean:.4g}. Gamma or Lognormal keep theirs"
    )
