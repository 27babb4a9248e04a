"""The checked values of options that take more than a number or a distribution."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Constant
from qnet.names import Name

T = TypeVar("T")

Function: TypeAlias = Callable[..., Any]
Hooks: TypeAlias = Mapping[str, tuple[Function, ...]]

FOR_EVER: Distribution = Constant(math.inf)


def of_kind(value: T | Mapping[Name, T], kind: Name | None) -> T | None:
    """What an option that may be a dict by kind gives one kind; None if it leaves that out."""
    if isinstance(value, dict):  # as every reader makes it, and quicker to test for
        return None if kind is None else value.get(kind)
    return cast(T, value)


def of_any_kind(value: T | Mapping[Name, T] | None) -> list[T]:
    """All the values of an option that may be a dict by kind."""
    if value is None:
        return []
    return list(value.values()) if isinstance(value, Mapping) else [value]


@dataclass(frozen=True)
class Steps:
    """A value that changes at `times`. The first is 0, and neighbouring values differ."""

    times: tuple[float, ...]
    values: tuple[float, ...]
    period: float | None = None

    @property
    def varies(self) -> bool:
        return len(self.values) > 1

    @property
    def peak(self) -> float:
        return max(self.values)

    @property
    def falls(self) -> bool:
        return self.period is not None or list(self.values) != sorted(self.values)

    @property
    def long_run_mean(self) -> float:
        """NaN for a table that changes without repeating."""
        if self.period is None:
            return math.nan if self.varies else self.values[0]
        spans = zip(self.times, (*self.times[1:], self.period), self.values, strict=True)
        return sum((end - start) * value for start, end, value in spans) / self.period


@dataclass(frozen=True)
class ServiceSpec:
    """Where service times come from. Exactly one field is set."""

    distribution: Distribution | None = None
    function: Function | None = None
    by_kind: "Mapping[Name, ServiceSpec] | None" = None

    def of(self, kind: Name | None) -> "ServiceSpec | None":
        if self.by_kind is None:
            return self
        return None if kind is None else self.by_kind.get(kind)

    @property
    def runs_user_code(self) -> bool:
        return any(each.function for each in (self, *(self.by_kind or {}).values()))


class Stop(NamedTuple):
    """One step of an itinerary."""

    node: Name
    service: ServiceSpec | None


@dataclass(frozen=True)
class Staff:
    """A station's own channels, or a pool's."""

    levels: Steps
    interrupt: str | None = None
    pool: Name | None = None
    preempt: str | None = None  # a pool's, across its stations


@dataclass(frozen=True)
class SkillSpec:
    """A pool that serves a station's queue."""

    staff: Staff
    speed: float = 1.0
    after: float = 0.0
    rank: float = 0.0


@dataclass(frozen=True)
class BreakdownSpec:
    up: Distribution
    repair: Distribution
    interrupt: str | None
    busy_clock: bool
    whole_station: bool
    crew: Staff | None = None


@dataclass(frozen=True)
class ChangeoverSpec:
    """The time between unlike kinds. One field is set, and what it leaves out takes no time."""

    any: Distribution | None = None
    to: Mapping[Name, Distribution] = field(default_factory=dict)
    between: Mapping[tuple[Name, Name], Distribution] = field(default_factory=dict)

    @property
    def kinds(self) -> list[Name]:
        return [*self.to, *(kind for pair in self.between for kind in pair)]


class BatchSpec(NamedTuple):
    size: int
    timeout: float
