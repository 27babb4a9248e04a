"""How a figure is declared: its label, its formula in counts, and how runs are combined."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self, TypeAlias, overload

import numpy as np

from qnet.results.estimate import Estimate


class QueueStats(NamedTuple):
    """The figures of a station or a queue, in the order of MDESim's `s_questat`."""

    LQ: float
    WQ: float
    WQQ: float
    LQmax: int
    WQmax: float
    lambda_: float
    l_eff: float
    l_lost: float
    pk: float
    arrived: int
    lost: int
    nowaits: int
    reff: float
    util: float
    duration: float

    @property
    def utilization(self) -> float:
        """Another name for `util`."""
        return self.util


# From counts by name, which may be numbers or arrays alike. A string stands for that one count.
Formula: TypeAlias = Callable[[Any], Any]


class HasFigures(Protocol):
    def _figure(self, name: str) -> Estimate: ...


@dataclass(frozen=True)
class Figure:
    """An attribute of a summary class. `value` gives the figure in each run.

    With `weight`, each run counts in proportion to it; without, all runs count alike. A `share`
    lies from 0 to 1. `event` names what the figure counts, if a run may never see it happen, and
    `trials` how often it had the chance where that is not `weight`.
    """

    label: str
    value: Formula
    weight: Formula | None = None
    share: bool = False
    event: str | None = None
    trials: Formula | None = None
    name: str = ""

    def __set_name__(self, owner: type, name: str) -> None:
        object.__setattr__(self, "name", name)

    @overload
    def __get__(self, summary: None, owner: type) -> Self: ...
    @overload
    def __get__(self, summary: HasFigures, owner: type) -> Estimate: ...
    def __get__(self, summary: HasFigures | None, owner: type) -> Self | Estimate:
        return self if summary is None else summary._figure(self.name)


def figures_of(summary: type) -> dict[str, Figure]:
    """In the order of declaration, those of base classes first."""
    members = (item for base in reversed(summary.__mro__) for item in vars(base).items())
    return {name: member for name, member in members if isinstance(member, Figure)}


def plain(label: str, value: str | Formula, event: str | None = None) -> Figure:
    """A count or an extreme: the mean over the runs."""
    return Figure(label, _formula(value), event=event)


def per(
    label: str,
    total: str | Formula,
    over: str | Formula,
    *,
    share: bool = False,
    event: str | None = None,
) -> Figure:
    """A ratio: the total of all runs over the total of all runs."""
    above, below = _formula(total), _formula(over)
    return Figure(label, lambda counts: ratio(above(counts), below(counts)), below, share, event)


def ratio(amount: Any, over: Any) -> Any:
    """What is undefined is NaN, never 0."""
    return amount / either(over > 0, over, math.nan)


def either(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def _formula(given: str | Formula) -> Formula:
    return (lambda counts: counts[given]) if isinstance(given, str) else given
