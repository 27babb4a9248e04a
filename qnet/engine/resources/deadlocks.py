"""Finds a circle of customers who each keep a channel that the next one waits for."""

from typing import TypeAlias, cast

from qnet.engine.channels.channel import Channel
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.codes import HELD, WAITING
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.resources.allocation import Allocation
from qnet.engine.resources.station_resources import StationResources
from qnet.engine.stations.blocking import departures_on
from qnet.engine.stations.extensions import DeadlockCheck
from qnet.engine.stations.station import Station
from qnet.errors import SimulationError

Wait: TypeAlias = "tuple[Station, int]"  # for so many of a station's channels


class Shortage:
    """A set of channels that is too small for a wait if over `spare` of them never come free."""

    def __init__(self, spare: float, kept: "list[tuple[bool, list[Wait]]]") -> None:
        self.spare = spare
        self.kept = kept  # each channel: whether it is held, and the waits that keep it

    def cause(self, stuck: "dict[Wait, object]") -> "tuple[bool, Wait] | None":
        """One of the waits that make it too small, if those that are `stuck` do."""
        causes = [(is_held, waits[0]) for is_held, waits in self.kept if all_in(waits, stuck)]
        return causes[0] if len(causes) > max(self.spare, 0) else None


class Deadlocks(DeadlockCheck):
    """It reports only what is certain: a customer who may yet give up ends the search."""

    def check(self, station: BaseStation, units: int) -> None:
        if self.may_be_short(station) and self.shortages((cast(Station, station), units)):
            self.search((cast(Station, station), units))

    def check_entry(self, station: BaseStation) -> None:
        if self.may_be_short(station) and self.wait_to_enter(station):
            self.check(station, 1)

    def may_be_short(self, candidate: BaseStation) -> bool:
        """A quick test, which most stations fail most of the time."""
        if not isinstance(candidate, Station):
            return False
        station: Station = candidate
        if station.resources is None:
            return station.channels.blocked >= max(station.channels.peak_to_come, 1.0)
        for channels in cast(StationResources, station.resources).allocator.sets:
            if channels.blocked + channels.held > 0:
                return True
        return False

    def search(self, start: "Wait") -> None:
        stuck: dict[Wait, object] = {}
        found = [start]
        for wait in found:
            if wait not in stuck and (shortages := self.shortages(wait)) is not None:
                stuck[wait] = shortages
                for shortage in shortages[0] + shortages[1]:
                    found += [each for _, waits in shortage.kept for each in waits]
        causes = self.keep_the_stuck(stuck)
        if start in stuck:
            self.report(start, causes)

    def keep_the_stuck(self, stuck: "dict[Wait, object]") -> "dict[Wait, tuple[bool, Wait]]":
        """Take out each wait that ends if those taken out before it do."""
        causes = {}
        size = -1
        while size != len(stuck):
            size = len(stuck)
            for wait in reversed(list(stuck)):
                own, needed = cast(tuple, stuck[wait])  # type: ignore[type-arg]
                of_own = [shortage.cause(stuck) for shortage in own]
                of_needs = [shortage.cause(stuck) for shortage in needed]
                reasons = [each for each in of_needs + of_own * all(of_own) if each is not None]
                if reasons:
                    causes[wait] = reasons[0]
                else:
                    del stuck[wait]
        return causes

    def report(self, start: "Wait", causes: "dict[Wait, tuple[bool, Wait]]") -> None:
        path = {start: None}
        while (wait := causes[next(reversed(path))][1]) not in path:
            path[wait] = None
        circle = list(path)[list(path).index(wait) :]
        names = " -> ".join([repr(each[0].name) for each in [*circle, circle[0]]])
        cause = "every station is full and all its channels are blocked by the next"
        cure = "give one more capacity"
        if any([causes[each][0] for each in circle]):  # noqa: C419 (a C method has no generator)
            cause = "each station's channels are held by customers who wait for the next"
            cure = "take them in one order, release them sooner, or give one more channels"
        station: Station = start[0]
        now = station.calendar.now
        raise SimulationError(f"deadlock at time {now:g}: in the cycle {names}, {cause}; {cure}")

    def shortages(self, wait: "Wait") -> "tuple[list[Shortage], list[Shortage]] | None":
        """Of all its own sets of channels or of none, and of its needs; None if it may start."""
        station: Station = wait[0]
        if station.resources is None:
            shortage = self.shortage(station.channels, wait[1])
            return None if shortage is None else ([shortage], [])
        resources = cast(StationResources, station.resources)
        own: list[Shortage] = []
        needed: list[Shortage] = []
        for use in resources.skills:
            units = wait[1] + use.also_needed
            if use.channels.peak_to_come < units and len(resources.skills) > 1:
                continue  # it can never serve, so the others decide
            if (shortage := self.shortage(use.channels, units)) is None:
                own.clear()
                break
            own.append(shortage)
        for use in resources.needs:
            if (shortage := self.shortage(use.channels, use.units)) is not None:
                needed.append(shortage)
        return (own, needed) if own or needed else None

    def shortage(self, channels: Channels, units: int) -> Shortage | None:
        spare = max(channels.peak_to_come - units, 0.0)
        doubtful = channels.blocked + channels.held
        if doubtful <= spare:
            return None
        kept = []
        for channel in channels.made.values():
            is_held = channel.occupation is not None and channel.phase == HELD
            waits = self.holders_waits(channel) if is_held else self.blocked_waits(channel)
            if waits:
                kept.append((is_held, waits))
            elif is_held:
                doubtful -= 1
                if doubtful <= spare:
                    return None
        return Shortage(spare, kept) if len(kept) > spare else None

    def holders_waits(self, channel: Channel) -> "list[Wait]":
        """Of one holder who waits, if any does."""
        for hold in cast(Allocation, channel.occupation).holds:
            customer = hold.customer
            if customer is None:
                continue
            extras = customer._more()
            if extras.blocked_by is not None:
                return self.wait_to_enter(extras.blocked_by)
            if customer._state == WAITING and extras.patience is None:
                station: Station = channel.station.traffic.stations[customer._station]
                return [(station, station.units_of(customer))]
        return []

    def blocked_waits(self, channel: Channel) -> "list[Wait]":
        if channel.occupation is not None:
            allocation = cast(Allocation, channel.occupation)
            channel = allocation.lead
        waits: list[Wait] = []
        for departure in departures_on(channel):
            ahead = (
                [] if departure.entrance is None else self.wait_to_enter(departure.entrance.station)
            )
            if not ahead:
                return []
            waits += ahead
        return waits

    def wait_to_enter(self, blocking: BaseStation) -> "list[Wait]":
        if not isinstance(blocking, Station):
            return []
        station: Station = blocking
        may_give_up = station.patience is not None and station.line.size + station.reserved > 0
        return [] if station.has_place() or may_give_up else [(station, 1)]


def all_in(waits: "list[Wait]", stuck: "dict[Wait, object]") -> bool:
    return all(wait in stuck for wait in waits)
