"""`read_log`: a file of visits as one tidy table."""

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Final

import numpy as np

from qnet.data.calls import data_function
from qnet.data.reading.cells.labels import Labels, read_labels
from qnet.data.reading.cells.numerals import plain
from qnet.data.reading.cells.units import unit_length
from qnet.data.reading.headers import find_columns, given_columns, recognised
from qnet.data.reading.log_times import TimeReader
from qnet.data.reading.tables.files import File
from qnet.data.reading.tables.open_table import FILE_ADVICE, open_table
from qnet.data.reading.tables.table import MISSING, Mask, Positions, Table
from qnet.errors import DataError, warn
from qnet.values import Floats, shown

if TYPE_CHECKING:
    import pandas as pd

ONLY_STATION: Final = "station"


@data_function(
    "read_log('visits.csv', start='Begin', end='Finish')",
    FILE_ADVICE
    | {
        "parse_dates date_format format": "dates are read unaided; dayfirst= settles 01/02/2024",
        "customer id": "name the customers' column with case=",
        "activity": "name the stations' column with station=",
    },
)
def read_log(
    path: "File | pd.DataFrame",
    *,
    arrival: str | None = None,
    start: str | None = None,
    end: str | None = None,
    case: str | None = None,
    station: str | None = None,
    date: str | None = None,
    unit: str = "min",
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> "pd.DataFrame":
    """Read a log with a row per visit, from CSV, TSV, xlsx or a DataFrame.

    Gives `case, station, arrival, start, end` in order of arrival, with times in `unit` from the
    first event. `arrival` to `date` name columns, and usual names are found unaided. Plain
    numbers are taken to be in `unit`. `dayfirst`, `decimal`, `encoding` and `sheet` settle what
    the file leaves open. Several replications are laid end to end, and keep their column.
    """
    import pandas as pd

    length = unit_length("unit", unit)
    if not isinstance(dayfirst, bool | np.bool_ | None):
        raise DataError(f"dayfirst must be True, False or None, not {shown(dayfirst)}")
    given = given_columns(
        arrival=arrival, start=start, end=end, case=case, station=station, date=date
    )
    table = open_table(
        path, lambda row: recognised(row, given), encoding=encoding, decimal=decimal, sheet=sheet
    )
    columns = find_columns(table, given)
    table.load(columns.values())
    if not len(table.rows):
        raise DataError(f"{table.name} has no rows under its header")
    times, per_unit = TimeReader(table, columns, length, dayfirst, decimal).read()
    timed = ~np.isnan(np.fmin.reduce(list(times.values())))
    if not timed.any():
        raise DataError(f"{table.name} has no times in any row")

    cases, stations, runs = _labels(table, columns, timed)
    if runs is not None:
        _lay_end_to_end(times, runs)
        cases = cases and _cases_by_replication(cases, runs)
    _complete_arrivals(table, times, cases, timed)
    placed = ~np.isnan(times["arrival"]) & (stations.codes >= 0)
    _warn_of_rows(table, ~placed, "left out, with no time at all")
    _warn_of_negative_durations(table, times, per_unit)

    order = _arrival_order(times, np.flatnonzero(placed), cases, runs)
    origin = min(np.nanmin(each, initial=np.inf, where=placed) for each in times.values())
    log: dict[str, Any] = {
        "case": np.arange(len(order)) if cases is None else _names(cases, order),
        "station": _names(stations, order),
        **{role: (times[role][order] - origin) / per_unit for role in ("arrival", "start", "end")},
    }
    if runs is not None:
        log["replication"] = _names(runs, order)
    return pd.DataFrame(log, copy=False)


def _names(labels: Labels, order: Positions) -> Any:
    import pandas as pd

    return pd.Series(labels.names).array.take(labels.codes[order])


def _labels(
    table: Table, columns: Mapping[str, int], timed: Mask
) -> tuple[Labels | None, Labels, Labels | None]:
    found = {
        role: read_labels(table, columns[role])
        for role in ("case", "station", "replication")
        if role in columns
    }
    for role in [role for role, labels in found.items() if not len(labels.names)]:
        warn(f"{table.name}: the column {table.header[columns[role]]!r} is empty, and was not used")
        del found[role]
    spellings: dict[str, object] = {}
    for name in found["station"].names if "station" in found else ():
        if (other := spellings.setdefault(plain(str(name)).rstrip(".,;"), name)) != name:
            warn(f"{table.name}: {other!r} and {name!r} were taken to be different stations")
    for role in ("station", "replication"):
        if role in found and (nameless := timed & (found[role].codes < 0)).any():
            raise DataError(
                f"{table.where(nameless)}: no {role} in {table.header[columns[role]]!r}"
            )
    cases = found.get("case")
    if cases is not None and (nameless := _nameless(cases)).any():
        _warn_of_rows(table, nameless & timed, "no case, so taken to be a customer with one visit")
        invented = [f"(row {row})" for row in table.rows[nameless]]
        cases.codes[nameless] = len(cases.names) + np.arange(len(invented))
        cases = Labels(cases.codes, np.array([*map(str, cases.names), *invented], dtype=object))
    only = Labels(np.zeros(len(timed), np.intp), np.array([ONLY_STATION], dtype=object))
    runs = found.get("replication")
    return cases, found.get("station", only), runs if runs and len(runs.names) > 1 else None


def _nameless(cases: Labels) -> Mask:
    """Rows whose case is empty or "N/A", which must not pass for one busy customer."""
    if cases.names.dtype != object:
        return cases.codes < 0
    missing = [len(name) < 5 and name.lower() in MISSING for name in cases.names]
    return np.array([*missing, True])[cases.codes]


def _lay_end_to_end(times: dict[str, Floats], runs: Labels) -> None:
    """Each replication has a clock of its own, so left as they are they would seem to overlap."""
    first, last = np.full(len(runs.names), np.inf), np.full(len(runs.names), -np.inf)
    for each in times.values():
        np.fmin.at(first, runs.codes, each)
        np.fmax.at(last, runs.codes, each)
    shifts = np.zeros(len(first))
    for before, run in itertools.pairwise(r for r in np.argsort(runs.names) if first[r] < np.inf):
        shifts[run] = max(last[before] + shifts[before] - first[run], 0)
    for role in times:
        times[role] = times[role] + shifts[runs.codes]


def _cases_by_replication(cases: Labels, runs: Labels) -> Labels:
    """Customer 7 of replication 2 becomes "2/7", if another replication has a 7 too."""
    import pandas as pd

    codes, pairs = pd.factorize(runs.codes * len(cases.names) + cases.codes)
    if len(pairs) == len(cases.names):
        return cases
    run, case = np.divmod(pairs, len(cases.names))
    names = [f"{r}/{c}" for r, c in zip(runs.names[run], cases.names[case], strict=True)]
    return Labels(codes, np.array(names, dtype=object))


def _complete_arrivals(
    table: Table, times: dict[str, Floats], cases: Labels | None, timed: Mask
) -> None:
    """A visit with no arrival came when its case's previous one ended, or at its own start."""
    start, end = times["start"], times["end"]
    given = times.get("arrival", np.full(len(start), np.nan))
    lacking = np.isnan(given)
    if not lacking.any():
        return
    if not lacking.all():
        _warn_of_rows(
            table, lacking & timed, "no arrival, so it was taken from the previous end or start"
        )
    inferred = np.where(np.isnan(start), end, start)
    if cases is not None:
        order = np.lexsort((end, np.where(np.isnan(inferred), given, inferred), cases.codes))
        follows = np.flatnonzero(np.diff(cases.codes[order]) == 0)
        visit, previous = order[follows + 1], order[follows]
        inferred[visit] = np.fmin(inferred[visit], end[previous])
    times["arrival"] = np.where(lacking, inferred, given)


def _warn_of_rows(table: Table, rows: Mask, what: str) -> None:
    if rows.any():
        warn(f"{table.where(rows)}: {what}")


def _warn_of_negative_durations(table: Table, times: Mapping[str, Floats], per_unit: float) -> None:
    for earlier, later, what, effect in (
        ("arrival", "start", "wait", "starts before the arrival), kept but counted as no wait"),
        ("start", "end", "service time", "ends before it starts), kept but not used as a service"),
    ):
        wrong = times[later] - times[earlier] < -1e-9 * per_unit
        count = int(wrong.sum())
        rows = f"{count:,} rows have" if count > 1 else "1 row has"
        _warn_of_rows(table, wrong, f"{rows} a negative {what} (service {effect}")


def _arrival_order(
    times: Mapping[str, Floats], rows: Positions, cases: Labels | None, runs: Labels | None
) -> Positions:
    """Ties go by start, end and case, so that the order of the file's rows does not matter."""
    order = rows[np.argsort(times["arrival"][rows])]
    keys = [times["arrival"]]
    if runs is not None:
        keys.append(np.argsort(np.argsort(runs.names))[runs.codes].astype(float))
    keys += [np.nan_to_num(times[role], nan=np.inf) for role in ("start", "end")]
    tied = _ties(keys[:1], order)
    rows = np.sort(order[tied])
    order[tied] = rows[np.lexsort([key[rows] for key in reversed(keys)])]
    if cases is not None and (tied := tied[_ties(keys, order[tied])]).size:
        rows = order[tied]
        names = np.unique(cases.names[cases.codes[rows]], return_inverse=True)[1]
        order[tied] = rows[np.lexsort([names, *(key[rows] for key in reversed(keys))])]
    return order


def _ties(keys: list[Floats], order: Positions) -> Positions:
    """The places in `order` whose keys all equal a neighbour's."""
    same = np.all([key[order[1:]] == key[order[:-1]] for key in keys], axis=0)
    return np.flatnonzero(np.r_[same, False] | np.r_[False, same])[: len(order)]
