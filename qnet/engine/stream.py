"""Random values, one at a time, from blocks that numpy fills."""

from collections.abc import Callable
from math import inf

import numpy as np

from qnet.checks import Floats
from qnet.errors import SimulationError

# Small blocks keep short runs and large networks cheap; large ones keep long runs fast.
FIRST_BLOCK = 128
LARGEST_BLOCK = 4096


class Stream:
    """The values of one parameter of one node. `label` names both in errors."""

    def __init__(self, label: str, sampler: Callable[[int], Floats], lowest: float = -inf) -> None:
        self.label = label
        self.sampler = sampler
        self.lowest = lowest
        self.position = self.size = self.drawn_before = 0

    def has_next(self) -> bool:
        """False once a trace has run out."""
        if self.position == self.size:
            self.refill()
        return self.position < self.size

    def next(self) -> float:
        if self.position == self.size and not self.has_next():
            raise SimulationError(
                f"{self.label}: its Trace ran out after {self.drawn_before} values"
            )
        value: float = self.block[self.position]
        self.position += 1
        if not value >= self.lowest:
            wanted = "a time of 0 or more" if self.lowest == 0 else "a number"
            raise SimulationError(f"{self.label} drew {value:g}, which is not {wanted}")
        return value

    def refill(self) -> None:
        block = self.sampler(min(max(4 * self.size, FIRST_BLOCK), LARGEST_BLOCK))
        # Through a memoryview, the interpreter too reads Python floats and not numpy's.
        self.block = memoryview(np.ascontiguousarray(block, dtype=np.float64))  # type: ignore[arg-type]
        self.drawn_before += self.size
        self.position, self.size = 0, len(block)
