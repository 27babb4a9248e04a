"""Recognises times by their values: Excel's dates, 830 for 8:30, a clock that lacks its PM."""

from typing import Final

import numpy as np

from qnet.data.reading.cells.timestamps import DAY, HOUR, SECOND
from qnet.values import Floats

# As Excel counts days.
EXCEL_1970: Final = 25569
EXCEL_2000: Final = 36526
EXCEL_2050: Final = 54789


def are_excel_dates(numbers: Floats) -> bool:
    """Counts of days that all fall on whole seconds, which other numbers do not do by chance."""
    if not EXCEL_2000 < numbers.min() <= numbers.max() < EXCEL_2050:
        return False
    on_seconds = _off_whole(numbers * (DAY / SECOND)).max() < 0.05
    return bool(on_seconds and len(np.unique(numbers[_off_whole(numbers * 1e4) > 1e-3])) >= 6)


def look_like_clocks(numbers: Floats) -> bool:
    """Many values over several "hours", and the last two digits never reach 60."""
    digits = numbers * 100 if numbers.max() < 24 else numbers
    if digits.max() > 2400 and _off_whole(digits).max() == 0 and (digits % 100).max() < 60:
        digits = digits // 100  # with seconds, as in 83015
    if digits.min() < 0 or digits.max() > 2400 or _off_whole(digits).max() > 1e-6:
        return False
    hours, minutes = np.divmod(np.unique(np.round(digits)), 100)
    return bool(minutes.max() < 60 and np.count_nonzero(minutes % 50) >= 15 and np.ptp(hours) > 0)


def are_packed_timestamps(numbers: Floats) -> bool:
    """Whether all spell a date and a time, as 202403150830 and 20240315083015 do."""
    digits = numbers if numbers.max() > 1e13 else numbers * 100
    if not 1970e10 < digits.min() <= digits.max() < 2100e10 or _off_whole(numbers).any():
        return False
    fields = (digits // 100**place % 100 for place in range(5))
    return all(each.max() <= most for each, most in zip(fields, (59, 59, 24, 31, 12), strict=True))


def lack_pm(clocks: Floats) -> bool:
    """Whether times of day lie at both ends of 1:00 to 12:59, and never beyond it."""
    return bool(HOUR <= clocks.min() < 4 * HOUR and 11 * HOUR <= clocks.max() < 13 * HOUR)


def _off_whole(numbers: Floats) -> Floats:
    return np.abs(numbers - np.round(numbers))
