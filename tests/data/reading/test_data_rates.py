import datetime

import openpyxl
import pandas as pd
import pytest
from support import assert_near, poisson_station

import qnet
from qnet import DataError, Rates

THREE_HOURS = Rates({0: 0.5, 60: 1.5, 120: 0.25, 180: 0}, period=1440)


def table(periods, rates=(30, 90, 15), header="period,rate"):
    return "\n".join(
        [header, *(f"{p},{r}" for p, r in zip(periods.split("|"), rates, strict=True))]
    )


@pytest.mark.parametrize(
    "periods",
    [
        "8|9|10",
        "8.0|9.0|10.0",
        "08:00|09:00|10:00",
        "0800|0900|1000",
        "8-9|9-10|10-11",
        "6AM-7AM|7AM-8AM|8AM-9AM",
        "8 AM\u20139 AM|9 AM\u201310 AM|10 AM\u201311 AM",
        "10-11 a.m.|11-12 p.m.|12-1 p.m.",
        "11am to noon|noon to 1pm|1pm to 2pm",
        "11-12|12-1|1-2",
        "12|1|2",
        "08:00-08:59|09:00-09:59|10:00-10:59",
        "23|0|1",
        "22-23|23-24|0-1",
        "23:00 - 00:00|00:00 - 01:00|01:00 - 02:00",
        "10PM-11PM|11PM-12AM|12AM-1AM",
        "0.25|0.2916667|0.3333333",
    ],
)
def test_every_spelling_of_three_hours_gives_the_same_rates(periods, saved):
    assert qnet.read_rates(saved(table(periods))) == THREE_HOURS


@pytest.mark.parametrize(
    "contents",
    [
        "Demand in March\n\n HOUR ;Arrivals per hour\n8;30,0\n\n9;90,0\n10;15,0\n".encode("utf-16"),
        "Stunde\tKunden\n8\t30\n9\t90\n10\t15".encode("utf-8-sig"),
        "rate,note,hour\n30,,8\n90,peak,9\n15,,10",
        "from,to,calls\n8:00,9:00,30\n9:00,10:00,90\n10:00,11:00,15",
        "8-9,30\n9-10,90\n10-11,15",
        "8,30\n9,90\n10,15",
    ],
)
def test_a_table_reads_the_same_however_it_was_laid_out(contents, saved):
    assert qnet.read_rates(saved(contents)) == THREE_HOURS


def test_a_workbook_and_a_dataframe_are_read_too(tmp_path):
    book = openpyxl.Workbook()
    rows = [(datetime.time(8), 30), (datetime.time(9), 90), (datetime.time(10), 15)]
    for row in [("Time", "Arrivals"), *rows]:
        book.active.append(row)
    book.save(tmp_path / "rates.xlsx")
    assert qnet.read_rates(tmp_path / "rates.xlsx") == THREE_HOURS
    assert qnet.read_rates(pd.DataFrame({"hour": [8, 9, 10], "rate": [30, 90, 15]})) == THREE_HOURS


def test_units_apply_to_both_the_times_and_the_rates(saved):
    rates = qnet.read_rates(saved(table("8|9", [2, 3])), per="min", unit="h")
    assert rates == Rates({0: 120, 1: 180, 2: 0}, period=24)


def test_counts_in_half_hours_are_doubted_until_per_says_so(saved):
    path = saved(table("8:00|8:30", [15, 60], "time,calls"))
    with pytest.warns(UserWarning, match="per='period'"):
        assert qnet.read_rates(path).steps[30] == 1
    assert qnet.read_rates(path, per="period").steps == {0: 0.5, 30: 2, 60: 0}


def test_a_header_that_names_another_unit_is_pointed_out(saved):
    with pytest.warns(UserWarning, match="per='min'"):
        qnet.read_rates(saved(table("8|9|10", header="hour,calls per min")))


def test_nobody_arrives_between_periods_and_a_whole_day_has_no_pause(saved):
    assert qnet.read_rates(saved(table("8-12|13-17", [6, 12])), unit="h").steps == {
        0: 6,
        4: 0,
        5: 12,
        9: 0,
    }
    assert qnet.read_rates(saved(table("6-22|22-6", [6, 1])), unit="h") == Rates(
        {0: 6, 16: 1}, period=24
    )


def test_a_table_of_two_days_repeats_every_two_days(saved):
    rates = qnet.read_rates(saved(table("8-9|9-10|8-9|9-10", [1, 2, 3, 4])), unit="h")
    assert rates == Rates({0: 1, 1: 2, 2: 0, 24: 3, 25: 4, 26: 0}, period=48)


def test_a_skipped_hour_is_pointed_out(saved):
    with pytest.warns(UserWarning, match="row 3: the rate holds for longer"):
        assert list(qnet.read_rates(saved(table("8|9|11")), unit="h").steps) == [0, 1, 3, 4]


def test_a_source_brings_the_tables_total_each_day(saved):
    net = poisson_station(qnet.read_rates(saved(table("8|9|10"))), service=0)
    assert_near(qnet.simulate(net, until=2 * 1440, replications=40, seed=1).entered, 2 * 135)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (table("8|morning|10"), "row 3: 'morning' in 'period' is not a period"),
        (table("8|9|25"), "row 4: '25'"),
        (table("8-9|09-Oct|10-11"), "row 3.*turns 8-9 into a date"),
        (table("8|9|9"), "row 4: '9'.*overlaps"),
        (table("8-10|9-11|11-12"), "row 3: '9-11'.*overlaps"),
        (table("10|9|8"), "out of order"),
        (table("10-11|9-10|8-9"), "out of order"),
        (table("8-9|10-11|9-10"), "row 4: '9-10'.*out of order"),
        (table("8|9|10", [1, -2, 3]), "row 3: '-2' in 'rate' is not a rate"),
        (table("8|9|10", [1, "", 3]), "row 3: '' in 'rate' is not a rate"),
        ("hour,Mon,Tue\n8,1,2", "which column holds the rate.*'Mon' and 'Tue'.*rate="),
        ("period,rate\n", "no rows"),
    ],
)
def test_a_fault_is_refused_with_its_row_and_cause(contents, message, saved):
    with pytest.raises(DataError, match=message):
        qnet.read_rates(saved(contents))


def test_one_of_several_columns_is_chosen_by_name(saved):
    path = saved("hour,Mon,Tue\n8,1,30\n9,1,90\n10,1,15")
    assert qnet.read_rates(path, rate="tue") == THREE_HOURS


@pytest.mark.parametrize("name", ["calls per 30 min", "calls per half hour", "calls per period"])
def test_a_header_that_names_the_periods_length_is_pointed_out(saved, name):
    path = saved(table("8:00|8:30", [15, 60], f"time,{name}"))
    with pytest.warns(UserWarning, match="per='period'"):
        qnet.read_rates(path)
    assert qnet.read_rates(path, per="period").steps == {0: 0.5, 30: 2, 60: 0}


@pytest.mark.parametrize(
    ("header", "advice"),
    [
        ("minute,rate", "read as hours of the day"),
        ("day,calls", "read as hours of the day"),
        ("hour,mean interarrival", "reciprocals"),
        ("hour,calls per 15 min", "convert it"),
    ],
)
def test_a_header_that_contradicts_the_reading_is_pointed_out(saved, header, advice):
    with pytest.warns(UserWarning, match=advice):
        qnet.read_rates(saved(table("8|9|10", header=header)))


@pytest.mark.parametrize("header", ["time of day,calls per 60 min", "Hour (day 1),calls/h"])
def test_a_header_that_agrees_with_the_reading_passes_quietly(saved, header):
    assert qnet.read_rates(saved(table("8|9|10", header=header))) == THREE_HOURS
