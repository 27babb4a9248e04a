"""Failures and repairs."""

from math import inf

from qnet.engine.channels.channel import BusyClock, Channel
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.codes import CHANNEL_RETURNS, CHANNEL_STOPS, FINISH
from qnet.engine.core.stream import Stream


class Crew:
    """Those who must come before a repair can start."""

    def request(self, clock: "FailureClock") -> None:
        """Call `start_repair` once one is free."""
        raise NotImplementedError

    def dismiss(self, channel: Channel) -> None:
        raise NotImplementedError


class FailureClock(BusyClock):
    """Stops one channel, or all, after each time `up` and for a time `repair`.

    `number` is the channel's, or -1 for all. With `when_busy`, only working time counts as up.
    """

    def __init__(
        self,
        channels: Channels,
        number: int,
        up: Stream,
        repair: Stream,
        rule: int,
        when_busy: bool,
    ) -> None:
        self.channels = channels
        self.calendar = self.channels.calendar
        self.number = number
        self.up = up
        self.repair = repair
        self.rule = rule
        self.when_busy = when_busy
        self.crew: Crew | None = None

    def start(self) -> None:
        self._enlist(CHANNEL_STOPS, True)
        if self.channels.first_unmade < self.channels.peak < inf:
            self.channels.make_all(int(self.channels.peak))
        self.channel = None if self.number < 0 else self.channels.numbered(self.number)
        self.working = 1  # the clock runs while this is above 0
        self.remaining = self.due = self.repair_time = inf
        self.repairer: Channel | None = None
        if self.when_busy:
            self.count_busy_time()
        self.draw_next_failure()

    def count_busy_time(self) -> None:
        """Run only while the channel works, or any channel of the station."""
        self.working = 0
        if self.channel is None:
            self.channels.busy_clocks = [*(self.channels.busy_clocks or ()), self]
        for channel in self.affected():
            channel.busy_clocks = [*(channel.busy_clocks or ()), self]

    def affected(self) -> list[Channel]:
        return self.channels.in_order() if self.channel is None else [self.channel]

    def draw_next_failure(self) -> None:
        self._rank = CHANNEL_STOPS
        self.remaining = self.up.next_or(inf) if self.repair.has_next() else inf
        if self.working > 0:
            self.run()

    def run(self) -> None:
        self.due = self.calendar.now + self.remaining
        self.calendar.schedule(self, self.due)

    def work(self, step: int) -> None:
        self.working += step
        if self._rank == CHANNEL_STOPS and self.working == 0:
            self.calendar.cancel(self)
            self.remaining = self.due - self.calendar.now
        elif self._rank == CHANNEL_STOPS and self.working == 1 and step > 0:
            self.run()

    def _fire(self) -> None:
        if self._rank == CHANNEL_STOPS:
            self.fail()
        else:
            if self.crew is not None and self.repairer is not None:
                self.crew.dismiss(self.repairer)
            self.count_outage(-1, False)
            for channel in self.affected():
                self.channels.release(channel, False)
            self.draw_next_failure()
            self.channels.settle()

    def fail(self) -> None:
        self.repair_time = self.repair.next()
        repaired = self.calendar.now + self.repair_time
        self._rank = CHANNEL_RETURNS
        if self.crew is None:
            self.start_repair(None)
        else:
            self.crew.request(self)
        self.count_outage(1, repaired == inf)
        for channel in self.affected():
            self.channels.hold(channel, repaired == inf)
            if self.rule != FINISH:
                self.channels.interrupt(channel, self.rule)

    def start_repair(self, repairer: Channel | None) -> None:
        self.repairer = repairer
        self.calendar.schedule(self, self.calendar.now + self.repair_time)

    def count_outage(self, step: int, endless: bool) -> None:
        if self.channel is None:
            self.channels.duty.advance(self.calendar.now)
            self.channels.duty.outages += step
            self.channels.endless_outages += endless
