"""Finds the priorities that nothing heeds, and the rules that have no priorities to go by.

These follow nodes and not the customers' states, so that an edge with p = 0 counts.
"""

import collections
import math
from collections.abc import Iterator

from qnet.distributions.tabulated import Constant
from qnet.model.reach import feeders_of, followers_of, spread
from qnet.model.specs import Model
from qnet.names import Name

_NO_PRIORITY = Constant(0)
_MIXED = math.nan  # in place of the one priority of a station's customers


def unheeded_priorities(model: Model) -> Iterator[tuple[str, str]]:
    """A Trace always has an effect, since the source ends with it."""
    sources = [
        name
        for name, source in model.sources.items()
        if source.priority != _NO_PRIORITY and not source.priority._runs_out
    ]
    stations = [name for name, station in model.stations.items() if station.priority]
    if not sources and not stations:
        return
    heeding = _serving_by_priority(model)
    upstream = spread(heeding, feeders_of(model).__getitem__)
    for name in sources:
        if name not in upstream:
            yield (
                model.label(name),
                "priority= has no effect, since no station that its customers visit serves by "
                "priority; give one discipline='priority'",
            )
    for name in stations:
        if name not in heeding:
            yield (
                model.label(name),
                "priority= has no effect, since the station does not serve by priority and shares "
                "no pool; give it discipline='priority'",
            )


def _serving_by_priority(model: Model) -> set[Name]:
    drawn_on = {name: set(station.service_pools) for name, station in model.stations.items()}
    users = collections.Counter(pool for pools in drawn_on.values() for pool in pools)
    return {
        name
        for name, station in model.stations.items()
        if station.discipline == "priority"
        or any(users[pool] > 1 or pool.preempt for pool in drawn_on[name])
    }


def idle_preemption(model: Model) -> Iterator[tuple[str, str]]:
    pools = [name for name, staff in model.pools.items() if staff.preempt]
    priorities = {source.priority for source in model.sources.values()} if pools else set()
    if len(priorities) != 1 or not isinstance(priorities.pop(), Constant):
        return
    if any(station.priority for station in model.stations.values()):
        return
    crews = {b.crew.pool for s in model.stations.values() for b in s.breakdowns if b.crew}
    for name in pools:
        if name not in crews:
            yield (
                f"pool {name!r}",
                "preempt= has no effect, since all customers have the same priority; "
                "give a source or a station priority=",
            )


def equal_priorities(model: Model) -> Iterator[tuple[str, str]]:
    ranking = [name for name, each in model.stations.items() if each.discipline == "priority"]
    if not ranking or not any(isinstance(s.priority, Constant) for s in model.sources.values()):
        return
    onward = followers_of(model)
    frontier = [
        (name, source.priority.mean if isinstance(source.priority, Constant) else _MIXED)
        for name, source in model.sources.items()
    ]
    priorities: dict[Name, float] = {}
    for name, priority in frontier:
        known = priorities.get(name)
        if known is None or (known != priority and not math.isnan(known)):
            priorities[name] = priority if known is None else _MIXED
            frontier += [(after, priorities[name]) for after in onward[name]]
    for name in ranking:
        if not math.isnan(priorities.get(name, _MIXED)) and not model.stations[name].priority:
            yield (
                model.label(name),
                "discipline='priority' has no effect, since all its customers have the same "
                "priority; give their sources different values of priority=",
            )
