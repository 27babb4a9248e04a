"""Stacks the counts of several runs into the plain data that a `Result` keeps and pickles."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, TypedDict

import numpy as np

from qnet.checks import Floats
from qnet.engine.ledger import LEDGER_COLUMNS
from qnet.engine.statistics import AccumulatorStats, TallyStats
from qnet.model.specs import Model
from qnet.names import Name
from qnet.results.figures import STATION_COUNTS, RunCounts, Totals
from qnet.results.measures import ratio, staff_figures, station_figures

FORMAT = 1
_NOTHING_OBSERVED = TallyStats(math.nan, math.nan, math.nan, math.nan, 0)


class Pilot(TypedDict):
    """What a warm-up was chosen from: means over the pilot runs, in equal spans of time."""

    runs: int
    edges: Floats
    present: Floats
    waiting: Floats


class Sample(TypedDict):
    """Built-in types and arrays only, so that it opens in any later release.

    The first axis of every array but the ledger's is the replication, or the batch.
    """

    format: int
    seed: int
    warmup: float
    confidence: float
    antithetic: bool
    batched: bool
    pilot: Pilot | None
    station_names: tuple[Name, ...]
    sink_names: tuple[Name, ...]
    pool_names: tuple[Name, ...]
    kind_names: tuple[Name | None, ...]
    network: dict[str, Floats]  # by figure
    stations: dict[str, Floats]  # this and the next three: by figure, a column per name
    sinks: dict[str, Floats]
    pools: dict[str, Floats]
    kinds: dict[str, Floats]
    ledger: dict[str, Floats]  # by column; rows add up to a replication's station's kind's counts
    sojourns: Floats  # [replication, the network and then each sink, statistic]
    population: Floats  # this and the next two: a column per statistic
    tallies: dict[Hashable, Floats]
    accumulators: dict[Hashable, Floats]
    quantile_levels: tuple[float, ...]
    quantiles: Floats  # [replication, as in `sojourns` and then each station, level]
    recordings: list[dict[str, Any]] | None


def stack(
    runs: Sequence[RunCounts],
    model: Model,
    *,
    seed: int,
    warmup: float,
    confidence: float,
    quantiles: tuple[float, ...] = (),
    antithetic: bool = False,
    batched: bool = False,
    pilot: Pilot | None = None,
) -> Sample:
    totals = dict(zip(Totals._fields, _rows([run.totals for run in runs]).T, strict=True))
    durations = totals["duration"][:, None]
    rows = _rows([run.stations for run in runs]).reshape(len(runs), -1, len(STATION_COUNTS))
    counts = dict(zip(STATION_COUNTS, np.moveaxis(rows, 2, 0), strict=True))
    stations = station_figures(counts, np.broadcast_to(durations, rows.shape[:2]))
    sojourns = _rows([run.sojourns for run in runs])
    mean, count, on_target = sojourns[:, 1:, 0], sojourns[:, 1:, 4], sojourns[:, 1:, 5]
    kind_names = tuple(dict.fromkeys(kind for run in runs for kind in run.kinds))
    kinds, ledger = _by_kind(runs, kind_names, durations)
    tallies = dict.fromkeys(name for run in runs for name in run.tallies)
    accumulators = dict.fromkeys(name for run in runs for name in run.accumulators)
    recordings = [
        {"replication": run.replication, "kinds": run.kinds, **run.recording}
        for run in runs
        if run.recording is not None
    ]
    return Sample(
        format=FORMAT,
        seed=seed,
        warmup=warmup,
        confidence=confidence,
        antithetic=antithetic,
        batched=batched,
        pilot=pilot,
        station_names=tuple(model.stations),
        sink_names=tuple(model.sinks),
        pool_names=tuple(model.pools),
        kind_names=kind_names,
        network={**totals, "throughput": ratio(sojourns[:, 0, 4], totals["duration"])},
        stations=stations,
        sinks={"count": count, "W": mean, "service_level": ratio(on_target, count)},
        pools=_pools(model, counts, durations),
        kinds=kinds,
        ledger=ledger,
        sojourns=sojourns[:, :, :5],
        population=_rows([run.population for run in runs]),
        tallies={
            name: _rows([run.tallies.get(name, _NOTHING_OBSERVED) for run in runs])
            for name in tallies
        },
        accumulators={name: _accumulator(name, runs) for name in accumulators},
        quantile_levels=quantiles,
        quantiles=_rows([run.quantiles for run in runs]),
        recordings=recordings or None,
    )


def _rows(rows: Sequence[Any]) -> Floats:
    return np.array(rows, dtype=np.float64)


def _pools(model: Model, counts: dict[str, Floats], durations: Floats) -> dict[str, Floats]:
    if not model.pools:
        return {}
    pool_of = [station.staff.pool for station in model.stations.values()]
    members = [[i for i, each in enumerate(pool_of) if each == pool] for pool in model.pools]
    # Every member reports the pool's schedule, but only its own work.
    shared = {name: values[:, [first for first, *_ in members]] for name, values in counts.items()}
    shared["busy_area"] = np.array([counts["busy_area"][:, each].sum(axis=1) for each in members]).T
    return staff_figures(shared, durations)


def _by_kind(
    runs: Sequence[RunCounts], names: Sequence[Name | None], durations: Floats
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    position = {name: index for index, name in enumerate(names)}
    # Each run numbers its kinds itself; `columns` translates them all, run after run.
    columns = np.array([position[kind] for run in runs for kind in run.kinds], dtype=np.intp)
    kind_counts = [len(run.kinds) for run in runs]
    totals = np.zeros((len(runs), len(names), 3))
    rows = _rows([row for run in runs for row in run.kind_totals]).reshape(-1, 3)
    totals[np.repeat(np.arange(len(runs)), kind_counts), columns] = rows
    area, completed, sojourn = np.moveaxis(totals, 2, 0)
    kinds = {
        "W": ratio(sojourn, completed),
        "L": ratio(area, durations),
        "throughput": ratio(completed, durations),
    }

    rows = np.concatenate([run.ledger for run in runs])
    run_of = np.repeat(np.arange(len(runs)), [len(run.ledger) for run in runs])
    first_column = np.cumsum([0, *kind_counts])
    rows[:, 0] = columns[first_column[run_of] + rows[:, 0].astype(np.intp)]
    ledger = dict(zip((*LEDGER_COLUMNS, "station"), rows.T, strict=True))
    return kinds, {**ledger, "run": run_of.astype(np.float64)}


def _accumulator(name: Hashable, runs: Sequence[RunCounts]) -> Floats:
    # Where a run never touched it, it held its initial value; leaving that run out would bias.
    initials = {run.initials[name] for run in runs if name in run.initials}
    held = initials.pop() if len(initials) == 1 else math.nan
    untouched = AccumulatorStats(held, held, held, 0 * held, held)
    return _rows([run.accumulators.get(name, untouched) for run in runs])
