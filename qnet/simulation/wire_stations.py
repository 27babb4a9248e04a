"""Builds a replication's stations, with their channels, shifts and breakdowns."""

import math

from qnet.distributions.tabulated import Trace
from qnet.engine.batches import BatchStation
from qnet.engine.blocking import Blocking, Gate
from qnet.engine.breakdown import FailureClock
from qnet.engine.channels import Channels
from qnet.engine.codes import interrupt_code
from qnet.engine.impatience import Balking
from qnet.engine.lines import Line, Lottery, ordered_line
from qnet.engine.meters import QueueMeter
from qnet.engine.preemption import Preemption
from qnet.engine.recorder import Recorder
from qnet.engine.retrials import Retrials
from qnet.engine.roster import Roster
from qnet.engine.sharing import SharedStation
from qnet.engine.site import Site
from qnet.engine.sketch import Sketch
from qnet.engine.station import Station
from qnet.model.specs import BreakdownSpec, StationSpec
from qnet.names import Name
from qnet.simulation.supplies import Supplies


class StationBuilder:
    def __init__(self, supplies: Supplies, recorder: Recorder | None, sketched: bool) -> None:
        self._supplies = supplies
        self._model = supplies.model
        self._traffic = supplies.traffic
        self._recorder = recorder
        self._sketched = sketched
        self._pools: dict[Name, Channels] = {}
        self._rostered: set[Channels] = set()
        self._blocking: Blocking | None = None

    def build(self, index: int, spec: StationSpec) -> Site:
        name, supplies, traffic = spec.name, self._supplies, self._traffic
        target = math.nan if spec.target is None else spec.target
        meter = QueueMeter(0.0, target, Sketch() if self._sketched else None)
        site: Site
        if spec.discipline == "ps":
            channels = spec.staff.levels.peak
            site = SharedStation(
                name, index, traffic, meter, channels, spec.capacity, self._recorder
            )
        else:
            site = self._with_channels(index, spec, meter)
        site.set_service(supplies.service(spec.service, name))
        if spec.retry is not None:
            delays = supplies.amounts(spec.retry, name, "retry")
            site.retrials = Retrials(site, delays, not isinstance(spec.retry, Trace))
        if spec.blocks or name in self._model.blockable:
            self._add_blocking(spec, site)
        return site

    def start_clocks(self, spec: StationSpec, site: Site) -> None:
        """Schedule the station's first change of shift and first failures."""
        if not isinstance(site, Station):
            return
        levels, channels = spec.staff.levels, site.channels
        if levels.varies and channels not in self._rostered:
            self._rostered.add(channels)
            rule = interrupt_code(spec.staff.interrupt)
            Roster(channels, levels.times, levels.values, levels.period or math.inf, rule)
        if spec.breakdowns and levels.peak < math.inf:
            for number in range(int(levels.peak)):
                channels.numbered(number)
        for position, breakdown in enumerate(spec.breakdowns):
            for each in [None] if breakdown.whole_station else range(int(levels.peak)):
                self._start_failures(site, breakdown, position, each)

    def _with_channels(self, index: int, spec: StationSpec, meter: QueueMeter) -> Station:
        name, supplies = spec.name, self._supplies
        if spec.discipline == "siro":
            line = Line(Lottery(supplies.chances(name, "discipline")))
        else:
            line = ordered_line(spec.discipline, spec.patience is not None)
        channels = self._channels(index, spec)
        station = (Station if spec.batch is None else BatchStation)(
            name, index, self._traffic, meter, channels, line, spec.capacity, spec.discipline
        )
        if spec.batch is not None and isinstance(station, BatchStation):
            station.set_batch(*spec.batch)
        if spec.preempt is not None:
            station.preemption = Preemption(channels, interrupt_code(spec.preempt))
        if spec.patience is not None:
            station.patience = supplies.amounts(spec.patience, name, "patience")
        if callable(spec.balk):
            callback = supplies.callback(spec.balk, name, "balk")
            station.balking = Balking(supplies.chances(name, "balk"), 0.0, callback)
        elif spec.balk is not None:
            station.balking = Balking(supplies.chances(name, "balk"), spec.balk, None)
        return station

    def _channels(self, index: int, spec: StationSpec) -> Channels:
        pool, levels = spec.staff.pool, spec.staff.levels
        if pool in self._pools:
            return self._pools[pool]
        if pool is not None:  # in records, pools are numbered after the stations
            index = len(self._model.stations) + list(self._model.pools).index(pool)
        calendar = self._traffic.calendar
        channels = Channels(calendar, levels.values[0], levels.peak, index, self._recorder)
        if pool is not None:
            self._pools[pool] = channels
        return channels

    def _add_blocking(self, spec: StationSpec, site: Site) -> None:
        blocking = self._blocking = self._blocking or Blocking(self._traffic)
        if isinstance(site, Station) and spec.name in self._model.blockable:
            blocking.watch(site)
        if spec.blocks:
            shared = site.channels.doorman if isinstance(site, Station) else None
            gate = shared if isinstance(shared, Gate) else Gate(blocking)
            gate.guard(site)
            if isinstance(site, Station):
                site.channels.doorman = gate

    def _start_failures(
        self, station: Station, spec: BreakdownSpec, position: int, number: int | None
    ) -> None:
        part = position, "all" if number is None else number
        up = self._supplies.amounts(spec.up, station.name, "breakdown.up", *part)
        repair = self._supplies.amounts(spec.repair, station.name, "breakdown.repair", *part)
        channel = None if number is None else station.channels.numbered(number)
        clock = FailureClock(station.channels, channel, up, repair, interrupt_code(spec.interrupt))
        if spec.busy_clock:
            clock.count_busy_time()
        clock.wind()
