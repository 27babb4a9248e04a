"""Gives a pandas column the dtype that numpy has for its values, so that one reader serves all."""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

_LARGEST_EXACT = 2**53  # beyond this, a float cannot tell whole numbers apart


def with_numpy_dtype(cells: "pd.Series") -> "pd.Series":
    """The same values as numbers, times, durations or objects. Times keep their zone."""
    import pandas as pd

    dtype = cells.dtype
    if isinstance(dtype, np.dtype | pd.DatetimeTZDtype):
        return cells.astype(float) if dtype == np.float16 else cells
    if isinstance(dtype, pd.CategoricalDtype):
        values = _from_categories(cells)
    elif isinstance(dtype, pd.SparseDtype):
        values = cells.sparse.to_dense().array
    elif isinstance(dtype, pd.ArrowDtype):
        values = _from_arrow(cells)
    else:
        values = _from_nullable(cells)
    kept = object if values.dtype == object else None  # or pandas would choose a dtype again
    return pd.Series(values, index=cells.index, name=cells.name, dtype=kept, copy=False)


def _from_categories(cells: "pd.Series") -> Any:
    import pandas as pd

    categories, codes = (
        with_numpy_dtype(pd.Series(cells.cat.categories)),
        cells.cat.codes.to_numpy(),
    )
    if categories.dtype.kind in "iu" and (codes < 0).any():
        return _from_nullable(
            pd.Series(categories.convert_dtypes().array.take(codes, allow_fill=True))
        )
    values = categories.to_numpy() if isinstance(categories.dtype, np.dtype) else categories.array
    return pd.api.extensions.take(values, codes, allow_fill=True)


def _from_arrow(cells: "pd.Series") -> Any:
    import pandas as pd
    import pyarrow as pa

    kind = cells.dtype.pyarrow_dtype
    if pa.types.is_dictionary(kind):
        return _from_arrow(cells.astype(pd.ArrowDtype(kind.value_type)))
    if pa.types.is_timestamp(kind) or pa.types.is_duration(kind):
        return pa.array(cells.array).to_pandas().array
    if pa.types.is_null(kind):
        return np.full(len(cells), np.nan)
    return _from_nullable(cells)


def _from_nullable(cells: "pd.Series") -> Any:
    kind, missing = cells.dtype.kind, cells.isna().to_numpy()
    if kind in "iub" and not missing.any():
        return cells.to_numpy(cells.dtype.numpy_dtype)
    if kind in "iuf":
        numbers = cells.to_numpy(float, na_value=np.nan)
        if kind == "f" or not (np.abs(numbers) >= _LARGEST_EXACT).any():
            return numbers
    values = np.full(len(cells), None, object)
    values[~missing] = cells[~missing].to_numpy(object)
    return values
