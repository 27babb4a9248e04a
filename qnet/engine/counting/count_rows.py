"""Rows of named counts. A count is declared by the one line that writes it."""

from array import array

import numpy as np

from qnet.engine.core.native import unlikely
from qnet.values import Floats

# The golden ratio and the root of 2, as fractions of 2**31: they spread neighbouring keys evenly.
FIRST_SPREAD = 1327217885
SECOND_SPREAD = 889516853
MOST_COLUMNS = 64
HASH_BITS = 31
HASH_MASK = 2147483647


class CountRows:
    """Choose a row with `add_row` or `find`, then write all its columns, always in one order.

    The first row gives the columns their names. A name may list several counts that are equal.
    Rows stay in the order they were made in, so that sums over them round alike in every run.
    """

    def __init__(self, key: str = "") -> None:
        self.key = key  # what the first key of `find` stands for; the second is the slot
        self.names: list[str] = []
        self.rows = self.width = self.room = self.start = self.column = self.places = 0
        self.is_new = self.has_marks = False

    def clear(self) -> None:
        for cell in range(self.rows * self.width):
            self.cells[cell] = 0.0
        for place in range(self.places):
            self.starts[place] = -1
        self.rows = 0
        self.has_marks = False

    def add_row(self) -> None:
        self.start = self.rows * self.width
        self.make_room(self.start + self.width)
        self.rows += 1
        self.column = 0
        self.is_new = True

    def find(self, key: int, slot: int) -> None:
        """Go to the row of these keys, which is made if there is none."""
        if unlikely(2 * self.rows >= self.places):
            self.widen_index()
        place = self.place_of(key, slot)
        if unlikely(self.starts[place] < 0):
            self.add_keyed_row(place, key, slot)
        else:
            self.start, self.column, self.is_new = self.starts[place], 2, False

    def add(self, name: str, amount: float) -> None:
        cell = self.next_cell(name)
        self.cells[cell] += amount

    def put(self, name: str, value: float) -> None:
        cell = self.next_cell(name)
        self.cells[cell] = value

    def keep_highest(self, name: str, value: float) -> None:
        cell = self.next_cell(name)
        if self.is_new or value > self.cells[cell]:
            self.cells[cell] = value

    def keep_lowest(self, name: str, value: float) -> None:
        cell = self.next_cell(name)
        if self.is_new or value < self.cells[cell]:
            self.cells[cell] = value

    def add_total(self, name: str, total: float) -> None:
        """Add a running total. In rows by slot, add only what it has grown since the last call."""
        growth = total
        if self.places > 0:
            if unlikely(not self.has_marks):
                self.marks = array("d", [0.0]) * MOST_COLUMNS
                self.has_marks = True
            growth -= self.marks[self.column]
            self.marks[self.column] = total
        self.add(name, growth)

    def next_cell(self, name: str) -> int:
        if unlikely(self.column == self.width):
            self.add_column(name)
        self.column += 1
        return self.start + self.column - 1

    def add_column(self, name: str) -> None:
        if self.rows != 1 or self.width == MOST_COLUMNS:
            raise IndexError(f"the rows with {self.names} have no place for {name!r}")
        self.names.append(name)
        self.width += 1
        self.make_room(self.width)

    def make_room(self, needed: int) -> None:
        if needed > self.room:
            cells = array("d", [0.0]) * max(needed, 2 * self.room, 16)
            if self.room:
                cells[: self.room] = self.cells
            self.cells: array[float] = cells
            self.room = len(cells)

    def place_of(self, key: int, slot: int) -> int:
        """Where the index has that row, or would have it."""
        mixed = (key & HASH_MASK) * FIRST_SPREAD + slot * SECOND_SPREAD
        place = (mixed & HASH_MASK) >> self.shift
        while (start := self.starts[place]) >= 0:
            if self.cells[start] == key and self.cells[start + 1] == slot:
                break
            place = (place + 1) & (self.places - 1)
        return place

    def add_keyed_row(self, place: int, key: int, slot: int) -> None:
        self.add_row()
        self.starts[place] = self.start
        self.put(self.key, key)
        self.put("slot", slot)

    def widen_index(self) -> None:
        self.starts: array[int] = array("i", [-1]) * max(2 * self.places, 4)
        self.shift: int = self.shift - 1 if self.places else HASH_BITS - 2
        self.places = len(self.starts)
        for row in range(self.rows):
            start = row * self.width
            key, slot = int(self.cells[start]), int(self.cells[start + 1])
            self.starts[self.place_of(key, slot)] = start

    def add_rows(self, other: "CountRows", slot: int, sign: float) -> None:
        """Add the sums of `other`, or take them off, under their keys and in `slot`."""
        for row in range(other.rows):
            start = row * other.width
            key = int(other.cells[start])
            self.find(key, slot)
            for column in range(2, other.width):
                self.add(other.names[column], sign * other.cells[start + column])

    def first_row(self) -> dict[str, float]:
        return {self.names[column]: self.cells[column] for column in range(self.width)}

    def columns(self) -> dict[str, Floats]:
        """A copy of each column, by the names of the counts that it stands for."""
        if self.rows == 0:
            return {}
        cells = np.frombuffer(self.cells, count=self.rows * self.width).reshape(self.rows, -1)
        named = zip(self.names, cells.T.copy(), strict=True)
        return {name: values for names, values in named for name in names.split()}


class CountTables:
    """What runs hand over: tables by name, whose rows say which run and which member they are of.

    A member is a station, a sink, a tally or the like, by its position among its own sort.
    """

    def __init__(self) -> None:
        self.tables: dict[str, CountRows] = {}
        self.drafts: dict[str, CountRows] = {}
        self.run = 0

    def table(self, name: str) -> CountRows:
        if name not in self.tables:
            self.tables[name] = CountRows()
        return self.tables[name]

    def new_row(self, name: str, member: int) -> CountRows:
        rows = self.table(name)
        self.begin_row(rows, member)
        return rows

    def begin_row(self, rows: CountRows, member: int) -> None:
        rows.add_row()
        rows.put("run", self.run)
        rows.put("member", member)

    def copy(self, name: str, member: int, source: CountRows) -> None:
        if source.rows == 0:
            return
        rows = self.table(name)
        for row in range(source.rows):
            self.begin_row(rows, member)
            for column in range(source.width):
                rows.put(source.names[column], source.cells[row * source.width + column])

    def draft(self, name: str) -> CountRows:
        """Empty rows in which to add up by kind what `keep_draft` then copies to that table."""
        if name not in self.drafts:
            self.drafts[name] = CountRows("kind")
        return self.drafts[name]

    def keep_draft(self, name: str, member: int) -> None:
        rows = self.draft(name)
        self.copy(name, member, rows)
        rows.clear()
