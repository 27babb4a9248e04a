"""Which nodes lead to which, whatever the customers' kinds and the edges' chances."""

import collections
from collections.abc import Callable, Iterable

from qnet.model.specs import Model
from qnet.names import Name


def branch(model: Model, fork: Name, first: Name) -> set[Name]:
    """The nodes that edges lead to from one successor of a fork, short of forking there again."""
    return spread([first], lambda at: () if at == fork else model.successors(at))


def spread(starts: Iterable[Name], onward: Callable[[Name], Iterable[Name]]) -> set[Name]:
    """`starts`, and all the nodes that `onward` leads to from them."""
    frontier = list(starts)
    found = set(frontier)
    for name in frontier:
        for other in onward(name):
            if other not in found:
                found.add(other)
                frontier.append(other)
    return found


def feeders_of(model: Model) -> dict[Name, set[Name]]:
    """For each node, those just before it, by an edge or on an itinerary."""
    feeders = collections.defaultdict(set)
    for name, routing in model.routes.items():
        for target in routing.successors:
            feeders[target].add(name)
    for before, source in model.sources.items():
        for stop in source.itinerary or ():
            feeders[stop.node].add(before)
            before = stop.node
    return feeders


def followers_of(model: Model) -> dict[Name, list[Name]]:
    """For each node, those just after it, by an edge or on an itinerary."""
    followers = collections.defaultdict(list)
    for name, feeders in feeders_of(model).items():
        for feeder in feeders:
            followers[feeder].append(name)
    return followers
