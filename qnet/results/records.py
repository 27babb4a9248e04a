"""Recorded rows as pandas tables."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from qnet.engine.core.codes import OUTCOMES, SPELLS
from qnet.names import Name

if TYPE_CHECKING:
    import pandas as pd


def visits_frame(
    recordings: Sequence[Mapping[str, Any]], stations: Sequence[Name]
) -> "pd.DataFrame":
    import pandas as pd

    columns = _joined(recordings, "visits", stations)
    columns["customer"] = columns["customer"].astype(np.int64)
    columns["kind"] = np.concatenate(
        [_decoded(each["visits"]["kind"], each["kinds"]) for each in recordings]
    )
    columns["channel"] = pd.array(columns["channel"], dtype="Int64")
    columns["outcome"] = _decoded(columns["outcome"], OUTCOMES)
    return pd.DataFrame(columns).infer_objects()


def spells_frame(
    recordings: Sequence[Mapping[str, Any]], stations: Sequence[Name]
) -> "pd.DataFrame":
    import pandas as pd

    columns = _joined(recordings, "spells", stations)
    columns["channel"] = columns["channel"].astype(np.int64)
    columns["state"] = _decoded(columns["state"], SPELLS)
    columns["customer"] = pd.array(columns["customer"], dtype="Int64")
    return pd.DataFrame(columns).infer_objects()


def _joined(
    recordings: Sequence[Mapping[str, Any]], table: str, stations: Sequence[Name]
) -> dict[str, Any]:
    numbers = [each["replication"] for each in recordings]
    lengths = [len(each[table]["station"]) for each in recordings]
    columns = {"replication": np.repeat(numbers, lengths)}
    for column in recordings[0][table]:
        columns[column] = np.concatenate([each[table][column] for each in recordings])
    columns["station"] = _decoded(columns["station"], stations)
    return columns


def _decoded(codes: NDArray[Any], meanings: Sequence[object]) -> NDArray[Any]:
    # fromiter keeps a tuple name as one item, where np.array would unpack it.
    return np.fromiter(meanings, dtype=object, count=len(meanings))[codes.astype(np.intp)]
