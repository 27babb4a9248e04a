"""A DataFrame as a `Table`."""

from typing import TYPE_CHECKING

import numpy as np

from qnet.data.dtypes import with_numpy_dtype
from qnet.data.reading.tables.cell_text import cell_text
from qnet.data.reading.tables.table import Cells, Table

if TYPE_CHECKING:
    import pandas as pd


def read_frame(frame: "pd.DataFrame") -> Table:
    # An index of times or of names is data too.
    named = any(frame.index.names) and not set(frame.index.names) & set(frame.columns)
    flat = frame.reset_index() if named else frame
    columns, zoned = [], set()
    for position, (_, given) in enumerate(flat.items()):
        cells = with_numpy_dtype(given)
        if getattr(cells.dtype, "tz", None):
            zoned.add(position)
            cells = cells.dt.tz_convert("UTC").dt.tz_localize(None)
        columns.append(_cells(cells))
    header = [str(label).strip() for label in flat.columns]
    table = Table("the DataFrame", header, columns, frame.index.to_numpy(), zoned=frozenset(zoned))
    table.drop_blank_rows()
    return table


def _cells(cells: "pd.Series") -> Cells:
    if cells.dtype.kind in "fiuM":
        return np.asarray(cells)
    values = cells.astype(object).where(cells.notna(), None)
    return np.fromiter(map(cell_text, values), dtype=object, count=len(values))
