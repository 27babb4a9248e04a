"""Cuts a stacked sample into a `Result` for each replication or batch, without copying."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from qnet.results.result import Result
from qnet.results.sample import Sample
from qnet.values import Floats

Key = TypeVar("Key")


def each_result(sample: Sample) -> Iterator[Result]:
    count, ledger = len(sample["sojourns"]), sample["ledger"]
    bounds = ledger["run"].searchsorted(np.arange(count + 1)).tolist()
    ledger = {**ledger, "run": np.zeros_like(ledger["run"])}
    for run in range(count):
        row, own = slice(run, run + 1), sample.copy()
        own["antithetic"] = own["batched"] = False
        own["network"] = _rows(sample["network"], row)
        own["stations"] = _rows(sample["stations"], row)
        own["sinks"] = _rows(sample["sinks"], row)
        own["pools"] = _rows(sample["pools"], row)
        own["kinds"] = _rows(sample["kinds"], row)
        own["tallies"] = _rows(sample["tallies"], row)
        own["accumulators"] = _rows(sample["accumulators"], row)
        own["ledger"] = _rows(ledger, slice(bounds[run], bounds[run + 1]))
        own["sojourns"] = sample["sojourns"][row]
        own["population"] = sample["population"][row]
        own["quantiles"] = sample["quantiles"][row]
        if (recordings := sample["recordings"]) is not None:
            batched = sample["batched"]
            own["recordings"] = [_batch(recordings[0], sample, run)] if batched else recordings[row]
        yield Result(own)


def _rows(columns: Mapping[Key, Floats], rows: Any) -> dict[Key, Floats]:
    return {name: values[rows] for name, values in columns.items()}


def _batch(recording: dict[str, Any], sample: Sample, batch: int) -> dict[str, Any]:
    """The visits and spells that began in one batch."""
    end = sample["network"]["end_time"][-1]
    edges = np.linspace(sample["warmup"], end, len(sample["sojourns"]) + 1)
    own = dict(recording)
    for table, column in (("visits", "arrived"), ("spells", "start")):
        times = recording[table][column]
        own[table] = _rows(recording[table], (edges[batch] <= times) & (times < edges[batch + 1]))
    return own
