"""Whatever dtype holds a column's values, the answer is the one that numpy's dtype gives."""

import datetime
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from data_logs import HEADER, VISITS, assert_right, desk, records, text

import qnet

pa = pytest.importorskip("pyarrow")


def arrow(cells):
    return pd.Series(pd.arrays.ArrowExtensionArray(pa.array(cells, from_pandas=True)), cells.index)


def arrow_dictionary(cells):
    coded = pa.array(cells, from_pandas=True).dictionary_encode()
    return pd.Series(pd.arrays.ArrowExtensionArray(coded), cells.index)


def narrowest(backend):
    def convert(cells):
        with np.errstate(invalid="ignore"):  # pandas 2 tries infinity as an integer
            return cells.convert_dtypes(dtype_backend=backend)

    return convert


def strings(storage):
    def convert(cells):
        is_text = pd.api.types.infer_dtype(cells) == "string"
        return cells.astype(pd.StringDtype(storage)) if is_text else cells

    return convert


CONVERSIONS = {
    "pyarrow": arrow,
    "pyarrow dictionary": arrow_dictionary,
    "pyarrow, whole numbers": narrowest("pyarrow"),
    "nullable": narrowest("numpy_nullable"),
    "categorical": lambda cells: cells.astype("category"),
    "categorical of pyarrow": lambda cells: arrow(cells).astype("category"),
    "python strings": strings("python"),
    "pyarrow strings": strings("pyarrow"),
}
each_dtype = pytest.mark.parametrize("convert", CONVERSIONS.values(), ids=CONVERSIONS)

DATED = pd.DataFrame(VISITS, columns=HEADER)
NUMBERS = pd.DataFrame(
    {
        "case": [1, 2, 1, 3],
        "station": [7, 7, 8, 7],
        "arrival": [0, 1, 3, 4],
        "start": [0, 2, 3, np.nan],
        "end": [1.234, 2.5, 5.125, np.nan],
    }
)


def with_times(change):
    return DATED.assign(**{name: change(DATED[name]) for name in HEADER[2:]})


LOGS = {
    "timestamps": DATED,
    "no end": DATED.assign(end=DATED.end.where(DATED.case != "C")),
    "zoned": with_times(lambda t: t.dt.tz_localize("Asia/Tokyo")),
    "two zones": with_times(lambda t: t.dt.tz_localize("UTC")).assign(
        end=DATED.end.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    ),
    "only one zoned": DATED.assign(end=DATED.end.dt.tz_localize("Asia/Tokyo")),
    "durations": with_times(lambda t: t - pd.Timestamp("2024-03-12")),
    "clock and date": with_times(lambda t: t.dt.time).assign(date=DATED.arrival.dt.date),
    "text": with_times(lambda t: t.astype(str).astype(object)),
    "stand-in date": DATED.assign(
        end=DATED.end.where(DATED.case != "C", datetime.datetime(1900, 1, 1))
    ),
    "numbers": NUMBERS,
    "no case": NUMBERS.assign(case=[1, np.nan, 1, 3]),
    "no station": NUMBERS.assign(station=["a", None, "b", "a"]),
    "no station number": NUMBERS.assign(station=[7, np.nan, 8, 7]),
    "infinite": NUMBERS.assign(end=[1, np.inf, 5, 6]),
    "true and false": NUMBERS.assign(end=[True, False, True, True]),
    "decimal commas": NUMBERS.assign(start=["0,5", "2", "3", None]),
    "a word": NUMBERS.assign(start=["0", "soon", "3", None]),
    "replications": NUMBERS.assign(replication=[0, 1, 0, 1]),
}


def outcome(function, data):
    """The answer or the refusal, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            answer = function(data)
        except qnet.QnetError as error:
            answer = repr(error)
    return answer, [str(each.message) for each in caught]


def converted(frame, convert):
    return pd.DataFrame({name: convert(cells) for name, cells in frame.items()})


def described(net):
    return repr([list(net.nodes(data=True)), list(net.edges(data=True)), net.graph])


@each_dtype
@pytest.mark.parametrize("log", LOGS)
def test_a_log_is_read_built_or_refused_as_with_numpys_dtypes(log, convert):
    def read(frame):
        found = qnet.read_log(frame)
        return found.to_csv(), found.dtypes.to_dict()

    for function in (read, lambda frame: described(qnet.from_log(frame))):
        assert outcome(function, converted(LOGS[log], convert)) == outcome(function, LOGS[log])


@each_dtype
@pytest.mark.parametrize("log", ["timestamps", "zoned", "two zones", "durations", "clock and date"])
def test_times_of_any_dtype_are_read_rightly_in_columns_or_the_index(log, convert):
    frame = converted(LOGS[log], convert)
    assert_right(qnet.read_log(frame))
    assert_right(qnet.read_log(frame.set_index("arrival")))


@pytest.mark.parametrize("spell", [str, lambda t: f"{t.isoformat()}+01:00"])
def test_what_pyarrow_reads_from_a_csv_file_is_read_rightly(spell):
    file = io.BytesIO(text(spell).encode())
    assert_right(qnet.read_log(pd.read_csv(file, engine="pyarrow", dtype_backend="pyarrow")))


@pytest.mark.parametrize("dtype", ["Int64", "int64[pyarrow]", "category"])
def test_long_case_numbers_stay_apart_beside_a_missing_one(dtype):
    cases = pd.Series([2**62, 2**62 + 1, None], dtype="Int64").astype(dtype)
    with pytest.warns(UserWarning, match="no case"):
        log = qnet.read_log(pd.DataFrame({"case": cases, "start": [0, 1, 2], "end": [1, 2, 3]}))
    assert log.case.tolist()[:2] == [str(2**62), str(2**62 + 1)]


@pytest.mark.parametrize("decimal", [None, ","])
def test_a_number_keeps_its_value_beside_text_with_decimal_commas(decimal):
    frame = pd.DataFrame({"start": ["0", "0,5"], "end": [1.234, 2.0]})
    assert qnet.read_log(frame, decimal=decimal).end.tolist() == [1.234, 2]


@each_dtype
@pytest.mark.parametrize(
    "columns",
    [
        {"hour": [8, 9], "rate": [1.234, 6]},
        {"hour": ["8-9", "9-10"], "rate": [3, 6]},
        {"hour": [datetime.time(8), datetime.time(9)], "rate": [3, 6]},
        {"hour": pd.to_timedelta([8, 9], unit="h"), "rate": [3, 6]},
        {"hour": [8, 9], "rate": [3, np.nan]},
        {"hour": [8, np.nan], "rate": [3, -1]},
    ],
)
def test_rates_are_read_or_refused_as_with_numpys_dtypes(columns, convert):
    def read(frame):
        return dict(qnet.read_rates(frame, decimal=",").steps)

    frame = pd.DataFrame(columns)
    assert outcome(read, converted(frame, convert)) == outcome(read, frame)


@each_dtype
@pytest.mark.parametrize(
    "sample",
    [
        [2.5, np.nan, 2.5],
        [3, np.nan, 3],
        [1, np.inf],
        ["1", None],
        [None, "1"],
        [True, False],
        pd.to_timedelta([1, None], unit="s"),
        pd.to_datetime(["2024-03-15", None]),
    ],
    ids=range(8),
)
def test_a_sample_is_fitted_or_refused_as_with_numpys_dtypes(sample, convert):
    def fit(cells):
        return repr(qnet.fit(cells))

    assert outcome(fit, convert(pd.Series(sample))) == outcome(fit, pd.Series(sample))


@each_dtype
def test_a_check_is_the_same_as_with_numpys_dtypes(convert):
    def check(frame):
        return qnet.check(desk(), frame, seed=1, replications=4).to_csv()

    log = qnet.read_log(records(desk(), until=50, replications=2))
    assert outcome(check, converted(log, convert)) == outcome(check, log)


def test_a_nan_that_is_no_null_is_missing_too():
    sample = pd.Series(pd.arrays.ArrowExtensionArray(pa.array([2.0] * 10 + [np.nan])))
    with pytest.warns(UserWarning, match="1 of the 11 values are missing"):
        assert qnet.fit(sample).best.mean == 2
