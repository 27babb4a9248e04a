"""Failures and repairs."""

from math import inf

from qnet.engine.calendar import Actor
from qnet.engine.channels import Channel, Channels
from qnet.engine.codes import CHANNEL_RETURNS, CHANNEL_STOPS
from qnet.engine.stream import Stream


class FailureClock(Actor):
    """Stops one channel after each time `up`, for a time `repair`."""

    def __init__(self, channels: Channels, channel: Channel, up: Stream, repair: Stream) -> None:
        Actor.__init__(self, CHANNEL_STOPS)
        self.channels = channels
        self.calendar = self.channels.calendar
        self.channel = channel
        self.up = up
        self.repair = repair

    def schedule_failure(self) -> None:
        if self.up.has_next() and self.repair.has_next():
            self.schedule(CHANNEL_STOPS, self.calendar.now + self.up.next())

    def schedule(self, rank: int, time: float) -> None:
        self._rank = rank
        self.calendar.background += self.calendar.schedule(self, time)

    def _fire(self) -> None:
        self.calendar.background -= 1
        if self._rank == CHANNEL_STOPS:
            repaired = self.calendar.now + self.repair.next()
            self.schedule(CHANNEL_RETURNS, repaired)
            self.channels.hold(self.channel, repaired == inf)
        else:
            self.schedule_failure()
            self.channels.release(self.channel, False)
