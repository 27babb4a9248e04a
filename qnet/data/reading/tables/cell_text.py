"""Writes the value of a workbook's or a DataFrame's cell as the text that the readers take."""

import datetime
from typing import Any

import numpy as np

_EXCEL_DAY_0 = datetime.datetime(1899, 12, 31)
_ACCESS_DAY_0 = datetime.datetime(1899, 12, 30)


class NumberText(str):
    """A cell that held a number, so its point is a decimal point whatever other cells use."""

    __slots__ = ()


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, float | np.floating):
        return NumberText(value)
    if isinstance(value, datetime.timedelta):
        seconds, fraction = divmod(round(value.total_seconds() * 1e6), 10**6)
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}.{fraction:06}"
    if isinstance(value, datetime.datetime) and value.year <= 1900 and value.tzinfo is None:
        # A time with no date, or of 24:00 or more, is stored as a date where the calendar begins.
        for day_0 in (_EXCEL_DAY_0, _ACCESS_DAY_0):
            if value >= day_0:
                return cell_text(value - day_0)
    return "" if value is None else str(value)
