"""Tables in text files, whatever separates their cells."""

import io
import itertools
import re
from collections import Counter, deque
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from qnet.data.reading.tables.sparse_table import SparseRow, SparseTable
from qnet.data.reading.tables.table import (
    HEAD_ROWS,
    Cells,
    Recogniser,
    Table,
    find_header,
    is_blank,
)
from qnet.data.reading.tables.text_rows import TextRow, split_rows
from qnet.errors import DataError

_SEPARATORS = "\t;|,"  # the comma last, since it is also a decimal mark
_HEAD_BYTES = 1 << 20
_CHUNK_ROWS = 50_000  # pandas' tables then fit the processor's cache
_CACHED_BYTES = 1 << 18
_NO_NUMBER = ["", "NA", "NaN", "nan", "NULL"]
_MOST_COLUMNS = 1_000_000
_MANY_COLUMNS = 200
_NEVER_CLOSED = "a quotation mark is never closed"
_CLOSED_LATE = "a quotation mark is not closed in its row, so one cell swallows the rows after it"


class _LongRowError(Exception):
    """pandas met a row with more cells than any of the first rows has."""


def read_delimited(name: str, text: bytes, recognise: Recogniser, decimal: str | None) -> Table:
    separator, head, position = _layout(name, text, recognise)
    header = [cell.strip() for cell in head[position].cells]
    below = [row.cells for row in head[position + 1 :]]
    # One column to spare: a row that has run over its header then shows there.
    width = max(map(len, [header, *below])) + 1
    start, header_row = head[position].end, position + 1

    def filled_cells() -> Iterator[SparseRow]:
        return _filled_cells(
            name, split_rows(text, separator, start), separator, header_row, header
        )

    def sparse_table() -> Table:
        table = SparseTable(name, (header_row, _filled(header)), filled_cells())
        table.separator = separator
        return table

    if _is_sparse(text, header, width):
        return sparse_table()
    body = separator.join(map(str, range(width))).encode() + b"\n" + memoryview(text)[start:]
    mark = decimal or ("," if separator == ";" else ".")
    numeric = set() if mark == separator else _numeric_columns(below, width, mark)

    def parse(numbers: Collection[int], **options: Any) -> list[Cells]:
        return _parse(name, body, separator, header_row, width, numbers, **options)

    try:
        columns = parse(numeric, decimal=mark if numeric else ".")
    except _LongRowError:
        deque(filled_cells(), maxlen=0)  # refuses the row, unless its extra cells are empty
        return sparse_table()
    numbers = np.arange(len(columns[0])) + header_row + 1
    table = Table(name, header, columns, numbers, header_row, separator)
    table.written = lambda column: parse([], usecols=[column])[0]
    _require_no_overrun(table)
    if b'"' in body and body.count(b"\n") > len(numbers) + body.endswith(b"\n"):
        _require_closed_quotes(table)
    del table.columns[len(header) :]
    table.drop_blank_rows()
    return table


def _layout(name: str, text: bytes, recognise: Recogniser) -> tuple[str, list[TextRow], int]:
    """The separator, the first rows, and the header's position among them."""
    end = text.find(b"\n", _HEAD_BYTES)
    lines = text[: len(text) if end < 0 else end].split(b"\n", HEAD_ROWS)[:HEAD_ROWS]
    for row, line in enumerate(lines, 1):
        if max(map(line.count, _SEPARATORS.encode())) >= _MOST_COLUMNS:
            raise DataError(
                f"{name}, row {row}: over {_MOST_COLUMNS:,} cells, which is the limit; "
                "put each row of the table on a line of its own"
            )
    first_lines = b"\n".join(lines)
    heads = {separator: list(split_rows(first_lines, separator)) for separator in _SEPARATORS}
    headers = {
        separator: find_header([list(filter(None, row.cells)) for row in head], recognise)
        for separator, head in heads.items()
    }

    def plausibility(separator: str) -> tuple[int, int]:
        widths = Counter(len(row.cells) for row in heads[separator] if len(row.cells) > 1)
        score = headers[separator][1]
        return score if score > 1 else 0, max(widths.values(), default=0)

    separator = max(_SEPARATORS, key=plausibility)
    return separator, heads[separator], headers[separator][0]


def _is_sparse(text: bytes, header: list[str], width: int) -> bool:
    """pandas pads every row to the full width, and pays for each column, even an empty one."""
    codes = np.frombuffer(text, np.uint8)
    blocks = np.array_split(codes, len(codes) // _CACHED_BYTES + 1)
    lines = sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)  # beats bytes.count
    unnamed = width - sum(map(bool, header))
    return width * lines > 4 * len(text) or unnamed > _MANY_COLUMNS or width > lines + _MANY_COLUMNS


def _filled(cells: list[str]) -> dict[int, str]:
    return dict(itertools.compress(enumerate(cells), cells))


def _filled_cells(
    name: str, rows: Iterator[TextRow], separator: str, header_row: int, header: list[str]
) -> Iterator[SparseRow]:
    named = sum(map(bool, header))
    for number, row in enumerate(rows, header_row + 1):
        cells = _filled(row.cells)
        if row.open_quote:
            raise DataError(f"{name}, row {number}: {_NEVER_CLOSED}")
        if cells and max(cells) >= len(header):
            raise DataError(f"{name}, row {number}: {_overrun(separator)}")
        for cell in cells.values():
            if "\n" in cell and _holds_rows(cell, separator, named):
                raise DataError(f"{name}, row {number}: {_CLOSED_LATE}")
        if cells:
            yield number, cells


def _numeric_columns(rows: list[list[str]], width: int, mark: str) -> set[int]:
    """The columns that begin with plain numbers. A leading zero makes a name, such as 007."""
    plain = re.compile(rf"-?(0|[1-9][0-9]*)([{mark}][0-9]+)?([eE][-+]?[0-9]+)?")
    columns = itertools.islice(itertools.zip_longest(*rows, fillvalue=""), width)
    return {
        column
        for column, cells in enumerate(columns)
        if all(cell in _NO_NUMBER or plain.fullmatch(cell) for cell in cells)
    }


def _parse(
    name: str,
    body: bytes,
    separator: str,
    header_row: int,
    width: int,
    numbers: Collection[int],
    **options: Any,
) -> list[Cells]:
    import pandas as pd

    try:
        with pd.read_csv(
            io.BytesIO(body),
            sep=separator,
            dtype={str(column): object for column in range(width) if column not in numbers},
            na_values={str(column): _NO_NUMBER for column in numbers},
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=_CHUNK_ROWS,
            **options,
        ) as reader:
            chunks = [{label: cells.to_numpy() for label, cells in c.items()} for c in reader]
    except pd.errors.ParserError as error:
        if "out of memory" in str(error):
            raise MemoryError from None
        if "fields in line" in str(error):
            raise _LongRowError from None
        if found := re.search(r"string starting at row (\d+)", str(error)):
            problem = f"row {int(found[1]) + header_row}: {_NEVER_CLOSED}"
        else:
            problem = f"cannot be read as a table: {error}"
        raise DataError(f"{name}, {problem}") from None
    columns, texts = {}, []
    for label in chunks[0]:
        parts = [chunk[label] for chunk in chunks]
        kinds = {part.dtype.kind for part in parts}
        if int(label) in numbers and not (kinds <= {"f", "i"} or kinds == {"u"}):
            texts.append(int(label))  # it only began with numbers
        else:
            columns[int(label)] = np.concatenate(parts)
    if texts:
        again = _parse(name, body, separator, header_row, width, [], usecols=texts)
        columns.update(zip(texts, again, strict=True))
    return [columns[column] for column in sorted(columns)]


def _overrun(separator: str) -> str:
    return f"more cells than the header has; put a value that holds {separator!r} in quotes"


def _require_no_overrun(table: Table) -> None:
    for cells in table.columns[len(table.header) :]:
        if (filled := ~is_blank(cells)).any():
            raise DataError(f"{table.where(filled)}: {_overrun(table.separator)}")


def _require_closed_quotes(table: Table) -> None:
    for cells in table.columns:
        for position, cell in enumerate(cells if cells.dtype == object else ()):
            if "\n" in cell and _holds_rows(cell, table.separator, len(table.header)):
                raise DataError(f"{table.where([position])}: {_CLOSED_LATE}")


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Two stray quotation marks make one cell of all the rows between them."""
    return cell.count(separator) >= max(width - 1, 1) * cell.count("\n")
