"""Opens a text file, a workbook or a DataFrame as a `Table`."""

import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Final

import networkx as nx

from qnet.data.reading.tables.delimited import read_delimited
from qnet.data.reading.tables.files import File, as_utf8, load
from qnet.data.reading.tables.frames import read_frame
from qnet.data.reading.tables.table import Recogniser, Table
from qnet.data.reading.tables.workbook import read_workbook
from qnet.errors import DataError
from qnet.results.result import Result
from qnet.values import choice, is_series

if TYPE_CHECKING:
    import pandas as pd

# What to write for the keywords of pandas' readers.
FILE_ADVICE: Final = {
    "sep delimiter separator": "the separator is found unaided, so leave it out",
    "header skiprows": "the header is found unaided, so leave it out",
    "usecols nrows names index_col dtype": "read the file with pandas, and pass the DataFrame",
    "sheet_name": "write sheet=",
}


def open_table(
    source: "File | pd.DataFrame",
    recognise: Recogniser,
    *,
    encoding: str | None,
    decimal: str | None,
    sheet: str | None,
) -> Table:
    """Columns are ready to read once `Table.load` has been asked for them."""
    import pandas as pd

    if decimal is not None:
        choice("decimal", decimal, [".", ","], error=DataError)
    if isinstance(source, pd.DataFrame):
        table = read_frame(source)
    elif isinstance(source, pd.Series) or not (
        isinstance(source, str | os.PathLike) or hasattr(source, "read")
    ):
        raise DataError(
            f"give a file's path, an open file or a DataFrame, not {_kind_and_remedy(source)}"
        )
    else:
        name, contents = load(source)
        if isinstance(contents, bytes) and contents.startswith(b"PK\x03\x04"):
            table, sheet = read_workbook(name, contents, recognise, sheet), None
        else:
            text, guessed = as_utf8(name, contents, encoding)
            del contents
            if not re.search(rb"[^\s,;]", text):
                raise DataError(f"{name} is empty")
            table = read_delimited(name, text, recognise, decimal)
            table.encoding_guessed = guessed
    if sheet is not None:
        raise DataError(f"{table.name} is not an xlsx workbook, so leave sheet= out")
    table.drop_summary_rows()
    return table


def _kind_and_remedy(source: object) -> str:
    import pandas as pd

    if isinstance(source, Result):
        return "a Result; simulate with record=True, and pass result.records"
    if isinstance(source, nx.Graph):
        return "a network; its log is qnet.simulate(net, until=480, record=True).records"
    if isinstance(source, pd.Series):
        return "a Series; pass the whole DataFrame, or series.reset_index()"
    if isinstance(source, bytes):
        return "bytes; pass io.BytesIO(contents)"
    kind = "None" if source is None else f"a value of type {type(source).__name__}"
    if isinstance(source, list | tuple) and source and isinstance(source[0], str | os.PathLike):
        return f"{kind}; join several files first, with pandas.concat(map(pandas.read_csv, paths))"
    if hasattr(source, "to_pandas"):
        return f"{kind}; pass its .to_pandas()"
    if isinstance(source, Mapping) or is_series(source):
        return f"{kind}; make it a table with named columns, with pandas.DataFrame(...)"
    return f"{kind}; a path is text, such as 'visits.csv'"
