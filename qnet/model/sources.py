"""Reads a source's attributes."""

import functools
import math
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from qnet.distributions.base import Distribution
from qnet.distributions.coercion import as_count, as_distribution, is_distribution
from qnet.distributions.continuous import Exponential
from qnet.distributions.tabulated import Constant, Trace
from qnet.errors import ModelError
from qnet.model import readers
from qnet.model.findings import Attributes
from qnet.model.parameters import Rates, Shifts
from qnet.model.specs import Function, SourceSpec, Steps, Stop
from qnet.model.vocabulary import ARRIVALS
from qnet.names import Name, as_name, hint
from qnet.values import floats, is_series, positive, real, shown, whole, whole_or_infinite

_NEVER: Distribution = Trace([])
_AT_THE_START = Trace([0])
_ZERO: Distribution = Constant(0)
_ONE: Distribution = Constant(1)
_CLOSED = Steps((0.0,), (0.0,))
_rate = functools.partial(real, minimum=0)


def read_source(name: Name, node: Attributes, roles: Mapping[Name, str | None]) -> SourceSpec:
    given = [key for key in ARRIVALS if node.given(key)]
    if len(given) != 1:
        found = " and ".join(f"{key}={shown(node.data[key])}" for key in given) or "none"
        node.problem(f"give exactly one of interarrival, rate, times and population, not {found}")
    times = node.read("interarrival", node.duration, _NEVER)
    times = node.read("times", _moments, times)
    batch = node.read("batch", as_count, _ONE)
    if node.given("population"):
        times, batch = _AT_THE_START, Constant(node.read("population", whole, 0))
        times = times if batch.mean else _NEVER
        if node.given("batch"):
            node.problem("population= and batch= cannot go together; a population is one batch")

    max_rate = node.read("max_rate", positive, 1.0)
    gaps, rates, function = _read_rate(node, max_rate)
    constants, drawn = _read_attributes(node)
    return SourceSpec(
        name=name,
        kind=node.read("kind", readers.named, name),
        times=times if gaps is None else gaps,
        absolute=node.given("times") or rates is not None,
        rates=rates,
        rate_function=function,
        max_rate=max_rate,
        batch=batch,
        limit=node.read("limit", whole_or_infinite, math.inf),
        priority=node.read("priority", as_distribution, _ZERO),
        constants=constants,
        drawn=drawn,
        itinerary=_read_itinerary(node, roles) if node.given("itinerary") else None,
    )


def _read_rate(
    node: Attributes, max_rate: float
) -> tuple[Distribution | None, Steps | None, Function | None]:
    """Poisson gaps, or a table that varies, or gaps and a function to thin them."""
    rate = node.data.get("rate")
    if readers.is_function(rate) != node.given("max_rate"):
        node.problem("max_rate= and a function for rate= go together; give both or neither")
    elif readers.is_function(rate):
        return _poisson_gaps(max_rate), None, node.function("rate", "time")
    elif isinstance(rate, Rates):
        table = node.read("rate", lambda label, given: readers.steps(label, given, _rate), _CLOSED)
        return (None, table, None) if table.varies else (_poisson_gaps(table.peak), None, None)
    elif isinstance(rate, Mapping | Shifts):
        node.problem(f"rate is {shown(rate)}; write Rates({{time: rate}})")
    elif rate is not None:
        return _poisson_gaps(node.read("rate", _rate, 0.0)), None, None
    return None, None, None


@functools.lru_cache(maxsize=64)
def _poisson_gaps(rate: float) -> Distribution:
    return Exponential(rate=rate) if rate > 0 else _NEVER


def _read_itinerary(node: Attributes, roles: Mapping[Name, str | None]) -> tuple[Stop, ...]:
    steps = node.data["itinerary"]
    if not isinstance(steps, list | tuple) or not steps:
        node.problem(f"itinerary must be a list of one node or more, not {shown(steps)}")
        return ()

    def read_stop(label: str, step: Any, last: bool) -> Stop:
        place, service = step, None
        if as_name(step) not in roles and isinstance(step, list | tuple) and len(step) == 2:
            place, service = step[0], readers.service(node, f"{label}'s service", step[1])
        name = as_name(place)
        if name is None or name not in roles:
            raise ModelError(f"{label} is the unknown node {shown(place)}; {hint(place, roles)}")
        role = roles[name] or "station"  # a node with no role has an error of its own
        if role != "station" and service is not None:
            raise ModelError(f"{label} gives a service time to the {role} {name!r}")
        if role not in ("station", "router") and not (role == "sink" and last):
            raise ModelError(
                f"{label} is the {role} {name!r}; "
                "an itinerary holds stations and routers, and may end with a sink"
            )
        return Stop(name, service)

    stops = []
    for position, step in enumerate(steps):
        read = functools.partial(read_stop, last=position == len(steps) - 1)
        stops.append(node.convert(f"itinerary[{position}]", step, read, None))
    return tuple(stop for stop in stops if stop is not None)


def _moments(label: str, value: object) -> Distribution:
    if isinstance(value, Iterator):
        raise ModelError(f"{label} is an iterator, which one run would use up; make it a list")
    moments = floats(label, value.values if isinstance(value, Trace) else value, minimum=0)
    backwards = np.flatnonzero(moments[1:] < moments[:-1])
    if backwards.size:
        at = backwards[0]
        raise ModelError(
            f"{label} must be in rising order, but {label}[{at + 1}] is {moments[at + 1]:g}, "
            f"after {moments[at]:g}; sort them, or use interarrival=Trace(...) if they are gaps"
        )
    return Trace(moments)


def _read_attributes(
    node: Attributes,
) -> tuple[dict[Hashable, object], dict[Hashable, Distribution]]:
    constants: dict[Hashable, object] = {}
    drawn: dict[Hashable, Distribution] = {}
    attributes = node.data.get("attributes")
    if attributes is None:
        return constants, drawn
    if not isinstance(attributes, Mapping):
        node.problem(f"attributes must be a dict of names and values, not {shown(attributes)}")
        return constants, drawn
    for key, value in attributes.items():
        label = f"attributes[{key!r}]"
        if not isinstance(key, str):
            node.problem(f"an attribute's name must be a string, not {shown(key)}")
        elif is_distribution(value) or (is_series(value) and not isinstance(value, tuple)):
            drawn[key] = node.convert(label, value, as_distribution, _ZERO)
        elif isinstance(value, dict | set | bytearray):
            node.problem(
                f"{label} is {shown(value)}, which every customer would share and could change; "
                "give each its own in a customer_arriving hook"
            )
        else:
            constants[key] = value
    return constants, drawn
