"""Rows of named counts. A count is declared by the one line that writes it."""

from array import array

import numpy as np

from qnet.engine.core.native import unlikely
from qnet.values import Floats

# The golden ratio and the root of 2, as fractions of 2**31: they spread neighbouring keys evenly.
FIRST_COUNT = 2  # the column after the two keys
FIRST_SPREAD = 1327217885
SECOND_SPREAD = 889516853
MOST_COLUMNS = 64
HASH_BITS = 31
HASH_MASK = 2147483647


class CountRows:
    """Choose a row with `add_row` or `find`, then write all its columns, always in one order.

    The first row gives the columns their names. A name may list several counts that are equal.
    Rows that every visit adds to declare their `columns` instead, and use `row_of` and `add_at`.
    Rows stay in the order they were made in, so that sums over them round alike in every run.
    """

    def __init__(self, key: str = "", columns: tuple[str, ...] = ()) -> None:
        self.key = key  # what the first key of `find` stands for; the second is the slot
        self.names = [key, "slot", *columns] if columns else []
        self.width = len(self.names)
        self.rows = self.room = self.start = self.column = self.places = 0
        self.last_key = self.last_slot = self.last_start = -1
        self.is_new = self.has_marks = False

    def clear(self) -> None:
        for cell in range(self.rows * self.width):
            self.cells[cell] = 0.0
        for place in range(self.places):
            self.starts[place] = -1
        for column in range(MOST_COLUMNS if self.has_marks else 0):
            self.marks[column] = 0.0
        self.rows, self.last_key = 0, -1

    def add_row(self) -> None:
        self.start = self.rows * self.width
        self.make_room(self.start + self.width)
        self.rows += 1
        self.column = 0
        self.is_new = True

    def row_of(self, key: int, slot: int) -> int:
        """Where the row of these keys starts. It is made, with counts of 0, if there is none."""
        if key != self.last_key or slot != self.last_slot:
            if unlikely(2 * self.rows >= self.places):
                self.widen_index()
            place = self.place_of(key, slot)
            if unlikely(self.starts[place] < 0):
                self.add_keyed_row(place, key, slot)
            self.last_key, self.last_slot, self.last_start = key, slot, self.starts[place]
        return self.last_start

    def add_at(self, row: int, column: int, amount: float) -> None:
        self.cells[row + FIRST_COUNT + column] += amount

    def put_at(self, row: int, column: int, value: float) -> None:
        self.cells[row + FIRST_COUNT + column] = value

    def count_at(self, row: int, column: int) -> float:
        return self.cells[row + FIRST_COUNT + column]

    def find(self, key: int, slot: int) -> None:
        """Go to the row of these keys."""
        rows = self.rows
        self.start = self.row_of(key, slot)
        self.column, self.is_new = FIRST_COUNT, self.rows > rows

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
        """Add the sums of `other`, which has its first columns, or take them off, in `slot`."""
        for number in range(other.rows):
            start = number * other.width
            key = int(other.cells[start])
            row = self.row_of(key, slot)
            for column in range(other.width - FIRST_COUNT):
                self.add_at(row, column, sign * other.count_at(start, column))

    def first_row(self) -> dict[str, float]:
        return {self.names[column]: self.cells[column] for column in range(self.width)}

    def columns(self) -> dict[str, Floats]:
        """Each column, not copied, by the names of the counts that it stands for."""
        if self.rows == 0:
            return {}
        cells = np.frombuffer(self.cells, count=self.rows * self.width).reshape(self.rows, -1)
        named = zip(self.names, cells.T, strict=True)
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
        rows.add_row()
        rows.put("run", self.run)
        rows.put("member", member)
        return rows

    def size(self) -> int:
        cells = 0
        for rows in self.tables.values():
            cells += rows.rows * rows.width
        return cells

    def clear(self) -> None:
        self.run = 0
        for rows in self.tables.values():
            rows.clear()

    def copy(self, name: str, member: int, source: CountRows) -> None:
        if source.rows == 0:
            return
        rows = self.table(name)
        if rows.width == 0:
            rows.names, rows.width = ["run", "member", *source.names], source.width + 2
        if rows.width != source.width + 2:
            raise IndexError(f"{source.names} do not fit the table {name!r}")
        rows.make_room((rows.rows + source.rows) * rows.width)
        for row in range(source.rows):
            start = (rows.rows + row) * rows.width
            rows.cells[start], rows.cells[start + 1] = self.run, member
            for column in range(source.width):
                rows.cells[start + 2 + column] = source.cells[row * source.width + column]
        rows.rows += source.rows

    def draft(self, name: str, columns: tuple[str, ...]) -> CountRows:
        """Empty rows in which to add up by kind what `keep_draft` then copies to that table."""
        if name not in self.drafts:
            self.drafts[name] = CountRows("kind", columns)
        return self.drafts[name]

    def keep_draft(self, name: str, member: int) -> None:
        rows: CountRows = self.drafts[name]
        self.copy(name, member, rows)
        rows.clear()
