"""Tables in text files, whatever separates their cells."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from qnet.data.reading.tables.table import (
    HEAD_ROWS,
    Cells,
    Recogniser,
    Table,
    find_header,
    is_blank,
)
from qnet.errors import DataError

_SEPARATORS = "\t;|,"  # the comma last, since it is also a decimal mark
_HEAD_BYTES = 1 << 20
_CHUNK_ROWS = 50_000  # pandas' tables then fit the processor's cache
_NO_NUMBER = ["", "NA", "NaN", "nan", "NULL"]


def read_delimited(name: str, text: bytes, recognise: Recogniser, decimal: str | None) -> Table:
    lines = text[:_HEAD_BYTES].decode(errors="ignore").split("\n")[:HEAD_ROWS]
    splits = {separator: _split(name, lines, separator) for separator in _SEPARATORS}
    headers = {separator: find_header(head, recognise) for separator, (head, _) in splits.items()}

    def plausibility(separator: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in splits[separator][0] if len(row) > 1)
        score = headers[separator][1]
        return score if score > 1 else 0, max(widths.values(), default=0)

    separator = max(_SEPARATORS, key=plausibility)
    (head, line_counts), (position, _) = splits[separator], headers[separator]
    header = [cell.strip() for cell in head[position]]
    start = sum(len(line.encode()) + 1 for line in lines[: line_counts[position]])
    # One column to spare: a row that has run over its header then shows there.
    width = max(map(len, head[position:])) + 1
    body = separator.join(map(str, range(width))).encode() + b"\n" + memoryview(text)[start:]
    mark = decimal or ("," if separator == ";" else ".")
    numeric = [] if mark == separator else _numeric_columns(head[position + 1 :], width, mark)

    def parse(numbers: Sequence[int], **options: Any) -> list[Cells]:
        return _parse(name, body, separator, position + 1, width, numbers, **options)

    columns = parse(numeric, decimal=mark if numeric else ".")
    rows = np.arange(len(columns[0])) + position + 2
    table = Table(name, header, columns, rows, position + 1, separator)
    table.written = lambda column: parse([], usecols=[column])[0]
    _require_no_overrun(table)
    if b'"' in body and body.count(b"\n") > len(rows) + body.endswith(b"\n"):
        _require_closed_quotes(table)
    del table.columns[len(header) :]
    return table


def _split(name: str, lines: list[str], separator: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and how many lines each has used up."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(row, reader.line_num) for row in reader]
    except csv.Error as error:
        raise DataError(f"{name}, row {reader.line_num}: not a row of a table ({error})") from None
    return [row for row, _ in rows], [count for _, count in rows]


def _numeric_columns(rows: list[list[str]], width: int, mark: str) -> list[int]:
    """The columns that begin with plain numbers. A leading zero makes a name, such as 007."""
    plain = re.compile(rf"-?(0|[1-9][0-9]*)([{mark}][0-9]+)?([eE][-+]?[0-9]+)?")
    columns = itertools.islice(itertools.zip_longest(*rows, fillvalue=""), width)
    return [
        column
        for column, cells in enumerate(columns)
        if all(cell in _NO_NUMBER or plain.fullmatch(cell) for cell in cells)
    ]


def _parse(
    name: str,
    body: bytes,
    separator: str,
    header_row: int,
    width: int,
    numbers: Sequence[int],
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
        if found := re.search(r"fields in line (\d+)", str(error)):
            problem = f"row {int(found[1]) + header_row - 1}: {_overrun(separator)}"
        elif found := re.search(r"string starting at row (\d+)", str(error)):
            problem = f"row {int(found[1]) + header_row}: a quotation mark is never closed"
        else:
            problem = f"cannot be read as a table: {error}"
        raise DataError(f"{name}, {problem}") from None
    columns = []
    for label in chunks[0]:
        parts = [chunk[label] for chunk in chunks]
        kinds = {part.dtype.kind for part in parts}
        if int(label) in numbers and not (kinds <= {"f", "i"} or kinds == {"u"}):
            # It only began with numbers.
            parts = _parse(name, body, separator, header_row, width, [], usecols=[int(label)])
        columns.append(np.concatenate(parts))
    return columns


def _overrun(separator: str) -> str:
    return f"more cells than the header has; put a value that holds {separator!r} in quotes"


def _require_no_overrun(table: Table) -> None:
    for cells in table.columns[len(table.header) :]:
        if (filled := ~is_blank(cells)).any():
            raise DataError(f"{table.where(filled)}: {_overrun(table.separator)}")


def _require_closed_quotes(table: Table) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    least = max(len(table.header) - 1, 1)
    for cells in table.columns:
        for position, cell in enumerate(cells if cells.dtype == object else ()):
            if "\n" in cell and cell.count(table.separator) >= least * cell.count("\n"):
                raise DataError(
                    f"{table.where([position])}: a quotation mark is not closed in its row, "
                    "so one cell swallows the rows after it"
                )
