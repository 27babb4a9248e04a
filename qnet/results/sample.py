"""Stacks the figures of several runs into the plain data that a `Result` keeps and pickles."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, TypedDict

import numpy as np

from qnet.checks import Floats
from qnet.engine.statistics import AccumulatorStats, TallyStats
from qnet.names import Name
from qnet.results.figures import STATION_FIGURES, NetworkFigures, RunFigures

FORMAT = 1
_NOTHING_OBSERVED = TallyStats(math.nan, math.nan, math.nan, math.nan, 0)


class Sample(TypedDict):
    """Built-in types and arrays only, so that it opens in any later release.

    The first axis of every array is the replication.
    """

    format: int
    seed: int
    warmup: float
    confidence: float
    station_names: tuple[Name, ...]
    stations: dict[str, Floats]  # by figure; a column per station
    network: dict[str, Floats]  # by figure
    sojourn: Floats  # this and the next four: a column per statistic
    population: Floats
    sinks: dict[Name, Floats]
    tallies: dict[Hashable, Floats]
    accumulators: dict[Hashable, Floats]
    recordings: list[dict[str, Any]] | None


def stack(
    runs: Sequence[RunFigures],
    *,
    stations: Sequence[Name],
    sinks: Sequence[Name],
    seed: int,
    warmup: float,
    confidence: float,
) -> Sample:
    by_figure = np.moveaxis(np.array([run.stations for run in runs]), 2, 0)
    network = _rows([run.network for run in runs]).T
    tallies = dict.fromkeys(name for run in runs for name in run.tallies)
    accumulators = dict.fromkeys(name for run in runs for name in run.accumulators)
    recordings = [dict(vars(run.recording)) for run in runs if run.recording is not None]
    return Sample(
        format=FORMAT,
        seed=seed,
        warmup=warmup,
        confidence=confidence,
        station_names=tuple(stations),
        stations=dict(zip(STATION_FIGURES, by_figure, strict=True)),
        network=dict(zip(NetworkFigures._fields, network, strict=True)),
        sojourn=_rows([run.sojourn for run in runs]),
        population=_rows([run.population for run in runs]),
        sinks={name: _rows([run.sinks[i] for run in runs]) for i, name in enumerate(sinks)},
        tallies={
            name: _rows([run.tallies.get(name, _NOTHING_OBSERVED) for run in runs])
            for name in tallies
        },
        accumulators={name: _accumulator(name, runs) for name in accumulators},
        recordings=recordings or None,
    )


def _rows(rows: Sequence[Sequence[float]]) -> Floats:
    return np.array(rows, dtype=np.float64)


def _accumulator(name: Hashable, runs: Sequence[RunFigures]) -> Floats:
    # Where a run never touched it, it held its initial value; leaving that run out would bias.
    initials = {run.initials[name] for run in runs if name in run.initials}
    held = initials.pop() if len(initials) == 1 else math.nan
    untouched = AccumulatorStats(held, held, held, 0 * held, held)
    return _rows([run.accumulators.get(name, untouched) for run in runs])
