"""A metric's values in the runs so far, and the estimate that follows from them."""

import math
from collections.abc import Hashable, Sequence
from typing import TypeAlias

import numpy as np

from qnet.errors import SimulationError
from qnet.results.estimate import Estimate, PairedEstimate
from qnet.results.pooling import Method, Observed, WeightedValues, combined
from qnet.results.tracing import Sum
from qnet.values import Floats, as_float, shown

Reading: TypeAlias = float | bool | Sum


def as_reading(
    giver: str, value: object, place: str = "", wanted: str = "a number or a bool"
) -> Reading:
    if type(value) is Sum or type(value) is float:
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    number = float(value) if isinstance(value, float | np.floating) else as_float(value)
    if math.isnan(number) and not isinstance(value, float | np.floating):
        raise SimulationError(f"{giver} returned {shown(value)}{place}; it must return {wanted}")
    return number


class MetricValues:
    """A metric that is the same sum of figures in every run is pooled as those figures are."""

    def __init__(self) -> None:
        self.values: Floats = np.empty(0)
        self._is_yes_or_no = True
        self._is_random = False
        self._form: tuple[list[tuple[float, Hashable]], float] | None = None
        self._observed: list[Observed] = []

    def add(self, readings: Sequence[Reading], random: bool) -> None:
        first, is_first_round = readings[0], not len(self.values)
        values = [each.value if isinstance(each, Sum) else each for each in readings]
        self.values = np.concatenate([self.values, values])
        self._is_yes_or_no &= all(type(each) is bool for each in readings)
        self._is_random |= random
        form, observed = None, []
        if isinstance(first, Sum) and _all_alike(first, readings):
            form = [(factor, term.key) for factor, term in first.terms], first.constant
            observed = [term.observed for _, term in first.terms]
        if is_first_round:
            self._form, self._observed = form, observed
        elif form == self._form:
            pairs = zip(self._observed, observed, strict=True)
            self._observed = [earlier.followed_by(later) for earlier, later in pairs]
        else:
            self._form, self._observed = None, []

    def estimate(self, method: Method, runs: int | None = None) -> Estimate:
        """From the first `runs` runs, or from all."""
        values = self.values[:runs]
        if self._form is not None:
            is_cut = len(values) < len(self.values)
            observed = [each.head(len(values)) if is_cut else each for each in self._observed]
            factors, constant = [factor for factor, _ in self._form[0]], self._form[1]
            terms = list(zip(factors, [each.estimate(method) for each in observed], strict=True))
            return combined(terms, constant, values, method.confidence)
        if self._is_yes_or_no:
            trials = np.full((len(values), 1), float(self._is_random))
            return WeightedValues(values[:, None], share=True, trials=trials).estimate(method)
        return (PairedEstimate if method.paired else Estimate)(values, method.confidence)


def _all_alike(first: Sum, readings: Sequence[Reading]) -> bool:
    terms, constant = first.terms, first.constant
    return all(
        isinstance(each, Sum) and each.terms == terms and each.constant == constant
        for each in readings
    )


def difference(a: Estimate, b: Estimate, confidence: float) -> Estimate:
    """`a` minus `b`, where both come from the same random numbers run by run."""
    with np.errstate(invalid="ignore"):  # both may be infinite
        values = a.values - b.values
        if type(a) is type(b) and type(a) in (Estimate, PairedEstimate):
            return type(a)(values, confidence)
        return combined([(1.0, _pooled(a)), (-1.0, _pooled(b))], 0.0, values, confidence)


def _pooled(estimate: Estimate) -> Estimate:
    if type(estimate) not in (Estimate, PairedEstimate):
        return estimate
    method = Method(estimate.confidence, isinstance(estimate, PairedEstimate), False)
    return WeightedValues(estimate.values[:, None]).estimate(method)
