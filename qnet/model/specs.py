"""The checked model: every value valid and in built-in types, every node in name order.

The specs of nodes and edges are declared with their options, in `options/`. The layers above,
and stored pickles, find every spec here.
"""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qnet.errors import warn
from qnet.model.options.edge import EdgeSpec, RoutingChoice
from qnet.model.options.junctions import AssemblySpec
from qnet.model.options.sink import SinkSpec
from qnet.model.options.source import SourceSpec
from qnet.model.options.station import StationSpec
from qnet.model.options.value_specs import (
    FOR_EVER,
    BatchSpec,
    BreakdownSpec,
    ChangeoverSpec,
    Function,
    Hooks,
    ServiceSpec,
    SkillSpec,
    Staff,
    Steps,
    Stop,
    of_any_kind,
    of_kind,
)
from qnet.model.parameters import FrozenMap
from qnet.names import Exit, Name

__all__ = [
    "FOR_EVER",
    "AssemblySpec",
    "BatchSpec",
    "Branch",
    "BreakdownSpec",
    "ChangeoverSpec",
    "EdgeSpec",
    "Function",
    "Hooks",
    "Model",
    "Routing",
    "RoutingChoice",
    "ServiceSpec",
    "SinkSpec",
    "SkillSpec",
    "SourceSpec",
    "Staff",
    "StationSpec",
    "Steps",
    "Stop",
    "of_any_kind",
    "of_kind",
]

Passage = EdgeSpec  # its name in the pickles of release 0.1

# A default that is the class's own, so that a spec pickled without the field has it too.
_NONE: Mapping[Any, Any] = FrozenMap({})


class Branch(NamedTuple):
    target: Name | Exit
    p: float


@dataclass(frozen=True)
class Routing:
    """A node's edges.

    Under "random", a kind's branches sum to 1, with any implied exit last; a node that has no
    exit may have none for a kind. Under "fork" each has p = 1, and otherwise equal shares.
    A kind in `kind_rules` has a rule of its own, and equal shares of the edges that it may take.
    """

    # "random", "round_robin", "shortest_queue", "shortest_of", "least_loaded", "function" or "fork"
    rule: str
    branches: tuple[Branch, ...]  # for the kinds that are not in `by_kind`
    by_kind: Mapping[Name, tuple[Branch, ...]] = field(default_factory=dict)
    successors: tuple[Name, ...] = ()
    passages: Mapping[Name, EdgeSpec] = field(default_factory=dict)  # the edges that have options
    function: Function | None = None
    sampled: int = 0  # the d of ShortestOf
    ties: str = "first"  # or "random"; for "shortest_queue"
    kind_rules: Mapping[Name, RoutingChoice] = _NONE

    @property
    def runs_user_code(self) -> bool:
        return self.function is not None or any(c.function for c in self.kind_rules.values())

    def choice_of(self, kind: Name | None) -> RoutingChoice:
        if kind is not None and kind in self.kind_rules:
            return self.kind_rules[kind]
        return RoutingChoice(self.rule, self.function, self.sampled)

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
    cautions: tuple[str, ...] = ()  # the texts of its warnings
    declared: tuple[Name, ...] = ()  # the nodes, in the order they were added
    unit: str | None = None
    opens: str | None = None  # the clock at time 0, as "08:00" or "08:00:30"
    # Those of the cautions that a user who calls `sim.arrive` by hand could prove wrong.
    cautions_if_left_alone: frozenset[str] = frozenset()
    join_counts: Mapping[Name, int | str] = _NONE  # a number or "all", where a join has a count=
    assemblies: Mapping[Name, AssemblySpec] = _NONE

    def give_cautions(self, *, left_alone: bool = False) -> None:
        """`left_alone` says that no code will act on the run but the network's own."""
        for caution in self.cautions:
            if left_alone or caution not in self.cautions_if_left_alone:
                warn(caution)

    def label(self, name: Name) -> str:
        return f"{self.roles[name]} {name!r}"

    def nodes(self, role: str) -> list[Name]:
        return [name for name, its_role in self.roles.items() if its_role == role]

    def successors(self, name: Name) -> tuple[Name, ...]:
        return self.routes[name].successors if name in self.routes else ()

    def services(self) -> list[ServiceSpec]:
        """Those of the stations and those on itineraries."""
        given = [station.service for station in self.stations.values()]
        given += [stop.service for each in self.sources.values() for stop in each.itinerary or ()]
        return [service for service in given if service]

    def kinds(self) -> list[Name]:
        """Those that the network gives its customers, without the help of user code."""
        at_sources = (source.kind for source in self.sources.values())
        return list(dict.fromkeys([*at_sources, *self.kinds_given_by_edges()]))

    def kinds_given_by_edges(self) -> Iterator[Name]:
        """And by assemblies."""
        edges = (each for routing in self.routes.values() for each in routing.passages.values())
        yield from (edge.becomes for edge in edges if edge.becomes is not None)
        yield from (each.becomes for each in self.assemblies.values() if each.becomes is not None)

    def redirects(self, name: Name) -> bool:
        """Whether the user's code decides where customers go from this node."""
        hooks = self.stations[name].hooks if name in self.stations else ()
        return "customer_leaving" in hooks or self.routes[name].runs_user_code

    @functools.cached_property
    def runs_user_code(self) -> bool:
        """Whether any function is given the simulation, and so might do anything."""
        return (
            self.setup is not None
            or any(station.runs_user_code for station in self.stations.values())
            or any(service.runs_user_code for service in self.services())
            or any(routing.runs_user_code for routing in self.routes.values())
        )
