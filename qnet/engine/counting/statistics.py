"""Running statistics in constant memory. Reading one never changes what it will report."""

from math import inf, nan

import numpy as np

from qnet.engine.core.calendar import Calendar
from qnet.engine.core.native import unlikely
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.moments import (
    FIRST_FURTHER,
    ObservationsBySlot,
    ValueBySlot,
    add_extremes,
    add_moments,
)
from qnet.engine.counting.stats_tuples import AccumulatorStats, TallyStats
from qnet.errors import SimulationError
from qnet.values import Number, real

NUMPY_BOOL = np.bool_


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

    def __init__(self, name: object, calendar: Calendar, by_slot: bool = True) -> None:
        self._name = name
        self._calendar = calendar
        slots = self._calendar.slots
        self._by_slot = (
            ObservationsBySlot(slots, ("yes_or_no",)) if by_slot and slots is not None else None
        )
        self._restart()

    def add(self, x: Number | np.bool_) -> None:
        """Observe `x`. A bool counts as 0 or 1, so the mean is a share."""
        value = observation("tally", self._name, x)
        is_yes_or_no = x is True or x is False or type(x) is NUMPY_BOOL
        self._observe(value)
        self._yes_or_no += is_yes_or_no
        if self._by_slot is not None:
            row = self._by_slot.observe(0, self._by_slot.slots.current, value)
            self._by_slot.rows.add_at(row, FIRST_FURTHER, is_yes_or_no)

    def stats(self) -> TallyStats:
        """The figures so far: `mean, min, max, variance, count`."""
        if self._count == 0 or self._calendar.warming:
            return TallyStats(nan, nan, nan, nan, 0)
        variance = self._squares / (self._count - 1) if self._count > 1 else nan
        return TallyStats(self._mean, self._min, self._max, variance, self._count)

    def _restart(self) -> None:
        self._count = self._yes_or_no = 0
        self._mean = self._squares = 0.0
        self._min, self._max = inf, -inf
        if self._by_slot is not None:
            self._by_slot.restart()

    def _write(self, rows: CountRows) -> None:
        add_moments(rows, self._count, self._mean, 0.0, self._squares)
        add_extremes(rows, self._min, self._max)
        rows.add("yes_or_no", self._yes_or_no)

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
        slots = self._calendar.slots
        self._by_slot = None if slots is None else ValueBySlot(slots, self._initial)
        self._restart()

    def _restart(self) -> None:
        self._since = self._calendar.window_start
        self._mean = self._squares = 0.0
        self._min = self._max = self._value
        if self._by_slot is not None:
            self._by_slot.restart(max(self._since, self._by_slot.slots.start), self._value)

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
        mean = self._mean_until(self._calendar.now)
        variance = self._squares_until(self._calendar.now, mean) / duration
        return AccumulatorStats(mean, self._min, self._max, variance, self._value)

    def _write(self, name: str, member: int, whole: CountTables, by_slot: CountTables) -> None:
        rows, now = whole.new_row(name, member), self._calendar.now
        if self._calendar.warming:
            add_moments(rows, 0.0, 0.0, 0.0, 0.0)
            add_extremes(rows, nan, nan)
        else:
            duration, mean = now - self._calendar.window_start, self._mean_until(now)
            add_moments(rows, duration, mean, 0.0, self._squares_until(now, mean))
            add_extremes(rows, self._min, self._max)
        rows.put("last", self._value)
        if self._by_slot is not None:
            by_slot.copy(name, member, self._by_slot.rows)

    # These two are West's weighted form of Welford's update.
    def _mean_until(self, now: float) -> float:
        if now <= self._since:
            return self._mean
        share = (now - self._since) / (now - self._calendar.window_start)
        return self._mean + (self._value - self._mean) * share

    def _squares_until(self, now: float, mean: float) -> float:
        held = now - self._since
        return self._squares + held * (self._value - self._mean) * (self._value - mean)

    def _become(self, value: float) -> None:
        now = self._calendar.now
        mean = self._mean_until(now)
        self._squares = self._squares_until(now, mean)
        self._mean, self._since, self._value = mean, now, value
        if unlikely(value < self._min):
            self._min = value
        elif unlikely(value > self._max):
            self._max = value
        if self._by_slot is not None:
            self._by_slot.become(now, value)

    def __repr__(self) -> str:
        return f"<Accumulator {self._name!r}: {self.stats()}>"
