"""An xlsx workbook as a `Table`."""

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from qnet.data.reading.tables.files import require_size
from qnet.data.reading.tables.sparse_table import SparseRow, SparseTable
from qnet.data.reading.tables.table import HEAD_ROWS, Mask, Recogniser, Table, find_header, listed
from qnet.errors import DataError, warn
from qnet.names import hint
from qnet.values import shown

if TYPE_CHECKING:
    from qnet.data.reading.tables.sheet_cells import SheetCells

_RECALCULATE = "open the workbook in a spreadsheet program and save it, or write values instead"


class _SheetTable(SparseTable):
    def __init__(
        self, name: str, header: SparseRow, rows: Iterator[SparseRow], sheet: "SheetCells"
    ) -> None:
        super().__init__(name, header, rows)
        self.excel_day_offset = sheet.day_offset
        # A formula with no value matters only in a column that is used.
        self._uncalculated: dict[int, dict[int, str]] = {}
        self.uncalculated_labels = []
        for row, column, cell in sheet.uncalculated():
            if row > self.header_row:
                self._uncalculated.setdefault(column, {})[row] = cell
            elif row == self.header_row:
                self.uncalculated_labels.append(cell)

    def load(self, columns: Iterable[int]) -> None:
        for column in columns:
            if cells := list(self._uncalculated.get(column, {}).values()):
                raise DataError(
                    f"{self.name}, cell{'s' * (len(cells) > 1)} {listed(cells, 5)}: the formula in "
                    f"{self.header[column]!r} has no saved value; {_RECALCULATE}"
                )
            super().load([column])

    def is_empty(self, column: int) -> bool:
        return super().is_empty(column) and not self._uncalculated.get(column)

    def keep(self, wanted: Mask) -> None:
        for cells, row in itertools.product(self._uncalculated.values(), self.rows[~wanted]):
            cells.pop(row, None)
        super().keep(wanted)


def read_workbook(name: str, contents: bytes, recognise: Recogniser, sheet: str | None) -> Table:
    try:
        require_size(name, sum(p.file_size for p in zipfile.ZipFile(io.BytesIO(contents)).filelist))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            table, title, rivals = _best_sheet(name, contents, recognise, sheet)
    except (DataError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise DataError(f"{name} is not an xlsx workbook, or is damaged ({error})") from error
    if rivals:
        warn(f"{name}: read sheet {title!r} and not {listed(rivals)}; choose one with sheet=")
    if cells := table.uncalculated_labels:
        warn(
            f"{table.name}: the header's formula in {listed(cells, 5)} has no saved value, "
            f"so its column has no name; {_RECALCULATE}"
        )
    return table


def _best_sheet(
    name: str, contents: bytes, recognise: Recogniser, wanted: str | None
) -> tuple[_SheetTable, str, list[str]]:
    """The sheet whose header names most, its title, and the titles of others that name as much."""
    from qnet.data.reading.tables.sheet_cells import open_sheets

    sheets = open_sheets(contents)
    if wanted is not None:
        if not isinstance(wanted, str) or wanted not in sheets:
            raise DataError(f"{name} has no sheet {shown(wanted)}; {hint(wanted, sheets)}")
        sheets = {wanted: sheets[wanted]}
    headers = {}
    for title, sheet in sheets.items():
        if head := [list(cells.values()) for _, cells in itertools.islice(sheet.rows(), HEAD_ROWS)]:
            headers[title] = find_header(head, recognise)
    if not headers:
        raise DataError(f"{name} is empty")
    title = max(headers, key=lambda title: headers[title][1])
    position, score = headers[title]
    rows = itertools.islice(sheets[title].rows(), position, None)
    table = _SheetTable(f"{name}, sheet {title!r}", next(rows), rows, sheets[title])
    return table, title, [repr(t) for t in headers if t != title and headers[t][1] == score]
