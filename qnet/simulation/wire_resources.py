"""Gives stations their resources: skills, needs, units, holds, changeovers, wrap-up and crews."""

from collections.abc import Mapping

from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Constant
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.codes import interrupt_code
from qnet.engine.counting.use_counts import DutyCounts, UseCounts
from qnet.engine.flow.movement import Node
from qnet.engine.flow.per_customer import PerCustomer
from qnet.engine.resources.allocation import ChannelUse
from qnet.engine.resources.allocator import Allocator, RepairCrew
from qnet.engine.resources.changeovers import Changeovers
from qnet.engine.resources.station_resources import StationResources
from qnet.engine.resources.victims import Victims
from qnet.engine.stations.station import Station
from qnet.model.specs import ChangeoverSpec, StationSpec
from qnet.names import Name
from qnet.simulation.inputs import Inputs
from qnet.simulation.wire_channels import ChannelBuilder


class ResourceBuilder:
    def __init__(
        self, inputs: Inputs, channels: ChannelBuilder, nodes: Mapping[Name, Node]
    ) -> None:
        self._inputs = inputs
        self._channels = channels
        self._nodes = nodes
        self._numbers = {name: number for number, name in enumerate(inputs.model.stations)}
        self.uses: list[UseCounts] = []

    def add_group(self, stations: list[Station]) -> None:
        """The stations share one allocator."""
        allocator = self._inputs.kept(Allocator(self._inputs.traffic.calendar))
        sets: dict[Channels, None] = {}
        for station in stations:
            spec = self._inputs.model.stations[station.name]
            self._add_station(spec, station, allocator)
            pools = [self._channels.pools[staff.pool] for staff in spec.pools]
            sets |= dict.fromkeys([station.channels, *pools])
        allocator.sets.extend(sets)
        for channels in sets:
            channels.settler = allocator

    def _add_station(self, spec: StationSpec, station: Station, allocator: Allocator) -> None:
        name, inputs, pools = spec.name, self._inputs, self._channels.pools
        needs = [self._use(station, pools[each.pool], False, n) for each, n in spec.needs]
        resources = StationResources(station, allocator, self._skills(spec, station), needs)
        resources.same_kind = spec.discipline == "same_kind"
        if spec.units != 1:
            resources.units, station.has_rules = self._units(spec), True
        if spec.preempt is not None or any(staff.preempt for staff in spec.service_pools):
            resources.victims = Victims(station, interrupt_code(spec.preempt))
        if spec.changeover is not None or resources.same_kind:
            resources.changeovers = self._changeovers(name, spec.changeover or ChangeoverSpec())
        if spec.wrap_up is not None:
            resources.wrap_up = inputs.per_customer(spec.wrap_up, name, "wrap_up", 0.0)
        if spec.hold_until is not None:
            resources.hold_until = [self._nodes[each] for each in spec.hold_until]
        for position, breakdown in enumerate(spec.breakdowns):
            if breakdown.crew is not None:
                use = self._use(station, pools[breakdown.crew.pool], False, 1)
                self._channels.crews[name, position] = RepairCrew(allocator, station, use)

    def _skills(self, spec: StationSpec, station: Station) -> list[ChannelUse]:
        uses: list[ChannelUse] = []
        for skill in spec.servers:
            channels = self._channels.pools[skill.staff.pool] if uses else station.channels
            if uses:
                duty = DutyCounts(channels.duty, "station_duties", self._numbers[station.name])
                self._channels.duties.append(duty)
            use = self._use(station, channels, True, 0)
            use.speed, use.after, use.rank = skill.speed, skill.after, skill.rank
            use.also_needed = sum(n for staff, n in spec.needs if staff == skill.staff)
            uses.append(use)
        return uses

    def _use(self, station: Station, channels: Channels, is_own: bool, units: int) -> ChannelUse:
        counts = UseCounts(
            self._inputs.traffic.calendar, self._numbers[station.name], channels.pool, is_own
        )
        self.uses.append(self._inputs.kept(counts))
        return self._inputs.kept(ChannelUse(channels, counts, units))

    def _units(self, spec: StationSpec) -> PerCustomer:
        units = spec.units
        if isinstance(units, int):
            return PerCustomer(units, 1.0)
        given = {k: Constant(n) for k, n in units.items()} if isinstance(units, Mapping) else units
        return self._inputs.per_customer(given, spec.name, "units", 1.0, 1.0)

    def _changeovers(self, station: Name, spec: ChangeoverSpec) -> Changeovers:
        times: dict[tuple[Name | None, Name | None], Distribution] = {}
        times |= {(None, None): spec.any} if spec.any is not None else {}
        times |= {(None, kind): time for kind, time in spec.to.items()}
        times |= {(before, kind): time for (before, kind), time in spec.between.items()}
        streams = {
            pair: self._inputs.amounts(
                time, station, "changeover", *(kind for kind in pair if kind is not None)
            )
            for pair, time in times.items()
        }
        return Changeovers(streams, self._inputs.traffic.kinds.names)
