"""`scipy.stats` distributions as qnet's own."""

import functools
import math
from typing import Any

import numpy as np

from qnet.distributions.inverses import (
    TABLES_KEPT,
    Inverse,
    SlowToInvert,
    SmoothInverse,
    SteppedInverse,
)
from qnet.distributions.scipy_copies import repair
from qnet.errors import ModelError
from qnet.values import Floats, as_float, with_numpy_defaults

# scipy's own families, which their name and parameters define. Anything else may hold data, with
# detail too fine for a table's test to find.
_FAMILY_MODULES = ("scipy.stats._continuous_distns", "scipy.stats._discrete_distns")


class FromScipy(SlowToInvert):
    """A `scipy.stats` distribution, frozen (with `ppf`) or new style (with `icdf`)."""

    original: Any

    def __init__(self, original: Any) -> None:
        repair(original)
        self._set(original=original)
        self._typed_as(original)

    # Moments are computed on demand, since scipy may have to integrate for them.
    @functools.cached_property
    @with_numpy_defaults
    def mean(self) -> float:  # type: ignore[override]
        return float(self.original.mean())

    @functools.cached_property
    @with_numpy_defaults
    def variance(self) -> float:  # type: ignore[override]
        return float((getattr(self.original, "var", None) or self.original.variance)())

    @with_numpy_defaults
    def _quantile(self, u: Floats) -> Floats:
        inverse = getattr(self.original, "ppf", None) or self.original.icdf
        return np.ascontiguousarray(inverse(u), dtype=np.float64)

    def _tabulate(self) -> Inverse:
        from scipy import stats

        family = getattr(self.original, "dist", None)
        kind = type(family)
        if family is None or kind.__module__ not in _FAMILY_MODULES:
            return self._quantile
        args = tuple(map(as_float, self.original.args))
        named = {name: as_float(value) for name, value in self.original.kwds.items()}
        plain_numbers = not any(map(math.isnan, (*args, *named.values())))
        if not plain_numbers or kind is not type(getattr(stats, family.name, None)):
            return self._quantile
        return _family_table(family.name, *args, **named)


@functools.lru_cache(maxsize=TABLES_KEPT)
def _family_table(name: str, /, *args: float, **named: float) -> Inverse:
    from scipy import stats

    family = getattr(stats, name)

    def exact(u: Floats) -> Floats:
        return np.ascontiguousarray(family.ppf(u, *args, **named), dtype=np.float64)

    if isinstance(family, stats.rv_continuous):
        return SmoothInverse(exact)
    if not exact(np.array([0.5]))[0].is_integer():  # shifted by a fraction
        return exact
    return SteppedInverse(exact, lambda counts: family.cdf(counts, *args, **named))


@with_numpy_defaults
def from_scipy(label: str, value: Any) -> FromScipy:
    distribution = FromScipy(value)
    try:
        # One probability gives as many values as the parameters hold, and in their shape.
        median = np.asarray((getattr(value, "ppf", None) or value.icdf)(0.5))
    except TypeError:
        raise ModelError(
            f"{label} is a scipy distribution without its parameters; "
            "call it with them, as in stats.expon(scale=2)"
        ) from None
    except ValueError as error:
        raise ModelError(f"{label} is a scipy distribution that fails: {error}") from error
    if median.shape:
        raise ModelError(
            f"{label} is a scipy distribution with arrays for parameters; "
            "give each as a single number, such as scale=2 and not scale=[2]"
        )
    if math.isnan(median):
        raise ModelError(f"{label} is a scipy distribution with invalid parameters: it gives NaN")
    return distribution
