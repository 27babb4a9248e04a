"""Finds the stations whose services take more than one channel of their own for a while."""

import collections

from qnet.model.reach import spread
from qnet.model.specs import Model, StationSpec
from qnet.names import Name


def resource_groups(model: Model) -> list[list[Name]]:
    """Each such station, together with all those that it is linked to by pools."""
    special = [name for name, station in model.stations.items() if _has_resources(station)]
    users = collections.defaultdict(list)
    for name, station in model.stations.items() if special else ():
        for staff in station.pools:
            users[staff.pool].append(name)

    def sharing(name: Name) -> list[Name]:
        return [
            other for staff in model.stations[name].pools for other in users.pop(staff.pool, ())
        ]

    order = {name: number for number, name in enumerate(model.stations if special else ())}
    groups: list[list[Name]] = []
    grouped: set[Name] = set()
    for name in special:
        if name not in grouped:
            groups.append(sorted(spread([name], sharing), key=order.__getitem__))
            grouped |= set(groups[-1])
    return groups


def _has_resources(station: StationSpec) -> bool:
    return bool(
        station.skills
        or station.needs
        or station.units != 1
        or station.hold_until is not None
        or station.changeover is not None
        or station.wrap_up is not None
        or station.discipline == "same_kind"
        or station.staff.preempt is not None
        or any(breakdown.crew for breakdown in station.breakdowns)
    )
