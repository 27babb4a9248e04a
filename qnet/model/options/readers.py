"""Readers for the kinds of value that more than one option takes."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from qnet.distributions.base import Distribution
from qnet.distributions.coercion import as_duration, truncation_caution
from qnet.engine.core.codes import INTERRUPTS
from qnet.errors import ModelError
from qnet.model.functions import is_function, require_function
from qnet.model.options.attributes import Attributes, Reader
from qnet.model.options.value_specs import FOR_EVER, Function, ServiceSpec, Steps
from qnet.model.parameters import Rates, Shifts
from qnet.names import NAME_RULE, Name, as_name, name_order
from qnet.sizes import MOST_AT_ONCE
from qnet.values import as_float, choice, positive, real, shown, whole

T = TypeVar("T")

TOLERANCE = 1e-9  # probabilities that sum to within this of 1 sum to 1

_UNREADABLE_SERVICE = ServiceSpec(distribution=FOR_EVER)


def plain(check: Callable[..., T], **settings: Any) -> Reader[T]:
    """A reader made of a check that takes only a label and a value."""
    return lambda owner, label, value: check(label, value, **settings)


def one_of(*choices: str) -> Reader[str]:
    return lambda owner, label, value: choice(label, value, choices)


def function(arguments: str) -> Reader[Function]:
    """Reads a function that will be called with `arguments`, such as "sim, customer"."""

    def read(owner: Attributes, label: str, value: Any) -> Function:
        checked = owner.diagnostics.functions_checked
        if (id(value), arguments) not in checked:
            try:
                require_function(label, value, arguments)
                checked.add((id(value), arguments))
            except ModelError as error:
                owner.error(str(error))  # it is kept, so that later checks allow for code here
        return value  # type: ignore[no-any-return]

    return read


def per_kind(reader: Reader[T], example: str = "...") -> Reader[Mapping[Name, T]]:
    """Reads a dict with a value for each of some kinds."""

    def read(owner: Attributes, label: str, value: object) -> Mapping[Name, T]:
        if not isinstance(value, Mapping):
            raise ModelError(f"{label} must be a dict, {{kind: {example}}}, not {shown(value)}")
        found = {}
        for kind, each in value.items():
            try:
                key = name(owner, f"a kind in {label}", kind)
                found[key] = reader(owner, f"{label}[{kind!r}]", each)
            except ModelError as error:
                owner.error(str(error))
        return {kind: found[kind] for kind in sorted(found, key=name_order)}

    return read


def one_or_per_kind(reader: Reader[T]) -> Reader[T | Mapping[Name, T]]:
    """Reads one value for all customers, or a dict of them by kind."""
    each = per_kind(reader)

    def read(owner: Attributes, label: str, value: object) -> T | Mapping[Name, T]:
        if isinstance(value, Mapping):
            return each(owner, label, value)
        return reader(owner, label, value)

    return read


def or_customer_function(reader: Reader[T]) -> Reader[T | Function]:
    def read(owner: Attributes, label: str, value: object) -> T | Function:
        if is_function(value):
            return customer_function(owner, label, value)
        return reader(owner, label, value)

    return read


def count(owner: Attributes, label: str, value: object) -> int:
    """How many of something a customer takes, or waits for."""
    number = whole(label, value, minimum=1)
    if number > MOST_AT_ONCE:
        raise ModelError(f"{label} can be at most {MOST_AT_ONCE:,}, not {shown(value)}")
    return number


customer_function = function("sim, customer")
time_limit = plain(real, minimum=0, infinite=True)


def name(owner: Attributes, label: str, value: object) -> Name:
    found = as_name(value)
    if found is None:
        raise ModelError(f"{label} must be {NAME_RULE}, not {shown(value)}")
    return found


def probability(owner: Attributes, label: str, value: object) -> float:
    # np.float32(0.6) means 0.6; its exact value would spoil a sum to 1.
    p = float(str(value)) if isinstance(value, np.float32 | np.float16) else as_float(value)
    if 0 <= p <= 1 + TOLERANCE:
        return p
    advice = f"; for {p:g}%, write {p / 100:g}" if 2 <= p <= 100 else ""
    raise ModelError(f"{label} must be a probability from 0 to 1, not {shown(value)}{advice}")


def duration(owner: Attributes, label: str, value: object) -> Distribution:
    sound = owner.diagnostics.sound_durations
    if id(value) in sound:
        return sound[id(value)]
    times = as_duration(label, value)
    if caution := truncation_caution(label, times):
        owner.warn(caution)
    elif times is value:
        sound[id(value)] = times
    return times


def interrupt_rule(owner: Attributes, label: str, value: object) -> str | None:
    return None if value is None else choice(label, value, INTERRUPTS)


def steps(
    label: str, table: Rates | Shifts, level: Callable[[str, Any], float], keep_period: bool = False
) -> Steps:
    label = f"{label}: {type(table).__name__}"
    if not isinstance(table.steps, Mapping) or not table.steps:
        raise ModelError(
            f"{label} takes {{time: value}}, such as {{0: 2, 480: 3}}, not {shown(table.steps)}"
        )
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
    return Steps(tuple(times), tuple(values), period if keep_period or len(values) > 1 else None)


def service(owner: Attributes, label: str, value: object) -> ServiceSpec:
    if id(value) in owner.diagnostics.sound_durations:
        return ServiceSpec(distribution=duration(owner, label, value))
    if not isinstance(value, Mapping):
        return owner.read(_one_service, label, value, _UNREADABLE_SERVICE)
    by_kind = {
        name(owner, f"a kind in {label}", kind): owner.read(
            _one_service, f"{label}[{kind!r}]", each, _UNREADABLE_SERVICE
        )
        for kind, each in value.items()
    }
    return ServiceSpec(by_kind=by_kind)


def _one_service(owner: Attributes, label: str, value: object) -> ServiceSpec:
    if is_function(value):
        return ServiceSpec(function=customer_function(owner, label, value))
    return ServiceSpec(distribution=duration(owner, label, value))
