"""The checked model: every value valid and in built-in types, every node in name order."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Trace
from qnet.errors import warn
from qnet.names import Exit, Name

Function: TypeAlias = Callable[..., Any]


@dataclass(frozen=True)
class SourceSpec:
    name: Name
    times: Distribution  # moments if `absolute`, and otherwise gaps
    absolute: bool
    batch: int
    limit: float
    priority: Distribution
    constants: Mapping[Hashable, object]
    drawn: Mapping[Hashable, Distribution]

    @property
    def is_finite(self) -> bool:
        used = (self.times, self.priority, *self.drawn.values())
        return self.limit < math.inf or any(isinstance(each, Trace) for each in used)


@dataclass(frozen=True)
class BreakdownSpec:
    up: Distribution
    repair: Distribution


@dataclass(frozen=True)
class StationSpec:
    name: Name
    service: Distribution | None
    service_function: Function | None
    channels: float
    capacity: float
    discipline: str
    breakdowns: tuple[BreakdownSpec, ...]
    hooks: Mapping[str, tuple[Function, ...]]  # the station's own first, then the graph's


class Branch(NamedTuple):
    target: Name | Exit
    p: float


@dataclass(frozen=True)
class Model:
    sources: Mapping[Name, SourceSpec]
    stations: Mapping[Name, StationSpec]
    sinks: tuple[Name, ...]
    # Of each source and station. The probabilities sum to 1, with the implied exit last.
    routes: Mapping[Name, tuple[Branch, ...]]
    setup: Function | None
    cautions: tuple[str, ...]

    def give_cautions(self) -> None:
        for caution in self.cautions:
            warn(caution)

    @property
    def runs_user_code(self) -> bool:
        return self.setup is not None or any(
            station.hooks or station.service_function for station in self.stations.values()
        )
