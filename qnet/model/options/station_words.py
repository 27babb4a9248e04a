"""A station's channels, pools and production options as lines in the picture."""

import math
from collections.abc import Iterator, Mapping, Sequence

from qnet.model.options import wording
from qnet.model.options.value_specs import (
    BatchSpec,
    BreakdownSpec,
    ChangeoverSpec,
    Function,
    SkillSpec,
    Staff,
)
from qnet.model.options.wording import amount, as_typed, brief, listed, number
from qnet.names import Name

_DISCIPLINES = {"priority": "priority", "same_kind": "same kind first", "function": "by a key"}
_MOST_POOLS_LISTED = 6


def channels(staff: Staff, skills: Sequence[SkillSpec], discipline: str) -> Iterator[str]:
    levels, order = staff.levels, _DISCIPLINES.get(discipline, discipline.upper())
    if skills:
        yield f"served by {'any of these' if len(skills) > 1 else 'this'}, {order}"
        for skill in skills[:_MOST_POOLS_LISTED]:
            yield _pool(skill.staff)
            yield from _terms(skill)
        if len(skills) > _MOST_POOLS_LISTED:
            yield f"and {len(skills) - _MOST_POOLS_LISTED:,} more"
        return
    if levels.varies:
        yield f"shifts of {wording.levels(levels)}; {order}"
    else:
        yield f"{wording.counted(levels.peak, 'channel')}, {order}"
    yield from wording.period(levels)
    if staff.interrupt:
        yield f"shifts interrupt ({staff.interrupt})"
    if staff.pool is not None:
        yield f"from pool {brief(staff.pool)}"
    if staff.preempt:
        yield f"the pool pre-empts ({staff.preempt})"


def _pool(staff: Staff) -> str:
    size = "shifts of " * staff.levels.varies + wording.levels(staff.levels)
    return f"pool {brief(staff.pool)} ({size}{', pre-empts' * bool(staff.preempt)})"


def _terms(skill: SkillSpec) -> list[str]:
    terms = {"speed": (skill.speed, 1), "after": (skill.after, 0), "rank": (skill.rank, 0)}
    said = [f"{word} {number(value)}" for word, (value, usual) in terms.items() if value != usual]
    return [f"with {', '.join(said)}"] * bool(said)


def units(taken: int | Mapping[Name, int] | Function) -> list[str]:
    if isinstance(taken, Mapping):
        return listed(
            [f"{brief(k)} takes {wording.counted(n, 'channel')}" for k, n in taken.items()]
        )
    if callable(taken):
        return ["channels taken: by a function"]
    return [f"each takes {wording.counted(taken, 'channel')}"]


def needs(pools: Sequence[tuple[Staff, int]]) -> list[str]:
    lines = [f"needs {amount(needed)} of {_pool(staff)}" for staff, needed in pools]
    return listed(lines, _MOST_POOLS_LISTED)


def hold(releases: Sequence[Name]) -> list[str]:
    first, *others = [f"done at {brief(name)}" for name in releases] or ["exit"]
    return listed([f"held until {first}", *(f"or {each}" for each in others)])


def changeover(times: ChangeoverSpec) -> list[str]:
    if times.any is not None:
        return [f"changeover {as_typed(times.any)}"]
    changes = {f"to {brief(kind)}": time for kind, time in times.to.items()}
    changes |= {f"{brief(a)} → {brief(b)}": time for (a, b), time in times.between.items()}
    return listed([f"changeover {change}: {as_typed(time)}" for change, time in changes.items()])


def batch(spec: BatchSpec) -> str:
    timeout = f", timeout {number(spec.timeout)}" if spec.timeout < math.inf else ""
    return f"batches of {amount(spec.size)}{timeout}"


def crews(breakdowns: Sequence[BreakdownSpec]) -> list[str]:
    pools = dict.fromkeys(each.crew for each in breakdowns if each.crew)
    return listed([f"repaired by {_pool(crew)}" for crew in pools])
