"""Takes dates and clock times apart, however they are spelled.

pandas guesses the order of day and month value by value, and is slow once spellings or offsets are
mixed. Here cells are grouped by their shape, which is their text with every digit made 0. One
match per shape then says where the fields of all its cells lie.
"""

import functools
import re
from typing import Final

import numpy as np
from numpy.typing import NDArray

from qnet.data.reading.cells.numerals import plain
from qnet.data.reading.tables.table import MISSING, Cells, Positions
from qnet.values import Floats

# Times are counted in microseconds, which floats hold exactly.
SECOND: Final = 1e6
HOUR: Final = 3600 * SECOND
DAY: Final = 24 * HOUR

_WIDEST = 64
_EAST_ASIAN_DATE = str.maketrans("年月日년월일", "-- -- ")
_MONTH_NAMES = (  # English, German, French, Spanish, Dutch
    "january januar janvier enero januari",
    "february februar février febrero februari",
    "march märz mrz mars marzo maart mrt",
    "april avril abril",
    "may mai mayo mei",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto augustus",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_NAME = r"(?P<name>[a-z\x80-\xff]{3,10})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>0000|00)"
_DATES = (
    r"(?P<year>0000)[-/.] ?(?P<month>00?)[-/.] ?(?P<day>00?)\.?",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    rf"(?P<day>00?)(?P<open>[-/.]) ?(?P<month>00?)[-/.] ?{_YEAR}",
    rf"{_DAY}[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
    rf"{_NAME}[-/ ]{_DAY},?[-/ ]{_YEAR}",
    rf"(?P<year>0000)[-/ ]{_NAME}[-/ ]{_DAY}",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_SECONDS = r"(?P<second>00)(?:[.,](?P<fraction>0+))?"
_HALF = r" ?(?P<half>[ap])\.? ?m\.?"
_ZONE = r"(?P<zone> ?(?:z|utc|gmt)| ?(?:utc|gmt)?(?P<sign>[-+])(?P<zh>00?)(?::?(?P<zm>00))?)?"
_CLOCKS = (
    rf"(?P<hour>0{{1,4}})[:h](?P<minute>00)(?::{_SECONDS})?(?:{_HALF})?",
    rf"(?P<hour>00?){_HALF}",
)
_CLOCKS_AFTER_A_DATE = (
    rf"(?P<hour>00?)\.(?P<minute>00)(?:\.{_SECONDS})?(?:{_HALF})?",
    rf"(?P<hour>00)(?P<minute>00)(?:{_SECONDS})?",
)


class TimestampFields:
    """A column's fields. A date that is `open` is stored day first, but may be month first."""

    def __init__(self, count: int) -> None:
        self.year, self.month, self.day = np.zeros((3, count), np.int16)
        # Since midnight, less the UTC offset; NaN without a clock time.
        self.clock: Floats = np.full(count, np.nan)
        self.dated, self.open, self.dotted, self.short_year = np.zeros((4, count), bool)
        self.zoned, self.wrong = np.zeros((2, count), bool)


def split_timestamps(cells: Cells) -> TimestampFields:
    fields = TimestampFields(len(cells))
    _fill(fields, _characters(cells), np.arange(len(cells)))
    if fields.wrong.any():  # perhaps only for odd spacing or wide digits
        again = np.flatnonzero(fields.wrong)
        fields.wrong[:] = False
        texts = [plain(cell.translate(_EAST_ASIAN_DATE)) for cell in cells[again]]
        _fill(fields, _characters(np.array(texts, dtype=object)), again)
    return fields


def _characters(cells: Cells) -> NDArray[np.uint8]:
    """A row of bytes per cell, in whole words of 8. What is cut off was too long to be a time."""
    longest = min(max(map(len, cells), default=0), _WIDEST)
    try:
        fixed = cells.astype(f"S{longest // 8 * 8 + 8}")
    except UnicodeEncodeError:
        fixed = np.array([cell.encode(errors="replace") for cell in cells], f"S{_WIDEST + 8}")
    return fixed.view(np.uint8).reshape(len(cells), fixed.itemsize)


def _fill(fields: TimestampFields, characters: NDArray[np.uint8], positions: Positions) -> None:
    import pandas as pd

    zero = np.uint8(ord("0"))
    digits = characters - zero
    digits *= digits < 10
    shapes = characters - digits
    groups = np.zeros(len(shapes), np.intp)
    for word in shapes.view(np.uint64).T:
        if (word != word[:1]).any():
            codes, kinds = pd.factorize(word)
            groups = pd.factorize(groups * len(kinds) + codes)[0]
    order = np.argsort(groups, kind="stable")
    for members in np.split(order, np.cumsum(np.bincount(groups))[:-1]) if order.size else ():
        shape = shapes[members[0]].tobytes().rstrip(b"\0 ").lower().decode("latin-1")
        if shape.encode("latin-1").decode(errors="replace") in MISSING:
            continue
        found = next(filter(None, (each.fullmatch(shape) for each in _spellings())), None)
        if found is None or len(shape) > _WIDEST:
            fields.wrong[positions[members]] = True
        elif len(members) == len(fields.wrong):
            _fill_shape(fields, slice(None), digits, found)
        else:
            _fill_shape(fields, positions[members], digits[members], found)


def _fill_shape(
    fields: TimestampFields, at: Positions | slice, digits: NDArray[np.uint8], found: re.Match[str]
) -> None:
    parts = {key: text for key, text in found.groupdict().items() if text is not None}

    def field(key: str, most_digits: int = 9) -> NDArray[np.int32]:
        value = np.zeros(len(digits), np.int32)
        for place in range(*found.span(key))[:most_digits] if key in parts else ():
            value *= 10
            value += digits[:, place]
        return value

    if "year" in parts:
        year = field("year")
        if len(parts["year"]) == 2:
            year += np.where(year < 69, 2000, 1900)
            fields.short_year[at] = True
        fields.year[at], fields.day[at], fields.dated[at] = year, field("day"), True
        fields.month[at] = _month(parts["name"]) if "name" in parts else field("month")
        fields.open[at], fields.dotted[at] = "open" in parts, parts.get("open") == "."
    if "hour" in parts:
        hour, minute, second = field("hour"), field("minute"), field("second")
        wrong = (minute > 59) | (second > 60) | ((hour > 24) & ("year" in parts))
        if "half" in parts:
            wrong |= hour > (12 if parts["half"] == "a" else 23)
            hour = hour % 12 + 12 * (parts["half"] == "p")
        seconds = hour * 3600 + minute * 60 + second
        if "sign" in parts:
            wrong |= (field("zh") > 14) | (field("zm") > 59)
            seconds -= int(f"{parts['sign']}60") * (field("zh") * 60 + field("zm"))
        places = min(len(parts.get("fraction", "")), 6)
        fields.clock[at] = seconds * SECOND + field("fraction", 6) * 10.0 ** (6 - places)
        fields.zoned[at], fields.wrong[at] = "zone" in parts, wrong


def _month(name: str) -> int:
    """The month that `name` spells or begins; 0 if there is not exactly one."""
    word = name.encode("latin-1").decode(errors="replace").lower()
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 else 0


@functools.cache
def _spellings() -> list[re.Pattern[str]]:
    dated = [
        f"{_WEEKDAY}{date}(?:(?:t|,? | at | - |_){clock}{_ZONE})?"
        for clock in (*_CLOCKS, *_CLOCKS_AFTER_A_DATE)
        for date in _DATES
    ]
    return [re.compile(pattern) for pattern in (*(clock + _ZONE for clock in _CLOCKS), *dated)]
