"""Warns where the header of a table of rates says something other than what was read."""

import re

import numpy as np

from qnet.data.reading.cells.numerals import is_number, plain
from qnet.data.reading.cells.timestamps import SECOND
from qnet.data.reading.cells.units import UNITS
from qnet.data.reading.headers import words
from qnet.data.reading.tables.table import Table
from qnet.errors import warn
from qnet.values import Floats

_PER = re.compile(r"(?:per|/) ?(\d{1,9}|half|quarter)?[ -]?(?:an )?([a-z]+)")
_PARTS = {"half": 0.5, "quarter": 0.25, None: 1.0}
_OTHER_PERIODS = {*UNITS, "weekday", "week", "month", "quarter", "year"}
_HOURS = re.compile(r"\b(h|hrs?|hours?|of (the )?day)\b")
_GAPS = re.compile(r"inter ?arrival|\bgaps?\b|\bbetween\b")


def warn_of_period_header(table: Table, column: int) -> None:
    label = table.header[column]
    parts = words(label)
    other = _OTHER_PERIODS.intersection(parts) and not _HOURS.search(" ".join(parts))
    if other and all(map(is_number, table.text(column))):
        warn(
            f"{table.name}: the numbers in {label!r} were read as hours of the day; "
            "write clock times such as 0:15, or give other periods to qnet.Rates yourself"
        )


def warn_of_rate_header(
    table: Table, column: int, counts: bool, per: str, read_per: float | Floats, lengths: Floats
) -> None:
    """`counts` says that the name suggests counts. `read_per` and `lengths` are in seconds."""
    label = table.header[column]
    named = _PER.search(plain(label).replace("_", " "))
    if _GAPS.search(" ".join(words(label))):
        advice = "if it holds times between arrivals, give their reciprocals"
    elif named and named[2] in UNITS:
        meant = (_PARTS.get(named[1]) or int(named[1])) * UNITS[named[2]] / SECOND
        if np.all(read_per == meant):
            return
        advice = f"pass per={named[2]!r} if it is not"
        if named[1]:
            whole = (lengths == meant).all()
            advice = "pass per='period' if it is not" if whole else "convert it if it is not"
    elif (counts or named) and np.any(lengths != read_per):
        advice = "the periods have another length, so pass per='period' if it counts those in each"
    else:
        return
    warn(f"{table.name}: {label!r} was read as a rate per {per!r}; {advice}")
