"""Which events can happen where, so that one that a run never saw is not taken for impossible."""

import math
from collections.abc import Mapping

import numpy as np

from qnet.model.specs import FOR_EVER, Model, StationSpec, of_any_kind
from qnet.names import Name
from qnet.values import Floats


def possible_events(model: Model) -> dict[str, dict[str, Floats]]:
    """By sort and event, 1 for each node where it can happen. "room" is the most present."""
    crowd, fed = _most_customers(model), _fed_from_outside(model)
    rows = [_events_at(each, crowd, name in fed) for name, each in model.stations.items()]
    targets = [each.target for each in model.sinks.values()]
    return {
        "station": {event: np.array([row[event] for row in rows], float) for event in _EVENTS},
        "sink": {"late": np.array([_is_finite(target) for target in targets], float)},
    }


_EVENTS = ("waited", "lost", "balked", "reneged", "abandoned", "late", "failed", "room")


def _events_at(station: StationSpec, crowd: float, is_fed_from_outside: bool) -> dict[str, float]:
    levels = station.staff.levels
    # A customer may then have to wait although fewer are present than there are channels.
    takes_more = station.units != 1 or station.wrap_up or station.hold_until is not None
    is_stopped = bool(station.breakdowns or station.batch or station.pools or takes_more)
    fewest = 0 if is_stopped else min(levels.values)
    is_filled = fewest + station.capacity < crowd
    queues = fewest < crowd and station.capacity > 0 and station.discipline != "ps"
    balks = queues and any(of_any_kind(station.balk))
    reneges = queues and any(each != FOR_EVER for each in of_any_kind(station.patience))
    return {
        "waited": queues or is_filled,
        "lost": is_filled and (not station.blocks or is_fed_from_outside),
        "balked": balks,
        "reneged": reneges,
        "abandoned": balks or reneges,
        "late": queues and _is_finite(station.target),
        "failed": bool(station.breakdowns),
        "room": min(math.inf if is_stopped else levels.peak + station.capacity, crowd),
    }


def _is_finite(target: float | Mapping[Name, float] | None) -> bool:
    return min(of_any_kind(target), default=math.inf) < math.inf


def _most_customers(model: Model) -> float:
    if model.runs_user_code or model.nodes("fork"):
        return math.inf
    sources = model.sources.values()
    return sum(each.batch.mean if each.arrivals == "population" else each.limit for each in sources)


def _fed_from_outside(model: Model) -> set[Name]:
    """The nodes that a customer can come to with no channel to keep, and so cannot be blocked."""
    if model.runs_user_code:
        return set(model.roles)
    found = list(model.sources)
    for source in model.sources.values():
        stops = (stop.node for stop in source.itinerary or ())
        found += [next((node for node in stops if node in model.stations), source.name)]
    fed = set(found)
    for name in found:
        if model.roles[name] in ("source", "router"):
            found += [each for each in model.routes[name].successors if each not in fed]
            fed.update(model.routes[name].successors)
    return fed
