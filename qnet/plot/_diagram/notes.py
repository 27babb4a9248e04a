"""The lines of small print that say how a node behaves."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qnet.distributions.tabulated import Constant, Trace
from qnet.model.specs import Routing, ServiceSpec, SourceSpec, Staff, StationSpec, Steps
from qnet.names import name_order
from qnet.plot._wording import amount, as_typed, counted, number, probability, shortened

_MOST_LISTED = 4


def of_source(source: SourceSpec, attributes: Mapping[str, Any]) -> Iterator[str]:
    is_population = attributes.get("population") is not None
    if source.rates is not None:
        yield f"Poisson, rate {_levels(source.rates)}"
        yield from _period(source.rates)
    elif source.rate_function is not None:
        yield f"Poisson, rate f(t) ≤ {number(source.max_rate)}"
    elif attributes.get("rate") is not None:
        is_closed = isinstance(source.times, Trace)
        yield f"Poisson, rate {number(0 if is_closed else 1 / source.times.mean)}"
    elif is_population:
        yield f"{amount(source.batch.mean)} at time 0"
    elif source.absolute and isinstance(source.times, Trace):
        yield counted(len(source.times.values), "set time")
    else:
        yield f"every {as_typed(source.times)}"
    if not is_population and source.batch != Constant(1):
        yield f"in batches of {as_typed(source.batch)}"
    if source.limit < math.inf:
        yield f"at most {amount(source.limit)}"
    if source.kind != source.name:
        yield f"kind {brief(source.kind)}"
    if source.priority != Constant(0):
        yield f"priority {as_typed(source.priority)}"


def of_station(station: StationSpec) -> Iterator[str]:
    if station.service is not None:
        yield from of_service(station.service)
    is_acronym = len(station.discipline) <= 4
    yield from _staff(station.staff, station.discipline.upper() if is_acronym else "priority")
    if station.preempt:
        yield f"pre-empts ({station.preempt})"
    if station.batch:
        size, timeout = station.batch
        yield f"batches of {amount(size)}" + f", timeout {number(timeout)}" * (timeout < math.inf)
    yield f"capacity {amount(station.capacity)}" + ", blocks when full" * station.blocks
    if station.retry is not None:
        yield f"retry after {as_typed(station.retry)}"
    if station.balk is not None:
        yield f"balk {'f(waiting)' if callable(station.balk) else probability(station.balk)}"
    if station.patience is not None:
        yield f"patience {as_typed(station.patience)}"
    if station.hooks.keys() & {"customer_leaving", "customer_lost"}:
        yield "a hook may reroute"


def of_service(service: ServiceSpec) -> list[str]:
    if service.by_kind is not None:
        kinds = sorted(service.by_kind, key=name_order)
        return listed([f"{brief(kind)}: {_time(service.by_kind[kind])}" for kind in kinds])
    time = _time(service)
    return [time if "(" in time else f"service {time}"]


def of_routing(routing: Routing) -> list[str]:
    words = {
        "round_robin": "to each in turn",
        "shortest_queue": "to the shortest queue",
        "shortest_of": f"to the shortest of {routing.sampled}",
        "function": "routed by a function",
    }
    return [words[routing.rule]] if routing.rule in words else []


def brief(name: object) -> str:
    return shortened(name, 18)


def listed(lines: Sequence[str], most: int = _MOST_LISTED) -> list[str]:
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 1], f"and {len(lines) - most + 1:,} more"]


def _time(service: ServiceSpec) -> str:
    return "by a function" if service.distribution is None else as_typed(service.distribution)


def _staff(staff: Staff, discipline: str) -> Iterator[str]:
    levels = staff.levels
    if levels.varies:
        yield f"shifts of {_levels(levels)}; {discipline}"
    else:
        yield f"{counted(levels.peak, 'channel')}, {discipline}"
    yield from _period(levels)
    if staff.interrupt:
        yield f"shifts interrupt ({staff.interrupt})"
    if staff.pool is not None:
        yield f"from pool {brief(staff.pool)}"


def _levels(steps: Steps) -> str:
    if len(steps.values) <= _MOST_LISTED:
        return " → ".join(map(number, steps.values))
    return f"{number(min(steps.values))} to {number(steps.peak)}"


def _period(steps: Steps) -> list[str]:
    return [] if steps.period is None else [f"repeats every {number(steps.period)}"]
