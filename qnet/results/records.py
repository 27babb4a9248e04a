"""Recorded rows as pandas tables."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from qnet.engine.core.codes import OUTCOMES, SPELLS
from qnet.names import Name

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_A_TIME = 4096


def visits_frame(
    recordings: Sequence[Mapping[str, Any]], stations: Sequence[Name], pools: Sequence[Name]
) -> "pd.DataFrame":
    import pandas as pd

    columns = _joined(recordings, "visits", stations, pools)
    columns["customer"] = columns["customer"].astype(np.int64)
    columns["kind"] = _kinds(recordings, columns["kind"])
    columns["channel"] = _whole_or_missing(columns["channel"])
    columns["outcome"] = _decoded(columns["outcome"], OUTCOMES)
    return pd.DataFrame(columns, copy=False)


def spells_frame(
    recordings: Sequence[Mapping[str, Any]], stations: Sequence[Name], pools: Sequence[Name]
) -> "pd.DataFrame":
    import pandas as pd

    columns = _joined(recordings, "spells", stations, pools)
    columns["channel"] = columns["channel"].astype(np.int64)
    columns["state"] = _decoded(columns["state"], SPELLS)
    columns["customer"] = _whole_or_missing(columns["customer"])
    return pd.DataFrame(columns, copy=False)


def _joined(
    recordings: Sequence[Mapping[str, Any]],
    table: str,
    stations: Sequence[Name],
    pools: Sequence[Name],
) -> dict[str, Any]:
    numbers = [each["replication"] for each in recordings]
    lengths = [len(each[table]["station"]) for each in recordings]
    columns = {"replication": np.repeat(numbers, lengths)}
    columns |= {name: np.empty(sum(lengths)) for name in recordings[0][table]}
    done = 0
    for recording, length in zip(recordings, lengths, strict=True):
        # The engine keeps rows together, so take every column of some rows while they are cached.
        for start in range(0, length, _ROWS_AT_A_TIME):
            end = min(start + _ROWS_AT_A_TIME, length)
            for name, values in recording[table].items():
                columns[name][done + start : done + end] = values[start:end]
        done += length
    columns["station"] = _decoded(columns["station"], [*stations, *pools])
    if "pool" in columns:
        columns["pool"] = _decoded(np.nan_to_num(columns["pool"], nan=len(pools)), [*pools, None])
    return columns


def _kinds(recordings: Sequence[Mapping[str, Any]], codes: NDArray[Any]) -> Any:
    """Each replication numbers its kinds itself."""
    if len(recordings) > 1:
        firsts = np.cumsum([0, *(len(each["kinds"]) for each in recordings[:-1])])
        codes = codes + np.repeat(firsts, [len(each["visits"]["kind"]) for each in recordings])
    return _decoded(codes, [kind for each in recordings for kind in each["kinds"]])


def _whole_or_missing(numbers: NDArray[Any]) -> Any:
    import pandas as pd

    missing = np.isnan(numbers)
    return pd.arrays.IntegerArray(np.where(missing, 0, numbers).astype(np.int64), missing)


def _decoded(codes: NDArray[Any], meanings: Sequence[object]) -> Any:
    """pandas chooses the dtype from the few meanings that occur, and need not look at each row."""
    import pandas as pd

    positions = codes.astype(np.intp)
    occurs = np.bincount(positions, minlength=len(meanings)) > 0
    # fromiter keeps a tuple name as one item, where np.array would unpack it.
    items = np.fromiter(meanings, dtype=object, count=len(meanings))
    if occurs.any():
        items = items[np.where(occurs, np.arange(len(items)), occurs.argmax())]
    typed = pd.Series(items[: len(items) * bool(len(codes))], dtype=object).infer_objects()
    return pd.Series(typed.array.take(positions), dtype=typed.dtype, copy=False)
