"""Reads the names of cases and stations."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from qnet.data.reading.tables.files import WESTERN
from qnet.data.reading.tables.table import Cells, Positions, Table
from qnet.errors import warn

_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,17})(?:[.,]0)?")
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{4}|(?<![a-zA-Z])[^\0-\x7f]{2,}(?![a-zA-Z])")


class Labels(NamedTuple):
    codes: Positions  # into `names`, and -1 for an empty cell
    names: Cells  # integers if all are written as integers, and otherwise strings


def read_labels(table: Table, column: int) -> Labels:
    import pandas as pd

    cells = table.columns[column]
    if cells.dtype.kind in "fiu":
        codes, numbers = pd.factorize(cells)
        if cells.dtype.kind != "f":
            return Labels(codes, numbers)
        if ((cells == np.round(cells)) & (np.abs(cells) < 2**53)).all():
            return Labels(codes, numbers.astype(np.int64))
    codes, written = pd.factorize(table.text(column))
    names = [name.strip() for name in written]
    if not "".join(names).isascii():
        names = [unicodedata.normalize("NFC", name).replace("\xa0", " ") for name in names]
        if table.encoding_guessed:
            _warn_of_guessed_encoding(table, column, codes, names)
    integers = all(_INTEGER.fullmatch(name) for name in names if name)
    if not integers and all(names) and names == list(written):
        return Labels(codes, np.array(names, dtype=object))
    if integers:
        names = [re.sub(r"[.,]0$", "", name) for name in names]
    merged, distinct = pd.factorize(np.array([name or None for name in names], dtype=object))
    return Labels(merged[codes], distinct.astype(np.int64) if integers else distinct)


def _warn_of_guessed_encoding(
    table: Table, column: int, codes: Positions, names: list[str]
) -> None:
    """Bytes do not say which code page they are in, and names would show a wrong guess."""
    advice = "name the file's encoding, such as encoding='cp1250' or 'cp1251'"
    if (garbled := np.array([bool(_NOT_WESTERN.search(name)) for name in names])).any():
        raise table.cell_error(column, garbled[codes], f"is neither UTF-8 nor {WESTERN}; {advice}")
    code = next(code for code, name in enumerate(names) if not name.isascii())
    warn(
        f"{table.name} is not UTF-8 and was read as Western European ({WESTERN}); if "
        f"{names[code]!r} in row {table.rows[(codes == code).argmax()]} looks wrong, {advice}"
    )
