"""The least work that each visit gives to each staff: a station's own channels, or a pool."""

import collections
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qnet.model.paths import CustomerState, Paths
from qnet.model.sharing import NO_STAFF, fairest_loads
from qnet.model.specs import BreakdownSpec, Staff, StationSpec, of_kind
from qnet.model.visit_times import (
    changeover_times,
    held_times,
    lasting_mean,
    mean_service,
    top_speed,
)
from qnet.names import Name
from qnet.values import Floats


class Workload:
    """Rows of a visit, a staff and a time. Of a visit's rows that are `optional`, it takes one.

    `certain` leaves out the downtime that work being finished may overlap.
    """

    def __init__(self, paths: Paths, visits: Sequence[CustomerState], certain: bool) -> None:
        self._paths, self._certain = paths, certain
        self._held, self._changeovers = held_times(paths), changeover_times(paths)
        self._overshoots = _overshoots(paths, visits)
        stations = paths.model.stations
        self._staffs: dict[Name, Staff] = {}
        self._units: dict[Name, int] = collections.defaultdict(int)  # all take multiples of this
        rows = [(at, *row) for at, state in enumerate(visits) for row in self._rows(state)]
        numbers = {owner: number for number, owner in enumerate(self._staffs)}
        self._visit = np.array([row[0] for row in rows], np.intp)
        self._staff = np.array([numbers[row[1]] for row in rows], np.intp)
        self._time = np.array([row[2] for row in rows], float)
        self._optional = np.array([row[3] for row in rows], bool)
        holding = (each for each in stations.values() if each.hold_until is not None)
        held = {_owner(each, skill.staff) for each in holding for skill in each.servers}
        self._channels = np.array([self._working(owner, owner in held) for owner in numbers])

        position = {name: index for index, name in enumerate(stations)}
        self.station_of = np.array([position[state.node] for state in visits], np.intp)
        # Of each station's own channels, and of the time that each visit keeps them.
        self.channels = np.ones(len(stations))
        self._own_time = np.full(len(visits), math.inf)
        own = self._optional | (np.diff(self._visit, prepend=-1) > 0)  # a visit's first row
        np.minimum.at(self._own_time, self._visit[own], self._time[own])
        of_visit = np.bincount(self._visit[own], self._channels[self._staff[own]])
        self.channels[self.station_of] = of_visit

    def own_loads(self, rates: Floats) -> Floats:
        """Each station's, if it had its channels to itself. `rates` are those of the visits."""
        offered = np.where(rates > 0, rates * self._own_time, 0)
        return np.bincount(self.station_of, offered, len(self.channels)) / self.channels

    def loads(self, rates: Floats) -> Floats:
        """For each visit, that of the busiest staff that it cannot do without."""
        row_rates = rates[self._visit]
        offered = np.where(row_rates > 0, row_rates * self._time, 0) / self._channels[self._staff]
        offered[np.isnan(offered)] = 0  # endless work for endless channels
        fixed = ~self._optional
        of_staff = np.bincount(self._staff[fixed], offered[fixed], len(self._channels)).astype(
            float
        )
        of_visit = np.zeros(len(rates))
        if self._optional.any():
            rows = self._optional
            choices = self._visit[rows], self._staff[rows], offered[rows]
            of_staff, of_visit = fairest_loads(of_staff, *choices, len(rates))
        used = fixed & (self._time > 0)
        np.maximum.at(of_visit, self._visit[used], of_staff[self._staff[used]])
        return of_visit

    def by_station(self, of_visit: Floats) -> Floats:
        """The greatest value among each station's visits."""
        loads = np.zeros(len(self.channels))
        np.maximum.at(loads, self.station_of, of_visit)
        return loads

    def _rows(self, state: CustomerState) -> Iterator[tuple[Name, float, bool]]:
        station = self._paths.model.stations[state.node]
        units = _least_units(station, state.kind)
        service = mean_service(self._paths, state)
        able = [(s.staff, s.speed) for s in station.skills if s.staff.levels.peak >= units]
        for staff, speed in able or [(station.staff, 1.0)]:
            time = self._channel_time(station, state, service / speed, units)
            yield self._note(station, staff, units), time, len(able) > 1
        if not station.needs and not station.breakdowns:
            return
        service /= top_speed(station) * _batch_size(station)
        for staff, needed in station.needs:
            yield self._note(station, staff, needed), needed * service, False
        for breakdown in station.breakdowns:
            if breakdown.crew and (share := self._repair_share(station, breakdown)):
                yield self._note(station, breakdown.crew, 1), share * service, False

    def _note(self, station: StationSpec, staff: Staff, units: int) -> Name:
        owner = _owner(station, staff)
        self._staffs[owner] = staff
        self._units[owner] = math.gcd(self._units[owner], units)
        return owner

    def _channel_time(
        self, station: StationSpec, state: CustomerState, service: float, units: int
    ) -> float:
        time = service + self._held.get(state, 0.0) + self._changeovers.get(state.node, 0.0)
        if station.batch is None:
            time += lasting_mean(of_kind(station.wrap_up, state.kind))
            return time * units
        if not isinstance(station.wrap_up, dict):  # a batch may be of any kinds
            time += lasting_mean(of_kind(station.wrap_up, None))
        return time / station.batch.size

    def _repair_share(self, station: StationSpec, breakdown: BreakdownSpec) -> float:
        """The crew's time for each unit of service. One spell between repairs does only so much."""
        if not _goes_on(breakdown):
            return 0.0
        spell = breakdown.up.mean
        if breakdown.interrupt is None:
            spell += self._overshoots[station.name]
        if breakdown.whole_station:
            spell *= station.staff.levels.peak
        return breakdown.repair.mean / spell if 0 < spell < math.inf else 0.0

    def _working(self, owner: Name, is_held: bool) -> float:
        """The long-run mean, net of downtime; infinite for shifts that have none."""
        staff, units = self._staffs[owner], self._units[owner]
        levels = staff.levels
        has_overtime = levels.varies and staff.interrupt is None
        if units > 1 and levels.peak < math.inf and not has_overtime:  # a few are always left over
            levels = replace(levels, values=tuple(n - n % units for n in levels.values))
        if is_held:  # a hold outlasts the end of a shift, and a failure
            return max(levels.peak, NO_STAFF)
        channels = levels.long_run_mean
        if not channels < math.inf:
            return math.inf
        station = self._paths.model.stations.get(owner)
        # A repair may overlap a wrap-up or a changeover, and a spare channel may stand in.
        if station and units == 1 and not (station.wrap_up or station.changeover):
            for breakdown in filter(_goes_on, station.breakdowns):
                if not (self._certain and breakdown.interrupt is None):
                    channels *= breakdown.up.mean / (breakdown.up.mean + breakdown.repair.mean)
        return max(channels, NO_STAFF)


def _owner(station: StationSpec, staff: Staff) -> Name:
    return station.name if staff.pool is None else staff.pool


def _least_units(station: StationSpec, kind: Name | None) -> int:
    units = of_kind(station.units, kind)
    return units if isinstance(units, int) else 1


def _batch_size(station: StationSpec) -> int:
    return station.batch.size if station.batch else 1


def _goes_on(breakdown: BreakdownSpec) -> bool:
    up, repair = breakdown.up, breakdown.repair
    ends = up._runs_out or repair._runs_out or up.mean == math.inf
    return not ends and repair.mean > 0


def _overshoots(paths: Paths, visits: Sequence[CustomerState]) -> dict[Name, float]:
    """Lorden's bound on the mean of what is left of a service when a channel fails."""
    found: dict[Name, float] = collections.defaultdict(float)
    for state in visits:
        service = paths.service(state) if paths.model.stations[state.node].breakdowns else None
        if service and (times := service.distribution) and times.mean > 0:
            left = times.mean + times.variance / times.mean
            found[state.node] = max(found[state.node], left if left < math.inf else math.inf)
    return found
