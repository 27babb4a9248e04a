"""Workbooks: formulas, the two calendars, and sheets that are far larger than what they hold."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from data_logs import HEADER, MINUTES, VISITS, assert_right, peak_megabytes, times
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

import qnet
from qnet import DataError

CALENDARS = {"1900": CALENDAR_WINDOWS_1900, "1904": CALENDAR_MAC_1904}


def sheet_of(*rows, calendar="1900"):
    book = openpyxl.Workbook()
    book.epoch = CALENDARS[calendar]
    for row in rows:
        book.active.append(row)
    return book.active


def file_of(sheet, *replacements):
    """The saved workbook, with patterns replaced in its XML as other programs would write it."""
    saved, changed, counts = io.BytesIO(), io.BytesIO(), dict.fromkeys(replacements, 0)
    sheet.parent.save(saved)
    with zipfile.ZipFile(saved) as parts, zipfile.ZipFile(changed, "w") as copy:
        for name in parts.namelist():
            xml = parts.read(name).decode()
            for pair in replacements:
                xml, count = re.subn(*pair, xml)
                counts[pair] += count
            copy.writestr(name, xml)
    assert all(counts.values())
    return io.BytesIO(changed.getvalue())


def read_in_little_memory(file):
    log, peak = peak_megabytes(qnet.read_log, file)
    assert peak < 20
    return log


@pytest.mark.parametrize(
    "cells", [["XFD1048576"], ["A1048576"], [f"XFD{n}" for n in range(1, 900)]]
)
def test_formatted_empty_cells_far_away_cost_nothing(cells):
    sheet = sheet_of(HEADER, *VISITS)
    for cell in cells:
        sheet[cell].font = Font(bold=True)
    assert_right(read_in_little_memory(file_of(sheet)))


@pytest.mark.parametrize(
    "replacement",
    [
        ('<dimension ref="A1:E5"', '<dimension ref="A1:XFD1048576"'),
        ('<dimension ref="A1:E5"', '<dimension ref="A1:B2"'),
        ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="F1:XFD1048576"/></mergeCells>'),
        ("</sheetData>", '<row r="999999999999"/></sheetData>'),
    ],
)
def test_the_size_that_a_sheet_claims_makes_no_difference(replacement):
    assert_right(read_in_little_memory(file_of(sheet_of(HEADER, *VISITS), replacement)))


def test_a_note_in_the_last_cell_is_one_row_with_no_time():
    sheet = sheet_of(HEADER, *VISITS)
    sheet["XFD1048576"] = "note"
    with pytest.warns(UserWarning, match="row 1048576: left out, with no time"):
        assert_right(read_in_little_memory(file_of(sheet)))


def test_notes_scattered_over_many_columns_take_memory_by_their_number():
    sheet = sheet_of(["start", "end"], *([n, n + 0.5] for n in range(2500)))
    for n in range(2500):
        sheet.cell(n + 2, n + 3, "note")
    assert read_in_little_memory(file_of(sheet)).end.sum() == 2500**2 / 2


def test_a_table_is_found_wherever_it_lies_on_its_sheet():
    sheet = sheet_of(HEADER, *VISITS)
    sheet.move_range("A1:E5", rows=900_000, cols=16_000)
    assert_right(read_in_little_memory(file_of(sheet)))


FORMULA = [["start", "end"], [0, 1], [2, "=A3+1"]]
NO_VALUE = r"<v ?/>|<v></v>"


@pytest.mark.parametrize(
    "replacements", [[], [(NO_VALUE, "")], [(NO_VALUE, "<v>0</v>")]], ids=["empty", "none", "zero"]
)
def test_a_formula_that_was_never_calculated_is_refused_by_its_cell(replacements):
    with pytest.raises(DataError, match=r"cell B3: the formula in 'end' has no saved value; open"):
        qnet.read_log(file_of(sheet_of(*FORMULA), *replacements))


@pytest.mark.parametrize(
    ("read", "rows", "cells"),
    [
        (qnet.read_log, [["start", "end"], ["=1", "=2"]], "cell A2"),
        (qnet.read_log, [["case", "start", "end"], ["=1", 0, 1], ["=1", 1, 2]], "cells A2 and A3"),
        (qnet.read_rates, [["hour", "rate"], [8, 3], ["=A2+1", "=B2"]], "cell A3"),
        (qnet.read_rates, [["hour", "Kunden"], [8, "=3"]], "cell B2"),
    ],
)
def test_such_a_formula_is_refused_in_every_column_that_is_used(read, rows, cells):
    with pytest.raises(DataError, match=f"{cells}: the formula"):
        read(file_of(sheet_of(*rows)))


def test_such_a_formula_does_no_harm_in_another_column_or_a_row_of_totals():
    rows = [["id", "start", "end", "length"], [1, 0, 2, "=C2-B2"], ["Total", None, "=SUM(C2)"]]
    with pytest.warns(UserWarning, match="row 3: left out, since 'Total'"):
        assert qnet.read_log(file_of(sheet_of(*rows))).end.tolist() == [2]


def test_such_a_formula_in_the_header_gets_a_warning():
    with pytest.warns(UserWarning, match="header's formula in A1 has no saved value"):
        qnet.read_log(file_of(sheet_of(['="arrival"', "start", "end"], [0, 1, 2])))


def test_a_calculated_formula_gives_its_value_even_if_that_is_zero_or_empty_text():
    def last_row(*replacements):
        return times(qnet.read_log(file_of(sheet_of(*FORMULA), *replacements)))[-1]

    assert last_row((NO_VALUE, "<v>3</v>")) == [2, 2, 3]
    assert last_row(('<c r="B3"', '<c r="B3" t="str"')) == [2, 2, None]
    with pytest.warns(UserWarning, match="negative service"):
        assert last_row((NO_VALUE, "<v>0</v>"), ('fullCalcOnLoad="1"', "")) == [2, 2, 0]


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("style", ["h:mm", "[h]:mm"])
def test_times_of_24_00_or_later_are_read_in_either_calendar(calendar, style):
    days = [[(23 * 60 + t) / 1440 for t in row] for row in MINUTES]
    sheet = sheet_of(HEADER[2:], *days, calendar=calendar)
    for row in sheet["A2:C5"]:
        for cell in row:
            cell.number_format = style
    assert times(qnet.read_log(file_of(sheet))) == MINUTES

    sheet = sheet_of(["from", "to", "rate"], [23 / 24, 1, 60], calendar=calendar)
    sheet["A2"].number_format = sheet["B2"].number_format = style
    assert dict(qnet.read_rates(file_of(sheet)).steps) == {0: 1, 60: 0}


@pytest.mark.parametrize(("calendar", "march_13"), [("1900", 45364), ("1904", 43902)])
def test_dates_and_bare_counts_of_days_agree_in_either_calendar(calendar, march_13):
    assert_right(qnet.read_log(file_of(sheet_of(HEADER, *VISITS, calendar=calendar))))
    header = ["start date", "start time", "end date", "end time"]
    row = [datetime.date(2024, 3, 12), datetime.time(23), march_13, datetime.time(1)]
    assert qnet.read_log(file_of(sheet_of(header, row, calendar=calendar))).end[0] == 120


def test_a_number_cell_keeps_its_value_beside_text_with_a_decimal_comma():
    file = file_of(sheet_of(["start", "end"], [0, "0,5"], [1, 1.234]))
    assert qnet.read_log(file).end.tolist() == [0.5, 1.234]
