"""`LoggedVisits`: what a log shows of the system while it was open."""

import inspect
import re
from typing import TYPE_CHECKING, Final

import numpy as np

from qnet.data.building.closed_periods import Closed, closed_periods, open_clock
from qnet.data.dtypes import with_numpy_dtype
from qnet.data.reading.cells.numerals import LARGEST_NUMBER
from qnet.data.reading.logs import read_log
from qnet.data.reading.tables.files import File
from qnet.data.reading.tables.table import Positions
from qnet.errors import DataError
from qnet.names import Name, as_name, name_order
from qnet.values import Floats

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ["case", "station", "arrival", "start", "end"]
_MOST_STATIONS = 100_000
_READING_OPTIONS = list(inspect.signature(read_log).parameters)[1:]

# What to write for the keywords that only `read_log` has.
READING_ADVICE: Final = {
    option: f"{option}= belongs to read_log, so pass qnet.read_log(path, {option}=...) as the log"
    for option in _READING_OPTIONS
}


class LoggedVisits:
    """A log's visits, in order of arrival, on a clock that stands still while it is closed.

    An *opening* is a stretch that starts with an empty system: a day, a sitting, a replication.
    """

    def __init__(self, log: "File | pd.DataFrame", closed: Closed) -> None:
        import pandas as pd

        log = _as_read_log(log)
        arrival, start, end = (log[role].to_numpy(float, na_value=np.nan) for role in _COLUMNS[2:])
        arrival = np.fmin(arrival, start)
        last_seen = np.fmax(np.fmax(arrival, start), end)
        # Of a case's visits at one moment, as in an overflow, the one that took no time is first.
        order = np.lexsort((last_seen, arrival))
        arrival, start, end, last_seen = (t[order] for t in (arrival, start, end, last_seen))
        runs = log["replication"] if "replication" in log else np.zeros(len(log))
        run, case = pd.factorize(runs)[0][order], pd.factorize(log["case"])[0][order]
        station, names = pd.factorize(log["station"])
        if len(names) > _MOST_STATIONS:
            raise DataError(
                f"the log has {len(names):,} stations, and the limit is {_MOST_STATIONS:,}; "
                "name the right column with qnet.read_log(path, station=...)"
            )
        self.stations: list[Name] = [_station_name(name) for name in names]
        self.station: Positions = station[order]

        by_case = np.argsort(case, kind="stable")
        follows = np.flatnonzero(np.diff(case[by_case]) == 0)
        self.next_visit: Positions = np.full(len(case), -1)
        self.next_visit[by_case[follows]] = by_case[follows + 1]
        self.entering = np.ones(len(case), bool)
        self.entering[by_case[follows + 1]] = False

        self.started = ~np.isnan(start)
        self.served = end >= start
        self.ended = self.started & ~np.isnan(end)
        entries = len(np.unique(arrival[self.entering]))
        self.closed = closed_periods(closed, arrival, start, last_seen, entries)
        self.opening = self._openings(arrival, last_seen, run)
        self.arrival, self.start, self.end, last_seen = (
            open_clock(times, self.closed) for times in (arrival, start, end, last_seen)
        )
        firsts = np.flatnonzero(np.diff(self.opening, prepend=-1))
        self.opens: Floats = self.arrival[firsts]
        self.closes: Floats = np.maximum.reduceat(last_seen, firsts)
        self.open_time = float((self.closes - self.opens).sum())
        grouped = np.argsort(self.station, kind="stable")
        groups = np.split(grouped, np.cumsum(np.bincount(self.station))[:-1])
        visits = dict(zip(self.stations, groups, strict=True))
        self.visits = {name: visits[name] for name in sorted(visits, key=name_order)}

    def _openings(self, arrival: Floats, last_seen: Floats, run: Positions) -> Positions:
        """One begins with a replication, or after a closed period that no case stayed through."""
        stays_until = np.fmax(last_seen, arrival[self.next_visit])
        stays_until = np.where(self.next_visit < 0, last_seen, stays_until)
        reached = np.maximum.accumulate(stays_until)[:-1]
        _, opens = self.closed.T
        closed_before = opens.searchsorted(arrival, side="right")
        reopens = np.diff(closed_before) > 0
        reopens[reopens] = reached[reopens] < opens[closed_before[1:][reopens] - 1]
        return np.cumsum(np.r_[False, reopens | (np.diff(run) != 0)])

    def gaps(self) -> Floats:
        """The times between new cases, within openings."""
        within = np.diff(self.opening[self.entering]) == 0
        return np.asarray(np.diff(self.arrival[self.entering])[within])

    def services(self, station: Name) -> Floats:
        visits = self.visits[station][self.served[self.visits[station]]]
        return np.asarray(self.end[visits] - self.start[visits])

    def waits(self, station: Name) -> Floats:
        visits = self.visits[station][self.started[self.visits[station]]]
        return np.asarray(self.start[visits] - self.arrival[visits])

    def abandoned(self, station: Name) -> Positions:
        """The visits with no end, although one who came later in that opening was served.

        These gave up, or their record is incomplete. The others were still there at the end.
        """
        visits = self.visits[station]
        served = visits[self.served[visits]]
        unended = visits[~self.ended[visits]]
        next_served_opening = np.r_[self.opening[served], -1][served.searchsorted(unended)]
        return np.asarray(unended[next_served_opening == self.opening[unended]])

    def busy_time(self, station: Name) -> float:
        """A service with no end is taken to run until its opening closes."""
        visits, services = self.visits[station], self.services(station)
        unknown = visits[self.started[visits] & ~self.served[visits]]
        until_close = self.closes[self.opening[unknown]] - self.start[unknown]
        longest = services.max() if services.size else np.inf
        # One that seems to outlast every other service has only lost its end.
        lasted = np.where(
            until_close <= longest, until_close, services.sum() / max(len(services), 1)
        )
        return float(services.sum() + lasted.sum())


def _as_read_log(log: "File | pd.DataFrame") -> "pd.DataFrame":
    """`log` as it is, if it has the form that `read_log` gives; or else read by it."""
    import pandas as pd

    if (
        isinstance(log, pd.DataFrame)
        and log.columns.is_unique
        and set(_COLUMNS) <= set(log.columns)
    ):
        used = [role for role in (*_COLUMNS, "replication") if role in log]
        tidy = pd.DataFrame(
            {role: with_numpy_dtype(log[role].reset_index(drop=True)) for role in used}
        )
        if (
            all(tidy[role].dtype.kind in "fiu" for role in _COLUMNS[2:])
            and tidy[_COLUMNS[:3]].notna().all(axis=None)
            and not (tidy[_COLUMNS[2:]].astype(float).abs() > LARGEST_NUMBER).any(axis=None)
            and not _replications_overlap(tidy)
        ):
            if tidy.empty:
                raise DataError("the log has no rows")
            return tidy
    try:
        return read_log(log)
    except DataError as error:
        if option := re.search(rf"\b({'|'.join(_READING_OPTIONS)})=", str(error)):
            raise DataError(f"{error} ({READING_ADVICE[option[1]]})") from None
        raise


def _replications_overlap(log: "pd.DataFrame") -> bool:
    if "replication" not in log:
        return False
    spans = log.groupby("replication")["arrival"].agg(["min", "max"]).sort_values("min").to_numpy()
    return bool((spans[1:, 0] < spans[:-1, 1]).any())


def _station_name(value: object) -> Name:
    name = as_name(value)
    return str(value) if name is None else name
