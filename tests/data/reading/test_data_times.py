"""What a log's times mean."""

from datetime import datetime, timedelta, timezone

import pandas as pd
import pytest
from data_logs import HEADER, VISITS, assert_right, text, times
from hypothesis import given, settings
from hypothesis import strategies as st

import qnet
from qnet import DataError

SPELLINGS = [
    "%Y-%m-%dT%H:%M:%S",
    "%Y-%m-%d %H:%M:%S.%f",
    "%Y-%m-%dT%H:%M:%SZ",
    "%Y-%m-%d %H:%M:%S +0530",
    "%Y-%m-%d %H:%M:%S UTC",
    "%Y/%m/%d %H:%M:%S",
    "%Y%m%dT%H%M%S",
    "%d/%m/%Y %H:%M:%S",
    "%m/%d/%Y %I:%M:%S %p",
    "%m/%d/%y %I:%M:%S\u202f%p",
    "%d.%m.%Y %H.%M.%S",
    "%d-%b-%y %H:%M:%S",
    "%d %B %Y %H:%M:%S",
    "%d. März %Y %H:%M:%S",
    "%A, %B %d, %Y at %I:%M:%S %p",
    "%a, %d %b %Y %H:%M:%S GMT",
    "%Y年%m月%d日 %H:%M:%S",
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_a_timestamp_reads_the_same(spelling, saved):
    assert_right(qnet.read_log(saved(text(lambda t: t.strftime(spelling), ";"))))


def test_spellings_and_offsets_may_change_from_cell_to_cell(saved):
    spellings = iter(["%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%b %d %Y %I:%M:%S%p"] * 4)
    assert_right(qnet.read_log(saved(text(lambda t: t.strftime(next(spellings))))))
    zones = (timezone(timedelta(hours=hours)) for hours in [0, 2, -9.5, 13] * 3)
    utc = timezone(timedelta(0))
    assert_right(
        qnet.read_log(saved(text(lambda t: str(t.replace(tzinfo=utc).astimezone(next(zones))))))
    )


@settings(max_examples=40)
@given(st.lists(st.datetimes(datetime(1971, 1, 1), datetime(2150, 1, 1)), min_size=1, max_size=6))
def test_timestamps_differ_by_what_the_calendar_says(moments):
    written = [str(moment) for moment in moments]
    log = qnet.read_log(pd.DataFrame({"start": written, "end": written}), unit="s")
    assert log.start.tolist() == [(m - min(moments)).total_seconds() for m in sorted(moments)]


def excel_days(moment):
    return (moment - datetime(1899, 12, 30)) / timedelta(days=1)


@pytest.mark.parametrize(
    ("date", "clock"),
    [
        ("{:%d/%m/%Y}".format, "{:%H:%M:%S}".format),
        ("{:%Y%m%d}".format, "{:%I:%M:%S %p}".format),
        ("{:%Y-%m-%d 00:00:00}".format, "{0.hour}:{0:%M:%S}".format),
        (lambda t: str(int(excel_days(t))), lambda t: f"{excel_days(t) % 1:.9f}"),
    ],
)
def test_clock_times_beside_a_date_run_on_through_midnight(date, clock, saved):
    rows = [["Date", *HEADER], *([date(r[2]), *r[:2], *map(clock, r[2:])] for r in VISITS)]
    assert_right(qnet.read_log(saved("\n".join(map(",".join, rows)))))


@pytest.mark.parametrize("digits", [6, 10])
def test_excels_counts_of_days_are_known_by_falling_on_whole_seconds(digits, saved):
    assert_right(qnet.read_log(saved(text(lambda t: f"{excel_days(t):.{digits}f}"))))


def test_other_numbers_of_that_size_stay_in_the_unit(saved):
    rows = "".join(f"{45000 + n / 7},{45001 + n / 7}\n" for n in range(6))
    assert qnet.read_log(saved("start,end\n" + rows)).end[0] == 1


def test_clock_times_typed_without_a_colon_are_pointed_out(saved):
    rows = "".join(f"{hour}{m},{hour}{m + 2}\n" for hour in (8, 9) for m in range(11, 57, 5))
    with pytest.warns(UserWarning, match="write it with a colon"):
        qnet.read_log(saved("start,end\n" + rows))


def test_each_time_may_have_a_date_of_its_own(saved):
    rows = "Start Date,Start Time,End Date,End Time\n2024-01-01,08:00,2024-01-03,09:00"
    assert qnet.read_log(saved(rows), unit="h").end[0] == 49


def test_numbers_beside_a_date_count_from_its_midnight(saved):
    log = qnet.read_log(saved("day,start,end\n1,5,9\n2,5,8\n"))
    assert times(log) == [[0, 0, 4], [1440, 1440, 1443]]


def test_an_ambiguous_date_names_the_argument_that_settles_it(saved):
    path = saved("start,end\n01/02/2024 08:00,01/03/2024 08:00\n")
    with pytest.raises(DataError, match=r"row 2: '01/02/2024 08:00'.*ambiguous.*dayfirst=True"):
        qnet.read_log(path)
    assert qnet.read_log(path, dayfirst=True, unit="d").end[0] == 29
    assert qnet.read_log(path, dayfirst=False, unit="d").end[0] == 1


@pytest.mark.parametrize(("end", "days"), [("13/02/2024", 12), ("01/13/2024", 11)])
def test_one_date_in_any_column_settles_the_order(end, days, saved):
    assert qnet.read_log(saved(f"start,end\n01/02/2024,{end}\n"), unit="d").end[0] == days


def test_dayfirst_leaves_year_first_dates_alone(saved):
    path = saved("start,end\n2024-01-02,2024-01-03\n")
    assert qnet.read_log(path, dayfirst=True, unit="d").end[0] == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "13/02/2024,13/02/2024\n02/14/2024,02/14/2024",
            "row 2 has its day first.*row 3 its month",
        ),
        ("2023-02-28,2023-02-29", "row 2: '2023-02-29' in 'end' is not a date"),
        ("2024-02-01,2024-13-01", "row 2: '2024-13-01' in 'end' is not a date"),
        ("1 Mar 2024,1 Mxy 2024", "row 2: '1 Mxy 2024' in 'end' is not a date"),
        ("24-03-15,24-03-15\n24-03-16,24-03-16", "row 2: '24-03-15'.*year first"),
        ("2024-01-01 08:00,1900-01-01 00:00", "row 2: '1900-01-01 00:00'.*stand-in"),
        ("2024-01-01 08:00,9999-12-31 00:00", "row 2: '9999-12-31 00:00'.*stand-in"),
        ("08:00,08:61", "row 2: '08:61'"),
        ("08:00,08:10\n08:20,########", "row 3: '########'"),
        ("08:00Z,08:10Z\n08:20Z,08:30", "row 3: '08:30' in 'end' has no UTC offset"),
        ("2024-01-01 08:00,2024-01-01 08:10\n2024-01-01 08:20,08:30", "row 3: '08:30'.*no date"),
    ],
)
def test_a_time_that_cannot_be_trusted_is_refused_with_its_row(rows, message, saved):
    with pytest.raises(DataError, match=message):
        qnet.read_log(saved("start,end\n" + rows))


def test_a_dataframe_with_a_time_zone_in_only_one_column_is_refused():
    moments = pd.to_datetime(["2024-01-01"])
    with pytest.raises(DataError, match="UTC offset"):
        qnet.read_log(pd.DataFrame({"start": moments, "end": moments.tz_localize("Asia/Tokyo")}))


def test_a_clock_time_with_an_empty_date_is_refused(saved):
    with pytest.raises(DataError, match="row 3: '' in 'date' is no date"):
        qnet.read_log(saved("date,start,end\n2024-01-01,08:00,08:10\n,08:20,08:30"))


def test_a_start_just_before_its_arrival_is_a_named_slip_and_not_a_days_wait(saved):
    rows = [
        "Date,Arrive,Serv_start,Serv_end",
        "13/04/2022,00:00:30,23:59:30,00:02:30",
        "13/04/2022,00:05:30,00:05:30,00:06:30",
        "13/04/2022,00:10:30,00:09:30,00:12:30",
    ]
    with pytest.warns(UserWarning, match="rows 2 and 4: 2 rows have a negative wait"):
        log = qnet.read_log(saved("\n".join(rows)))
    assert times(log) == [[1, 0, 3], [6, 6, 7], [11, 10, 13]]


@pytest.mark.parametrize(
    ("rows", "warning", "ends"),
    [
        ("start,end\n08:00,08:10\n08:30,08:29", "row 3: 1 row has a negative service", [10, 29]),
        ("start,end\n13:50,2:05", "row 2: the end was taken to be on the next day", [735]),
        ("start,end\n00:10,00:20\n23:50,00:05", "row 2: taken to be after midnight", [15, 30]),
        ("Tag,start,end\n2024-01-01,08:00,08:10", "'Tag' holds their dates.*date=", [10]),
        ("start (s),end (s)\n0,30", "pass unit='s'", [30]),
        ("start,end\n1700000000,1700000030", "Unix times; if so, pass unit='s'", [30]),
        ("start,end\n45000.5,45000.5625", "Excel's dates.*unit='d'", [0.0625]),
        ("arrival,start,end\n0,1,2\n,3,4", "row 3: no arrival", [2, 4]),
        ("case,start,end\n1,0,2\n,3,4\nN/A,5,6", "rows 3 and 4: no case", [2, 4, 6]),
        ("station,start,end\nA,0,2\n\uff21.,3,4", "different stations", [2, 4]),
        ("station,start,end\n,0,2", "'station' is empty", [2]),
        ("station,start,end\nDesk,0,2\ndesk,3,4", "'Desk' and 'desk'.*different stations", [2, 4]),
    ],
)
def test_a_reading_that_rests_on_a_guess_says_so(rows, warning, ends, saved):
    with pytest.warns(UserWarning, match=warning):
        assert qnet.read_log(saved(rows)).end.tolist() == ends


def test_times_come_in_the_unit_asked_for_and_plain_numbers_are_already_in_it(saved):
    assert qnet.read_log(saved(text()), unit="s").end[0] == 750
    assert times(qnet.read_log(saved("start,end\n100,130"), unit="h")) == [[0, 0, 30]]


def test_without_a_station_or_a_case_there_is_one_station_and_a_case_per_row(saved):
    log = qnet.read_log(saved("Lane,start,end\n1,5,6\n2,0,1"))
    assert log[["case", "station"]].values.tolist() == [[0, "station"], [1, "station"]]


def test_without_arrivals_a_visit_arrives_at_the_previous_end_or_its_own_earlier_start(saved):
    log = qnet.read_log(saved("case,start,end\nA,8,12\nB,1,2\nA,0,3\nA,5,9\nB,,"))
    assert log.case.tolist() == list("ABBAA")
    assert times(log) == [[0, 0, 3], [1, 1, 2], [2, None, None], [3, 5, 9], [8, 8, 12]]


def test_customers_who_were_not_served_or_not_finished_are_kept(saved):
    log = qnet.read_log(saved("arrival,start,end\n08:00,08:01,\n08:02,N/A,-\n08:03"))
    assert times(log) == [[0, 1, None], [2, None, None], [3, None, None]]


def test_ties_come_in_one_order_whatever_the_order_of_the_rows(saved):
    rows = ["b,0,0,1", "a,0,0,1", "c,0,0,0.5", "d,0,,"]
    for order in (rows, rows[::-1]):
        log = qnet.read_log(saved("\n".join(["case,arrival,start,end", *order])))
        assert log.case.tolist() == list("cabd")


def test_replications_are_laid_end_to_end_and_reading_again_changes_nothing(saved):
    log = qnet.read_log(saved("replication,customer,start,end\n1,0,2,4\n0,0,1,5\n0,1,3,6"))
    assert log.case.tolist() == ["0/0", "0/1", "1/0"]
    assert times(log) == [[0, 0, 4], [2, 2, 5], [5, 5, 7]]
    pd.testing.assert_frame_equal(qnet.read_log(saved(log.to_csv())), log)


@pytest.mark.parametrize(
    ("rows", "seconds"),
    [
        ("20240229235930,20240301000015\n20240301005900,", [[0, 0, 45], [3570, 3570, None]]),
        ("202402292359,202403010001\n202403010100,", [[0, 0, 120], [3660, 3660, None]]),
    ],
)
def test_timestamps_written_as_bare_digits_are_not_taken_for_numbers(saved, rows, seconds):
    assert times(qnet.read_log(saved(f"start,end\n{rows}\n"), unit="s")) == seconds


def test_clock_times_with_seconds_but_no_colons_are_pointed_out(saved):
    rows = [f"{8 + n // 20:02}{3 * n % 60:02}{7 * n % 60:02}" for n in range(41)]
    lines = "".join(f"{rows[n]},{rows[n + 1]}\n" for n in range(40))
    with pytest.warns(UserWarning, match="look like clock times"):
        qnet.read_log(saved(f"start,end\n{lines}"))


def test_a_twelve_hour_clock_without_its_pm_is_pointed_out(saved):
    with pytest.warns(UserWarning, match="add PM"):
        qnet.read_log(saved("start,end\n11:50,12:10\n1:10,1:20\n"))
    night = qnet.read_log(saved("start,end\n11:50 AM,12:10 PM\n1:10 AM,1:20 AM\n"))
    assert times(night) == [[0, 0, 10], [640, 640, 660]]


def test_minutes_and_seconds_that_pass_for_hours_and_minutes_are_pointed_out(saved):
    with pytest.warns(UserWarning, match="row 3: '45:10' .* hours and minutes"):
        qnet.read_log(saved("start,end\n00:10,01:15\n44:00,45:10\n"))
    assert times(qnet.read_log(saved("start,end\n0:44:00,0:45:10\n"), unit="s")) == [[0, 0, 70]]
