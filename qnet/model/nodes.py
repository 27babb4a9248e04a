"""Reads one node's attributes into a checked source or station."""

import math
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from qnet.checks import choice, floats, is_series, real, shown, whole, whole_or_infinite
from qnet.distributions.base import Distribution
from qnet.distributions.coercion import as_distribution, is_distribution
from qnet.distributions.continuous import Exponential
from qnet.distributions.tabulated import Constant, Trace
from qnet.errors import ModelError
from qnet.model.findings import Attributes
from qnet.model.parameters import Breakdown
from qnet.model.specs import BreakdownSpec, Function, SourceSpec, StationSpec
from qnet.model.vocabulary import ARRIVALS, DISCIPLINES, STATION_HOOKS
from qnet.names import Name

HOOK_ARGUMENTS = "sim, station, customer"
_NEVER: Distribution = Trace([])
_AT_THE_START = Trace([0])
_ZERO: Distribution = Constant(0)


def roles_of(data: Mapping[Any, Any]) -> list[Any]:
    """Every role that a node's attributes state or imply. A sound node has one."""
    roles = [] if data.get("role") is None else [data["role"]]
    for role, keys in (("station", ("service",)), ("source", ARRIVALS)):
        if any(data.get(key) is not None for key in keys) and role not in map(str, roles):
            roles.append(role)
    return roles


def read_source(name: Name, node: Attributes) -> SourceSpec:
    given = [key for key in ARRIVALS if node.given(key)]
    if len(given) != 1:
        found = " and ".join(f"{key}={shown(node.data[key])}" for key in given) or "none"
        node.problem(f"give exactly one of interarrival, rate, times and population, not {found}")
    times = node.read("interarrival", node.duration, _NEVER)
    times = node.read("rate", _poisson_gaps, times)
    times = node.read("times", _moments, times)
    batch = node.read("population", whole, 1)
    if node.given("population") and batch > 0:
        times = _AT_THE_START
    constants, drawn = _read_attributes(node)
    return SourceSpec(
        name=name,
        times=times,
        absolute=node.given("times"),
        batch=batch,
        limit=node.read("limit", whole_or_infinite, math.inf),
        priority=node.read("priority", as_distribution, _ZERO),
        constants=constants,
        drawn=drawn,
    )


def read_station(name: Name, node: Attributes, graph_hooks: Mapping[str, Function]) -> StationSpec:
    service = node.data.get("service")
    is_function = callable(service) and not is_distribution(service)
    channels = node.read("channels", whole_or_infinite, 1.0)
    breakdowns = _read_breakdowns(node)
    if breakdowns and channels == math.inf:
        node.problem("breakdown stops each channel on its own, so channels cannot be math.inf")
    hooks = {}
    for hook in STATION_HOOKS:
        both = (node.function(hook, HOOK_ARGUMENTS), graph_hooks.get(hook))
        if functions := tuple(function for function in both if function is not None):
            hooks[hook] = functions
    return StationSpec(
        name=name,
        service=None if is_function else node.read("service", node.duration, None),
        service_function=node.function("service", "sim, customer") if is_function else None,
        channels=channels,
        capacity=node.read("capacity", whole_or_infinite, math.inf),
        discipline=node.read("discipline", lambda key, v: choice(key, v, DISCIPLINES), "fifo"),
        breakdowns=breakdowns,
        hooks=hooks,
    )


def _poisson_gaps(label: str, value: object) -> Distribution:
    rate = real(label, value, minimum=0)
    return Exponential(rate=rate) if rate > 0 else _NEVER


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
    attributes = node.data["attributes"] if node.given("attributes") else {}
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


def _read_breakdowns(node: Attributes) -> tuple[BreakdownSpec, ...]:
    if not node.given("breakdown"):
        return ()
    value = node.data["breakdown"]
    several = isinstance(value, list | tuple)
    specs = []
    for position, breakdown in enumerate(value if several else [value]):
        label = f"breakdown[{position}]" if several else "breakdown"
        if isinstance(breakdown, Breakdown):
            up = node.convert(f"{label}.up", breakdown.up, node.duration, _NEVER)
            repair = node.convert(f"{label}.repair", breakdown.repair, node.duration, _NEVER)
            specs.append(BreakdownSpec(up, repair))
        else:
            node.problem(f"{label} must be Breakdown(up=..., repair=...), not {shown(breakdown)}")
    return tuple(specs)
