"""Random values, one at a time, from blocks that numpy fills."""

from qnet.engine.core.block_source import BlockSource
from qnet.engine.core.native import likely, prefetch, unlikely
from qnet.errors import SimulationError


class Stream:
    """The values of one parameter of one node. None may be below `lowest`."""

    def __init__(self, source: BlockSource, lowest: float) -> None:
        self.source = source
        self.lowest = lowest
        self.reset()

    def reset(self) -> None:
        self.position = self.size = self.drawn = 0

    def used(self) -> int:
        return self.drawn - self.size + self.position

    def has_next(self) -> bool:
        """False once a trace has run out."""
        return likely(self.position < self.size) or self.refill()

    def next(self) -> float:
        self.require_next()
        return self.take()

    def require_next(self) -> None:
        if not self.has_next():
            self.refuse_exhausted()
        if unlikely(not self.block[self.position] >= self.lowest):
            self.refuse_value(self.block[self.position])

    def take(self) -> float:
        """After `require_next`. The pair is quicker than `next`, whose result C must test."""
        prefetch(self.block, self.position + 8)  # among many streams, a block is seldom cached
        self.position += 1
        return self.block[self.position - 1]

    def next_or(self, default: float) -> float:
        return self.next() if self.has_next() else default

    def next_below(self, count: int) -> int:
        """One of 0 to `count` - 1, from a stream of uniforms."""
        position = int(self.next() * count)
        return position if position < count else count - 1

    def refill(self) -> bool:
        block = self.source.block_after(self.drawn)
        # Through a memoryview, the interpreter too reads Python floats and not numpy's.
        self.block: memoryview[float] = block.data  # type: ignore[assignment]
        self.position, self.size = 0, len(block)
        self.drawn += self.size
        return self.size > 0

    def refuse_exhausted(self) -> None:
        raise SimulationError(f"{self.source.label}: its Trace ran out after {self.drawn} values")

    def refuse_value(self, value: float) -> None:
        wanted = "0 or more" if self.lowest == 0 else "a number"
        raise SimulationError(f"{self.source.label} drew {value:g}, but it must be {wanted}")
