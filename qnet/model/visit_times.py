"""The least time, on average, for which a visit keeps a channel apart from its service."""

import collections
import math

import numpy as np

from qnet.distributions.base import Distribution
from qnet.distributions.continuous import Exponential
from qnet.model.junctions import Split, splits, uncertain_assemblies
from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import Model, SourceSpec, StationSpec
from qnet.model.traffic_equations import balance, long_run_rate
from qnet.names import Name

_LEAK = 1e-13  # keeps the equations solvable where a loop has no exit
_LONGEST = 1e100  # in place of an infinite time, which the equations cannot take


def lasting_mean(times: Distribution | None) -> float:
    """0 for a Trace, which runs out."""
    return 0.0 if times is None or times._runs_out or not times.mean > 0 else times.mean


def mean_service(paths: Paths, state: CustomerState) -> float:
    """At a speed of 1; 0 where it is not known."""
    service = paths.service(state)
    mean = service.distribution.mean if service and service.distribution else 0.0
    return mean if mean > 0 else 0.0


def top_speed(station: StationSpec) -> float:
    return max((skill.speed for skill in station.skills), default=1.0)


def held_times(paths: Paths) -> dict[CustomerState, float]:
    """After each visit that holds a channel, the services and delays on the way to its release."""
    model = paths.model
    holders = collections.defaultdict(list)
    for state in paths.moves:
        station = model.stations.get(state.node)
        if station is not None and station.hold_until is not None:
            holders[station.hold_until].append(state)
    if not holders:
        return {}
    every_split, assemblies = splits(paths), set(uncertain_assemblies(paths))
    times = {}
    for releases, states in holders.items():
        ends = assemblies.union(releases)
        for split in every_split:
            if not _waits_for_all(model, split):
                ends.update([split.fork.node], split.nodes.intersection(model.joins))
            elif not split.nodes.isdisjoint(releases):  # the quickest piece may end the hold
                ends.add(split.fork.node)
        times.update(_times_until(paths, states, ends))
    return times


def _waits_for_all(model: Model, split: Split) -> bool:
    counts = {model.join_counts.get(name, "all") for name in split.nodes}
    return counts == {"all"} and not split.has_pieces_option and split.is_simple


def _times_until(
    paths: Paths, holders: list[CustomerState], ends: set[Name]
) -> dict[CustomerState, float]:
    """`ends` are the nodes past which a hold may be over, or the way on is not known."""
    model = paths.model

    def goes_on(state: CustomerState) -> bool:
        return not (state.node in ends or paths.may_be_lost(state) or paths.is_steered(state))

    def steps(state: CustomerState) -> list[tuple[CustomerState, float]]:
        # A fork takes as long as its slowest branch, and so no less than their mean.
        moves = paths.moves[state]
        branches = len(moves) if model.roles[state.node] == "fork" else 1
        return [(to, p / branches) for to, p in moves if to is not None]

    def travel(state: CustomerState) -> float:
        return sum(p * lasting_mean(paths.edge(state, to).delay) for to, p in steps(state))

    holders = [state for state in holders if not paths.is_steered(state)]
    later = paths.reached((to for state in holders for to, _ in steps(state)), goes_on)
    index = {state: position for position, state in enumerate(later)}
    spent, edges = np.zeros(len(index)), []
    for state, position in index.items():
        if state.node in model.stations and not paths.may_be_lost(state):
            spent[position] = mean_service(paths, state) / top_speed(model.stations[state.node])
        if goes_on(state):
            spent[position] += travel(state)
            edges += [(index[to], position, p * (1 - _LEAK)) for to, p in steps(state)]
    tails, heads, shares = np.array(edges).reshape(-1, 3).T
    spent = np.minimum(spent, _LONGEST)
    left = np.abs(balance(spent, tails.astype(np.intp), heads.astype(np.intp), shares))
    return {
        state: travel(state) + sum(p * float(left[index[to]]) for to, p in steps(state))
        for state in holders
    }


def changeover_times(paths: Paths) -> dict[Name, float]:
    """For each customer, where that is certain: one channel serves a random mix in its order.

    Anywhere else the order may bring like kinds together, and so need hardly any changeover.
    """
    model = paths.model
    mixes: dict[Name, dict[Name, float]] = {
        name: collections.defaultdict(float)
        for name, each in model.stations.items()
        if each.changeover and _serves_one_by_one(each)
    }
    if not mixes or model.runs_user_code:
        return {}
    for state, moves in paths.moves.items():
        source = model.sources.get(state.node)
        for to, p in moves:
            if to is None or to.node not in mixes:
                continue
            if source and _is_poisson(source) and _chooses_at_random(paths, state):
                becomes = paths.edge(state, to).becomes
                kind = source.kind if becomes is None else becomes
                mixes[to.node][kind] += p * long_run_rate(paths, source)
            else:
                del mixes[to.node]
    return {name: _mean_changeover(model.stations[name], mix) for name, mix in mixes.items()}


def _serves_one_by_one(station: StationSpec) -> bool:
    has_one = station.staff.pool is None and station.staff.levels.peak == 1 and not station.batch
    keeps_all = station.capacity == math.inf and not (station.balk or station.patience)
    return has_one and keeps_all and station.discipline == "fifo"


def _is_poisson(source: SourceSpec) -> bool:
    is_single = source.batch.mean == 1 and source.batch.variance == 0
    return is_single and isinstance(source.times, Exponential) and source.rate_function is None


def _chooses_at_random(paths: Paths, state: CustomerState) -> bool:
    return paths.model.routes[state.node].choice_of(state.kind).rule == "random"


def _mean_changeover(station: StationSpec, rates: dict[Name, float]) -> float:
    changeover, total = station.changeover, sum(rates.values())
    assert changeover is not None
    shares = {kind: rate / total for kind, rate in rates.items() if rate > 0}
    if changeover.between:
        chances = {(a, b): shares.get(a, 0) * shares.get(b, 0) for a, b in changeover.between}
        terms = [(chances[pair], time) for pair, time in changeover.between.items()]
        return sum(p * lasting_mean(time) for p, time in terms if p > 0)
    return sum(
        p * (1 - p) * lasting_mean(changeover.any or changeover.to.get(kind))
        for kind, p in shares.items()
        if p < 1
    )
