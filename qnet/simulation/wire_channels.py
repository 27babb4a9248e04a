"""Builds the sets of channels, and what changes their shifts and makes them fail."""

import math
from collections.abc import Iterator

from qnet.engine.channels.breakdown import Crew, FailureClock
from qnet.engine.channels.channel_set import Channels
from qnet.engine.channels.shift_changes import ShiftChanges
from qnet.engine.core.codes import interrupt_code
from qnet.engine.counting.use_counts import DutyCounts
from qnet.engine.customers.recorder import Recorder
from qnet.engine.stations.station import Station
from qnet.model.specs import BreakdownSpec, Staff, StationSpec
from qnet.names import Name
from qnet.simulation.inputs import Inputs


class ChannelBuilder:
    def __init__(self, inputs: Inputs, recorder: Recorder | None) -> None:
        self._inputs = inputs
        self._recorder = recorder
        self._with_shifts: set[Channels] = set()
        self.crews: dict[tuple[Name, int], Crew] = {}  # by station and breakdown
        self.pools: dict[Name | None, Channels] = {}
        self.duties: list[DutyCounts] = []
        for number, (name, staff) in enumerate(inputs.model.pools.items()):
            # In records, pools are numbered after the stations.
            channels = self.pools[name] = self._new(len(inputs.model.stations) + number, staff)
            channels.pool, channels.preempt_rule = number, interrupt_code(staff.preempt)
            self.duties.append(DutyCounts(channels.duty, "pool", number))

    def of(self, index: int, staff: Staff) -> Channels:
        return self._new(index, staff) if staff.pool is None else self.pools[staff.pool]

    def clocks(self, spec: StationSpec, station: Station) -> Iterator[ShiftChanges | FailureClock]:
        sets = [(spec.staff, station.channels)] + [(s, self.pools[s.pool]) for s in spec.pools]
        for staff, channels in sets:
            levels = staff.levels
            if levels.varies and channels not in self._with_shifts:
                self._with_shifts.add(channels)
                period, rule = levels.period or math.inf, interrupt_code(staff.interrupt)
                yield ShiftChanges(channels, levels.times, levels.values, period, rule)
        for position, breakdown in enumerate(spec.breakdowns):
            for each in [-1] if breakdown.whole_station else range(int(spec.staff.levels.peak)):
                yield self._failure_clock(station, breakdown, position, each)

    def _new(self, index: int, staff: Staff) -> Channels:
        calendar, levels = self._inputs.traffic.calendar, staff.levels
        return self._inputs.kept(
            Channels(calendar, levels.values[0], levels.peak, index, self._recorder)
        )

    def _failure_clock(
        self, station: Station, spec: BreakdownSpec, position: int, number: int
    ) -> FailureClock:
        part = position, "all" if number < 0 else number
        up = self._inputs.amounts(spec.up, station.name, "breakdown.up", *part)
        repair = self._inputs.amounts(spec.repair, station.name, "breakdown.repair", *part)
        rule = interrupt_code(spec.interrupt)
        clock = FailureClock(station.channels, number, up, repair, rule, spec.busy_clock)
        clock.crew = self.crews.get((station.name, position))
        return clock
