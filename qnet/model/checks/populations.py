"""Finds the populations that lose members at time 0, for lack of room."""

import collections
import math
from collections.abc import Iterator
from typing import NamedTuple

from qnet.model.junctions import fewest
from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import StationSpec
from qnet.names import Name

_DEVIATIONS = 2  # a random split is warned of if it overflows within this many of its mean


class _Group(NamedTuple):
    """The members of one population that may start at one station."""

    source: Name
    most: float
    share: float  # the chance that each of them does

    @property
    def variance(self) -> float:
        return self.most * self.share * (1 - self.share)


def crowded_starts(paths: Paths) -> Iterator[tuple[str, str]]:
    model = paths.model
    groups: dict[Name, list[_Group]] = collections.defaultdict(list)
    for name, source in model.sources.items():
        if source.arrivals == "population":
            for station, group in _first_stations(
                paths, name, min(source.batch.mean, source.limit)
            ):
                groups[station].append(group)
    for name, coming in groups.items():
        room = _room_at_the_start(model.stations[name])
        mean = sum(group.most * group.share for group in coming)
        spread = math.sqrt(sum(group.variance for group in coming))
        most = sum(group.most for group in coming)
        if min(mean + _DEVIATIONS * spread, most) >= room + 1:
            yield (
                model.label(coming[0].source),
                f"its population {'may lose' if spread else 'loses'} members at time 0, when "
                f"{'up to ' * bool(spread)}{most:,.12g} come to station {name!r}, which has room "
                f"for {room:,.12g}; start them at a station with room for all, or give it retry=",
            )


def _first_stations(paths: Paths, source: Name, size: float) -> Iterator[tuple[Name, _Group]]:
    model = paths.model
    frontier: list[tuple[CustomerState, float, float]] = [(paths.starts[source], size, 1.0)]
    passed = set()
    for state, most, share in frontier:
        if state.node in model.stations:
            yield state.node, _Group(source, most, share)
        elif model.roles[state.node] in ("source", "router", "fork") and state not in passed:
            passed.add(state)
            routing = model.routes[state.node]
            rule = routing.choice_of(state.kind).rule
            for position, (to, p) in enumerate(paths.moves[state]):
                edge = paths.edge(state, to)
                if to is None or (edge.delay and edge.delay.mean != 0):
                    continue
                if state.stop or rule in ("random", "fork"):
                    pieces = 1 if edge.pieces is None else fewest(edge.pieces)
                    frontier.append((to, most * pieces, share * min(p, 1)))
                elif rule not in ("function", "least_loaded"):  # evenly, the first edges first
                    whole, rest = divmod(most, len(paths.moves[state]))
                    is_early = position < rest and routing.ties == "first"
                    frontier.append((to, whole + is_early, share))


def _room_at_the_start(station: StationSpec) -> float:
    """Infinite where one who finds no place need not be lost."""
    preempts = station.preempt or any(pool.preempt for pool in station.pools)
    if station.retry is not None or preempts or "customer_lost" in station.hooks:
        return math.inf
    served_together = station.batch.size if station.batch else 1
    channels = sum(skill.staff.levels.values[0] for skill in station.servers)
    return channels * served_together + station.capacity
