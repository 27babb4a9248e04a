"""A growing table of floats."""

from math import nan

import numpy as np

from qnet.values import Floats


class Table:
    """Rows of floats in one growing buffer. A cell is NaN until it is set."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.clear()

    def clear(self) -> None:
        self.rows = 0
        self.use(np.empty(64 * self.width))

    def use(self, buffer: Floats) -> None:
        self.buffer = buffer
        # Through a memoryview, the interpreter too reads Python floats and not numpy's.
        self.cells: memoryview[float] = buffer.data  # type: ignore[assignment]

    def add_row(self) -> int:
        used = self.rows * self.width
        if used == len(self.cells):
            larger = np.empty(2 * used)  # numpy asks for large pages, which are quicker to touch
            larger[:used] = self.buffer
            self.use(larger)
        for cell in range(used, used + self.width):
            self.cells[cell] = nan
        self.rows += 1
        return self.rows - 1

    def put(self, row: int, column: int, value: float) -> None:
        self.cells[row * self.width + column] = value

    def so_far(self) -> Floats:
        """The rows, not copied: they change with the table until it is cleared."""
        return self.buffer[: self.rows * self.width].reshape(-1, self.width)
