"""Reads a network's `unit` and `opens`, which only label.

A graph may hold those names for a purpose of the user's, so a wrong value only gives a warning.
"""

import datetime
import re

from qnet.model.options.attributes import Attributes
from qnet.units import CLOCK_UNITS, unit_named
from qnet.values import shown

_TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?")


def unit(graph: Attributes, label: str, value: object) -> str | None:
    found = unit_named(value)
    if found is None:
        wanted = "'ms', 's', 'min', 'h', 'd', 'weeks', 'months' or 'years'"
        _ignore(graph, label, f"must be a unit of time, {wanted}, not {shown(value)}")
    return found


def opens(graph: Attributes, label: str, value: object) -> str | None:
    text = value.strftime("%H:%M:%S") if isinstance(value, datetime.time) else value
    found = _TIME_OF_DAY.fullmatch(text.strip()) if isinstance(text, str) else None
    if found is None:
        _ignore(graph, label, f"must be a time of day, such as '08:00', not {shown(value)}")
        return None
    if unit_named(graph.data.get("unit")) not in CLOCK_UNITS:
        _ignore(graph, label, "needs a unit= of a day or less, such as unit='min'")
        return None
    hours, minutes, seconds = found.groups("00")
    return f"{hours:0>2}:{minutes}" + f":{seconds}" * (seconds != "00")


def _ignore(graph: Attributes, label: str, cause: str) -> None:
    graph.warn(
        f"{label}= {cause}, so it is ignored. To keep a value of your own, call it 'x_{label}'"
    )
