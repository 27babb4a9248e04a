"""Builds a replication's stations."""

import math
from collections.abc import Mapping

from qnet.engine.core.codes import interrupt_code
from qnet.engine.counting.targets import Targets
from qnet.engine.customers.lines import Line, RandomOrder, ordered_line
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.retrials import Retrials
from qnet.engine.resources.deadlocks import Deadlocks
from qnet.engine.stations.batch_service import BatchStation
from qnet.engine.stations.blocking import Blocking, EntranceGroup
from qnet.engine.stations.impatience import Balking
from qnet.engine.stations.preemption import Preemption
from qnet.engine.stations.sharing import SharedStation
from qnet.engine.stations.station import Station
from qnet.model.resource_groups import resource_groups
from qnet.model.specs import Function, StationSpec
from qnet.names import Name
from qnet.simulation.inputs import Inputs
from qnet.simulation.settings import Settings
from qnet.simulation.wire_channels import ChannelBuilder


class StationBuilder:
    def __init__(self, inputs: Inputs, recorder: Recorder | None, settings: Settings) -> None:
        self._inputs = inputs
        self._model = inputs.model
        self._traffic = inputs.traffic
        self._recorder = recorder
        self._settings = settings
        self.channels = ChannelBuilder(inputs, recorder)
        self.groups = resource_groups(self._model)
        self._with_resources = {name for group in self.groups for name in group}
        self._has_holds = any(each.hold_until is not None for each in self._model.stations.values())
        self._blocking: Blocking | None = None

    def build(self, index: int, spec: StationSpec) -> BaseStation:
        name, inputs, traffic = spec.name, self._inputs, self._traffic
        target = inputs.targets(spec.target)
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
        if spec.priority is not None:
            station.priorities, station.has_rules = dict(spec.priority.items()), True
        if spec.queue_key is not None:
            key = inputs.per_customer(spec.queue_key, name, "discipline", 0.0, -math.inf)
            station.queue_key, station.has_rules = key, True
        if spec.retry is not None:
            delays = inputs.amounts(spec.retry, name, "retry")
            station.retrials = inputs.kept(Retrials(station, delays, not spec.retry._runs_out))
        if spec.blocks or name in self._model.blockable:
            self._add_blocking(spec, station)
        return station

    def _with_channels(self, index: int, spec: StationSpec, target: Targets) -> Station:
        name, inputs = spec.name, self._inputs
        if spec.discipline == "siro":
            line = Line(RandomOrder(inputs.chances(name, "discipline")))
        else:
            line = ordered_line(spec.discipline, spec.patience is not None)
        channels = self.channels.of(index, spec.staff)
        station = (Station if spec.batch is None else BatchStation)(
            name, index, self._traffic, target, channels, line, spec.capacity, spec.discipline
        )
        if spec.batch is not None and isinstance(station, BatchStation):
            station.set_batch(*spec.batch)
        if spec.preempt is not None and name not in self._with_resources:
            station.preemption = Preemption(channels, interrupt_code(spec.preempt))
        if spec.patience is not None:
            station.patience = inputs.per_customer(spec.patience, name, "patience", math.inf)
        if isinstance(spec.balk, Mapping):
            station.balking = self._balking(name, 0.0)
            station.balking.by_kind = {
                kind: self._balking(name, each, "kind", kind) for kind, each in spec.balk.items()
            }
        elif spec.balk is not None:
            station.balking = self._balking(name, spec.balk)
        if self._has_holds:
            station.deadlocks = Deadlocks()
        return station

    def _balking(self, name: Name, balk: float | Function, *part: Name) -> Balking:
        chances = self._inputs.chances(name, "balk", *part)
        if callable(balk):
            return Balking(chances, 0.0, self._inputs.callback(balk, name, "balk"))
        return Balking(chances, balk, None)

    def _add_blocking(self, spec: StationSpec, station: BaseStation) -> None:
        blocking = self._blocking = self._blocking or Blocking(self._traffic, Deadlocks())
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
