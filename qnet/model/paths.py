"""Every state that a declared customer can reach, and how likely each move is."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from qnet.errors import ModelError
from qnet.model.gatherings import Gathering
from qnet.model.specs import EdgeSpec, Model, ServiceSpec
from qnet.names import Exit, Name
from qnet.sizes import MOST_CUSTOMER_STATES

_PLAIN_EDGE = EdgeSpec()
_TOO_MANY = (
    f"the network has over {MOST_CUSTOMER_STATES:,} pairs of a node and a kind or itinerary step "
    "that comes to it, which is too many to check; give customers who behave alike the same kind="
)


class CustomerState(NamedTuple):
    """A node, with all about a customer there that decides its service and its next move."""

    node: Name
    kind: Name | None  # None for every kind that no parameter singles out
    stop: tuple[Name, int] | None = None  # the source of its itinerary, and the step it is at
    # Of a piece whose kind an edge may change: the first fork, and the customer's kind there.
    forked: tuple[Name, Name | None] | None = None


class Paths:
    """The moves along edges and itineraries from the sources. What hooks do is not known."""

    def __init__(self, model: Model, every_kind: bool = False) -> None:
        self.model = model
        # Each source has a kind by default; telling them all apart would square a large network.
        self._singled_out = None if every_kind else _singled_out_kinds(model)
        self._follows_pieces = bool(model.joins and list(model.kinds_given_by_edges()))
        self._meetings: dict[Name, set[Name]] = {}
        self.starts = {
            name: CustomerState(
                name, self._tracked(source.kind), (name, -1) if source.itinerary else None
            )
            for name, source in model.sources.items()
        }

    @functools.cached_property
    def moves(self) -> dict[CustomerState, list[tuple[CustomerState | None, float]]]:
        """From each state, the next ones and their chances. A move to None leaves the network."""
        moves = {}
        reached = list(self.starts.values())
        for state in reached:
            if state not in moves:
                moves[state] = onward = list(self._moves_from(state))
                if len(moves) > MOST_CUSTOMER_STATES:
                    raise ModelError(_TOO_MANY)
                reached += [to for to, _ in onward if to and to not in moves]
        return moves

    def service(self, state: CustomerState) -> ServiceSpec | None:
        """The service that a customer gets at a station; None if it has none."""
        service = None
        if state.stop is not None:
            source, step = state.stop
            service = (self.model.sources[source].itinerary or ())[step].service
        service = service or self.model.stations[state.node].service
        return service and service.of(state.kind)

    def leaving_kind(self, state: CustomerState) -> Name | None:
        """The kind by which a customer is routed, which an assembly may have changed."""
        assembly = self.model.assemblies.get(state.node)
        if assembly is None or assembly.becomes is None:
            return state.kind
        return self._tracked(assembly.becomes)

    def edge(self, state: CustomerState, to: CustomerState | None) -> EdgeSpec:
        """The options of the edge by which a move goes. An itinerary uses none."""
        if state.stop is not None or to is None:
            return _PLAIN_EDGE
        return self.model.routes[state.node].passages.get(to.node, _PLAIN_EDGE)

    def is_steered(self, state: CustomerState) -> bool:
        """Whether user code or the lengths of queues decide on the next move."""
        if state.node not in self.model.routes:
            return False
        choice = self.model.routes[state.node].choice_of(self.leaving_kind(state))
        compares = choice.compares_stations and len(self.moves[state]) > 1
        return compares or self.model.redirects(state.node)

    def may_be_lost(self, state: CustomerState) -> bool:
        station = self.model.stations.get(state.node)
        return bool(station and (station.turns_away_for_good or station.is_impatient(state.kind)))

    def meetings(self, fork: Name) -> set[Name]:
        """The joins at which all of a customer's pieces from a fork have come together."""
        if fork not in self._meetings:
            model, edges = self.model, self.model.routes[fork].passages.values()
            joins = Gathering(model, fork).meetings()
            is_many = any(edge.pieces is not None for edge in edges)  # a plain join takes only one
            self._meetings[fork] = {j for j in joins if j in model.join_counts or not is_many}
        return self._meetings[fork]

    def nodes(self, *, on_itinerary: bool) -> set[Name]:
        """The nodes that customers come to on an itinerary, or else by edges."""
        return {state.node for state in self.moves if (state.stop is not None) == on_itinerary}

    def reached(
        self, starts: Iterable[CustomerState], passes: Callable[[CustomerState], bool]
    ) -> dict[CustomerState, CustomerState]:
        """The states reached from `starts`, going on only from those that `passes`.

        Each maps to the state before it, and a start to itself.
        """
        before = {start: start for start in starts}
        frontier = list(before)
        for state in filter(passes, frontier):
            for to, _ in self.moves[state]:
                if to is not None and to not in before:
                    before[to] = state
                    frontier.append(to)
        return before

    def _tracked(self, kind: Name) -> Name | None:
        return kind if self._singled_out is None or kind in self._singled_out else None

    def _moves_from(self, state: CustomerState) -> Iterator[tuple[CustomerState | None, float]]:
        if state.stop is not None:
            source, step = state.stop
            onward = (self.model.sources[source].itinerary or ())[step + 1 : step + 2]
            yield (
                CustomerState(onward[0].node, state.kind, (source, step + 1)) if onward else None,
                1.0,
            )
        elif state.node in self.model.sinks:
            yield None, 1.0
        else:
            routing = self.model.routes[state.node]
            kind, forked = self.leaving_kind(state), state.forked
            if self._follows_pieces and forked is None and routing.rule == "fork":
                forked = state.node, kind
            for target, p in routing.of(kind):
                if isinstance(target, Exit):
                    yield None, p
                elif p > 0 and target in self.model.roles:
                    edge = routing.passages.get(target)
                    if forked and target in self.meetings(forked[0]):
                        yield CustomerState(target, forked[1]), p  # whole again
                    elif edge is None or edge.becomes is None:
                        yield CustomerState(target, kind, None, forked), p
                    else:
                        yield CustomerState(target, self._tracked(edge.becomes), None, forked), p


def _singled_out_kinds(model: Model) -> set[Name]:
    kinds = {kind for routing in model.routes.values() for kind in routing.by_kind}
    for station in model.stations.values():
        kinds.update(*station.dicts_by_kind.values())
    kinds.update(*(assembly.parts for assembly in model.assemblies.values()))
    return kinds.union(*(service.by_kind for service in model.services() if service.by_kind))
