"""What one station's services take: its own channels, from one of its skills, and its needs."""

from math import inf
from typing import cast

from qnet.engine.channels.channel import Channel
from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import BLOCKED, BUSY, CHANGEOVER, IN_SERVICE, SERVICE_ENDS, WAITING
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.customers.customer import Customer, members_of
from qnet.engine.flow.movement import Node
from qnet.engine.flow.per_customer import PerCustomer
from qnet.engine.resources.allocation import Allocation, ChannelUse
from qnet.engine.resources.allocator import Allocator
from qnet.engine.resources.changeovers import Changeovers
from qnet.engine.resources.victims import Victims
from qnet.engine.stations.extensions import Resources
from qnet.engine.stations.station import Station
from qnet.errors import SimulationError


class Opening(Actor):
    """The moments at which further pools open to one waiting customer."""

    def begin(self, resources: "StationResources", customer: Customer) -> None:
        self._enlist(SERVICE_ENDS, False)  # so that it goes before a patience of the same length
        self.resources = resources
        self.arrived = customer._arrived
        customer._more().opening = self
        self.schedule_next()

    def schedule_next(self) -> None:
        calendar, time = self.resources.station.calendar, inf
        for skill in self.resources.skills:
            if calendar.now < self.arrived + skill.after < time:
                time = self.arrived + skill.after
        calendar.schedule(self, time)

    def _fire(self) -> None:
        self.schedule_next()
        self.resources.allocator.settle()


class StationResources(Resources):
    def __init__(
        self,
        station: Station,
        allocator: Allocator,
        skills: list[ChannelUse],
        needs: list[ChannelUse],
    ) -> None:
        self.station = station
        self.attach(self.station)
        self.station.resources = self
        self.station.counts_own_channels = False
        self.allocator = allocator
        self.allocator.users.append(self)
        self.skills = skills
        self.needs = needs
        self.opens_later = False
        self.most_units = 0.0
        for each in self.skills:
            skill = cast(ChannelUse, each)  # type: ignore[redundant-cast]
            self.opens_later |= skill.after > 0
            self.most_units = max(self.most_units, skill.channels.peak - skill.also_needed)
        self.units: PerCustomer | None = None
        self.victims: Victims | None = None
        self.changeovers: Changeovers | None = None
        self.wrap_up: PerCustomer | None = None
        self.hold_until: list[Node] | None = None
        self.same_kind = False

    # Who can start.

    def units_wanted(self, customer: Customer) -> int:
        """A function is asked once for each visit."""
        if self.units is None:
            return 1
        extras = customer._more()
        if extras.units_asked_by is not self:
            units = self.units.of(customer, customer._kind.name)
            if units % 1 != 0 or not 1 <= units <= min(self.most_units, 2.0**31):
                raise SimulationError(
                    f"station {self.station.name!r}: units is {units:g} for customer "
                    f"{customer._id}, but must be a whole number from 1 to {self.most_units:g}"
                )
            extras.next_units, extras.units_asked_by = int(units), self
        return extras.next_units

    def note_arrival(self, customer: Customer) -> None:
        if self.units is not None:
            customer._more().units = self.units_wanted(customer)
            customer._more().units_asked_by = None

    def units_of(self, customer: Customer) -> int:
        return 1 if self.units is None else customer._more().units

    def skill_for(self, units: int, priority: float, arrived: float) -> ChannelUse | None:
        """The first that is open and has room, if the needs can be met too; by force if need be."""
        skill = self.skill_within_reach(units, None, priority, arrived)
        if skill is None and self.victims is not None:
            return self.skill_within_reach(units, self.victims, priority, arrived)
        return skill

    def skill_within_reach(
        self, units: int, victims: Victims | None, priority: float, arrived: float
    ) -> ChannelUse | None:
        for need in self.needs:
            if not self.has_enough(need, need.units, victims, priority):
                return None
        now = self.station.calendar.now
        for skill in self.skills:  # a free channel of a later skill is better than pre-empting
            if now >= arrived + skill.after and self.has_enough(
                skill, units + skill.also_needed, None, priority
            ):
                return skill
        for skill in self.skills:
            if (
                victims is not None
                and now >= arrived + skill.after
                and self.has_enough(skill, units + skill.also_needed, victims, priority)
            ):
                return skill
        return None

    def has_enough(
        self, use: ChannelUse, units: int, victims: Victims | None, priority: float
    ) -> bool:
        if victims is not None:
            return victims.within_reach(use.channels, priority) >= units
        return use.channels.has_free() if units == 1 else use.channels.free_count() >= units

    def has_room_for(self, units: int, priority: float, arrived: float) -> bool:
        if self.allocator.has_earlier_claim():
            return False
        return self.skill_for(units, priority, arrived) is not None

    def choose(self) -> bool:
        station = self.station
        if station.line.size + station.displaced.size == 0:
            return False
        first = station.next_up()
        if first is None:
            return False
        if self.same_kind and first._state == WAITING and self.choose_same_kind():
            return True
        if self.consider(first):
            return True
        return self.opens_later and first._state == WAITING and self.choose_long_waiting(first)

    def consider(self, customer: Customer) -> bool:
        arrived = -inf if customer._state == IN_SERVICE else customer._arrived  # all are open to it
        skill = self.skill_for(self.units_of(customer), customer._visit_priority, arrived)
        if skill is not None:
            self.chosen_skill = skill
            self.note_choice(customer, skill.rank)
        return skill is not None

    def choose_same_kind(self) -> bool:
        for skill in self.skills:
            for channel in skill.channels.free_ones():
                customer: Customer | None = self.station.line.first_with(channel.last_kind)
                if customer is not None and self.consider(customer):
                    return True
        return False

    def choose_long_waiting(self, first: Customer) -> bool:
        """A pool that is not yet open to the first in line may be to one further back."""
        station = self.station
        if not station.may_pass_first():
            return False
        if self.skill_for(self.units_of(first), first._visit_priority, -inf) is None:
            return False  # it lacks more than an open pool, and nobody may pass it
        for customer in station.line.in_order():  # noqa: SIM110 (a C method has no generator)
            if self.consider(customer):
                return True
        return False

    # Taking and giving back.

    def start_chosen(self) -> None:
        customer = self.chosen
        self.station.start_chosen(self.take(customer, self.chosen_skill), customer)

    def take_for(self, customer: Customer) -> Channel | None:
        if self.allocator.has_earlier_claim():
            return None
        units = self.units_of(customer)
        skill = self.skill_for(units, customer._visit_priority, customer._arrived)
        return None if skill is None else self.take(customer, skill)

    def take_surely(self, customer: Customer) -> Channel:
        units = self.units_of(customer)
        skill = self.skill_for(units, customer._visit_priority, customer._arrived)
        if skill is None:
            raise AssertionError("has_room_for must hold")
        return self.take(customer, skill)

    def take(self, customer: Customer, skill: ChannelUse) -> Channel:
        station, units, kind = self.station, self.units_of(customer), customer._visit_kind
        if self.victims is not None:
            for need in self.needs:
                self.victims.make_room(need.channels, need.units, customer._visit_priority)
            wanted = units + skill.also_needed
            self.victims.make_room(skill.channels, wanted, customer._visit_priority)
        allocation, last = skill.allocation(station, self.wrap_up), None
        for _ in range(units):
            if self.changeovers is None:
                channel = skill.channels.take_free()
            else:
                channel = self.changeovers.take_best(skill.channels, kind)
            if last is None:
                allocation.begin(channel, units, kind)
            else:
                last.next_taken = channel
            if self.changeovers is not None:
                time = station.calendar.now + self.changeovers.time(channel, kind)
                allocation.work_begins = max(allocation.work_begins, time)
            channel.customer, channel.occupation, last = customer, allocation, channel
        if allocation.work_begins > station.calendar.now:
            allocation.phase = CHANGEOVER
        last = allocation.lead
        while last is not None:
            skill.occupy(last, station, customer, allocation.phase)
            last = last.next_taken
        for need in self.needs:
            for _ in range(need.units):
                channel = need.channels.take_free()
                channel.occupation, channel.next_taken = allocation, allocation.needed
                allocation.needed = channel
                need.occupy(channel, station, customer, allocation.phase)
        if self.victims is not None:
            self.allocator.end_overtime()
            skill.channels.settle_soon()  # the displaced may have freed more than was taken
        return allocation.lead

    def start_work(self, channel: Channel, customer: Customer, time: float) -> float:
        allocation = cast(Allocation, channel.occupation)
        if customer._extras is not None and customer._extras.followers is not None:
            allocation.kinds = [member._visit_kind for member in members_of(customer)]
        return allocation.start_work(time, channel.start_order)

    def end_work(self, channel: Channel, members: list[Customer]) -> None:
        allocation = cast(Allocation, channel.occupation)
        for customer in members:
            allocation.use.counts.count_served(customer._arrived)
            for need in self.needs:
                if need.channels is not allocation.use.channels:
                    need.counts.count_served(customer._arrived)
            if self.hold_until is not None:
                allocation.add_hold(customer, self.hold_until)
        self.allocator.is_unsettled |= allocation.needed is not None
        allocation.end_work(False)
        if self.station.departure_control is not None:
            allocation.switch(BLOCKED)

    def after_visit(self, channel: Channel) -> None:
        cast(Allocation, channel.occupation).after_visit()
        self.allocator.settle()

    def note_waiting(self, customer: Customer) -> None:
        if self.opens_later:
            opening = Opening.__new__(Opening)
            opening.begin(self, customer)

    def settle(self) -> None:
        self.allocator.settle()

    # What the station asks about its channels.

    def own_channels(self) -> list[Channel]:
        """The first channel of each of its allocations."""
        found = []
        for skill in self.skills:
            for channel in skill.channels.made.values():
                if channel.occupation is not None and channel.station is self.station:
                    allocation = cast(Allocation, channel.occupation)
                    if allocation.lead is channel:
                        found.append(channel)
        return found

    def channels_with_visits(self) -> list[Channel]:
        return [each for each in self.own_channels() if each.phase in (BUSY, CHANGEOVER, BLOCKED)]

    def add_open_work(self, rows: CountRows) -> None:
        for channel in self.own_channels():
            cast(Allocation, channel.occupation).count_time(rows)

    def free_channels(self) -> float:
        free = 0.0
        for skill in self.skills:
            if skill.after == 0:
                count = skill.channels.free_count()
                free += count if count == inf else count // (1 + skill.also_needed)
        for need in self.needs:
            count = need.channels.free_count()
            free = min(free, count if count == inf else count // need.units)
        return free

    def working_channels(self) -> float:
        working = 0.0
        for skill in self.skills:
            working += skill.channels.working_count()
        for need in self.needs:
            if need.channels.working_count() < need.units:
                return 0.0
        return working

    def any_will_return(self) -> bool:
        return self.allocator.any_will_return()
