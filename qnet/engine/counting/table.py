"""A growing table of floats."""

from array import array
from math import nan

import numpy as np

from qnet.values import Floats


class Table:
    """Rows of floats in one growing buffer. A cell is NaN until it is set."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.rows = 0
        self.cells = array("d", [nan]) * (8 * self.width)

    def add_row(self) -> int:
        used = self.rows * self.width
        if used == len(self.cells):
            cells = array("d", [nan]) * (2 * used)
            cells[:used] = self.cells[:used]
            self.cells = cells
        self.rows += 1
        return self.rows - 1

    def put(self, row: int, column: int, value: float) -> None:
        self.cells[row * self.width + column] = value

    def to_array(self) -> Floats:
        """A copy, with the table's rows as its rows."""
        cells = np.frombuffer(self.cells, count=self.rows * self.width)
        return cells.reshape(-1, self.width).copy()
