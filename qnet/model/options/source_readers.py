"""Readers for the values that only a source takes."""

import functools
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from qnet.distributions.base import Distribution
from qnet.distributions.coercion import as_distribution, is_distribution
from qnet.distributions.tabulated import Trace
from qnet.errors import ModelError
from qnet.model.functions import is_function
from qnet.model.options import readers
from qnet.model.options.attributes import Attributes
from qnet.model.options.value_specs import FOR_EVER, Function, Steps, Stop
from qnet.model.parameters import Rates, Shifts
from qnet.names import Name, as_name, hint
from qnet.sizes import MOST_LISTED_NODES
from qnet.values import floats, is_series, positive, real, shown

_rate = functools.partial(real, minimum=0)
_rate_function = readers.function("time")
distribution = readers.plain(as_distribution)


class CustomerAttributes(NamedTuple):
    constants: Mapping[Hashable, object]
    drawn: Mapping[Hashable, Distribution]


class ScaledRates(NamedTuple):
    rates: Steps
    scale: Distribution


def rate(node: Attributes, label: str, value: object) -> Steps | ScaledRates | Function:
    if is_function(value):
        return _rate_function(node, label, value)
    if isinstance(value, Rates) and value.scale is not None:
        scale = readers.duration(node, f"{label}: Rates: scale", value.scale)
        positive(f"{label}: Rates: the mean of scale", scale.mean)
        return ScaledRates(readers.steps(label, value, _rate, keep_period=True), scale)
    if isinstance(value, Rates):
        return readers.steps(label, value, _rate)
    if isinstance(value, Mapping | Shifts) or is_series(value):
        raise ModelError(f"{label} is {shown(value)}; write Rates({{time: rate}})")
    if is_distribution(value):
        raise ModelError(
            f"{label} must be a number, not {shown(value)}; "
            "a distribution of the gaps between arrivals goes in interarrival="
        )
    return Steps((0.0,), (_rate(label, value),))


def moments(node: Attributes, label: str, value: object) -> Distribution:
    if isinstance(value, Iterator):
        raise ModelError(f"{label} is an iterator, which one run would use up; make it a list")
    if isinstance(value, Trace) and value.repeat:
        raise ModelError(
            f"{label} holds moments on the clock, which cannot repeat; "
            "write interarrival=Trace(gaps, repeat=True) with the gaps between them"
        )
    times = floats(label, value.values if isinstance(value, Trace) else value)
    if times.size and times[0] == -np.inf:
        real(f"{label}[0]", times[0])
    backwards = np.flatnonzero(times[1:] < times[:-1])
    if backwards.size:
        at = backwards[0]
        raise ModelError(
            f"{label} must be in rising order, but {label}[{at + 1}] is {times[at + 1]:g}, "
            f"after {times[at]:g}; sort them, or use interarrival=Trace(...) if they are gaps"
        )
    return Trace(times)


def attributes(node: Attributes, label: str, given: object) -> CustomerAttributes:
    if not isinstance(given, Mapping):
        raise ModelError(f"{label} must be a dict of names and values, not {shown(given)}")
    constants: dict[Hashable, object] = {}
    drawn: dict[Hashable, Distribution] = {}
    for key, value in given.items():
        if not isinstance(key, str):
            node.error(f"an attribute's name must be a string, not {shown(key)}")
        elif is_distribution(value) or (is_series(value) and not isinstance(value, tuple)):
            drawn[key] = node.read(distribution, f"{label}[{key!r}]", value, FOR_EVER)
        elif isinstance(value, dict | set | bytearray):
            node.error(
                f"{label}[{key!r}] is {shown(value)}, which every customer would share and could "
                "change; give each its own in a customer_arriving hook"
            )
        else:
            constants[key] = value
    return CustomerAttributes(constants, drawn)


def cycle_station(node: Attributes, label: str, value: object) -> Name:
    name = as_name(value)
    # A node with no role has an error of its own.
    if name is not None and node.roles.get(name, "") in ("station", None):
        return name
    if name is not None and name in node.roles:
        raise ModelError(
            f"{label} names the {node.roles[name]} {name!r}, but a cycle ends with a service; "
            "name a station"
        )
    stations = (each for each, role in node.roles.items() if role == "station")
    raise ModelError(f"{label} must name one station, not {shown(value)}; {hint(value, stations)}")


def itinerary(node: Attributes, label: str, steps: object) -> tuple[Stop, ...]:
    if not isinstance(steps, list | tuple) or not steps:
        raise ModelError(f"{label} must be a list of one node or more, not {shown(steps)}")
    if len(steps) > MOST_LISTED_NODES:
        raise ModelError(
            f"{label} can have at most {MOST_LISTED_NODES:,} steps, not {len(steps):,}; "
            "write a loop with edges"
        )
    stops = []
    for position, step in enumerate(steps):
        reader = functools.partial(_stop, last=position == len(steps) - 1)
        stops.append(node.read(reader, f"{label}[{position}]", step, None))
    return tuple(stop for stop in stops if stop is not None)


def _stop(node: Attributes, label: str, step: Any, last: bool) -> Stop:
    roles = node.roles
    target, service = step, None
    if as_name(step) not in roles and isinstance(step, list | tuple) and len(step) == 2:
        target, service = step[0], readers.service(node, f"{label}'s service", step[1])
    name = as_name(target)
    if name is None or name not in roles:
        raise ModelError(f"{label} is the unknown node {shown(target)}; {hint(target, roles)}")
    role = roles[name] or "station"  # a node with no role has an error of its own
    if role != "station" and service is not None:
        raise ModelError(f"{label} gives a service time to the {role} {name!r}")
    if role not in ("station", "router") and not (role == "sink" and last):
        raise ModelError(
            f"{label} is the {role} {name!r}; "
            "an itinerary holds stations and routers, and may end with a sink"
        )
    return Stop(name, service)
