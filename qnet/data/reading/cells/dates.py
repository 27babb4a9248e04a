"""Turns the fields of dates into days, once the order of day and month is settled."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from qnet.data.reading.cells.timestamps import DAY, TimestampFields
from qnet.data.reading.tables.table import Table
from qnet.errors import DataError
from qnet.values import Floats


def midnights(
    table: Table, columns: Mapping[int, TimestampFields], dayfirst: bool | None
) -> dict[int, Floats]:
    """For each column, the midnight that begins each cell's date; NaN without a date."""
    order = _settle_order(table, columns) if dayfirst is None else dayfirst
    found = {}
    for column, fields in columns.items():
        swapped = fields.open & (not order)
        month = np.where(swapped, fields.day, fields.month)
        day = np.where(swapped, fields.month, fields.day)
        days = _days(fields.year, month, day)
        if (wrong := fields.dated & np.isnan(days)).any():
            as_told = dayfirst is not None and fields.open[wrong.argmax()]
            detail = f" with dayfirst={dayfirst}" if as_told else " in the calendar"
            raise table.cell_error(column, wrong, f"is not a date{detail}")
        if dayfirst is None:
            _require_year_last(table, column, fields, days)
        found[column] = days * DAY
    return found


def _days(year: NDArray[np.int16], month: NDArray[np.int16], day: NDArray[np.int16]) -> Floats:
    """Days since 1970; NaN for a date that does not exist."""
    months = (year.astype(np.int32) - 1970) * 12 + month - 1
    first = months.min()
    starts = np.arange(first, months.max() + 2).astype("M8[M]").astype("M8[D]").astype(float)
    days = starts[months - first] + (day - 1)
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (days < starts[months - first + 1])
    return np.where(exists, days, np.nan)


def _settle_order(table: Table, columns: Mapping[int, TimestampFields]) -> bool:
    """Whether the day comes first, as any date with a number above 12 shows."""
    proofs: dict[bool, str] = {}
    for column, fields in columns.items():
        for dayfirst, number in ((True, fields.day), (False, fields.month)):
            if (proves := fields.open & (number > 12)).any():
                at = int(proves.argmax())
                proofs.setdefault(dayfirst, f"{table.cell(column, at)!r} in row {table.rows[at]}")
    if len(proofs) == 2:
        raise DataError(
            f"{table.name}: {proofs[True]} has its day first, but {proofs[False]} its month; "
            "write all dates one way"
        )
    if proofs:
        return True in proofs
    for column, fields in columns.items():
        # Wherever dates are written with dots, the day comes first.
        if (doubtful := fields.open & ~fields.dotted & (fields.day != fields.month)).any():
            raise table.cell_error(
                column,
                np.arange(len(doubtful)) == doubtful.argmax(),
                "is ambiguous: its day or its month may come first, and no other date settles it; "
                "pass dayfirst=True or dayfirst=False",
            )
    return True


def _require_year_last(table: Table, column: int, fields: TimestampFields, days: Floats) -> None:
    """24-03-15 and 24-03-16 are neighbouring days, not dates a year apart."""
    short = fields.open & fields.short_year
    if short.any():
        other = _days(fields.day[short] + 2000, fields.month[short], fields.year[short] % 100)
        if np.ptp(other) < np.ptp(days[short]):
            raise table.cell_error(
                column,
                np.arange(len(short)) == short.argmax(),
                "may have its year first; write years with four digits, "
                "or pass dayfirst=True or dayfirst=False if the year is last",
            )
