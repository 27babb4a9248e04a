"""The units of time, and their spellings."""

from typing import Final

from qnet.data.reading.cells.timestamps import DAY, HOUR, SECOND
from qnet.errors import DataError
from qnet.values import shown

_SPELLINGS = {
    SECOND / 1000: "ms millisecond milliseconds",
    SECOND: "s sec secs second seconds",
    60 * SECOND: "min mins minute minutes",
    HOUR: "h hr hrs hour hours",
    DAY: "d day days",
}
UNITS: Final = {word: length for length, words in _SPELLINGS.items() for word in words.split()}


def unit_length(label: str, unit: object, also: str = "") -> float:
    """A unit's length in microseconds."""
    if isinstance(unit, str) and unit.lower() in UNITS:
        return UNITS[unit.lower()]
    raise DataError(f"{label} must be {also}'ms', 's', 'min', 'h' or 'd', not {shown(unit)}")
