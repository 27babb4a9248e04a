"""One channel, and the station as it sees it."""

from typing import Any

from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import BUSY, SERVICE_ENDS
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.base_station import BaseStation


class ChannelStation(BaseStation):
    """A station that serves on channels."""

    def next_up(self) -> Customer | None:
        """Who would start on a free channel, if anyone."""
        raise NotImplementedError

    def start_next(self, channel: "Channel") -> bool:
        """Start that customer on `channel`, if there is one."""
        raise NotImplementedError

    def finish(self, channel: "Channel") -> None:
        raise NotImplementedError

    def interrupt(self, channel: "Channel", rule: int) -> None:
        """Put the customer back to wait, and leave the channel empty for the caller."""
        raise NotImplementedError

    def preempt_for_waiting(self) -> None:
        raise NotImplementedError

    def renege(self, customer: Customer) -> None:
        raise NotImplementedError


class BusyClock(Actor):
    """Something that runs only while channels work."""

    def work(self, step: int) -> None:
        """One more channel works, or one fewer."""
        raise NotImplementedError


class Occupation(Actor):
    """What has taken a channel, at a station that has resources."""

    def interrupt(self, rule: int) -> None:
        """Break off the service, and give back all of its channels."""
        raise NotImplementedError


class Channel(Actor):
    """Serves one customer, or one batch, at a time. Its event is the end of that service."""

    def begin(self, number: int, pool: int, busy_clocks: list[BusyClock] | None) -> None:
        self._enlist(SERVICE_ENDS, False)
        self.number = number
        self.pool = pool  # its number, or -1
        self.occupation: Occupation | None = None
        self.use: Any = None  # how the station with that occupation uses this channel
        self.next_taken: Channel | None = None  # by that occupation
        self.phase = BUSY
        self.last_kind = -1  # that it served
        self.changing_to = -1  # the kind of a changeover that was broken off
        self.changeover_left = 0.0
        self.is_stopped_while_busy = False
        self.busy_clocks = busy_clocks
        self.station: ChannelStation = None  # type: ignore[assignment]  # until it first works
        self.customer: Customer | None = None
        self.began = self.end = 0.0
        self.start_order = self.first_start = 0
        self.leaving = 0  # served customers who still keep it
        self.departure: Any = None  # the first of those
        self.holds = 0  # causes that keep it from starting a service
        self.endless_holds = 0  # those among them that no event will lift
        self.stopped_by_user = self.off_duty = False
        self.bit = 0  # that marks it as idle, if it has one
        self.idle_handle = self.victim_handle = -1
        self.row = self.stopped_row = -1

    def is_interruptible(self, now: float) -> bool:
        """A service that is over, or ends at this instant, is not."""
        return self.customer is not None and self.end > now

    def note_work(self, step: int) -> None:
        for clock in self.busy_clocks or ():
            clock.work(step)

    def _fire(self) -> None:
        self.station.finish(self)
