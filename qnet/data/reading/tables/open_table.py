"""Opens a text file, a workbook or a DataFrame as a `Table`."""

import datetime
import io
import itertools
import re
import warnings
import zipfile
from typing import TYPE_CHECKING, Any

import numpy as np

from qnet.data.reading.tables.delimited import read_delimited
from qnet.data.reading.tables.files import File, as_utf8, load, require_size
from qnet.data.reading.tables.table import HEAD_ROWS, Cells, Recogniser, Table, find_header, listed
from qnet.errors import DataError, warn
from qnet.names import hint
from qnet.values import choice

if TYPE_CHECKING:
    import pandas as pd


def open_table(
    source: "File | pd.DataFrame",
    recognise: Recogniser,
    *,
    encoding: str | None,
    decimal: str | None,
    sheet: str | None,
) -> Table:
    import pandas as pd

    if decimal is not None:
        choice("decimal", decimal, [".", ","], error=DataError)
    if isinstance(source, pd.DataFrame):
        table = _from_frame(source)
    else:
        name, contents = load(source)
        if isinstance(contents, bytes) and contents.startswith(b"PK\x03\x04"):
            table, sheet = _from_workbook(name, contents, recognise, sheet), None
        else:
            text, guessed = as_utf8(name, contents, encoding)
            del contents
            if not re.search(rb"[^\s,;]", text):
                raise DataError(f"{name} is empty")
            table = read_delimited(name, text, recognise, decimal)
            table.encoding_guessed = guessed
    if sheet is not None:
        raise DataError(f"{table.name} is not an xlsx workbook, so leave sheet= out")
    table.drop_blank_rows()
    table.drop_summary_rows()
    return table


def _from_frame(frame: "pd.DataFrame") -> Table:
    # An index of times or of names is data too.
    named = any(frame.index.names) and not set(frame.index.names) & set(frame.columns)
    flat = frame.reset_index() if named else frame
    columns = [_frame_column(cells) for _, cells in flat.items()]
    header = [str(label).strip() for label in flat.columns]
    zoned = frozenset(at for at, dtype in enumerate(flat.dtypes) if getattr(dtype, "tz", None))
    return Table("the DataFrame", header, columns, frame.index.to_numpy(), zoned=zoned)


def _frame_column(cells: "pd.Series") -> Cells:
    dtype = cells.dtype
    if isinstance(dtype, np.dtype) and dtype.kind in "fiuM":
        return np.asarray(cells)
    if dtype.kind == "M":
        return np.asarray(cells.dt.tz_convert("UTC").dt.tz_localize(None))
    values = cells.astype(object).where(cells.notna(), None)
    return np.fromiter(map(_cell_text, values), dtype=object, count=len(values))


def _cell_text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        seconds, fraction = divmod(round(value.total_seconds() * 1e6), 10**6)
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}.{fraction:06}"
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        # Excel stores a time of 24:00 or more as a date just after its calendar begins.
        return _cell_text(max(value - datetime.datetime(1899, 12, 31), datetime.timedelta(0)))
    return "" if value is None else str(value)


def _from_workbook(name: str, contents: bytes, recognise: Recogniser, sheet: str | None) -> Table:
    sheets = _read_sheets(name, contents, sheet)
    headers = {title: find_header(rows[:HEAD_ROWS], recognise) for title, rows in sheets.items()}
    filled = [title for title, rows in sheets.items() if any(map(any, rows))]
    if not filled:
        raise DataError(f"{name} is empty")
    title = max(filled, key=lambda title: headers[title][1])
    position, score = headers[title]
    if others := [repr(other) for other in filled if other != title and headers[other][1] == score]:
        warn(f"{name}: read sheet {title!r} and not {listed(others)}; choose one with sheet=")
    columns = list(itertools.zip_longest(*sheets[title][position:], fillvalue=""))
    return Table(
        f"{name}, sheet {title!r}",
        [cells[0].strip() for cells in columns],
        [np.array([cell.strip() for cell in cells[1:]], dtype=object) for cells in columns],
        np.arange(position + 2, len(sheets[title]) + 1),
        header_row=position + 1,
    )


def _read_sheets(name: str, contents: bytes, sheet: str | None) -> dict[str, list[list[str]]]:
    import openpyxl

    try:
        require_size(name, sum(p.file_size for p in zipfile.ZipFile(io.BytesIO(contents)).filelist))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(contents), read_only=True, data_only=True)
            if sheet is not None and sheet not in book.sheetnames:
                raise DataError(f"{name} has no sheet {sheet!r}; {hint(sheet, book.sheetnames)}")
            sheets = {}
            for page in book.worksheets if sheet is None else [book[sheet]]:
                page.reset_dimensions()  # some programs record a wrong size
                sheets[page.title] = [list(map(_cell_text, row)) for row in page.values]
            return sheets
    except DataError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise DataError(f"{name} is not an xlsx workbook, or is damaged ({error})") from error
