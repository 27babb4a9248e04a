"""Readers for the values that only a station takes."""

import math
from collections.abc import Mapping

from qnet.errors import ModelError
from qnet.model.functions import is_function
from qnet.model.options import pool_readers, readers
from qnet.model.options.attributes import Attributes
from qnet.model.options.value_specs import (
    FOR_EVER,
    BatchSpec,
    BreakdownSpec,
    ChangeoverSpec,
    Function,
)
from qnet.model.parameters import Batch, Breakdown
from qnet.names import EXIT, Name, as_name, hint, name_order
from qnet.values import as_float, choice, real, shown, whole

_LARGEST_BATCH = 2**62  # the engine counts in 64 bits, and no queue is ever this long

_balking_function = readers.function("waiting")
_batch_size = readers.plain(whole, minimum=1)
_clock = readers.one_of("calendar", "busy")
_scope = readers.one_of("channel", "station")
_times_by_kind = readers.per_kind(readers.duration, "time")
_times_by_pair = readers.per_kind(_times_by_kind)
_priorities = readers.per_kind(readers.plain(real, infinite=True))
_DISCIPLINES = ("fifo", "lifo", "priority", "siro", "sjf", "ps", "same_kind")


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
        None
        if value.crew is None
        else node.read(pool_readers.pool, f"{label}.crew", value.crew, None),
    )


def discipline(node: Attributes, label: str, value: object) -> str:
    if is_function(value):
        readers.customer_function(node, label, value)
        return "function"
    return choice(label, value, _DISCIPLINES)


def priority(node: Attributes, label: str, value: object) -> Mapping[Name, float]:
    if not isinstance(value, Mapping):
        raise ModelError(
            f"unknown parameter {label!r}; did you mean discipline='priority'? "
            f"A station takes {label}= only as {{kind: number}}, not as {shown(value)}"
        )
    return _priorities(node, label, value)


def changeover(node: Attributes, label: str, value: object) -> ChangeoverSpec:
    if not isinstance(value, Mapping):
        return ChangeoverSpec(any=readers.duration(node, label, value))
    nested = [isinstance(each, Mapping) for each in value.values()]
    if not any(nested):
        return ChangeoverSpec(to=_times_by_kind(node, label, value))
    if not all(nested):
        raise ModelError(
            f"{label} mixes {{to: time}} with {{from: {{to: time}}}}, in {shown(value)}; "
            "write one or the other"
        )
    between = {}
    for last, times in _times_by_pair(node, label, value).items():
        for following, time in times.items():
            if last != following:
                between[last, following] = time
            elif time.mean != 0:
                node.warn(
                    f"{label}[{last!r}][{last!r}] has no effect, since a channel changes over "
                    "only between unlike kinds; add that time to service="
                )
    return ChangeoverSpec(between=between)


def hold_until(node: Attributes, label: str, value: object) -> tuple[Name, ...]:
    """The nodes. Leaving the network ends every hold, so `EXIT` adds none."""
    is_list = isinstance(value, list | tuple | set | frozenset) and as_name(value) not in node.roles
    targets = list(value) if is_list else [value]  # type: ignore[call-overload]
    wanted = f"{label} must be a node, a list of nodes or qnet.EXIT"
    if not targets:
        raise ModelError(f"{wanted}, not {shown(value)}")
    names = set()
    for target in targets:
        if target is EXIT:
            continue
        name = as_name(target)
        if name is None:
            raise ModelError(f"{wanted}, not {shown(value)}")
        if name not in node.roles:
            is_exit = str(name).lower() == "exit"
            advice = "write qnet.EXIT, with no quotes" if is_exit else hint(name, node.roles)
            raise ModelError(f"{label} names the unknown node {name!r}; {advice}")
        if node.roles[name] == "source":
            raise ModelError(
                f"{label} names the source {name!r}, which takes no customers; "
                "name the node at which the channel is given back, or qnet.EXIT"
            )
        names.add(name)
    return tuple(sorted(names, key=name_order))
