"""Readers for the values that only a station takes."""

import functools
import math
from collections.abc import Mapping

from qnet.errors import ModelError
from qnet.model.functions import is_function
from qnet.model.options import readers
from qnet.model.options.attributes import Attributes
from qnet.model.options.value_specs import (
    FOR_EVER,
    BatchSpec,
    BreakdownSpec,
    Function,
    Staff,
    Steps,
)
from qnet.model.parameters import Batch, Breakdown, Pool, Rates, Shifts
from qnet.names import Name
from qnet.values import as_float, shown, whole, whole_or_infinite

_LARGEST_BATCH = 2**62  # the engine counts in 64 bits, and no queue is ever this long

_balking_function = readers.function("waiting")
_batch_size = readers.plain(whole, minimum=1)
_clock = readers.one_of("calendar", "busy")
_scope = readers.one_of("channel", "station")


def staff(node: Attributes, label: str, value: object, pool: Name | None = None) -> Staff:
    count = as_float(value)
    if count >= 0 and (count.is_integer() or count == math.inf):
        return _steady_staff(count, pool)
    if isinstance(value, Pool) and pool is None:
        name = readers.name(node, f"{label}: a Pool's name", value.name)
        return staff(node, f"the size of pool {name!r}", value.size, name)
    if isinstance(value, Shifts):
        rule = node.read(
            readers.interrupt_rule, f"{label}: Shifts: interrupt", value.interrupt, None
        )
        levels = readers.steps(label, value, whole_or_infinite)
        return Staff(levels, rule if levels.varies else None, pool)
    if isinstance(value, Mapping | Rates):
        raise ModelError(f"{label} is {shown(value)}; write Shifts({{time: channels}})")
    shifts = "Shifts({time: channels})"
    others = f", {shifts} or Pool(name, size)" if pool is None else f" or {shifts}"
    raise ModelError(
        f"{label} must be a whole number of 0 or more, math.inf{others}, not {shown(value)}"
    )


@functools.lru_cache(maxsize=64)
def _steady_staff(channels: float, pool: Name | None) -> Staff:
    return Staff(Steps((0.0,), (channels,)), None, pool)


def batch(node: Attributes, label: str, value: object) -> BatchSpec:
    if not isinstance(value, Batch):
        raise ModelError(f"{label} must be Batch(size, timeout=...), not {shown(value)}")
    return BatchSpec(
        min(node.read(_batch_size, f"{label}.size", value.size, 1), _LARGEST_BATCH),
        node.read(readers.time_limit, f"{label}.timeout", value.timeout, math.inf),
    )


def balk(node: Attributes, label: str, value: object) -> float | Function:
    if is_function(value):
        return _balking_function(node, label, value)
    if 0 <= as_float(value) <= 1 + readers.TOLERANCE:
        return readers.probability(node, label, value)
    raise ModelError(
        f"{label} must be a probability from 0 to 1, or a function f(waiting) that gives one, "
        f"not {shown(value)}; to leave at a queue of 5, write lambda waiting: float(waiting >= 5)"
    )


def breakdowns(node: Attributes, label: str, value: object) -> tuple[BreakdownSpec, ...]:
    if not isinstance(value, list | tuple):
        return (_breakdown(node, label, value),)
    specs = (node.read(_breakdown, f"{label}[{i}]", each, None) for i, each in enumerate(value))
    return tuple(spec for spec in specs if spec is not None)


def _breakdown(node: Attributes, label: str, value: object) -> BreakdownSpec:
    if not isinstance(value, Breakdown):
        raise ModelError(f"{label} must be Breakdown(up=..., repair=...), not {shown(value)}")
    return BreakdownSpec(
        node.read(readers.duration, f"{label}.up", value.up, FOR_EVER),
        node.read(readers.duration, f"{label}.repair", value.repair, FOR_EVER),
        node.read(readers.interrupt_rule, f"{label}.interrupt", value.interrupt, None),
        node.read(_clock, f"{label}.clock", value.clock, "calendar") == "busy",
        node.read(_scope, f"{label}.scope", value.scope, "station") == "station",
    )
