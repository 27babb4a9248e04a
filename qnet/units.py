"""The units of time, and their spellings."""

from typing import Final

_SPELLINGS = {
    "ms": "ms millisecond milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
    "weeks": "week weeks",
    "months": "month months",
    "years": "year years",
}
UNIT_OF_WORD: Final = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# Those that a clock shows, with their lengths in seconds.
CLOCK_UNITS: Final = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}


def unit_named(word: object) -> str | None:
    """The usual spelling of a unit; None for anything else."""
    return UNIT_OF_WORD.get(word.lower()) if isinstance(word, str) else None
