"""Equal slots of time, for figures by time of day."""

from math import inf

from qnet.errors import SimulationError
from qnet.values import as_fraction


class Slots:
    """Slots of `length` from time 0. With `per_period` above 0, they repeat after that many."""

    def __init__(self, length: float, per_period: int, most: int) -> None:
        self.length = length
        self.numerator, self.denominator = as_fraction(length)
        self.per_period = per_period
        self.most = most
        self.reset()

    def reset(self) -> None:
        self.passed = self.current = 0
        self.start, self.end = 0.0, self.length
        self.counted_from = -inf  # a customer who came earlier belongs to the warm-up

    def advance(self) -> None:
        self.passed += 1
        self.current = self.folded(self.passed)
        self.start, self.end = self.end, self.edge(self.passed + 1)
        if self.current > self.most:
            raise SimulationError(
                f"every={self.length:g} has made over {self.most:,} slots by time {self.start:g}, "
                "the most for this network; make the slots longer, or fold them with period="
            )

    def edge(self, number: int) -> float:
        return number * self.numerator / self.denominator

    def folded(self, number: int) -> int:
        return number % self.per_period if self.per_period > 0 else number

    def holding(self, time: float) -> int:
        """The slot of a moment that has come."""
        if time >= self.start:
            return self.current
        time = max(time, 0.0)  # a backlog counts in the first slot
        number = int(time / self.length)
        # The division may round across an edge.
        number += (self.edge(number + 1) <= time) - (self.edge(number) > time)
        return self.folded(number)
