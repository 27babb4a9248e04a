"""Finds the queues that grew all through a run, as blocking or routing can make them do."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from qnet.distributions.base import Distribution
from qnet.model.specs import Model, StationSpec
from qnet.model.stability import is_steady, may_grow
from qnet.values import Floats

_LEAST_GROWTH = 10


def growing_queues(model: Model, means: Mapping[str, Floats], runs: int) -> list[int]:
    """The stations whose queue grew in a straight line, and by more than chance would explain.

    `means` holds each station's counts in a mean run.
    """
    duration, arrived = float(means["duration"].max()), means["arrived"]
    if not duration > 0 or not is_steady(model, duration) or _loads_are_known(model):
        return []
    growth = arrived - means["lost"] - means["balked"] - means["started"]
    above_the_mean = means["left"] - means["queue_area"] / duration
    is_straight = (0.25 * growth <= above_the_mean) & (above_the_mean <= 0.75 * growth)
    stations = list(model.stations.values())
    # Even at a load of 1, an M/M/1 queue only wanders about as far as the root of its arrivals.
    wandering = (2.5 + 1.5 / math.sqrt(runs)) * np.sqrt(_variability(model, means))
    with np.errstate(invalid="ignore"):
        explained = wandering * np.sqrt(arrived) + arrived * _longest_period(model) / duration
    explained += max((each.batch.size for each in stations if each.batch), default=0)
    grown = np.flatnonzero(is_straight & (growth > explained) & (growth >= _LEAST_GROWTH))
    return [int(number) for number in grown if may_grow(stations[number])]


def _loads_are_known(model: Model) -> bool:
    """Then any overload was found before the run, and a queue that grew did so by chance."""
    is_steered = any(each.rule.startswith("shortest") for each in model.routes.values())
    if is_steered or model.blockable or model.runs_user_code:
        return False
    return all(may_grow(each) and not _wastes_work(each) for each in model.stations.values())


def _wastes_work(station: StationSpec) -> bool:
    """Whether a service can be done twice, or for a batch that is not full."""
    rules = {station.preempt, station.staff.interrupt, *(b.interrupt for b in station.breakdowns)}
    return bool(rules - {None, "resume"} or (station.batch and station.batch.timeout < math.inf))


def _variability(model: Model, means: Mapping[str, Floats]) -> Floats:
    """For each station, the variance of its queue's growth over that of an M/M/1 queue.

    The most variable source and station of the network stand for all, since they affect the others.
    """
    sources = [each for each in model.sources.values() if each.arrivals != "population"]
    of_arrivals = max(
        each.batch.mean * ((1 if each.rates else _scv(each.times)) + _scv(each.batch))
        for each in sources
    )
    of_service = max(_scv_of_services(model))
    rates = means["arrived"] / means["duration"].max()
    return np.asarray(np.maximum((of_arrivals + of_service + rates * _downtime(model)) / 2, 1))


def _scv_of_services(model: Model) -> Iterator[float]:
    """For each station, the most that any mix of its kinds' service times can vary."""
    stops = [stop for each in model.sources.values() for stop in each.itinerary or ()]
    given = {name: [station.service] for name, station in model.stations.items()}
    for stop in stops:
        given.get(stop.node, []).append(stop.service)
    for name, own in given.items():
        services = [each for one in own if one for each in (one, *(one.by_kind or {}).values())]
        times = [s.distribution for s in services if s.distribution and s.distribution.mean > 0]
        ratio = max(t.mean for t in times) / min(t.mean for t in times) if times else 1.0
        scv = (1 + max(map(_scv, times), default=1)) * (2 + ratio + 1 / ratio) / 4 - 1
        batch = model.stations[name].batch
        yield scv * (batch.size if batch else 1)


def _downtime(model: Model) -> float:
    """The variance of the time under repair, for each unit of time."""
    return math.fsum(
        (_scv(up) + _scv(repair)) * cycle * (up.mean / cycle * repair.mean / cycle) ** 2
        for up, repair in {(b.up, b.repair) for s in model.stations.values() for b in s.breakdowns}
        if 0 < (cycle := up.mean + repair.mean) < math.inf
    )


def _longest_period(model: Model) -> float:
    """A run may end in a rush, whose queue would have cleared within the period."""
    tables = [each.rates for each in model.sources.values() if each.rates]
    tables += [each.staff.levels for each in model.stations.values() if each.staff.levels.varies]
    return max((table.period or 0.0 for table in tables), default=0.0)


def _scv(distribution: Distribution) -> float:
    """The squared coefficient of variation, with what correlation adds to it."""
    mean, variance = distribution.mean, distribution._variance_in_sums
    return variance / mean / mean if 0 < mean < math.inf and variance >= 0 else 0.0
