"""Refuses more channels than memory holds, and fewer than one service or repair takes."""

import math
from collections.abc import Iterator, Mapping

from qnet.model.specs import Model, Staff, StationSpec
from qnet.names import Name
from qnet.sizes import MOST_FAILURE_CLOCKS, MOST_MANAGED_CHANNELS


def too_few_channels(model: Model, unreadable: Mapping[Name, tuple[str, ...]]) -> Iterator[str]:
    for name, station in model.stations.items():
        if name not in unreadable and (station.needs or station.units != 1 or station.breakdowns):
            yield from (f"{model.label(name)}: {text}" for text in _shortages(station))


def _shortages(station: StationSpec) -> Iterator[str]:
    for breakdown in station.breakdowns:
        if breakdown.crew and breakdown.crew.levels.peak == 0:
            yield f"no repair could start, since its crew= is {_at_most(breakdown.crew)}"
    short = [(staff, units) for staff, units in station.needs if units > staff.levels.peak]
    for staff, units in short:
        yield f"no service could start, since it needs {units:,} of {_at_most(staff)}"
    needed = {staff.pool: units for staff, units in station.needs}
    largest = max(
        (skill.staff for skill in station.servers),
        key=lambda staff: staff.levels.peak - needed.get(staff.pool, 0),
    )
    besides = needed.get(largest.pool, 0)
    if short or (largest.levels.peak == 0 and station.units == 1):
        return  # a station may be closed on purpose
    by_kind = station.units if isinstance(station.units, Mapping) else {None: station.units}
    for kind, given in by_kind.items():
        units = given if isinstance(given, int) else 1
        if units + besides > largest.levels.peak:
            who = "no service" if kind is None else f"no customer of kind {kind!r}"
            what = f"units={units:,}" + f" and needs {besides:,} more" * bool(besides)
            yield f"{who} could start, since it takes {what} of {_at_most(largest)}"


def _at_most(staff: Staff) -> str:
    peak = f"{staff.levels.peak:,.0f}"
    if staff.pool is None:
        return f"the station's channels, and there are never more than {peak}"
    return f"pool {staff.pool!r}, which never has more than {peak}"


def too_many_channels(model: Model) -> Iterator[str]:
    """Only shifts and breakdowns make them all in advance."""
    shifts = {pool: staff for pool, staff in model.pools.items() if staff.levels.varies}
    managed = {f"pool {pool!r}": _finite_peak(staff) for pool, staff in shifts.items()}
    clocks = {}
    for name, station in model.stations.items():
        staff = station.staff
        if station.breakdowns or staff.levels.varies:
            label = model.label(name) if staff.pool is None else f"pool {staff.pool!r}"
            managed[label] = _finite_peak(staff)
            clocks[label] = managed[label] * sum(not b.whole_station for b in station.breakdowns)
    yield from _over(
        clocks, MOST_FAILURE_CLOCKS, "that break down on their own", "Breakdown(scope='station')"
    ) or _over(
        managed, MOST_MANAGED_CHANNELS, "with Shifts or a breakdown=", "math.inf for no limit"
    )


def _finite_peak(staff: Staff) -> float:
    return max((n for n in staff.levels.values if n < math.inf), default=0)


def _over(counts: Mapping[str, float], most: int, which: str, instead: str) -> list[str]:
    if (total := sum(counts.values())) <= most:
        return []
    return [
        f"{max(counts, key=counts.__getitem__)}: a network can have at most {most:,} channels "
        f"{which}, not {total:,.12g}; give fewer, or write {instead}"
    ]
