"""Gathers the pools that stations share."""

from collections.abc import Mapping

from qnet.model.options.attributes import Diagnostics
from qnet.model.specs import Staff, StationSpec
from qnet.names import Name, name_order


def read_pools(
    stations: Mapping[Name, StationSpec], roles: Mapping[Name, object], diagnostics: Diagnostics
) -> dict[Name, Staff]:
    first_uses: dict[Name, tuple[Staff, Name]] = {}
    for name, station in stations.items():
        for staff in station.pools:
            pool = staff.pool
            assert pool is not None
            first, user = first_uses.setdefault(pool, (staff, name))
            if pool in roles:
                diagnostics.errors.append(f"station {name!r}: pool {pool!r} has the name of a node")
            elif first != staff:
                diagnostics.errors.append(
                    f"station {name!r}: pool {pool!r} has {_difference(staff, first)} "
                    f"at station {user!r}; make the Pool once, and use that one everywhere"
                )
    return {pool: first_uses[pool][0] for pool in sorted(first_uses, key=name_order)}


def _difference(here: Staff, there: Staff) -> str:
    if here.preempt != there.preempt:
        return f"preempt={here.preempt!r} here, but preempt={there.preempt!r}"
    return f"the size {_size_as_typed(here)} here, but {_size_as_typed(there)}"


def _size_as_typed(staff: Staff) -> str:
    levels = staff.levels
    if not levels.varies:
        return f"{levels.peak:g}"
    steps = ", ".join(f"{t:g}: {n:g}" for t, n in zip(levels.times, levels.values, strict=True))
    return f"Shifts({{{steps}}}, period={levels.period}, interrupt={staff.interrupt!r})"
