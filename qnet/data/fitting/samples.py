"""Reads what a user gives to `fit` as numbers."""

import datetime
import itertools
import os
from collections.abc import Mapping, Set, Sized
from typing import Any

import numpy as np

from qnet.data.dtypes import with_numpy_dtype
from qnet.distributions.base import Distribution
from qnet.errors import DataError, ModelError
from qnet.results.result import Result
from qnet.values import Floats, floats, is_series, shown

_MOST_VALUES = 100_000_000
_MOST_GENERATED = 10_000_000  # an endless generator must be stopped before memory runs out


def read_sample(sample: Any) -> tuple[Floats, list[str]]:
    """The values that are not missing, and a warning if some are."""
    import pandas as pd

    if not is_series(sample) or getattr(sample, "ndim", 1) != 1 or isinstance(sample, Result):
        raise DataError(
            f"sample must be a flat list or array of numbers, not {_kind_and_remedy(sample)}"
        )
    given = with_numpy_dtype(pd.Series(_within_limit(sample)))
    missing = given.isna().to_numpy()
    if missing.all():
        raise DataError("sample has no values to fit")
    first = given.iloc[missing.argmin()]
    if isinstance(first, datetime.timedelta):
        raise DataError("sample holds durations; make them numbers, as by .dt.total_seconds() / 60")
    if isinstance(first, datetime.date | datetime.time):
        raise DataError(
            "sample holds dates or times; fit the minutes between them, "
            "such as (end - start).dt.total_seconds() / 60"
        )
    try:
        values = floats("sample", given.mask(missing, 0))[~missing]
    except ModelError as error:
        remedy = "; turn text into numbers with pandas.to_numeric(sample, errors='coerce')"
        has_text = any(isinstance(value, str) for value in given)
        raise DataError(f"{error}{remedy * has_text}") from None
    if np.isinf(values).any():
        at = np.flatnonzero(~missing)[np.isinf(values).argmax()]
        raise DataError(f"sample[{at}] is infinite, which no family can explain; leave it out")
    left_out = f"{missing.sum():,} of the {len(given):,} values are missing, and were left out"
    return values, [left_out] if missing.any() else []


def _within_limit(sample: Any) -> Any:
    if isinstance(sample, Sized) and not isinstance(sample, range):
        most, values = _MOST_VALUES, sample
    else:
        most, values = _MOST_GENERATED, list(itertools.islice(sample, _MOST_GENERATED + 1))
    if len(values) > most:
        raise DataError(f"sample has over {most:,} values, which is the limit; fit a random part")
    return values if hasattr(values, "dtype") else list(values)  # type: ignore[call-overload]


def _kind_and_remedy(sample: Any) -> str:
    if hasattr(sample, "columns"):
        return "a table; pass one column, such as log['end'] - log['start']"
    if isinstance(sample, np.ndarray) and sample.ndim > 1:
        return f"an array of shape {sample.shape}; pass one column, or sample.ravel()"
    if isinstance(sample, str | os.PathLike):
        return f"{shown(sample)}; read a file first, as by qnet.read_log(path), and pass one column"
    if isinstance(sample, Result):
        return "a Result; simulate with record=True, and pass a column of result.records"
    if isinstance(sample, Distribution):
        return "a distribution; pass the observed values"
    if isinstance(sample, Mapping | Set):
        return f"a {type(sample).__name__}; list every observed value, as often as it occurred"
    return f"a value of type {type(sample).__name__}; write one such as [4.2, 3.1, 5.6]"
