"""Shares out the channels of all the pools and stations that depend on one another."""

from qnet.engine.channels.breakdown import Crew, FailureClock
from qnet.engine.channels.channel import Channel
from qnet.engine.channels.channel_set import Channels, Settler, goes_before
from qnet.engine.core.calendar import Calendar
from qnet.engine.core.codes import REPAIR, WRAP_UP
from qnet.engine.customers.customer import Customer, blank_customer
from qnet.engine.resources.allocation import ChannelUse
from qnet.engine.stations.extensions import Resources
from qnet.engine.stations.station import Station


class Allocator(Settler):
    """After `settle`, nobody who could start is left waiting."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.sets: list[Channels] = []
        self.users: list[Resources] = []
        self.reset()

    def reset(self) -> None:
        self.repairs: list[tuple[RepairCrew, FailureClock]] = []  # that wait, the earliest first
        self.is_unsettled = False  # channels have come free, and have not been offered yet

    def settle(self) -> None:
        while (self.repairs and self.start_repair()) or self.start_best():
            self.calendar.tick()
        self.is_unsettled = False
        for user in self.users:
            if user.base.entry_control is not None:
                user.base.entry_control.reopen()

    def start_repair(self) -> bool:
        for position, (crew, clock) in enumerate(self.repairs):
            if crew.use.channels.has_free():
                del self.repairs[position]
                crew.start(clock)
                return True
        return False

    def best_user(self) -> Resources | None:
        """Of those who can start: the lowest rank, then the best priority and longest wait."""
        best = None
        for user in self.users:
            if user.choose() and (
                best is None
                or user.chosen_rank < best.chosen_rank
                or (user.chosen_rank == best.chosen_rank and goes_before(user.chosen, best.chosen))
            ):
                best = user
        return best

    def start_best(self) -> bool:
        best = self.best_user()
        if best is not None:
            best.start_chosen()
        return best is not None

    def has_earlier_claim(self) -> bool:
        return self.is_unsettled and (len(self.repairs) > 0 or self.best_user() is not None)

    def end_overtime(self) -> None:
        """Pre-emption may have emptied channels that were only in overtime."""
        for channels in self.sets:
            while channels.duty.excess > 0 and channels.has_free():
                channels.vacate(channels.take_free())

    def any_will_return(self) -> bool:
        for channels in self.sets:
            if channels._handle >= 0 or channels.any_will_return():  # it is about to settle
                return True
            for channel in channels.made.values():
                if channel.customer is not None and channel.phase in (WRAP_UP, REPAIR):
                    return True
        return False


class RepairCrew(Crew):
    """The pool that repairs one station's channels, ahead of any service."""

    def __init__(self, allocator: Allocator, station: Station, use: ChannelUse) -> None:
        self.allocator = allocator
        self.station = station
        self.use = use
        self.stand_in: Customer = blank_customer()  # a channel is occupied while it has a customer
        self.stand_in._visit_priority = float("-inf")

    def request(self, clock: FailureClock) -> None:
        self.allocator.repairs.append((self, clock))
        self.use.channels.settle_soon()

    def start(self, clock: FailureClock) -> None:
        channel = self.use.channels.take_free()
        self.use.occupy(channel, self.station, self.stand_in, REPAIR)
        clock.start_repair(channel)

    def dismiss(self, channel: Channel) -> None:
        self.use.give_back(channel, False)
