"""What runs hand over: tables of plain counts, from which every figure follows."""

from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from qnet.engine.core.codes import BINS, NAMED_IN_A_RUN
from qnet.engine.counting.count_rows import CountTables

Columns: TypeAlias = dict[str, NDArray[Any]]
Tables: TypeAlias = dict[str, Columns]
Names: TypeAlias = tuple[tuple[Hashable, ...], ...]  # for each of NAMED_IN_A_RUN

# These say what a row is of. The other columns are counts, named where the engine writes them.
KEYS = ("run", "member", "kind", "pool", "slot", "bin", "present")
_CELLS_IN_A_PIECE = 250_000


class Counts(TypedDict):
    """The counts of some replications or batches, called runs here and numbered from 0.

    A table's name starts with the sort of its members, such as "station" or "tally". Its rows
    are in the order of the runs, and those with the same keys add up.
    """

    runs: int
    random: bool  # whether any random number was drawn
    names: dict[str, tuple[Any, ...]]
    whole: Tables
    by_slot: Tables
    recordings: list[dict[str, Any]]


class CountCollector:
    """Takes the counts of one run after another."""

    def __init__(self) -> None:
        self.whole, self.by_slot = CountTables(), CountTables()
        self.recordings: list[dict[str, Any]] = []
        self._names: dict[Names, int] = {}
        self._names_of_run: list[int] = []

    def end_run(self, names: Names) -> None:
        self._names_of_run.append(self._names.setdefault(names, len(self._names)))
        self.whole.run = self.by_slot.run = len(self._names_of_run)

    def is_full(self) -> bool:
        """The engine's tables are quickest to reuse while they fit the processor's cache."""
        return self.whole.size() + self.by_slot.size() > _CELLS_IN_A_PIECE

    def take(self, random: bool) -> Counts:
        """The counts since the last call."""
        whole, by_slot = (
            {
                name: _compact(found)
                for name, rows in each.tables.items()
                if (found := rows.columns())
            }
            for each in (self.whole, self.by_slot)
        )
        for columns in whole.values():
            columns.pop("slot", None)
        numberings = [dict(zip(NAMED_IN_A_RUN, names, strict=True)) for names in self._names]
        names = _renumber([whole, by_slot], numberings, np.array(self._names_of_run))
        counts = Counts(
            runs=len(self._names_of_run),
            random=random,
            names=names,
            whole=whole,
            by_slot=by_slot,
            recordings=self.recordings,
        )
        self.whole.clear()
        self.by_slot.clear()
        self.recordings, self._names, self._names_of_run = [], {}, []
        return counts


def joined(pieces: Sequence[Counts], known: dict[str, tuple[Any, ...]] | None = None) -> Counts:
    """The runs of all `pieces`. The `known` names, from other runs, keep their numbers."""
    sizes = [piece["runs"] for piece in pieces]
    whole = _stacked([piece["whole"] for piece in pieces], sizes)
    by_slot = _stacked([piece["by_slot"] for piece in pieces], sizes)
    numberings = [known or pieces[0]["names"], *(piece["names"] for piece in pieces)]
    names = _renumber([whole, by_slot], numberings, np.repeat(np.arange(len(sizes)) + 1, sizes))
    return Counts(
        runs=sum(sizes),
        random=any(piece["random"] for piece in pieces),
        names=names,
        whole=whole,
        by_slot=by_slot,
        recordings=[each for piece in pieces for each in piece["recordings"]],
    )


def _compact(columns: Columns) -> Columns:
    columns.pop("", None)  # the first key of rows that have only a slot
    if "kind_and_bin" in columns:
        columns["kind"], columns["bin"] = np.divmod(columns.pop("kind_and_bin"), BINS)
        columns["count"] = _narrow(columns["count"])
    # Several counts may be one column, and then stay one.
    copies = {
        id(values): _narrow(values) if n in KEYS else values.copy() for n, values in columns.items()
    }
    return {name: copies[id(values)] for name, values in columns.items()}


def _narrow(whole_numbers: NDArray[Any]) -> NDArray[Any]:
    return whole_numbers.astype(np.min_scalar_type(int(whole_numbers.max(initial=0))))


def _stacked(pieces: Sequence[Tables], sizes: Sequence[int]) -> Tables:
    if len(pieces) == 1:
        return {name: dict(columns) for name, columns in pieces[0].items()}
    firsts, stacked = np.cumsum([0, *sizes]), {}
    for name in dict.fromkeys(name for piece in pieces for name in piece):
        parts = [(n, piece[name]) for n, piece in enumerate(pieces) if name in piece]
        keys = {id(values): key for key, values in parts[0][1].items()}
        joins = {n: np.concatenate([each[key] for _, each in parts]) for n, key in keys.items()}
        columns = {key: joins[id(values)] for key, values in parts[0][1].items()}
        offsets = np.repeat([firsts[n] for n, _ in parts], [len(each["run"]) for _, each in parts])
        stacked[name] = {**columns, "run": _narrow(columns["run"] + offsets)}
    return stacked


def _renumber(
    all_tables: Sequence[Tables],
    numberings: Sequence[dict[str, tuple[Any, ...]]],
    numbering_of_run: NDArray[np.intp],
) -> dict[str, tuple[Any, ...]]:
    """Give each name one number for all runs, in order of first use, and return the names."""
    names = {}
    for sort in NAMED_IN_A_RUN:
        lists = [numbering[sort] for numbering in numberings]
        names[sort] = tuple(dict.fromkeys(name for each in lists for name in each))
        if all(each == names[sort][: len(each)] for each in lists):
            continue
        numbers = {name: number for number, name in enumerate(names[sort])}
        translations = np.array([numbers[name] for each in lists for name in each])
        starts = np.cumsum([0, *map(len, lists)])[numbering_of_run]
        key = "kind" if sort == "kind" else "member"
        for name, columns in (item for tables in all_tables for item in tables.items()):
            if key in columns and sort in ("kind", name.partition("_")[0]):
                columns[key] = _narrow(translations[starts[columns["run"]] + columns[key]])
    return names
