"""The checked model: every value valid and in built-in types, every node in name order."""

import functools
import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Constant, Trace
from qnet.errors import warn
from qnet.names import Exit, Name

Function: TypeAlias = Callable[..., Any]
Hooks: TypeAlias = Mapping[str, tuple[Function, ...]]

FOR_EVER = Constant(math.inf)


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
class SourceSpec:
    name: Name
    kind: Name
    times: Distribution  # moments if `absolute`, and otherwise gaps
    absolute: bool
    rates: Steps | None  # in place of `times`
    rate_function: Function | None  # thins `times`, which are then gaps at `max_rate`
    max_rate: float
    batch: Distribution  # the population, for a source of one
    limit: float
    priority: Distribution
    constants: Mapping[Hashable, object]
    drawn: Mapping[Hashable, Distribution]
    itinerary: tuple[Stop, ...] | None

    @property
    def is_finite(self) -> bool:
        used = [self.batch, self.priority, *self.drawn.values()]
        if self.rates is None:
            used.append(self.times)
        elif self.rates.period is None and self.rates.values[-1] == 0:
            return True
        return self.limit < math.inf or any(isinstance(each, Trace) for each in used)


@dataclass(frozen=True)
class BreakdownSpec:
    up: Distribution
    repair: Distribution
    interrupt: str | None
    busy_clock: bool
    whole_station: bool


@dataclass(frozen=True)
class Staff:
    """A station's own channels, or a pool's."""

    levels: Steps
    interrupt: str | None = None
    pool: Name | None = None


class BatchSpec(NamedTuple):
    size: int
    timeout: float


@dataclass(frozen=True)
class StationSpec:
    name: Name
    service: ServiceSpec | None
    staff: Staff
    capacity: float
    discipline: str
    preempt: str | None
    batch: BatchSpec | None
    blocks: bool  # when_full="block", with a capacity that can fill
    retry: Distribution | None
    balk: float | Function | None
    patience: Distribution | None
    target: float | None
    breakdowns: tuple[BreakdownSpec, ...]
    hooks: Hooks  # the station's own first, then the graph's


@dataclass(frozen=True)
class SinkSpec:
    name: Name
    target: float | None


class Branch(NamedTuple):
    target: Name | Exit
    p: float


class Passage(NamedTuple):
    """What happens on an edge."""

    becomes: Name | None
    delay: Distribution | None


@dataclass(frozen=True)
class Routing:
    """A node's edges.

    Under "random", a kind's branches sum to 1, with any implied exit last; a node that has no
    exit may have none for a kind. Under "fork" each has p = 1, and otherwise equal shares.
    """

    rule: str  # "random", "round_robin", "shortest_queue", "shortest_of", "function" or "fork"
    branches: tuple[Branch, ...]  # for the kinds that are not in `by_kind`
    by_kind: Mapping[Name, tuple[Branch, ...]] = field(default_factory=dict)
    successors: tuple[Name, ...] = ()
    passages: Mapping[Name, Passage] = field(default_factory=dict)  # only where something happens
    function: Function | None = None
    sampled: int = 0  # the d of ShortestOf

    def of(self, kind: Name | None) -> tuple[Branch, ...]:
        return self.branches if kind is None else self.by_kind.get(kind, self.branches)


@dataclass(frozen=True)
class Model:
    roles: Mapping[Name, str]  # of every node
    sources: Mapping[Name, SourceSpec]
    stations: Mapping[Name, StationSpec]
    sinks: Mapping[Name, SinkSpec]
    joins: Mapping[Name, tuple[Name, ...]]  # with the nodes whose edges lead in
    pools: Mapping[Name, Staff]
    routes: Mapping[Name, Routing]  # of every node but the sinks
    setup: Function | None
    blockable: frozenset[Name] = frozenset()  # the stations that can be blocked
    cautions: tuple[str, ...] = ()

    def give_cautions(self) -> None:
        for caution in self.cautions:
            warn(caution)

    def label(self, name: Name) -> str:
        return f"{self.roles[name]} {name!r}"

    def nodes(self, role: str) -> list[Name]:
        return [name for name, its_role in self.roles.items() if its_role == role]

    def services(self) -> list[ServiceSpec]:
        """Those of the stations and those on itineraries."""
        given = [station.service for station in self.stations.values()]
        given += [stop.service for each in self.sources.values() for stop in each.itinerary or ()]
        return [service for service in given if service]

    def kinds_given_by_edges(self) -> Iterator[Name]:
        passages = (each for routing in self.routes.values() for each in routing.passages.values())
        return (passage.becomes for passage in passages if passage.becomes is not None)

    def redirects(self, name: Name) -> bool:
        """Whether the user's code decides where customers go from this node."""
        hooks = self.stations[name].hooks if name in self.stations else ()
        return "customer_leaving" in hooks or self.routes[name].function is not None

    @functools.cached_property
    def runs_user_code(self) -> bool:
        """Whether any function is given the simulation, and so might do anything."""
        return (
            self.setup is not None
            or any(station.hooks for station in self.stations.values())
            or any(service.runs_user_code for service in self.services())
            or any(routing.function for routing in self.routes.values())
        )
