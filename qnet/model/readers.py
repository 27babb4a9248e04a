"""Converters for the kinds of value that more than one role takes."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from qnet.distributions.coercion import is_distribution
from qnet.engine.core.codes import INTERRUPTS
from qnet.errors import ModelError
from qnet.model.findings import Attributes
from qnet.model.parameters import Rates, Shifts
from qnet.model.specs import ServiceSpec, Steps
from qnet.model.vocabulary import CHOICE_ARGUMENTS
from qnet.names import NAME_RULE, Name, as_name
from qnet.values import as_float, choice, positive, real, shown

TOLERANCE = 1e-9  # probabilities that sum to within this of 1 sum to 1


def is_function(value: object) -> bool:
    return callable(value) and not is_distribution(value)


def named(label: str, value: object) -> Name:
    name = as_name(value)
    if name is None:
        raise ModelError(f"{label} must be {NAME_RULE}, not {shown(value)}")
    return name


def probability(label: str, value: object) -> float:
    # np.float32(0.6) means 0.6; its exact value would spoil a sum to 1.
    p = float(str(value)) if isinstance(value, np.float32 | np.float16) else as_float(value)
    if 0 <= p <= 1 + TOLERANCE:
        return p
    raise ModelError(f"{label} must be a probability from 0 to 1, not {shown(value)}")


def time_limit(label: str, value: object) -> float:
    return real(label, value, minimum=0, infinite=True)


def interrupt_rule(label: str, value: object) -> str | None:
    return None if value is None else choice(label, value, INTERRUPTS)


def steps(label: str, table: Rates | Shifts, level: Callable[[str, Any], float]) -> Steps:
    label = f"{label}: {type(table).__name__}"
    if not isinstance(table.steps, Mapping) or not table.steps:
        raise ModelError(f"{label} takes {{time: value}}, not {shown(table.steps)}")
    times: list[float] = []
    values: list[float] = []
    latest = -math.inf
    for key, given in table.steps.items():
        time, value = real(f"{label}: a time", key, minimum=0), level(f"{label} at {key}", given)
        if time <= latest:
            raise ModelError(
                f"{label}: times must be in rising order, but {key} follows {latest:g}"
            )
        latest = time
        if not values or value != values[-1]:  # splitting a step must change nothing
            times.append(time)
            values.append(value)
    if times[0] != 0:
        raise ModelError(f"{label} must start at time 0, not {times[0]:g}; add a step such as 0: 0")
    period = None if table.period is None else positive(f"{label}: period", table.period)
    if period is not None and period <= latest:
        raise ModelError(f"{label}: period {period:g} must be after the last step, at {latest:g}")
    return Steps(tuple(times), tuple(values), period if len(values) > 1 else None)


def service(node: Attributes, label: str, value: object) -> ServiceSpec:
    if not isinstance(value, Mapping):
        return _one_service(node, label, value)
    by_kind = {
        named(f"a kind in {label}", kind): _one_service(node, f"{label}[{kind!r}]", each)
        for kind, each in value.items()
    }
    return ServiceSpec(by_kind=by_kind)


def _one_service(node: Attributes, label: str, value: object) -> ServiceSpec:
    if is_function(value):
        return ServiceSpec(function=node.checked_function(label, value, CHOICE_ARGUMENTS))
    return ServiceSpec(distribution=node.duration(label, value))
