"""Shifts: a number of channels that changes with time."""

from collections.abc import Sequence
from itertools import accumulate
from math import inf

from qnet.engine.channels.channel import Channel
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import CHANNEL_RETURNS, CHANNEL_STOPS, FINISH


class ShiftChanges(Actor):
    """Sets the level to `levels[i]` at `times[i]`, again every `period` unless that is infinite."""

    def __init__(
        self,
        channels: Channels,
        times: Sequence[float],
        levels: Sequence[float],
        period: float,
        rule: int,
    ) -> None:
        self.channels = channels
        self.channels.has_shifts = True
        self.times = list(times)
        self.levels = list(levels)
        self.period = period
        self.rule = rule
        self.peaks = list(accumulate(reversed(self.levels), max))[::-1]
        self.most_finite = int(max([level for level in levels if level < inf]))

    def start(self) -> None:
        self._enlist(CHANNEL_STOPS, True)
        self.step = self.cycle = 0
        # Unmade channels are then on duty only while the level is infinite.
        self.channels.make_all(self.most_finite)
        self.schedule_next()

    def schedule_next(self) -> None:
        self.channels.peak_to_come = self.peaks[self.step if self.period == inf else 0]
        self.step += 1
        if self.step == len(self.times):
            self.step = 0
            self.cycle += 1
        falls = self.levels[self.step] < self.channels.duty.level
        self._rank = CHANNEL_STOPS if falls else CHANNEL_RETURNS
        start = self.cycle * self.period if self.cycle else 0.0
        self.channels.calendar.schedule(self, start + self.times[self.step])

    def _fire(self) -> None:
        channels, duty = self.channels, self.channels.duty
        duty.advance(channels.calendar.now)
        duty.level = self.levels[self.step]
        self.schedule_next()
        everyone = channels.in_order()
        surplus = len([channel for channel in everyone if not channel.off_duty]) - duty.level
        for channel in everyone:
            if surplus < 0 and channel.off_duty:
                channels.set_duty(channel, True)
                surplus += 1
        for stopped in (False, True):
            for channel in reversed(everyone):
                empty = channel.customer is None and not channel.off_duty
                if surplus > 0 and empty and (channel.holds > 0) == stopped:
                    channels.set_duty(channel, False)
                    surplus -= 1
        duty.excess = int(max(surplus, 0.0))
        if self.rule != FINISH and duty.excess > 0:
            self.interrupt_latest(everyone)
        channels.settle_soon()

    def interrupt_latest(self, everyone: list[Channel]) -> None:
        now = self.channels.calendar.now
        ending = 0  # these go off duty at this instant anyway
        by_start = {}
        for channel in everyone:
            if channel.is_interruptible(now):
                by_start[channel.start_order] = channel
            elif channel.customer is not None and channel.leaving == 0 and channel.end == now:
                ending += 1
        for order in sorted(by_start, reverse=True):
            if self.channels.duty.excess > ending:
                self.channels.interrupt(by_start[order], self.rule)
