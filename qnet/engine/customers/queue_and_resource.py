"""The queue and the resource of the event layer, for models written without stations."""

from math import inf
from typing import Any

from qnet.engine.core.calendar import Calendar
from qnet.engine.counting.statistics import Accumulator
from qnet.engine.counting.stats_tuples import AccumulatorStats
from qnet.engine.counting.wait_counts import WaitCounts
from qnet.engine.customers.customer import checked_priority
from qnet.engine.customers.lines import Line
from qnet.errors import SimulationError
from qnet.values import Number, Whole, whole, whole_or_infinite


class Queue:
    """A waiting line for items of any type. Get one from `Simulation.queue`."""

    def __init__(self, name: object, calendar: Calendar, line: Line, capacity: float) -> None:
        self._name = name
        self._calendar = calendar
        self._line = line
        self._capacity = capacity
        self._counts = WaitCounts(calendar)

    def enqueue(self, item: Any, priority: Number = 0) -> bool:
        """Add `item`. If the queue is full, count it as lost and return False."""
        key = checked_priority(priority)
        self._counts.arrive(self._line.size >= self._capacity)
        if self._line.size >= self._capacity:
            return False
        self._line.join((item, self._calendar.now), key)
        self._counts.meter.lengthen(self._calendar.now)
        return True

    def remove(self) -> tuple[Any, float]:
        """Take the next item, and return it with its wait."""
        if self._line.size == 0:
            raise SimulationError(f"queue {self._name!r} is empty; test len(queue) before remove()")
        item, joined = self._line.take()
        self._counts.meter.shorten(self._calendar.now)
        self._counts.end_wait(joined)
        return item, self._calendar.now - joined

    def nowait(self) -> None:
        """Count an arrival who did not have to queue."""
        self._counts.arrive(False)
        self._counts.end_wait(self._calendar.now)

    def __len__(self) -> int:
        return self._line.size

    def __repr__(self) -> str:
        return f"<Queue {self._name!r}: {self._line.size} waiting>"


class Resource:
    """Identical units to seize and free. Get one from `Simulation.resource`."""

    def __init__(self, name: object, calendar: Calendar, units: Number) -> None:
        self._label = f"resource {name!r}"
        self._busy = Accumulator(name, calendar, 0.0)
        self._units = Accumulator(name, calendar, 0.0)
        self._units._value = self._checked_units(units)  # as if it had had them all along
        self._units._initial = self._units._value
        self._units._restart()

    @property
    def units(self) -> float:
        """How many units there are. Lowering it takes no unit from those who hold one."""
        if self._units._value == inf:
            return inf
        return int(self._units._value)

    @units.setter
    def units(self, units: Number) -> None:
        self._units._become(self._checked_units(units))

    def _checked_units(self, units: Number) -> float:
        return whole_or_infinite(f"{self._label}: units", units, error=SimulationError)

    @property
    def busy(self) -> int:
        """How many units are held."""
        return int(self._busy._value)

    def seize(self, n: Whole = 1) -> bool:
        """Take `n` units if that many are free, and say whether they were."""
        busy = self._busy._value + self._amount(n)
        if busy > self._units._value:
            return False
        self._busy._become(busy)
        return True

    def free(self, n: Whole = 1) -> None:
        """Give back `n` units."""
        busy = self._busy._value - self._amount(n)
        if busy < 0:
            raise SimulationError(f"{self._label}: cannot free {n} with {self.busy} busy")
        self._busy._become(busy)

    def stats(self) -> AccumulatorStats:
        """The figures of the number of busy units: `mean, min, max, variance, last`."""
        return self._busy.stats()

    def _amount(self, n: Whole) -> float:
        if type(n) is int and 0 <= n < 1_000_000:
            return n
        return whole(f"{self._label}: n", n, error=SimulationError)

    def __repr__(self) -> str:
        return f"<{self._label.replace('r', 'R', 1)}: {self.busy} of {self.units} busy>"
