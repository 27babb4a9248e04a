"""Every state that a declared customer can reach, and how likely each move is."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from qnet.errors import ModelError
from qnet.model.specs import Model, ServiceSpec
from qnet.names import Exit, Name
from qnet.sizes import MOST_CUSTOMER_STATES

_TOO_MANY = (
    f"the network has over {MOST_CUSTOMER_STATES:,} pairs of a node and a kind or itinerary step "
    "that comes to it, which is too many to check; give customers who behave alike the same kind="
)


class CustomerState(NamedTuple):
    """A node, with all about a customer there that decides its service and its next move."""

    node: Name
    kind: Name | None  # None for every kind that no parameter singles out
    stop: tuple[Name, int] | None = None  # the source of its itinerary, and the step it is at


class Paths:
    """The moves along edges and itineraries from the sources. What hooks do is not known."""

    def __init__(self, model: Model, every_kind: bool = False) -> None:
        self.model = model
        # Each source has a kind by default; telling them all apart would square a large network.
        self._singled_out = None if every_kind else _singled_out_kinds(model)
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
            for target, p in routing.of(state.kind):
                if isinstance(target, Exit):
                    yield None, p
                elif p > 0 and target in self.model.roles:
                    edge = routing.passages.get(target)
                    if edge is None or edge.becomes is None:
                        yield CustomerState(target, state.kind), p
                    else:
                        yield CustomerState(target, self._tracked(edge.becomes)), p


def _singled_out_kinds(model: Model) -> set[Name]:
    kinds = {kind for routing in model.routes.values() for kind in routing.by_kind}
    return kinds.union(*(service.by_kind for service in model.services() if service.by_kind))
