"""Running statistics in constant memory. Reading one never changes what it will report."""

from math import inf, nan

import numpy as np

from qnet.engine.core.calendar import Calendar
from qnet.engine.core.native import unlikely
from qnet.engine.counting.stats_tuples import AccumulatorStats, TallyStats
from qnet.errors import SimulationError
from qnet.values import Number, real


def observation(kind: str, name: object, value: object) -> float:
    """A user's value as a finite float. A bool counts as 0 or 1."""
    if isinstance(value, float) or (type(value) is int and abs(value) < 1e300):
        number = float(value)
        if -inf < number < inf:
            return number
    if isinstance(value, (bool, np.bool_)):
        return float(value)
    return real(f"{kind} {name!r}: a value", value, error=SimulationError)


class Level:
    """A count over time, such as the busy channels, and the area under it."""

    def __init__(self, since: float = 0.0) -> None:
        self.value = 0.0  # a float saves converting it at every change
        self.restart_area(since)

    def restart_area(self, now: float) -> None:
        self.since = now
        self.closed_area = 0.0

    def change(self, now: float, step: float) -> None:
        self.closed_area += self.value * (now - self.since)
        self.since = now
        self.value += step

    def area(self, now: float) -> float:
        return self.closed_area + self.value * (now - self.since)


class Tally:
    """Statistics of separate observations, such as waits. Get one from `Simulation.tally`."""

    def __init__(self, name: object, calendar: Calendar) -> None:
        self._name = name
        self._calendar = calendar
        self._restart()

    def add(self, x: Number | np.bool_) -> None:
        """Observe `x`. A bool counts as 0 or 1, so the mean is a share."""
        self._observe(observation("tally", self._name, x))

    def stats(self) -> TallyStats:
        """The figures so far: `mean, min, max, variance, count`."""
        if self._count == 0 or self._calendar.warming:
            return TallyStats(nan, nan, nan, nan, 0)
        variance = self._squares / (self._count - 1) if self._count > 1 else nan
        return TallyStats(self._mean, self._min, self._max, variance, self._count)

    def _restart(self) -> None:
        self._count = 0
        self._mean = self._squares = 0.0
        self._min, self._max = inf, -inf

    def _observe(self, x: float) -> None:
        # Welford's update: sums of squares would cancel when the mean is large.
        self._count += 1
        deviation = x - self._mean
        self._mean += deviation / self._count
        self._squares += deviation * (x - self._mean)
        if unlikely(x < self._min):
            self._min = x
        if unlikely(x > self._max):
            self._max = x

    def __repr__(self) -> str:
        return f"<Tally {self._name!r}: {self.stats()}>"


class Accumulator:
    """Statistics of a value over time, such as a stock. Get one from `Simulation.accumulator`."""

    def __init__(self, name: object, calendar: Calendar, initial: Number) -> None:
        self._name = name
        self._calendar = calendar
        self._initial = self._value = observation("accumulator", name, initial)
        self._restart()

    def _restart(self) -> None:
        self._since = self._calendar.window_start
        self._mean = self._squares = 0.0
        self._min = self._max = self._value

    @property
    def value(self) -> float:
        """The value now."""
        return self._value

    def set(self, x: Number | np.bool_) -> None:
        """Make the value `x` from now on."""
        self._become(observation("accumulator", self._name, x))

    def add(self, dx: Number | np.bool_) -> None:
        """Change the value by `dx` from now on."""
        self._become(self._value + observation("accumulator", self._name, dx))

    def stats(self) -> AccumulatorStats:
        """The figures so far: `mean, min, max, variance, last`."""
        if self._calendar.warming:
            return AccumulatorStats(nan, nan, nan, nan, self._value)
        duration = self._calendar.now - self._calendar.window_start
        if duration == 0:
            return AccumulatorStats(nan, self._min, self._max, nan, self._value)
        # Close the open spell, then undo that: a pause must not change later rounding.
        before = self._since, self._mean, self._squares
        self._become(self._value)
        mean, variance = self._mean, self._squares / duration
        self._since, self._mean, self._squares = before
        return AccumulatorStats(mean, self._min, self._max, variance, self._value)

    def _become(self, value: float) -> None:
        now = self._calendar.now
        held = now - self._since
        if held > 0:
            # West's weighted form of Welford's update.
            deviation = self._value - self._mean
            self._mean += deviation * (held / (now - self._calendar.window_start))
            self._squares += held * deviation * (self._value - self._mean)
            self._since = now
        self._value = value
        if unlikely(value < self._min):
            self._min = value
        elif unlikely(value > self._max):
            self._max = value

    def __repr__(self) -> str:
        return f"<Accumulator {self._name!r}: {self.stats()}>"
