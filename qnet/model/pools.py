"""Gathers the pools that stations share."""

from collections.abc import Mapping

from qnet.model.options.attributes import Diagnostics
from qnet.model.specs import Staff, StationSpec
from qnet.names import Name, name_order


def read_pools(
    stations: Mapping[Name, StationSpec], roles: Mapping[Name, object], diagnostics: Diagnostics
) -> dict[Name, Staff]:
    first_users: dict[Name, StationSpec] = {}
    for name, station in stations.items():
        pool = station.staff.pool
        if pool is None:
            continue
        first = first_users.setdefault(pool, station)
        if pool in roles:
            diagnostics.errors.append(f"station {name!r}: pool {pool!r} has the name of a node")
        elif first.staff != station.staff:
            here, there = (_size_as_typed(each.staff) for each in (station, first))
            diagnostics.errors.append(
                f"station {name!r}: pool {pool!r} has the size {here} here, "
                f"but {there} at station {first.name!r}"
            )
    return {pool: first_users[pool].staff for pool in sorted(first_users, key=name_order)}


def _size_as_typed(staff: Staff) -> str:
    levels = staff.levels
    if not levels.varies:
        return f"{levels.peak:g}"
    steps = ", ".join(f"{t:g}: {n:g}" for t, n in zip(levels.times, levels.values, strict=True))
    return f"Shifts({{{steps}}}, period={levels.period}, interrupt={staff.interrupt!r})"
