"""`SparseTable`: a table that takes memory only for the cells that hold something."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from qnet.data.reading.tables.table import Cells, Mask, Table

# A row's number, and the text of its filled cells by column.
SparseRow: TypeAlias = tuple[int, dict[int, str]]


class SparseTable(Table):
    """`columns` holds a column's cells only once `load` has been asked for it."""

    def __init__(self, name: str, header: SparseRow, rows: Iterable[SparseRow]) -> None:
        header_row, labels = header
        filled: defaultdict[int, dict[int, str]] = defaultdict(dict)  # by column, then by row
        numbers = []
        for number, cells in rows:
            numbers.append(number)
            for column, text in cells.items():
                filled[column][number] = text
        width = max([*labels, *filled], default=-1) + 1
        names = [labels.get(column, "").strip() for column in range(width)]
        super().__init__(name, names, [], np.unique(np.array(numbers, int)), header_row)
        self._labels, self._filled = labels, dict(filled)
        self._unload()

    def load(self, columns: Iterable[int]) -> None:
        for column in columns:
            self.columns[column] = self.text(column)

    def text(self, column: int) -> Cells:
        cells = self._filled.get(column, {})
        texts = (cells.get(row, "") for row in self.rows.tolist())
        return np.fromiter(texts, object, len(self.rows))

    def cell(self, column: int, position: int) -> str:
        cells = self._filled.get(column)
        return cells.get(int(self.rows[position]), "") if cells else ""

    def is_empty(self, column: int) -> bool:
        return not self._filled.get(column)

    def keep(self, wanted: Mask) -> None:
        dropped = self.rows[~wanted].tolist()
        for cells in self._filled.values():
            for row in dropped:
                cells.pop(row, None)
        self.rows = self.rows[wanted]
        self._unload()

    def make_header_a_row(self) -> None:
        for column, label in self._labels.items():
            self._filled.setdefault(column, {})[self.header_row] = label
        self.rows = np.r_[self.header_row, self.rows]
        self._unload()

    def _unload(self) -> None:
        self.columns = [np.empty(0, object)] * len(self.header)
