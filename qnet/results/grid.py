"""Adds up rows of counts into arrays with a row for each run."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qnet.results.counts import Columns
from qnet.values import Floats

# How rows combine, and from what start, where they do not simply add up.
_EXTREMES = {
    "longest_queue": (np.maximum, 0.0),
    "longest_wait": (np.maximum, 0.0),
    "highest": (np.maximum, -math.inf),
    "lowest": (np.minimum, math.inf),
    "centre": (np.fmax, math.nan),  # all rows of a run have the same
    "initial": (np.fmax, math.nan),
}


class Grid:
    """`grid[count]` has a row for each run, and a column for each value of the key `by`.

    A count with no rows is 0. `given` makes the counts that do not come from these tables.
    """

    def __init__(
        self,
        tables: Sequence[Columns],
        by: str,
        shape: tuple[int, int],
        given: Mapping[str, Callable[[], Any]],
    ) -> None:
        self._tables = [table for table in tables if by in table]
        self._by = by
        self.shape = shape
        self._given = given
        self._made: dict[str, Floats] = {}

    def __getitem__(self, count: str) -> Floats:
        if count not in self._made:
            made = self._given[count]() if count in self._given else self.from_rows(count)
            self._made[count] = np.broadcast_to(made, self.shape)
        return self._made[count]

    def from_rows(self, count: str) -> Floats:
        tables = [table for table in self._tables if count in table]
        # A count that the engine totals itself must not be added to its parts by kind.
        tables = [table for table in tables if "kind" not in table] or tables
        combine, start = _EXTREMES.get(count, (None, 0.0))
        found = np.full(math.prod(self.shape), start)
        for table in tables:
            cells = table["run"].astype(np.intp) * self.shape[1] + table[self._by]
            if combine is None:
                found += np.bincount(cells, table[count], len(found))
            else:
                with np.errstate(invalid="ignore"):
                    combine.at(found, cells, table[count])
        return found.reshape(self.shape)


class RowIndex:
    """Finds the rows with one value of a key, without going through all the others."""

    def __init__(self, table: Columns, key: str) -> None:
        self._table = table
        self._order = np.argsort(table[key], kind="stable")
        self._sorted = table[key][self._order].astype(np.int64)

    def rows_of(self, value: int) -> Columns:
        start, end = self._sorted.searchsorted([value, value + 1])
        return rows_at(self._table, self._order[start:end])


def rows_at(table: Mapping[str, NDArray[Any]], rows: Any) -> Columns:
    return {name: values[rows] for name, values in table.items()}
