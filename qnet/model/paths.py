"""Every place that a declared customer can reach, and how likely each move is."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from qnet.model.specs import Model, ServiceSpec
from qnet.names import Exit, Name


class Place(NamedTuple):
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
            name: Place(name, self._tracked(source.kind), (name, -1) if source.itinerary else None)
            for name, source in model.sources.items()
        }

    @functools.cached_property
    def moves(self) -> dict[Place, list[tuple[Place | None, float]]]:
        """From each place, the next ones and their chances. A move to None leaves the network."""
        moves = {}
        reached = list(self.starts.values())
        for place in reached:
            if place not in moves:
                moves[place] = onward = list(self._moves_from(place))
                reached += [to for to, _ in onward if to and to not in moves]
        return moves

    def service(self, place: Place) -> ServiceSpec | None:
        """The service that a customer gets at a station; None if it has none."""
        service = None
        if place.stop is not None:
            source, step = place.stop
            service = (self.model.sources[source].itinerary or ())[step].service
        service = service or self.model.stations[place.node].service
        return service and service.of(place.kind)

    def nodes(self, *, on_itinerary: bool) -> set[Name]:
        """The nodes that customers come to on an itinerary, or else by edges."""
        return {place.node for place in self.moves if (place.stop is not None) == on_itinerary}

    def reached(
        self, starts: Iterable[Place], passes: Callable[[Place], bool]
    ) -> dict[Place, Place]:
        """The places reached from `starts`, going on only from those that `passes`.

        Each maps to the place before it, and a start to itself.
        """
        before = {start: start for start in starts}
        frontier = list(before)
        for place in filter(passes, frontier):
            for to, _ in self.moves[place]:
                if to is not None and to not in before:
                    before[to] = place
                    frontier.append(to)
        return before

    def _tracked(self, kind: Name) -> Name | None:
        return kind if self._singled_out is None or kind in self._singled_out else None

    def _moves_from(self, place: Place) -> Iterator[tuple[Place | None, float]]:
        if place.stop is not None:
            source, step = place.stop
            onward = (self.model.sources[source].itinerary or ())[step + 1 : step + 2]
            yield Place(onward[0].node, place.kind, (source, step + 1)) if onward else None, 1.0
        elif place.node in self.model.sinks:
            yield None, 1.0
        else:
            routing = self.model.routes[place.node]
            for target, p in routing.of(place.kind):
                if isinstance(target, Exit):
                    yield None, p
                elif p > 0 and target in self.model.roles:
                    passage = routing.passages.get(target)
                    if passage is None or passage.becomes is None:
                        yield Place(target, place.kind), p
                    else:
                        yield Place(target, self._tracked(passage.becomes)), p


def _singled_out_kinds(model: Model) -> set[Name]:
    kinds = {kind for routing in model.routes.values() for kind in routing.by_kind}
    return kinds.union(*(service.by_kind for service in model.services() if service.by_kind))
