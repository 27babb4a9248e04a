"""A file as people save it reads like a clean one, or is refused with the cause."""

import csv
import datetime
import io
import zipfile

import openpyxl
import pandas as pd
import pytest
from data_logs import HEADER, MINUTES, VISITS, assert_right, peak_megabytes, text, times

import qnet
from qnet import DataError
from qnet.data.reading.tables import delimited, files

CLEAN = text()
LINES = CLEAN.splitlines()
SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Excel's Unicode text": text(separator="\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": ("Übersicht für März\n" + CLEAN).encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": text(separator=";"),
    "bars": text(separator="|"),
    "spaces around cells": text(separator=" , "),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in LINES),
    "separator line": "sep=;\n" + text(separator=";"),
    "title": 'Visits, by start and end\n"Exported\nby us",today\nDate:,2024-03-14\n\n' + CLEAN,
    "group names": "who,,when,,\n" + CLEAN,
    "blank rows": "\n\n" + "\n\n   \n,,,,\n".join(LINES) + "\n\n",
    "trailing separators": LINES[0] + "\n" + "".join(line + ",\n" for line in LINES[1:]),
    "reversed rows": "\n".join([LINES[0], *LINES[:0:-1]]),
    "reversed columns": "\n".join(",".join(line.split(",")[::-1]) for line in LINES),
    "a note over two lines": "\n".join([LINES[0] + ",note", LINES[1] + ',"a,\nb"', *LINES[2:]]),
}


@pytest.fixture(params=["full", "sparse"])
def _either_parser(request, monkeypatch):
    """A file that is mostly empty cells has a parser of its own, which must read alike."""
    monkeypatch.setattr(delimited, "_is_sparse", lambda *_: request.param == "sparse")


either_parser = pytest.mark.usefixtures("_either_parser")


@either_parser
@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(form, saved):
    assert_right(qnet.read_log(saved(SAVED_AS[form])))


@pytest.mark.parametrize(
    "header",
    [
        " CASE , Station ,ARRIVAL, Start ,END ",
        "Case ID,Activity,Arrive,start_time,Complete Timestamp",
        "customer,station,arrived,started,finished",
        "PatientID,StationName,ArrivalTime,ServiceStart,ServiceEnd",
        "CASEID,ACTIVITY,ARRIVALTIME,STARTTIME,ENDTIME",
        "case:concept:name,concept:name,Time of arrival,Serv_start,Serv_end",
        "job,step,Arrival (local),Start date,End date",
    ],
)
def test_usual_column_names_are_found_unaided(header, saved):
    assert_right(qnet.read_log(saved(text(header=header.split(",")))))


def test_other_names_are_given_as_arguments_in_any_letter_case(saved):
    path = saved("Bericht\n" + text(header=["Wer", "Wo", "Da um", "Von", "Bis"]))
    assert_right(
        qnet.read_log(path, case="wer", station="Wo", arrival="da_um", start="VON", end="Bis")
    )


def test_an_open_file_is_read_too():
    assert_right(qnet.read_log(io.StringIO(CLEAN)))
    assert_right(qnet.read_log(io.BytesIO(CLEAN.encode("utf-16"))))


def test_names_in_a_western_code_page_are_read_and_the_guess_is_told(saved):
    path = saved(CLEAN.replace("till", "Café").encode("cp1252"))
    with pytest.warns(UserWarning, match="'Café' in row 4 looks wrong.*encoding="):
        assert qnet.read_log(path).station[2] == "Café"
    assert qnet.read_log(path, encoding="cp1252").station[2] == "Café"


@pytest.mark.parametrize(("name", "encoding"), [("Цех выдачи", "cp1251"), ("收银台", "gbk")])
def test_another_code_page_must_be_named(name, encoding, saved):
    path = saved(CLEAN.replace("till", name).encode(encoding))
    with pytest.raises(DataError, match=r"row 4.*encoding="):
        qnet.read_log(path)
    assert qnet.read_log(path, encoding=encoding).station[2] == name


def test_one_bad_byte_does_not_make_utf8_pass_for_a_code_page(saved):
    contents = CLEAN.replace("desk", "Café").encode().replace(b"till", b"t\xe9ll")
    with pytest.raises(DataError, match="row 4: the text is not in utf-8"):
        qnet.read_log(saved(contents))


@pytest.mark.parametrize(
    ("rows", "ends"),
    [
        ("start;end\n0;1,5\n2;1234,5", [1.5, 1234.5]),
        ("start;end\n0;1,5\n2;1.234,5", [1.5, 1234.5]),
        ("start;end\n0;1.5\n2;1234.5", [1.5, 1234.5]),
        ("start\tend\n0\t1,5\n2\t1\u202f234,5", [1.5, 1234.5]),
        ("start\tend\n0,0\t1.500\n2,5\t1.600", [1500, 1600]),
        ('start,end\n0,1.5\n2,"1,234.5"', [1.5, 1234.5]),
        ("start,end\n0,15e-1\n2,\uff11\uff12", [1.5, 12]),
    ],
)
@either_parser
def test_numbers_read_with_either_decimal_mark(rows, ends, saved):
    assert qnet.read_log(saved(rows)).end.tolist() == ends


@pytest.mark.parametrize(
    ("rows", "as_point", "as_comma"),
    [('start,end\n0,"1,234"', 1234, 1.234), ("start;end\n0;1.234", 1.234, 1234)],
)
@either_parser
def test_a_mark_that_may_be_either_asks_for_decimal(rows, as_point, as_comma, saved):
    with pytest.raises(DataError, match=r"row 2: '1.234'.*decimal="):
        qnet.read_log(saved(rows))
    assert qnet.read_log(saved(rows), decimal=".").end[0] == as_point
    assert qnet.read_log(saved(rows), decimal=",").end[0] == as_comma


@pytest.mark.parametrize(
    "names", [["007", "7"], ["1.1", "1.10"], ["NA", "None"], ["7", "NA"], [2**62, 2**62 + 1]]
)
@either_parser
def test_names_stay_as_they_are_written(names, saved):
    rows = "".join(f"{name},{at},{at + 1}\n\n" for at, name in enumerate(names))
    log = qnet.read_log(saved("station,start,end\n" + rows))
    assert list(map(str, log.station)) == list(map(str, names))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("", "log.csv is empty"),
        ("start,end\n", "no rows"),
        ("start,end\n,x\n", "row 2: 'x'"),
        (
            "Title\n\nstart,end\n1,2\n\n3,about 4\n5,6\n",
            "row 6: 'about 4' in 'end' is not a number",
        ),
        ("start,end\n1,2\n3,inf\n", "row 3: 'inf'"),
        ("start,end\nmin,min\n1,2\n3,4\n", "row 2: 'min'"),
        ("start,end\n1,2\n3,4,5\n", "row 3: more cells"),
        ("t\nstart,end\n" + "1,2\n" * 300 + "3,5,4,5\n", "row 303: more cells"),
        ("start,end\n" + "1,2\n" * 300 + "1,x\n", "row 302: 'x'"),
        ('t\nstart,end\n1,2\n3,"4\n5,6\n', "row 4: a quotation mark is never closed"),
        ('start,end,note\n1,2,"a\n3,4,b\n5,6,c"\n7,8,d\n', "row 2: a quotation mark"),
        ("start;end\n1,5;2\n3.5;4\n", "row 3: '3.5'.*decimal mark ','"),
        ("start,end\n1,2\n3,\x004\n", "row 3 holds a zero byte"),
        ("station,start,end\na,1,2\n,3,4\n", "row 3: no station"),
        ("start,begin,end\n1,1,2\n", "'start' and 'begin' could each be the start; say start="),
        ("start,Von,Bis\n1,1,2\n", "no column for the end.*'start', 'Von' and 'Bis'.*end="),
        ("start,end\n1,08:00\n", "'start' holds plain numbers, but 'end' does not"),
        (b"\xd0\xcf\x11\xe0rest", "old or password-protected Excel"),
        (b"PK\x03\x04rest", "not an xlsx workbook"),
    ],
    ids=lambda value: repr(value)[:40],
)
@either_parser
def test_a_fault_is_refused_with_its_row_and_cause(contents, message, saved):
    with pytest.raises(DataError, match=message):
        qnet.read_log(saved(contents))


@pytest.mark.parametrize(
    "option",
    [{"unit": "weeks"}, {"dayfirst": "yes"}, {"decimal": ";"}, {"encoding": "?"}, {"sheet": "a"}],
)
def test_a_wrong_option_is_named(option, saved):
    with pytest.raises(DataError, match=next(iter(option))):
        qnet.read_log(saved(CLEAN), **option)


def test_a_long_file_reads_the_same_across_the_chunks_it_is_read_in(saved, monkeypatch):
    monkeypatch.setattr(delimited, "_CHUNK_ROWS", 100)
    rows = ["case,start,end", *(f"{n},{n},{n + 3}" for n in range(300))]
    log = qnet.read_log(saved("\n".join([*rows, "x,300,303.5", "", "y,301"])))
    assert log.case.tolist()[-3:] == ["299", "x", "y"]
    assert log.end.sum() == sum(range(3, 303)) + 303.5
    with pytest.raises(DataError, match="row 302: more cells"):
        qnet.read_log(saved("\n".join([*rows, "1,2,3,4,5", "1,2,3"])))


@either_parser
@pytest.mark.parametrize(
    "cell", ["x" * 140_000, '"' + 'a, ""b""' * 20_000 + '"', "x" * 1_200_000], ids=len
)
@pytest.mark.parametrize("row", [0, 1])
def test_a_very_long_cell_is_read(cell, row, saved):
    lines = [line + "," + (cell if at == row else "note") for at, line in enumerate(LINES)]
    limit = csv.field_size_limit()
    assert_right(qnet.read_log(saved("\n".join(lines))))
    assert csv.field_size_limit() == limit


def test_a_very_long_cell_among_the_times_is_refused_briefly(saved):
    with pytest.raises(DataError, match=r"row 3: 'x{57}\.\.\.' in 'end' is not a number"):
        qnet.read_log(saved("start,end\n0,1\n1," + "x" * 140_000))


ROWS = [f"{n},{n}.5" for n in range(3000)]
MOSTLY_EMPTY = {
    "commas after the header": ["start,end" + "," * 16_381, *ROWS],
    "a note far along the header": ["start,end" + "," * 16_381 + "note", *ROWS],
    "names with nothing under them": ["start,end" + "".join(f",q{n}" for n in range(9000)), *ROWS],
    "commas after a row": ["start,end", ROWS[0] + "," * 16_381, *ROWS[1:]],
    "commas after the last row": ["start,end", *ROWS[:-1], ROWS[-1] + "," * 16_381],
    "blank lines": ["start,end" + ",note" * 150, *ROWS, *[""] * 30_000],
}


@pytest.mark.parametrize("form", MOSTLY_EMPTY)
def test_a_file_takes_memory_by_what_it_holds(form, saved):
    log, peak = peak_megabytes(qnet.read_log, saved("\n".join(MOSTLY_EMPTY[form])))
    assert log.end.sum() == 3000**2 / 2
    assert peak < 20


def test_a_small_open_file_takes_little_memory(saved):
    with saved(CLEAN).open("rb") as file:
        assert peak_megabytes(qnet.read_log, file)[1] < 20


def test_a_row_of_over_a_million_cells_is_refused(saved):
    with pytest.raises(DataError, match="row 1: over 1,000,000 cells"):
        qnet.read_log(saved("start,end" + "," * 10**6 + "\n0,1"))


def test_a_time_on_the_day_zero_of_access_is_a_clock_time():
    start, end = (datetime.datetime(1899, 12, 30, hour) for hour in (8, 9))
    assert qnet.read_log(pd.DataFrame({"start": [start], "end": [end]}, dtype=object)).end[0] == 60


def test_a_missing_file_or_column_says_what_is_there(saved):
    path = saved(CLEAN, "visits.csv")
    with pytest.raises(DataError, match=r"no file 'visit\.csv'.*did you mean 'visits\.csv'"):
        qnet.read_log(path.with_name("visit.csv"))
    with pytest.raises(DataError, match=r"is a folder.*'visits\.csv'"):
        qnet.read_log(path.parent)
    with pytest.raises(DataError, match=r"no column 'Came' for arrival=.*'case', 'station'"):
        qnet.read_log(path, arrival="Came")


@either_parser
def test_a_row_of_totals_or_without_times_is_left_out_with_its_number(saved):
    with pytest.warns(UserWarning, match="row 4: left out, since 'Total'"):
        assert len(qnet.read_log(saved("id,start,end\n1,1,2\n2,3,4\nTotal,4,6\n"))) == 2
    with pytest.warns(UserWarning, match="row 6: left out, with no time"):
        assert_right(qnet.read_log(saved(CLEAN + "Printed by the system\n")))


def test_a_file_beyond_the_limit_is_refused_before_it_is_opened(saved, monkeypatch):
    path = saved(CLEAN)
    monkeypatch.setattr(files, "MOST_BYTES", len(CLEAN))
    assert_right(qnet.read_log(path))
    monkeypatch.setattr(files, "MOST_BYTES", len(CLEAN) - 1)
    monkeypatch.setattr(type(path), "open", lambda *_: pytest.fail("the file was opened"))
    for read in (qnet.read_log, qnet.read_rates):
        with pytest.raises(DataError, match=f"holds {len(CLEAN)} bytes, and the limit is"):
            read(path)


def test_a_workbook_counts_at_its_unpacked_size(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "log.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("sheet.xml", " " * 5000)
    monkeypatch.setattr(files, "MOST_BYTES", 4000)
    with pytest.raises(DataError, match="holds 5,000 bytes"):
        qnet.read_log(tmp_path / "log.xlsx")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path / "log.xlsx")
    return path / "log.xlsx"


def test_a_workbook_is_read_from_the_sheet_that_holds_the_log(tmp_path):
    assert_right(
        qnet.read_log(workbook(tmp_path, about=[["Hello"]], log=[["A"], [], HEADER, *VISITS]))
    )


def test_excels_dates_and_clock_times_in_separate_cells_are_joined(tmp_path):
    rows = [(*row[:2], *(t.time() for t in row[2:]), row[2].date()) for row in VISITS]
    assert_right(qnet.read_log(workbook(tmp_path, log=[[*HEADER, "Date"], *rows])))


def test_excels_elapsed_times_may_pass_24_hours(tmp_path):
    rows = [[datetime.timedelta(hours=23, minutes=t) for t in row] for row in MINUTES]
    assert times(qnet.read_log(workbook(tmp_path, log=[HEADER[2:], *rows]))) == MINUTES


def test_a_second_sheet_of_visits_is_not_passed_over_in_silence(tmp_path):
    path = workbook(
        tmp_path, May=[["start", "end"], [0, 1]], June=[["start", "end"], [0, 2], [1, "?"]]
    )
    with pytest.warns(UserWarning, match="read sheet 'May' and not 'June'.*sheet="):
        assert qnet.read_log(path).end.tolist() == [1]
    with pytest.raises(DataError, match=r"sheet 'June', row 3: '\?'"):
        qnet.read_log(path, sheet="June")
    with pytest.raises(DataError, match="did you mean 'June'"):
        qnet.read_log(path, sheet="Jun")


@pytest.mark.parametrize(
    "convert",
    [
        lambda cells: cells,
        lambda cells: cells.astype(str),
        lambda cells: cells.astype(object),
        lambda cells: cells.dt.tz_localize("Asia/Tokyo"),
        lambda cells: cells - pd.Timestamp("2024-03-12"),
        lambda cells: ((cells - pd.Timestamp("2024-03-12")).dt.total_seconds() / 60).astype(
            "Float64"
        ),
    ],
)
def test_a_dataframe_is_read_whatever_its_types_and_left_unchanged(convert):
    frame = pd.DataFrame(VISITS, columns=HEADER)
    frame = frame.assign(**{name: convert(frame[name]) for name in HEADER[2:]})
    before = frame.copy()
    assert_right(qnet.read_log(frame))
    assert_right(qnet.read_log(frame.set_index("case")))
    pd.testing.assert_frame_equal(frame, before)
