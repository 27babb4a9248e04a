"""Reads a log's time columns onto one clock."""

import re
from collections.abc import Mapping

import numpy as np

from qnet.data.reading.cells import time_patterns
from qnet.data.reading.cells.dates import midnights
from qnet.data.reading.cells.numerals import is_number, plain, read_numbers
from qnet.data.reading.cells.timestamps import DAY, HOUR, SECOND, TimestampFields, split_timestamps
from qnet.data.reading.cells.units import UNITS
from qnet.data.reading.headers import TIMES, words
from qnet.data.reading.tables.table import MISSING, Mask, Table
from qnet.errors import DataError, warn
from qnet.values import Floats

_YEAR = 365.25 * DAY
_LONGEST_SLIP = HOUR  # a clock time further back than this is on the next day
_LATEST_HOUR = 30 * HOUR  # timetables write 6:00 the next morning as 30:00
_EXAMPLES = "such as 12.5, 08:30:00, 2024-03-15 08:30:00 or 15 Mar 2024 8:30 AM +01:00"


class TimeReader:
    def __init__(
        self,
        table: Table,
        columns: Mapping[str, int],
        unit: float,
        dayfirst: bool | None,
        decimal: str | None,
    ) -> None:
        self.table, self.columns, self.unit = table, columns, unit
        self.dayfirst, self.decimal = dayfirst, decimal
        self.timed = {role: columns[role] for role in TIMES if role in columns}
        # A time with no date column of its own takes the row's first.
        dates = [columns[r] for r in ("date", *(f"{role} date" for role in TIMES)) if r in columns]
        self.date_of = {r: columns.get(f"{r} date", dates[0]) for r in self.timed} if dates else {}

    def read(self) -> tuple[dict[str, Floats], float]:
        """Each role's times, and how many of their steps make one unit."""
        kinds = {role: self._holds_numbers(column) for role, column in self.timed.items()}
        if True not in kinds.values():
            return self._from_timestamps(), self.unit
        if False in kinds.values():
            number, other = (
                self.table.header[self.timed[next(r for r in kinds if kinds[r] is kind)]]
                for kind in (True, False)
            )
            raise DataError(
                f"{self.table.name}: {number!r} holds plain numbers, but {other!r} does not; "
                "write all times one way, or name other columns with arrival=, start= and end="
            )
        return self._from_numbers()

    def _holds_numbers(self, column: int) -> bool | None:
        """By most of the column's first values; None if it has none."""
        cells = self.table.columns[column]
        if cells.dtype != object:
            return None if (cells != cells).all() else cells.dtype.kind != "M"
        votes = []
        for cell in cells:
            if cell and plain(cell) not in MISSING:
                votes.append(is_number(cell))
                if len(votes) == 25:
                    break
        return 2 * sum(votes) >= len(votes) if votes else None

    def _from_numbers(self) -> tuple[dict[str, Floats], float]:
        values = read_numbers(self.table, list(self.timed.values()), self.decimal)
        times = dict(zip(self.timed, values, strict=True))
        first = np.fmin.reduce(values)
        low, high = np.nanmin(first), np.nanmax(first)
        given = np.concatenate([each[~np.isnan(each)] for each in values])
        if time_patterns.are_excel_dates(given + self.table.excel_day_offset):
            return {role: np.round(t * DAY, -6) for role, t in times.items()}, self.unit
        if time_patterns.are_packed_timestamps(given):
            for column, numbers in zip(self.timed.values(), values, strict=True):
                digits = ("" if n != n else str(int(n)) for n in numbers.tolist())
                spelled = [each and f"{each[:8]} {each[8:]}" for each in digits]
                self.table.columns[column] = np.array(spelled, dtype=object)
            return self._from_timestamps(), self.unit
        if time_patterns.look_like_clocks(given):
            warn(
                f"{self.table.name}: its times were read as plain numbers, but look like clock "
                "times; if 830 or 8.30 means 8:30, write it with a colon"
            )
        # Beside a date, numbers that stay within a day count from that date's midnight.
        if self.date_of and low >= 0 and (high < 1 or high * self.unit <= DAY):
            if high < 1 and self.unit != DAY:  # Excel's clock times, which are parts of a day
                clocks = {role: np.round(t * DAY, -3) for role, t in times.items()}
                return self._on_dates(clocks), self.unit
            self._warn_of_other_unit(times, low, high)
            clocks = {role: t * self.unit for role, t in times.items()}
            return self._on_dates(clocks, wrap=False), self.unit
        self._warn_of_other_unit(times, low, high)
        return times, 1.0

    def _warn_of_other_unit(self, times: Mapping[str, Floats], low: float, high: float) -> None:
        hints = [
            (UNITS[word], f"{self.table.header[column]!r} names another unit")
            for column in self.timed.values()
            for word in words(self.table.header[column])[1:]
            if word in UNITS
        ]
        services, offset = times["end"] - times["start"], self.table.excel_day_offset
        if (
            time_patterns.EXCEL_2000 < low + offset <= high + offset < time_patterns.EXCEL_2050
            and (services < 0.1).sum() > (services >= 0.1).sum()
        ):
            hints.append((DAY, "they look like Excel's dates, which count days"))
        for length in (SECOND, SECOND / 1000):
            if 9e14 < low * length <= high * length < 2.6e15:
                hints.append((length, "they look like Unix times"))
        if hints and hints[0][0] != self.unit:
            meant, taken = (
                next(word for word in UNITS if UNITS[word] == length)
                for length in (hints[0][0], self.unit)
            )
            warn(
                f"{self.table.name}: its times are plain numbers and were taken to be in "
                f"{taken!r}, but {hints[0][1]}; if so, pass unit={meant!r}"
            )

    def _from_timestamps(self) -> dict[str, Floats]:
        table = self.table
        fields = self._split_timestamps(list(self.timed.values()))
        dated, clocked, zoned, local = {}, {}, {}, {}
        for column in self.timed.values():
            if column in fields:
                timed = ~np.isnan(fields[column].clock)
                dated[column], zoned[column] = fields[column].dated, fields[column].zoned
            else:
                timed = dated[column] = table.columns[column] == table.columns[column]
                zoned[column] = timed & (column in table.zoned)
            clocked[column], local[column] = timed & ~dated[column], timed & ~zoned[column]
        self._require_one_way(zoned, local, "has a UTC offset")
        if any(mask.any() for mask in clocked.values()):
            self._require_one_way(dated, clocked, "has a date")
            missing = np.full(len(table.rows), np.nan)
            clocks = {r: fields[c].clock if c in fields else missing for r, c in self.timed.items()}
            self._warn_of_other_clock(clocks)
            return self._on_dates(clocks)
        days = midnights(table, fields, self.dayfirst)
        times = {role: self._moments(column, days, fields) for role, column in self.timed.items()}
        self._require_no_placeholders(times)
        return times

    def _warn_of_other_clock(self, clocks: Mapping[str, Floats]) -> None:
        known = np.concatenate([each[~np.isnan(each)] for each in clocks.values()])
        role = next(role for role, each in clocks.items() if (each == known.max()).any())
        at = int(np.nanargmax(clocks[role]))
        latest = self.table.cell(self.timed[role], at)
        if not re.fullmatch(r"[\d:.,\s]+", latest):  # it has its AM or PM, or its offset
            return
        if time_patterns.lack_pm(known):
            warn(
                f"{self.table.name}: its times were read on a 24-hour clock, but all lie from 1:00 "
                "to 12:59; if some are in the afternoon, add PM or write 13:00 for 1:00"
            )
        elif known.max() > _LATEST_HOUR and latest.count(":") == 1:
            warn(
                f"{self.table.where([at])}: {latest!r} and the other times were read as hours and "
                "minutes; write 0:45:10 for 45 minutes and 10 seconds"
            )

    def _require_no_placeholders(self, times: Mapping[str, Floats]) -> None:
        """Databases write 1900-01-01, 1970-01-01 or 9999-12-31 for a time that never came."""
        odd = {r: (t < -69 * _YEAR) | (t == 0) | (t > 1000 * _YEAR) for r, t in times.items()}
        if any(mask.any() for mask in odd.values()) and any(
            (~odd[role] & (each > _YEAR)).any() for role, each in times.items()
        ):
            role = next(role for role, mask in odd.items() if mask.any())
            problem = "looks like a stand-in for no time; leave such cells empty"
            raise self.table.cell_error(self.timed[role], odd[role], problem)

    def _split_timestamps(self, columns: list[int]) -> dict[int, TimestampFields]:
        fields = {}
        for column in columns:
            if self.table.columns[column].dtype == object:
                fields[column] = split_timestamps(self.table.columns[column])
                if (wrong := fields[column].wrong).any():
                    raise self.table.cell_error(
                        column, wrong, f"is not a date or a time, {_EXAMPLES}"
                    )
        return fields

    def _moments(
        self, column: int, days: Mapping[int, Floats], fields: Mapping[int, TimestampFields]
    ) -> Floats:
        if column in fields:
            return days[column] + np.nan_to_num(fields[column].clock)
        cells = self.table.columns[column]
        return np.where(cells != cells, np.nan, cells.astype("M8[us]").astype(np.int64))

    def _require_one_way(
        self, having: Mapping[int, Mask], lacking: Mapping[int, Mask], what: str
    ) -> None:
        counts = [sum(int(mask.sum()) for mask in side.values()) for side in (having, lacking)]
        if all(counts):
            rarer = having if counts[0] < counts[1] else lacking
            column = next(column for column, mask in rarer.items() if mask.any())
            state = what if rarer is having else what.replace("has a", "has no")
            problem = f"{state}, unlike other times in the log; write all times one way"
            raise self.table.cell_error(column, rarer[column], problem)

    def _on_dates(self, clocks: dict[str, Floats], wrap: bool = True) -> dict[str, Floats]:
        """Clock times on their dates. A row's date is that of its first time."""
        if self.date_of:
            days = self._dates()
            for role, column in self.date_of.items():
                if (undated := np.isnan(days[column]) & ~np.isnan(clocks[role])).any():
                    raise self.table.cell_error(
                        column, undated, "is no date, but the row has a time"
                    )
            times = {role: days[self.date_of[role]] + clocks[role] for role in clocks}
        else:
            shift = self._undated_days(clocks)
            times = {role: clock + shift for role, clock in clocks.items()}
        previous = np.full(len(self.table.rows), np.nan)
        for role in times if wrap else ():
            if f"{role} date" not in self.columns:
                times[role] = self._after(previous, times[role], role)
            previous = np.where(np.isnan(times[role]), previous, times[role])
        return times

    def _after(self, previous: Floats, times: Floats, role: str) -> Floats:
        """`times`, moved over midnight where they would otherwise come before `previous`."""
        step = np.nan_to_num(times - previous)
        days = np.maximum(np.ceil((-step - _LONGEST_SLIP) / DAY), 0)
        if (long := (days > 0) & (step + days * DAY > DAY / 2)).any():
            warn(
                f"{self.table.where(long)}: the {role} was taken to be on the next day, "
                "over 12 hours after the time before it; check for a slip or a missing PM"
            )
        if role == "start":  # a start just before an arrival just after midnight
            days[(step > DAY - _LONGEST_SLIP) & (step < DAY)] = -1
        return times + days * DAY

    def _dates(self) -> dict[int, Floats]:
        columns = sorted(set(self.date_of.values()))
        counted = [column for column in columns if self._holds_numbers(column)]
        days = {}
        for column, numbers in zip(
            counted, read_numbers(self.table, counted, self.decimal), strict=True
        ):
            if np.nanmin(numbers) < 1e6:  # Excel's count of days, or day 1, 2, 3 of a study
                since_1900 = np.floor(numbers) + self.table.excel_day_offset
                days[column] = (since_1900 - time_patterns.EXCEL_1970) * DAY
            else:  # 20240315
                self.table.columns[column] = self.table.text(column)
        written = [column for column in columns if column not in days]
        fields = self._split_timestamps(written)
        days |= midnights(self.table, fields, self.dayfirst)
        for column in set(written) - set(fields):
            days[column] = self._moments(column, {}, {}) // DAY * DAY
        return days

    def _undated_days(self, clocks: Mapping[str, Floats]) -> Floats:
        """With no dates, a log is one day, or else one night."""
        table = self.table
        first_row = [table.cell(column, 0) for column in range(len(table.columns))]
        for column in np.flatnonzero(split_timestamps(np.array(first_row, object)).dated).tolist():
            if table.columns[column].dtype.kind not in "OM":
                continue
            head = [table.cell(column, at) for at in range(min(len(table.rows), 50))]
            if split_timestamps(np.array(head, object)).dated.all():
                warn(
                    f"{table.name}: its clock times were taken to be of one day; if "
                    f"{table.header[column]!r} holds their dates, name it with date="
                )
                break
        first = np.full(len(table.rows), np.nan)
        for clock in clocks.values():
            first = np.where(np.isnan(first), clock, first)
        moments = np.unique(first[~np.isnan(first)])
        gaps = np.diff(moments)
        if not gaps.size or gaps.max() <= DAY / 2 or moments[-1] > DAY:
            return np.zeros(len(first))
        early = first <= moments[gaps.argmax()]
        warn(
            f"{table.where(early)}: taken to be after midnight, since the log has no dates "
            "and nobody arrives for over 12 hours after them; add a date column if not"
        )
        return np.asarray(early * DAY)
