"""`Table`: the cells under a header, with the row numbers that messages quote."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qnet.data.reading.tables.cell_text import NumberText
from qnet.errors import DataError, warn

Cells: TypeAlias = NDArray[Any]  # numbers, or strings in an array of objects
Mask: TypeAlias = NDArray[np.bool_]
Positions: TypeAlias = NDArray[np.intp]
# How many of the columns sought a row names. The header is the row that names most.
Recogniser: TypeAlias = Callable[[Sequence[str]], int]

HEAD_ROWS: Final = 200  # the header is looked for in these
MISSING: Final = frozenset(
    ["", "-", "--", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "<na>"]
)
_MOST_ROWS_NAMED = 10
_SUMMARIES = {"total", "totals", "grand total", "sum", "average", "mean", "summe", "gesamt"}


@dataclass
class Table:
    name: str
    header: list[str]
    columns: list[Cells]
    rows: NDArray[Any]  # as a spreadsheet numbers them; a DataFrame's index
    header_row: int = 0
    separator: str = ""
    encoding_guessed: bool = False
    zoned: frozenset[int] = frozenset()  # a DataFrame's columns of times that had a time zone
    # Gives a column that was read as numbers again, as it is written.
    written: Callable[[int], Cells] | None = None
    excel_day_offset: int = 0  # added to a count of days, it gives the count from 1900

    def load(self, columns: Iterable[int]) -> None:
        """Make these columns ready to read from `columns`. In a plain table, all are."""

    def is_empty(self, column: int) -> bool:
        return bool(is_blank(self.columns[column]).all())

    def make_header_a_row(self) -> None:
        self.columns = [
            np.array([label, *self.text(at)], dtype=object) for at, label in enumerate(self.header)
        ]
        self.rows = np.r_[self.header_row, self.rows]

    def text(self, column: int) -> Cells:
        cells = self.columns[column]
        if cells.dtype == object:
            return cells
        if self.written is not None:
            return np.asarray(self.written(column)[self.rows - self.header_row - 1])
        return np.array([_as_text(cell) for cell in cells], dtype=object)

    def cell(self, column: int, position: int) -> str:
        return _as_text(self.columns[column][position])

    def keep(self, wanted: Mask) -> None:
        if not wanted.all():
            self.columns = [cells[wanted] for cells in self.columns]
            self.rows = self.rows[wanted]

    def where(self, chosen: Mask | Positions | list[int]) -> str:
        """Such as "log.csv, rows 3 and 7"."""
        rows = self.rows[chosen]
        return f"{self.name}, row{'s' * (len(rows) > 1)} {listed(rows, _MOST_ROWS_NAMED)}"

    def cell_error(self, column: int, wrong: Mask, problem: str) -> DataError:
        """An error that quotes the first wrong cell, which `problem` goes on to describe."""
        cell = self.cell(column, int(wrong.argmax()))
        quoted = repr(cell if len(cell) <= 60 else cell[:57] + "...")
        return DataError(f"{self.where(wrong)}: {quoted} in {self.header[column]!r} {problem}")

    def drop_blank_rows(self) -> None:
        blank = np.ones(len(self.rows), bool)
        for cells in sorted(self.columns, key=lambda cells: cells.dtype == object):
            blank[blank] = is_blank(cells[blank])
        self.keep(~blank)

    def drop_summary_rows(self) -> None:
        """Leave out a closing row such as "Total", whose sums would pass for data."""
        while len(self.rows) > 1:
            for column in range(len(self.columns)):
                label = self.cell(column, -1).strip()
                if label.lower().rstrip(":") in _SUMMARIES:
                    cells = self.text(column)
                    if (cells == cells[-1]).sum() == 1:
                        break
            else:
                return
            warn(f"{self.where([-1])}: left out, since {label!r} marks it as a summary")
            self.keep(np.arange(len(self.rows)) < len(self.rows) - 1)


def find_header(head: Sequence[Sequence[str]], recognise: Recogniser) -> tuple[int, int]:
    """The header's position among a file's first rows, and how many sought columns it names."""
    scores = [recognise(row) for row in head]
    if max(scores, default=0) >= 2:
        return scores.index(max(scores)), max(scores)
    # A title is narrower than the table under it.
    widths = [sum(bool(cell.strip()) for cell in row) for row in head]
    usual = Counter(filter(None, reversed(widths))).most_common(1)
    if not usual:
        return 0, 0
    position = next(at for at, width in enumerate(widths) if width >= usual[0][0])
    return position, scores[position]


def is_blank(cells: Cells) -> Mask:
    return np.asarray(cells == "" if cells.dtype == object else cells != cells)


def listed(items: Sequence[str] | NDArray[Any], most: int = 40) -> str:
    """Such as "a, b and c", or "a, b and 7 more"."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def _as_text(cell: Any) -> str:
    if isinstance(cell, float | np.floating):
        return "" if math.isnan(cell) else NumberText(repr(float(cell)).removesuffix(".0"))
    return "" if cell != cell else str(cell)
