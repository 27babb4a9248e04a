"""Slips, limits and numpy's error settings, for all the data functions."""

import io
import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
from data_logs import desk, log_of, records, text
from matplotlib.figure import Figure

import qnet
from qnet import DataError, ModelError, check, fit, from_log, plot, read_log, read_rates
from qnet.data.building import closed_periods, logged_visits
from qnet.data.fitting import samples
from qnet.data.reading import logs

LOG = log_of((1, "desk", 0, 0, 1), (2, "desk", 2, 2, 4), (3, "desk", 3, 4, 5))
DEMAND = pd.DataFrame({"hour": [8, 9], "rate": [3, 6]})


def result():
    return qnet.simulate(desk(), until=5, seed=1)


def after(action):
    file = io.StringIO(text())
    action(file)
    return file


SLIPS = [
    (lambda: read_log(result()), DataError, r"not a Result; .*result\.records"),
    (lambda: from_log(desk()), DataError, "not a network; its log is"),
    (lambda: read_log(LOG.start), DataError, "not a Series; pass the whole DataFrame"),
    (lambda: read_log({"start": [1]}), DataError, r"type dict; .*pandas\.DataFrame"),
    (lambda: read_log(["a.csv", "b.csv"]), DataError, r"pandas\.concat"),
    (lambda: read_log(text()), DataError, r"io\.StringIO"),
    (lambda: read_log(text() * 50), DataError, r"io\.StringIO"),
    (lambda: read_log(text().encode()), DataError, r"io\.BytesIO"),
    (lambda: read_log("https://example.org/a.csv"), DataError, "web address.*download it"),
    (lambda: read_log("C:\temp\new.csv"), DataError, "backslash.*C:/data"),
    (lambda: read_log("logs\01.csv\0"), DataError, "backslash"),
    (lambda: read_log(after(io.StringIO.read)), DataError, r"seek\(0\)"),
    (lambda: read_log(after(io.StringIO.close)), DataError, "closed file.*pass its path"),
    (lambda: read_log(io.TextIOWrapper(io.BytesIO(b"\xe9,"), "utf-8")), DataError, "mode 'rb'"),
    (lambda: read_log(pd.read_csv(io.StringIO(text()), chunksize=1)), DataError, "one DataFrame"),
    (lambda: read_log(LOG, start=LOG.start), DataError, "not a Series; write start='start'"),
    (lambda: read_log(LOG, start="strat"), DataError, "Did you mean 'start'"),
    (lambda: read_log(LOG, date="2024-03-15"), DataError, "date= takes one of these names"),
    (lambda: read_log(LOG, sep=";"), TypeError, "found unaided"),
    (lambda: read_log(LOG, units="s"), TypeError, "did you mean 'unit'"),
    (lambda: read_log(LOG, "s"), TypeError, r"call it as in read_log\('visits"),
    (lambda: read_rates({8: 3}), DataError, r"qnet\.Rates"),
    (lambda: read_rates(DEMAND[["rate"]]), DataError, "needs a column of periods and one of rates"),
    (lambda: read_rates(DEMAND.assign(rate=[1, None])), DataError, "write 0 where nobody"),
    (lambda: read_rates(DEMAND, rate=DEMAND.rate), DataError, "write rate='rate'"),
    (lambda: read_rates(DEMAND, per=np.ones(2)), DataError, "per must be 'period'"),
    (lambda: read_rates(DEMAND, rate="hour", period="hour"), UserWarning, "two different columns"),
    (lambda: fit(LOG), DataError, "not a table; pass one column"),
    (lambda: fit(np.ones((3, 1))), DataError, r"ravel\(\)"),
    (lambda: fit("times.csv"), DataError, "read a file first"),
    (lambda: fit(result()), DataError, r"result\.records"),
    (lambda: fit({1: 5}), DataError, "list every observed value"),
    (lambda: fit(["1.5"]), DataError, "to_numeric"),
    (lambda: fit(pd.to_datetime(["2024-03-15"])), DataError, "minutes between them"),
    (lambda: fit([1], family="gamma"), TypeError, r"\.table\.distribution\['Gamma'\]"),
    (lambda: from_log(LOG, unit="s"), TypeError, r"pass qnet\.read_log\(path, unit="),
    (lambda: from_log(LOG, servers=2), TypeError, "write channels="),
    (lambda: from_log(LOG, channels=[2]), ModelError, "such as {'desk': 2}"),
    (lambda: from_log(LOG, closed=(1, 2)), DataError, r"such as \[\(600, 1440\)\]"),
    (lambda: from_log(LOG.drop(columns="end")), DataError, r"qnet\.read_log\(path, end="),
    (lambda: check(LOG, desk()), ModelError, r"check\(net, log\)"),
    (lambda: check(desk(), LOG, start="a"), TypeError, r"qnet\.read_log\(path, start="),
    (lambda: check(desk(), LOG, replication=5), TypeError, "did you mean 'replications'"),
    (lambda: plot.fit(qnet.Exponential(mean=1)), DataError, r"not its \.best"),
    (lambda: plot.fit(fit([1] * 10).table), DataError, r"or \.table"),
]


@pytest.mark.parametrize(("call", "error", "advice"), SLIPS, ids=[slip[2] for slip in SLIPS])
def test_a_slip_is_told_what_to_write_instead(call, error, advice):
    with pytest.raises(error, match=advice):
        call()


def test_an_endless_or_huge_series_is_refused_at_its_limit(monkeypatch):
    monkeypatch.setattr(samples, "_MOST_GENERATED", 10)
    monkeypatch.setattr(closed_periods, "_MOST_PERIODS", 10)
    assert fit(itertools.repeat(2, 10)).best.mean == 2
    for sample in (itertools.count(), range(10**30), np.broadcast_to(1.0, 10**9)):
        with pytest.raises(DataError, match="values, which is the limit"):
            fit(sample)
    with pytest.raises(DataError, match="over 10 periods"):
        from_log(LOG, closed=((n, n) for n in itertools.count()))
    for closed in (itertools.count(), [itertools.count()]):
        with pytest.raises(DataError, match="closed must be"):
            from_log(LOG, closed=closed)


def test_a_log_with_too_many_stations_is_refused(monkeypatch):
    log = log_of(*((n, n, n, n, n + 1) for n in range(2001)))
    with pytest.raises(DataError, match="2,001 stations, and the limit with fit=True is 2,000"):
        from_log(log, fit=True)
    monkeypatch.setattr(logged_visits, "_MOST_STATIONS", 2000)
    with pytest.raises(DataError, match=r"2,001 stations.*station="):
        from_log(log)


def test_a_check_against_a_log_in_a_far_finer_unit_is_refused():
    in_milliseconds = log_of(*((n, "desk", 6e4 * n, 6e4 * n, 6e4 * (n + 1)) for n in range(1000)))
    with pytest.raises(ModelError, match=r"6e\+07 arrivals.*the log has 1,000.*unit="):
        check(desk(), in_milliseconds)


def test_numbers_too_large_to_work_with_are_refused():
    for function in (read_log, from_log):
        with pytest.raises(DataError, match=r"row 2: '1e\+308' in 'end' is beyond the limit"):
            function(LOG.assign(end=[1, 2, 1e308]))
    for sample in ([1e308, -1e308, 0], [1e-320, 1, 1, 1e300], [1e-300, 2e-300, 5e-300]):
        with pytest.raises(DataError, match="another unit"):
            fit(sample)


def test_running_out_of_memory_is_a_data_error(monkeypatch):
    monkeypatch.setattr(logs, "find_columns", lambda *_: np.empty(2**60, np.uint8))
    with pytest.raises(DataError, match="ran out of memory; give it fewer rows"):
        read_log(LOG)


def test_numpys_error_settings_change_no_answer_and_are_left_as_they_were():
    visits = records(desk(), until=60)
    sample = [*np.random.default_rng(1).normal(100, 1, 3000), 1000]  # its densities underflow

    def answers():
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            drawn = plot.fit(sample, ax=Figure().add_subplot())
            return (
                read_log(LOG.assign(start=[1e-320, 2, 4])).to_csv(),
                dict(read_rates(DEMAND.assign(rate=[1e-320, 6])).steps),
                check(from_log(visits, fit=True), visits, seed=1, replications=4).to_csv(),
                [line.get_ydata().tolist() for line in drawn.lines],
            )

    with np.errstate(all="raise"):
        strict = answers()
        assert set(np.geterr().values()) == {"raise"}
    assert strict == answers()
