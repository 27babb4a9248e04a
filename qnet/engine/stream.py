"""Random values, one at a time, from blocks that numpy fills."""

from collections.abc import Callable

from qnet.checks import Floats
from qnet.engine.native import likely, prefetch, unlikely
from qnet.errors import SimulationError

FIRST_BLOCK_SHARE = 8  # of the largest; blocks then grow, so that short runs waste little


class Stream:
    """The values of one parameter of one node. `label` names both in errors."""

    def __init__(
        self, label: str, sampler: Callable[[int], Floats], lowest: float, largest_block: int
    ) -> None:
        self.label = label
        self.sampler = sampler
        self.lowest = lowest
        self.largest_block = largest_block
        self.position = self.size = self.drawn_before = 0

    def has_next(self) -> bool:
        """False once a trace has run out."""
        return likely(self.position < self.size) or self.refill()

    def next(self) -> float:
        if not self.has_next():
            self.refuse_exhausted()
        value: float = self.block[self.position]
        self.position += 1
        prefetch(self.block, self.position + 8)  # among many streams, a block is seldom cached
        if unlikely(not value >= self.lowest):
            self.refuse_value(value)
        return value

    def next_or(self, default: float) -> float:
        return self.next() if self.has_next() else default

    def next_below(self, count: int) -> int:
        """One of 0 to `count` - 1, from a stream of uniforms."""
        position = int(self.next() * count)
        return position if position < count else count - 1

    def refill(self) -> bool:
        wanted = max((self.drawn_before + self.size) // 2, self.largest_block // FIRST_BLOCK_SHARE)
        block = self.sampler(min(wanted, self.largest_block))
        # Through a memoryview, the interpreter too reads Python floats and not numpy's.
        self.block: memoryview[float] = block.data  # type: ignore[assignment]
        self.drawn_before += self.size
        self.position, self.size = 0, len(block)
        return self.size > 0

    def refuse_exhausted(self) -> None:
        raise SimulationError(f"{self.label}: its Trace ran out after {self.drawn_before} values")

    def refuse_value(self, value: float) -> None:
        wanted = "0 or more" if self.lowest == 0 else "a number"
        raise SimulationError(f"{self.label} drew {value:g}, but it must be {wanted}")
