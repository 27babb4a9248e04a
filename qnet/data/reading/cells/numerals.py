"""Numbers as people write them: with a decimal point or comma, and with thousands marked."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Final

import numpy as np

from qnet.data.reading.tables.cell_text import NumberText
from qnet.data.reading.tables.table import MISSING, Table
from qnet.values import Floats

LARGEST_NUMBER: Final = 1e100  # sums and squares of such numbers still fit a float

_SPACING = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GRAMMAR = {
    mark: re.compile(
        rf"[-+]?([1-9]\d{{0,2}}([{other}]\d{{3}})+|\d+|(?=[{mark}]\d))([{mark}]\d*)?(e[-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def plain(text: str) -> str:
    """`text` in lower case, with ordinary digits, spaces and minus signs."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
        text = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return " ".join(text.lower().split()).removeprefix("'")


def is_number(text: str) -> bool:
    text = _SPACING.sub("", plain(text))
    return any(grammar.fullmatch(text) for grammar in _GRAMMAR.values())


def read_numbers(table: Table, columns: Sequence[int], decimal: str | None) -> list[Floats]:
    """The columns' values, NaN where missing. They share one decimal mark."""
    if all(table.columns[column].dtype.kind in "fiu" for column in columns):
        numbers = [table.columns[column].astype(float) for column in columns]
    else:
        texts = {column: list(map(_cleaned, table.text(column))) for column in columns}
        mark = decimal or _decimal_mark(table, texts)
        numbers = [_converted(table, column, texts[column], mark) for column in columns]
    for column, values in zip(columns, numbers, strict=True):
        if (huge := (values > LARGEST_NUMBER) | (values < -LARGEST_NUMBER)).any():
            if (infinite := np.isinf(values)).any():
                raise table.cell_error(column, infinite, "is not a finite number")
            problem = f"is beyond the limit of {LARGEST_NUMBER:g}; leave an unknown value empty"
            raise table.cell_error(column, huge, problem)
    return numbers


def _cleaned(cell: str) -> str:
    return cell if isinstance(cell, NumberText) else _SPACING.sub("", plain(cell))


def _decimal_mark(table: Table, texts: dict[int, list[str]]) -> str:
    usual = "," if table.separator == ";" else "."
    doubt = None
    for column, cells in texts.items():
        for position, cell in enumerate(cells):
            if isinstance(cell, NumberText):
                continue
            marks = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            if doubt is None and usual not in cell and _EITHER_WAY.fullmatch(cell):
                doubt = column, np.arange(len(cells)) == position
    if doubt is not None:
        raise table.cell_error(
            *doubt,
            "may hold a decimal mark or a thousands mark, and no other value settles it; "
            "pass decimal='.' or decimal=','",
        )
    return usual


def _converted(table: Table, column: int, cells: list[str], mark: str) -> Floats:
    swap = str.maketrans({".": "", ",": "."} if mark == "," else {",": ""})
    values, wrong = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    for position, cell in enumerate(cells):
        if isinstance(cell, NumberText):
            values[position] = float(cell)
        elif _GRAMMAR[mark].fullmatch(cell):
            values[position] = float(cell.translate(swap))
        elif cell not in MISSING:
            wrong[position] = True
    if wrong.any():
        other_mark = is_number(cells[int(wrong.argmax())])
        detail = f" with the decimal mark {mark!r}, as the others are" if other_mark else ""
        raise table.cell_error(column, wrong, f"is not a number{detail}")
    return values
