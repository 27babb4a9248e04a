"""Follows a metric's arithmetic, to tell whether it is a sum of multiples of figures."""

import operator
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from qnet.results.estimate import Estimate
from qnet.results.pooling import Observed

_NUMBERS = (float, int, np.floating, np.integer)
_plain = float.__float__


class Term:
    """One figure of one node, as a metric reads it. `key` is the same in every round of runs."""

    __slots__ = ("alone", "key", "observed", "values")

    def __init__(self, key: Hashable, observed: Observed) -> None:
        self.key = key
        self.observed = observed
        self.values: list[float] = observed.own_values.tolist()
        self.alone: Terms = ((1.0, self),)


Terms: TypeAlias = tuple[tuple[float, Term], ...]


class Sum(NamedTuple):
    """What a metric returned in one run, and of which multiples of figures that is the sum."""

    value: float
    terms: Terms
    constant: float


class Trace:
    """The state of the call to a metric that is under way, if one is."""

    __slots__ = ("compared", "converted", "is_open")

    def __init__(self) -> None:
        self.is_open = self.compared = False
        self.converted: tuple[float, Any] | None = None

    def call(self, metric: Callable[..., Any], result: object, more: tuple[Any, ...]) -> Any:
        """What the metric returns; as a `Sum`, where it is one."""
        self.is_open, self.compared, self.converted = True, False, None
        try:
            found = metric(result, *more)
        finally:
            self.is_open = False
        if self.converted is not None and found is self.converted[0]:  # such as float(result.W)
            found = self.converted[1]
        if not isinstance(found, _Traced):
            return found
        if self.compared or found._trace is not self:
            return _plain(found)
        return tuple.__new__(Sum, (_plain(found), found._terms, found._constant))  # the quick way


def _comparison(compare: Callable[[Any, Any], Any]) -> Any:
    def compared(self: "_Traced", other: Any) -> Any:
        self._trace.compared = True  # so `max` or an `if` may have chosen the outcome
        return compare(_plain(self), _plain(other) if isinstance(other, _Traced) else other)

    return compared


class _Traced(float):
    """Any operation that is not defined here gives a plain float, which ends the trail."""

    __slots__ = ()
    __array_priority__ = 100  # so that numpy's numbers leave their arithmetic with it to it
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    _trace: Trace
    _terms: Terms
    _constant: float

    def __float__(self) -> float:
        number = _plain(self)
        self._trace.converted = number, self
        return number

    def __add__(self, other: Any) -> Any:
        if isinstance(other, _Traced):
            terms, constant = self._terms + other._terms, self._constant + other._constant
            return self._made(_plain(self) + _plain(other), terms, constant)
        value = _plain(self) + other
        if isinstance(other, _NUMBERS):
            return self._made(value, self._terms, self._constant + float(other))
        return value

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, _Traced):
            return _plain(self) * _plain(other)
        value = _plain(self) * other
        return self._scaled(value, float(other)) if isinstance(other, _NUMBERS) else value

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, _Traced):
            return _plain(self) / _plain(other)
        value = _plain(self) / other
        is_factor = isinstance(other, _NUMBERS) and other != 0
        return self._scaled(value, 1 / float(other)) if is_factor else value

    def __sub__(self, other: Any) -> Any:
        if isinstance(other, _Traced):
            return self + -other
        value = _plain(self) - other
        if isinstance(other, _NUMBERS):
            return self._made(value, self._terms, self._constant - float(other))
        return value

    def __rsub__(self, other: Any) -> Any:
        return -self + other if isinstance(other, _NUMBERS) else other - _plain(self)

    def __neg__(self) -> Any:
        return self._scaled(-_plain(self), -1.0)

    def __pos__(self) -> Any:
        return self._scaled(_plain(self), 1.0)

    __radd__, __rmul__ = __add__, __mul__

    def _scaled(self, value: float, factor: float) -> float:
        terms = tuple([(factor * own, term) for own, term in self._terms])
        return self._made(value, terms, factor * self._constant)

    def _made(self, value: float, terms: Terms, constant: float) -> float:
        if not self._trace.is_open:
            return value
        made = float.__new__(_TracedNumber, value)
        made._trace, made._terms, made._constant = self._trace, terms, constant
        return made


class _TracedNumber(_Traced):
    __slots__ = ("_constant", "_terms", "_trace")

    def __reduce__(self) -> tuple[Any, ...]:
        return float, (_plain(self),)


class TracedFigure(_Traced, Estimate):
    """A figure of the one run that a metric is given. Most metrics use it only as a number."""

    __slots__ = ("_terms", "_trace")
    _constant = 0.0

    def __getattr__(self, name: str) -> Any:
        if name not in ("_values", "_known"):
            raise AttributeError(f"an Estimate has no attribute {name!r}")
        return getattr(Estimate([_plain(self)], self._confidence), name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Estimate, (self._values, self._confidence)
