"""Finds a log's columns by their names."""

import functools
import re
from collections.abc import Mapping, Sequence

from qnet.data.reading.cells.numerals import plain
from qnet.data.reading.cells.units import UNITS
from qnet.data.reading.tables.table import Table, listed
from qnet.errors import DataError
from qnet.names import hint
from qnet.values import shown

TIMES = ("arrival", "start", "end")

# For each role, its usual names in groups. A name in an earlier group wins.
_USUAL = {
    "arrival": (
        "arrival arrive arrived arrives arrivals arr",
        "enabled enable queued enqueued entered entry joined checkin queueentry",
        "created",
    ),
    "start": ("start started starts starting begin begins began begun", "answered called"),
    "end": (
        "end ended ends ending finish finished complete completed completion stop stopped done",
        "departure depart departed left leave exit",
    ),
    "case": (
        "case caseconceptname",
        "customer patient job client visitor caller entity",
        "order ticket call item lot",
        "id",
    ),
    "station": ("station workstation", "activity conceptname", "stage step task operation node"),
    "date": ("date", "day datum"),
    "replication": ("replication",),
}
_GROUP_OF = {
    name: (role, rank)
    for role, groups in _USUAL.items()
    for rank, names in enumerate(groups)
    for name in names.split()
}
_TIME_WORDS = {"time", "timestamp", "datetime", "other", "ts", "at", "utc", "t", *UNITS} - {"day"}
_TIME_FILLERS = {"service", "serv", "svc", "of", "date", *_TIME_WORDS}
_NAME_FILLERS = {"id", "name", "no", "nr", "number", "key"}
_RUN_TOGETHER = re.compile(r"(?:service|serv|time)?(.+?)(?:datetime|timestamp|time|id|name)?")


def words(name: str) -> list[str]:
    """The words of a column's name, whatever its letter case and punctuation."""
    return re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def matching(header: Sequence[str], name: object) -> list[int]:
    """The columns that `name` spells exactly, or else loosely."""
    exact = [at for at, label in enumerate(header) if label == str(name)]
    key = "".join(words(str(name)))
    return exact or [at for at, label in enumerate(header) if key and "".join(words(label)) == key]


def columns_present(table: Table) -> str:
    """What a table has, for a message about what it lacks."""
    names = [shown(label) for label in table.header if label]
    return f"its columns are {listed(names)}" if names else "it has no columns"


def given_columns(**arguments: object) -> dict[str, object]:
    """The arguments that name a column."""
    for argument, name in arguments.items():
        if getattr(name, "ndim", 0) or (isinstance(name, list) and len(name) != 1):
            raise DataError(
                f"{argument}= takes one column's name, not a {type(name).__name__}; "
                f"write {argument}={getattr(name, 'name', None) or 'its name'!r}"
            )
    return {argument: name for argument, name in arguments.items() if name is not None}


def named_column(table: Table, argument: str, name: object) -> int:
    found = matching(table.header, name)
    if len(found) == 1:
        return found[0]
    if found:
        problem, remedy = f"{len(found)} columns", "Give them different names"
    else:
        nearest = hint(name, filter(None, table.header))
        close = isinstance(name, str) and nearest.startswith("did")
        problem, remedy = (
            "no column",
            f"D{nearest[1:]}" if close else f"{argument}= takes one of these names",
        )
    raise DataError(
        f"{table.name} has {problem} {shown(name)} for {argument}=; "
        f"{columns_present(table)}. {remedy}"
    )


def recognised(row: Sequence[str], given: Mapping[str, object]) -> int:
    roles = {meaning[0] for meaning in map(_meaning, row) if meaning}
    return len(roles | {role for role, name in given.items() if matching(row, name)})


def find_columns(table: Table, given: Mapping[str, object]) -> dict[str, int]:
    """Each role's column. A time may have a date of its own, as the role "start date"."""
    columns = {role: named_column(table, role, name) for role, name in given.items()}
    candidates: dict[str, list[tuple[int, int]]] = {}
    for position, label in enumerate(table.header):
        if position not in columns.values() and (meaning := _meaning(label)):
            candidates.setdefault(meaning[0], []).append((meaning[1], position))
    for role in TIMES:
        if role not in columns and role not in candidates and f"{role} date" in candidates:
            candidates[role] = candidates.pop(f"{role} date")
        elif "date" in given:
            candidates.pop(f"{role} date", None)
    for role, ranked in candidates.items():
        best = [position for rank, position in ranked if rank == min(ranked)[0]]
        if role not in columns and len(best) > 1:
            names = listed([repr(table.header[position]) for position in best])
            argument = role.split()[-1]
            raise DataError(f"{table.name}: {names} could each be the {role}; say {argument}=")
        columns.setdefault(role, best[0])
    for role in ("start", "end"):
        if role not in columns:
            usual = ", ".join(map(repr, _USUAL[role][0].split()[:2]))
            raise DataError(
                f"{table.name} has no column for the {role} of service, such as {usual} or "
                f"'{role}_time'; {columns_present(table)}. Name it with {role}="
            )
    return columns


@functools.lru_cache(maxsize=4096)
def _meaning(label: str) -> tuple[str, int] | None:
    """The role that a column's name suggests, and how weakly."""
    parts = words(re.sub(r"[(\[].*?[)\]]", "", label)) if len(label) < 80 else []
    keys = [
        ("".join(word for word in parts if word not in _TIME_FILLERS), True),
        ("".join(word for word in parts if word not in _NAME_FILLERS), False),
        ("".join(word for word in parts if word not in {"service", "visit", "of"}), False),
    ]
    if together := _RUN_TOGETHER.fullmatch("".join(parts)):
        keys.append((together[1], not together[0].endswith(("id", "name"))))
        keys.append((together[1], False))
    for key, is_time in keys:
        role, rank = _GROUP_OF.get(key, ("", 0))
        if role and (role in TIMES) == is_time:
            if is_time and "date" in parts and not _TIME_WORDS & set(parts):
                return f"{role} date", rank
            # "Patient ID" tells customers apart better than "Patient name".
            return role, 2 * rank + (role == "case" and "name" in parts)
    return None
