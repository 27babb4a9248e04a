"""`read_rates`: a table of demand by time of day."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qnet.data.calls import data_function
from qnet.data.reading.cells.numerals import is_number, plain, read_numbers
from qnet.data.reading.cells.timestamps import SECOND
from qnet.data.reading.cells.units import unit_length
from qnet.data.reading.headers import columns_present, given_columns, named_column, words
from qnet.data.reading.rate_headers import warn_of_period_header, warn_of_rate_header
from qnet.data.reading.tables.files import File
from qnet.data.reading.tables.open_table import FILE_ADVICE, open_table
from qnet.data.reading.tables.table import Table
from qnet.errors import DataError, warn
from qnet.model.parameters import Rates
from qnet.values import Floats

if TYPE_CHECKING:
    import pandas as pd

_HOUR, _NOON, _DAY = 3600, 12 * 3600, 24 * 3600  # periods are counted in seconds
_USUAL = {  # in the order they are tried on a name: "arrivals per hour" is a rate
    "rate": "rate rates lambda arrivalrate",
    "end": "end to until",
    "period": "period periods hour hours time interval slot start from timeslot hourofday",
    "count": "arrivals count demand calls customers patients volume visits mean average",
}
_TIME = re.compile(
    r"(\d\d?)(?:[.,]0|[:h](\d\d)(?::(\d\d)(?:\.0+)?)?|\.(00|15|30|45)|(?<=\d\d)(\d\d))?"
    r" ?(?:([ap])\.? ?(?:m\.?)?|h|uhr)?"
)


class _Time(NamedTuple):
    seconds: int  # as written, so 1 PM is 3600
    half: str | None

    def of_day(self, half: str | None = None) -> int:
        half = self.half or half
        return self.seconds if half is None else self.seconds % _NOON + _NOON * (half == "p")


@data_function(
    "read_rates('demand.csv', per='h', unit='min')",
    FILE_ADVICE
    | {
        "time hour start": "name the periods' column with period=",
        "count counts column": "name the column with rate=, and pass per='period' for counts",
    },
)
def read_rates(
    path: "File | pd.DataFrame",
    *,
    per: str = "h",
    unit: str = "min",
    period: str | None = None,
    rate: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Rates:
    """Read a table of periods of the day and their rates, as `Rates` for a source.

    The table gives arrivals `per` that unit, or with `per="period"` in each whole period. The
    result is in `unit`, with time 0 at the first period's start. It repeats daily, and nobody
    arrives outside the periods. `period` and `rate` name the columns, if they are not found.
    """
    length = unit_length("unit", unit) / SECOND
    whole_periods = isinstance(per, str) and per == "period"
    per_length = None if whole_periods else unit_length("per", per, "'period', ") / SECOND
    if isinstance(path, Mapping):
        raise DataError(
            "read_rates takes a file or a DataFrame, not a dictionary; give rates by time to "
            "qnet.Rates({0: 0.5, 60: 0.25}), or columns to pandas.DataFrame(...)"
        )
    given = given_columns(period=period, rate=rate)
    table = open_table(
        path,
        lambda row: len({*map(_role, row)} - {None}) + sum(c in given.values() for c in row),
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
    )
    _restore_first_row(table)
    if all(map(table.is_empty, range(len(table.header)))):
        raise DataError(f"{table.name} has no rows under its header")
    period_column, end_column, rate_column = _columns(table, given)
    table.load(column for column in (period_column, end_column, rate_column) if column is not None)
    if period_column == rate_column:
        warn(
            f"{table.name}: {table.header[rate_column]!r} was read as both the periods and their "
            "rates; name two different columns with period= and rate="
        )
    starts, ends = _on_one_clock(table, period_column, *_periods(table, period_column, end_column))
    (rates,) = read_numbers(table, [rate_column], decimal)
    if (wrong := ~(rates >= 0)).any():
        raise table.cell_error(
            rate_column, wrong, "is not a rate of 0 or more; write 0 where nobody arrives"
        )
    warn_of_period_header(table, period_column)
    counts = _role(table.header[rate_column]) == "count"
    warn_of_rate_header(table, rate_column, counts, per, per_length or ends - starts, ends - starts)
    rates = rates * length / (ends - starts if per_length is None else per_length)

    cycle = np.ceil(ends[-1] / _DAY) * _DAY
    steps = dict.fromkeys(ends[ends < cycle], 0.0) | dict(zip(starts, rates, strict=True))
    return Rates(
        {float(time / length): float(steps[time]) for time in sorted(steps)},
        period=float(cycle / length),
    )


def _role(label: str) -> str | None:
    parts = set(words(label))
    if "per" in parts:
        return "rate"
    return next((role for role, names in _USUAL.items() if parts & set(names.split())), None)


def _restore_first_row(table: Table) -> None:
    """In a table with no header, what was taken for one is the first period."""
    cells = [cell for cell in table.header if cell]
    if table.header_row and len(cells) > 1 and _period(cells[0]) and is_number(cells[-1]):
        table.make_header_a_row()
        table.header = [f"column {at + 1}" for at in range(len(table.header))]


def _columns(table: Table, given: Mapping[str, object]) -> tuple[int, int | None, int]:
    found = {role: named_column(table, role, name) for role, name in given.items()}
    free = [
        at
        for at, label in enumerate(table.header)
        if at not in found.values() and (_role(label) or not table.is_empty(at))
    ]
    by_role = {role: [at for at in free if _role(table.header[at]) == role] for role in _USUAL}
    by_role["rate"] = by_role["rate"] or by_role["count"]
    for role in ("period", "rate"):
        if role not in found and len(by_role[role]) == 1:
            found[role] = by_role[role][0]
    end = by_role["end"][0] if len(by_role["end"]) == 1 else None
    lacking = [role for role in ("period", "rate") if role not in found]
    rest = [at for at in free if at != end and at not in found.values()]
    if len(rest) < len(lacking):
        raise DataError(
            f"{table.name} needs a column of periods and one of rates, such as 'hour' and 'rate'; "
            f"{columns_present(table)}"
        )
    if lacking and len(rest) > len(lacking):
        raise DataError(
            f"{table.name}: cannot tell which column holds the {lacking[0]}; "
            f"{columns_present(table)}. Name it with {lacking[0]}="
        )
    found |= dict(zip(lacking, rest, strict=False))
    return found["period"], end, found["rate"]


def _period(text: str) -> list[_Time] | None:
    """A period's start, and its end if it has one."""
    text = re.sub(r"(12 ?)?midnight", "12am", re.sub(r"(12 ?)?(noon|midday)", "12pm", plain(text)))
    times = []
    for part in re.split(r" ?(?:[-\u2010-\u2015~]|to) ?", text):
        if not (found := _TIME.fullmatch(part)):
            return None
        hour, minute = int(found[1]), int(found[2] or found[4] or found[5] or 0)
        seconds = hour * _HOUR + minute * 60 + int(found[3] or 0)
        if minute > 59 or seconds > _DAY or (found[6] and hour > 12):
            return None
        times.append(_Time(seconds, found[6]))
    return times if len(times) <= 2 else None


def _periods(table: Table, column: int, end_column: int | None) -> tuple[Floats, Floats]:
    """Each period's start and end in seconds of the day; an end that is not given is NaN."""
    periods = _column_of_periods(table, column)
    if end_column is not None and all(len(times) == 1 for times in periods):
        ends = _column_of_periods(table, end_column)
        periods = [[start[0], end[0]] for start, end in zip(periods, ends, strict=True)]
    spans = []
    for times in periods:
        first, last = times[0], times[-1]
        # In "11-1 PM" or "11 AM-1", the bare time is in whichever half makes the period shorter.
        halves = [None] if not (first.half or last.half) else ["a", "p"]
        pairs = [(first.of_day(half), last.of_day(half)) for half in halves]
        start, end = min(pairs, key=lambda pair: (pair[1] - pair[0] - 1) % _DAY)
        spans.append((start, end if len(times) == 2 else np.nan))
    clock = np.array(spans, dtype=float)
    known = clock[~np.isnan(clock)]
    bare = not any(time.half for times in periods for time in times)
    if bare and known.min() >= _HOUR and known.max() < _NOON + _HOUR:
        # 11, 12, 1, 2 is a twelve-hour clock, which goes on past noon.
        steps = np.diff(known, prepend=known[0])
        clock[~np.isnan(clock)] = known + _NOON * np.cumsum(steps < -_NOON / 2)
    starts, ends = clock.T
    return starts, ends


def _column_of_periods(table: Table, column: int) -> Sequence[list[_Time]]:
    texts = list(table.text(column))
    if all(re.fullmatch(r"0([.,]\d+)?", text) for text in texts):  # Excel's parts of a day
        minutes = [round(float(text.replace(",", ".")) * 1440) for text in texts]
        texts = [f"{minute // 60}:{minute % 60:02}" for minute in minutes]
    periods = [_period(text) for text in texts]
    if (wrong := np.array([times is None for times in periods])).any():
        dated = re.search(r"\d{4}-\d\d-|\d-[A-Za-z]{3}$", texts[int(wrong.argmax())])
        advice = "; a spreadsheet turns 8-9 into a date, unless the cell is text" if dated else ""
        raise table.cell_error(
            column, wrong, f"is not a period of the day, such as 8, 08:00, 8-9 or 6AM-7AM{advice}"
        )
    return [times for times in periods if times]


def _on_one_clock(table: Table, column: int, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Starts and ends in seconds from the first start, counted on through midnight."""
    steps = np.diff(starts) % _DAY
    lengths = (ends - starts - 1) % _DAY + 1
    # 8:00-8:59 lasts until 9:00.
    lengths += np.where(ends % 300 == 240, 60, 0) + (ends % 60 == 59)
    if np.isnan(lengths[-1]):
        lengths[-1] = steps.min() if steps.size else _HOUR
    open_ended = np.isnan(ends[:-1])
    lengths[:-1] = np.where(open_ended, steps, lengths[:-1])
    starts = np.r_[0, np.cumsum(steps)]
    if np.isnan(ends[-1]) and starts[-1] < _DAY:
        lengths[-1] = min(lengths[-1], _DAY - starts[-1])

    wrong = (steps == 0) | (steps < lengths[:-1]) | (open_ended & (steps > _NOON))
    if starts[-1] + lengths[-1] > _DAY:
        # Only a table that runs on, or lists the same periods day after day, may pass a day.
        again = np.isin(starts[1:] % _DAY, starts[starts < _DAY])
        whole_days = (starts[-1] + lengths[-1]) % _DAY == (starts + lengths)[starts < _DAY][
            -1
        ] % _DAY
        if not (again.all() and (whole_days or (steps == lengths[:-1]).all())):
            wrong |= steps == steps.max()
    if wrong.any():
        problem = "overlaps an earlier period or is out of order; list the periods in order of time"
        raise table.cell_error(column, np.r_[False, wrong], problem)
    if open_ended.any() and (longer := open_ended & (steps > steps.min())).any():
        warn(
            f"{table.where(np.r_[longer, False])}: the rate holds for longer than others, "
            "until the next period starts, and the last period is taken to be the shortest; "
            "write periods as 8-9 to say when each ends"
        )
    return starts, starts + lengths
