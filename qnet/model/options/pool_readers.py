"""Readers for a station's channels, and for the pools that it draws on."""

import functools
import math
from collections.abc import Mapping
from dataclasses import replace

from qnet.errors import ModelError
from qnet.model.options import readers
from qnet.model.options.attributes import Attributes
from qnet.model.options.value_specs import SkillSpec, Staff, Steps
from qnet.model.parameters import Pool, Rates, Shifts, Skill
from qnet.names import Name
from qnet.values import as_float, positive, real, shown, whole_or_infinite

_speed = readers.plain(positive)
_after = readers.plain(real, minimum=0)
_rank = readers.plain(real)


def channels(node: Attributes, label: str, value: object) -> Staff:
    """A station's own, its pool, or the pool of its first skill."""
    if found := skills(node, label, value):
        return found[0].staff
    return pool(node, label, value) if isinstance(value, Pool) else _staff(node, label, value)


def skills(node: Attributes, label: str, value: object) -> tuple[SkillSpec, ...]:
    """There are none unless `value` is a list or a Skill."""
    if isinstance(value, Skill):
        return (_skill(node, label, value),)
    if not isinstance(value, list | tuple):
        return ()
    if not value or not all(isinstance(each, Pool | Skill) for each in value):
        raise ModelError(
            f"{label} must be a whole number, or a list that holds only Pool(name, size) and "
            f"Skill(pool, ...), not {shown(value)}; for a number that changes, write "
            "Shifts({time: channels})"
        )
    found = tuple(_skill(node, f"{label}[{i}]", each) for i, each in enumerate(value))
    seen = set()
    for each in found:
        if each.staff.pool in seen:
            raise ModelError(f"{label} lists pool {each.staff.pool!r} twice; list each pool once")
        seen.add(each.staff.pool)
    return found


def needs(node: Attributes, label: str, value: object) -> tuple[tuple[Staff, int], ...]:
    """A pool that a list names twice is needed twice."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        pairs = [(each, 1) for each in (value if isinstance(value, list | tuple) else [value])]
    units: dict[Staff, int] = {}
    for each, number in pairs:
        if not isinstance(each, Pool):
            raise ModelError(
                f"{label} takes a Pool, a list of them or {{pool: units}}, not {shown(value)}; "
                + _pool_advice(each)
            )
        staff = pool(node, label, each)
        needed = node.read(readers.count, f"{label}: the units of pool {staff.pool!r}", number, 1)
        units[staff] = units.get(staff, 0) + needed
    return tuple(units.items())


def pool(node: Attributes, label: str, value: object) -> Staff:
    if not isinstance(value, Pool):
        raise ModelError(f"{label} must be a Pool, not {shown(value)}; {_pool_advice(value)}")
    name = readers.name(node, f"{label}: a Pool's name", value.name)
    staff = _staff(node, f"the size of pool {name!r}", value.size, name)
    rule = node.read(readers.interrupt_rule, f"pool {name!r}: preempt", value.preempt, None)
    return staff if rule is None else replace(staff, preempt=rule)


def _pool_advice(value: object) -> str:
    if isinstance(value, Skill):
        return "a Skill goes in channels="
    if isinstance(value, str):
        return f"write Pool({value!r}, size)"
    return f"write Pool(name, {shown(value) if as_float(value) >= 0 else 'size'})"


def _skill(node: Attributes, label: str, value: Pool | Skill) -> SkillSpec:
    if isinstance(value, Pool):
        return SkillSpec(pool(node, label, value))
    return SkillSpec(
        pool(node, f"{label}: a Skill's pool", value.pool),
        node.read(_speed, f"{label}.speed", value.speed, 1.0),
        node.read(_after, f"{label}.after", value.after, 0.0),
        node.read(_rank, f"{label}.rank", value.rank, 0.0),
    )


def _staff(node: Attributes, label: str, value: object, pool: Name | None = None) -> Staff:
    count = as_float(value)
    if count >= 0 and (count.is_integer() or count == math.inf):
        return _steady_staff(count, pool)
    if isinstance(value, Shifts):
        rule = node.read(
            readers.interrupt_rule, f"{label}: Shifts: interrupt", value.interrupt, None
        )
        levels = readers.steps(label, value, whole_or_infinite)
        return Staff(levels, rule if levels.varies else None, pool)
    if isinstance(value, Mapping) and any(isinstance(key, Pool) for key in value):
        raise ModelError(
            f"{label} is {shown(value)}; write a list for a choice of pools, "
            "or needs={pool: units} for several at once"
        )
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
