"""Builds a replication's stations, with their channels, shifts and breakdowns."""

import math
from collections.abc import Iterator

from qnet.engine.channels.breakdown import FailureClock
from qnet.engine.channels.channel_set import Channels
from qnet.engine.channels.shift_changes import ShiftChanges
from qnet.engine.core.codes import interrupt_code
from qnet.engine.customers.lines import Line, RandomOrder, ordered_line
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.retrials import Retrials
from qnet.engine.stations.batch_service import BatchStation
from qnet.engine.stations.blocking import Blocking, EntranceGroup
from qnet.engine.stations.impatience import Balking
from qnet.engine.stations.preemption import Preemption
from qnet.engine.stations.sharing import SharedStation
from qnet.engine.stations.station import Station
from qnet.model.specs import BreakdownSpec, StationSpec
from qnet.names import Name
from qnet.simulation.inputs import Inputs
from qnet.simulation.settings import Settings


class StationBuilder:
    def __init__(self, inputs: Inputs, recorder: Recorder | None, settings: Settings) -> None:
        self._inputs = inputs
        self._model = inputs.model
        self._traffic = inputs.traffic
        self._recorder = recorder
        self._settings = settings
        self._pools: dict[Name, Channels] = {}
        self._with_shifts: set[Channels] = set()
        self._blocking: Blocking | None = None

    def build(self, index: int, spec: StationSpec) -> BaseStation:
        name, inputs, traffic = spec.name, self._inputs, self._traffic
        target = math.nan if spec.target is None else spec.target
        station: BaseStation
        if spec.discipline == "ps":
            channels = spec.staff.levels.peak
            station = SharedStation(
                name, index, traffic, target, channels, spec.capacity, self._recorder
            )
        else:
            station = self._with_channels(index, spec, target)
        inputs.kept(station)
        if self._settings.quantiles:
            station.keep_quantiles()
        if self._settings.probabilities:
            station.keep_probabilities()
        station.set_service(inputs.service(spec.service, name))
        if spec.retry is not None:
            delays = inputs.amounts(spec.retry, name, "retry")
            station.retrials = inputs.kept(Retrials(station, delays, not spec.retry._runs_out))
        if spec.blocks or name in self._model.blockable:
            self._add_blocking(spec, station)
        return station

    def clocks(
        self, spec: StationSpec, station: BaseStation
    ) -> Iterator[ShiftChanges | FailureClock]:
        """What changes the station's shifts, and what makes it fail."""
        if not isinstance(station, Station):
            return
        levels, channels = spec.staff.levels, station.channels
        if levels.varies and channels not in self._with_shifts:
            self._with_shifts.add(channels)
            rule = interrupt_code(spec.staff.interrupt)
            yield ShiftChanges(
                channels, levels.times, levels.values, levels.period or math.inf, rule
            )
        for position, breakdown in enumerate(spec.breakdowns):
            for each in [-1] if breakdown.whole_station else range(int(levels.peak)):
                yield self._failure_clock(station, breakdown, position, each)

    def _with_channels(self, index: int, spec: StationSpec, target: float) -> Station:
        name, inputs = spec.name, self._inputs
        if spec.discipline == "siro":
            line = Line(RandomOrder(inputs.chances(name, "discipline")))
        else:
            line = ordered_line(spec.discipline, spec.patience is not None)
        channels = self._channels(index, spec)
        station = (Station if spec.batch is None else BatchStation)(
            name, index, self._traffic, target, channels, line, spec.capacity, spec.discipline
        )
        if spec.batch is not None and isinstance(station, BatchStation):
            station.set_batch(*spec.batch)
        if spec.preempt is not None:
            station.preemption = Preemption(channels, interrupt_code(spec.preempt))
        if spec.patience is not None:
            station.patience = inputs.amounts(spec.patience, name, "patience")
        if callable(spec.balk):
            callback = inputs.callback(spec.balk, name, "balk")
            station.balking = Balking(inputs.chances(name, "balk"), 0.0, callback)
        elif spec.balk is not None:
            station.balking = Balking(inputs.chances(name, "balk"), spec.balk, None)
        return station

    def _channels(self, index: int, spec: StationSpec) -> Channels:
        pool, levels = spec.staff.pool, spec.staff.levels
        if pool in self._pools:
            return self._pools[pool]
        if pool is not None:  # in records, pools are numbered after the stations
            index = len(self._model.stations) + list(self._model.pools).index(pool)
        calendar = self._traffic.calendar
        channels = Channels(calendar, levels.values[0], levels.peak, index, self._recorder)
        self._inputs.kept(channels)
        if pool is not None:
            self._pools[pool] = channels
        return channels

    def _add_blocking(self, spec: StationSpec, station: BaseStation) -> None:
        blocking = self._blocking = self._blocking or Blocking(self._traffic)
        if isinstance(station, Station) and spec.name in self._model.blockable:
            blocking.watch(station)
        if spec.blocks:
            shared = station.channels.entry_control if isinstance(station, Station) else None
            group = (
                shared
                if isinstance(shared, EntranceGroup)
                else self._inputs.kept(EntranceGroup(blocking))
            )
            group.guard(station)
            if isinstance(station, Station):
                station.channels.entry_control = group

    def _failure_clock(
        self, station: Station, spec: BreakdownSpec, position: int, number: int
    ) -> FailureClock:
        part = position, "all" if number < 0 else number
        up = self._inputs.amounts(spec.up, station.name, "breakdown.up", *part)
        repair = self._inputs.amounts(spec.repair, station.name, "breakdown.repair", *part)
        rule = interrupt_code(spec.interrupt)
        return FailureClock(station.channels, number, up, repair, rule, spec.busy_clock)
