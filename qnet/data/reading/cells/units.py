"""The length of each unit of time that a file may use."""

from typing import Final

from qnet.data.reading.cells.timestamps import SECOND
from qnet.errors import DataError
from qnet.units import CLOCK_UNITS, UNIT_OF_WORD
from qnet.values import shown

UNITS: Final = {
    word: CLOCK_UNITS[unit] * SECOND for word, unit in UNIT_OF_WORD.items() if unit in CLOCK_UNITS
}


def unit_length(label: str, unit: object, also: str = "") -> float:
    """A unit's length in microseconds."""
    if isinstance(unit, str) and unit.lower() in UNITS:
        return UNITS[unit.lower()]
    raise DataError(f"{label} must be {also}'ms', 's', 'min', 'h' or 'd', not {shown(unit)}")
