"""Refuses more channels than memory holds. Only shifts and breakdowns make them all in advance."""

import math
from collections.abc import Iterator, Mapping

from qnet.model.specs import Model
from qnet.sizes import MOST_FAILURE_CLOCKS, MOST_MANAGED_CHANNELS


def too_many_channels(model: Model) -> Iterator[str]:
    managed, clocks = {}, {}
    for name, station in model.stations.items():
        staff = station.staff
        if station.breakdowns or staff.levels.varies:
            label = model.label(name) if staff.pool is None else f"pool {staff.pool!r}"
            managed[label] = max((n for n in staff.levels.values if n < math.inf), default=0)
            clocks[label] = managed[label] * sum(not b.whole_station for b in station.breakdowns)
    yield from _over(
        clocks, MOST_FAILURE_CLOCKS, "that break down on their own", "Breakdown(scope='station')"
    ) or _over(
        managed, MOST_MANAGED_CHANNELS, "with Shifts or a breakdown=", "math.inf for no limit"
    )


def _over(counts: Mapping[str, float], most: int, which: str, instead: str) -> list[str]:
    if (total := sum(counts.values())) <= most:
        return []
    return [
        f"{max(counts, key=counts.__getitem__)}: a network can have at most {most:,} channels "
        f"{which}, not {total:,.12g}; give fewer, or write {instead}"
    ]
