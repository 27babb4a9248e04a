"""The cells that a workbook's sheets hold.

openpyxl's public rows are padded out to the farthest formatted cell, and show a formula with no
value as an empty cell. This module therefore uses the parser beneath them, and no other does.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from qnet.data.reading.tables.cell_text import NumberText, cell_text
from qnet.data.reading.tables.sparse_table import SparseRow

_DAYS_FROM_1900_TO_1904 = 1462


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            saved = element.findtext(VALUE_TAG)
            # Only a formula that gives text can have an empty value.
            is_text = element.get("t") in ("str", "inlineStr")
            has_value = cell["value"] is not None or (is_text and saved is not None)
            cell["formula_value"] = (saved or "") if has_value else None
        return cell


class SheetCells:
    def __init__(self, sheet: Any, awaits_calculation: bool) -> None:
        self._sheet, self._book = sheet, sheet.parent
        self._awaits_calculation = awaits_calculation
        self._from_1904 = self._book.epoch.year == 1904
        self.day_offset = _DAYS_FROM_1900_TO_1904 * self._from_1904
        self._without_value: list[tuple[int, int]] = []
        self._zeros: list[tuple[int, int]] = []
        self._any_calculated = False

    def rows(self) -> Iterator[SparseRow]:
        """The rows that hold something."""
        self._without_value, self._zeros = [], []
        with self._sheet._get_source() as source:
            parser = _Parser(
                source,
                self._sheet._shared_strings,
                data_only=True,
                epoch=self._book.epoch,
                date_formats=self._book._date_formats,
                timedelta_formats=self._book._timedelta_formats,
            )
            for row, cells in parser.parse():
                texts = {}
                for cell in cells:
                    if "formula_value" in cell:
                        self._note_formula(row, cell["column"] - 1, cell["formula_value"])
                    if cell["value"] is not None and (text := self._text(cell["value"])):
                        texts[cell["column"] - 1] = text
                if texts:
                    yield row, texts

    def uncalculated(self) -> Iterator[tuple[int, int, str]]:
        """The row, column and name of each formula that `rows` met and that has no value."""
        # XlsxWriter saves 0 for every formula, and asks the spreadsheet program to calculate them.
        zeros = self._zeros if self._awaits_calculation and not self._any_calculated else []
        for row, column in self._without_value + zeros:
            yield row, column, f"{get_column_letter(column + 1)}{row}"

    def _note_formula(self, row: int, column: int, value: str | None) -> None:
        if value is None:
            self._without_value.append((row, column))
        elif value == "0":
            self._zeros.append((row, column))
        else:
            self._any_calculated = True

    def _text(self, value: Any) -> str:
        if self._from_1904 and isinstance(value, datetime.datetime) and value.year == 1904:
            value -= self._book.epoch  # a time of 24:00 or more
        text = cell_text(value)
        return text if isinstance(text, NumberText) else text.strip()


def open_sheets(contents: bytes) -> dict[str, SheetCells]:
    """The sheets by title."""
    book = openpyxl.load_workbook(io.BytesIO(contents), read_only=True, keep_links=False)
    # openpyxl reports this setting as on where the file leaves it out.
    with zipfile.ZipFile(io.BytesIO(contents)) as parts:
        settings = parts.read("xl/workbook.xml") if "xl/workbook.xml" in parts.namelist() else b""
    awaits_calculation = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    return {sheet.title: SheetCells(sheet, awaits_calculation) for sheet in book.worksheets}
