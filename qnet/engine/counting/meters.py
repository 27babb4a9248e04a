"""The counts behind the figures of queues, exits and staff."""

from math import inf, nan

from qnet.engine.core.calendar import Calendar
from qnet.engine.core.native import unlikely
from qnet.engine.counting.histogram import Histogram
from qnet.engine.counting.statistics import Level, Tally


class QueueMeter(Level):
    """The length and the waits of a station's or a user's queue. `target` is NaN for none."""

    def __init__(self, since: float, target: float, histogram: Histogram | None) -> None:
        self.value = 0.0
        self.target = target
        self.histogram = histogram
        self.restart(since)

    def restart(self, now: float) -> None:
        self.restart_area(now)
        self.peak = self.value
        self.arrived = self.lost = self.started = self.nowaits = self.on_target = 0
        self.total_wait = self.longest_wait = 0.0
        if self.histogram is not None:
            self.histogram.restart()

    def lengthen(self, now: float) -> None:
        Level.change(self, now, 1)  # Cython would not inline self.change
        if unlikely(self.value > self.peak):
            self.peak = self.value

    def shorten(self, now: float) -> None:
        Level.change(self, now, -1)

    def observe_wait(self, wait: float) -> None:
        self.started += 1
        self.nowaits += wait <= 0
        self.on_target += wait <= self.target
        self.total_wait += wait
        if unlikely(wait > self.longest_wait):
            self.longest_wait = wait
        if self.histogram is not None:
            self.histogram.observe(wait)

    def counts(self, now: float) -> tuple[float, ...]:
        """In the order of `QUEUE_COUNTS`."""
        return (
            self.area(now),
            int(self.peak),
            self.arrived,
            self.lost,
            self.started,
            self.nowaits,
            self.total_wait,
            self.longest_wait,
        )


class SojournMeter:
    """Times in the network, of all who complete or of those at one sink."""

    def __init__(self, calendar: Calendar, target: float, histogram: Histogram | None) -> None:
        self.tally = Tally("sojourn", calendar)
        self.target = target
        self.histogram = histogram
        self.on_target = 0

    def restart(self) -> None:
        self.tally._restart()
        self.on_target = 0
        if self.histogram is not None:
            self.histogram.restart()

    def observe(self, sojourn: float) -> None:
        self.tally._observe(sojourn)
        self.on_target += sojourn <= self.target
        if self.histogram is not None:
            self.histogram.observe(sojourn)

    def counts(self) -> tuple[float, ...]:
        """The tally's figures, and how many were on target."""
        return (*self.tally.stats(), self.on_target if self.target == self.target else nan)


class Duty:
    """How many channels are scheduled, stopped and in overtime. `advance` before any change."""

    def __init__(self, level: float) -> None:
        self.level = level
        self.excess = 0  # on duty beyond the level, until they finish
        self.held = 0  # on duty, but stopped
        self.outages = 0  # failures of the whole station
        self.restart(0.0)

    def restart(self, now: float) -> None:
        self.since = now
        self.scheduled = self.stopped = self.overtime = self.unlimited = self.unlimited_out = 0.0

    def counts(self, now: float) -> tuple[float, float, float, float, float]:
        """Channel time scheduled, stopped and in overtime; time at an infinite level, and out."""
        span = now - self.since
        if self.level == inf:
            out = self.unlimited_out + (span if self.outages > 0 else 0.0)
            return self.scheduled, self.stopped, self.overtime, self.unlimited + span, out
        return (
            self.scheduled + span * self.level,
            self.stopped + span * max(self.held - self.excess, 0),
            self.overtime + span * self.excess,
            self.unlimited,
            self.unlimited_out,
        )

    def advance(self, now: float) -> None:
        counts = self.counts(now)
        self.scheduled, self.stopped, self.overtime, self.unlimited, self.unlimited_out = counts
        self.since = now
