"""Stacks the counts of several runs into the plain data that a `Result` keeps and pickles."""

import itertools
import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypedDict

import numpy as np

from qnet.engine.counting.stats_tuples import AccumulatorStats, TallyStats
from qnet.engine.customers.kind_counts import LEDGER_COLUMNS
from qnet.model.specs import Model
from qnet.names import Name
from qnet.results.counts import STATION_COUNTS, RunCounts, Totals
from qnet.results.figures import ratio, staff_figures, station_figures
from qnet.values import Floats

FORMAT = 1
# Where these stand among a tally's statistics; an accumulator's mean comes first too.
MEAN, _COUNT = TallyStats._fields.index("mean"), TallyStats._fields.index("count")
_ON_TARGET = len(TallyStats._fields)  # follows those of a sojourn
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
    rows = _rows((run.totals for run in runs), len(Totals._fields))
    totals = dict(zip(Totals._fields, rows.T, strict=True))
    durations = totals["duration"][:, None]
    rows = _blocks([run.stations for run in runs], len(STATION_COUNTS))
    counts = dict(zip(STATION_COUNTS, np.moveaxis(rows, 2, 0), strict=True))
    stations = station_figures(counts, np.broadcast_to(durations, rows.shape[:2]))
    sojourns = _blocks([run.sojourns for run in runs], _ON_TARGET + 1)
    mean, count, on_target = (sojourns[:, 1:, i] for i in (MEAN, _COUNT, _ON_TARGET))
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
        network={**totals, "throughput": ratio(sojourns[:, 0, _COUNT], totals["duration"])},
        stations=stations,
        sinks={"count": count, "W": mean, "service_level": ratio(on_target, count)},
        pools=_pools(model, counts, durations),
        kinds=kinds,
        ledger=ledger,
        sojourns=sojourns[:, :, :_ON_TARGET],
        population=_rows((run.population for run in runs), len(AccumulatorStats._fields)),
        tallies={name: _tally(name, runs) for name in tallies},
        accumulators={name: _accumulator(name, runs) for name in accumulators},
        quantile_levels=quantiles,
        quantiles=np.array([run.quantiles for run in runs], dtype=np.float64),
        recordings=recordings or None,
    )


def _rows(rows: Iterable[Iterable[float]], width: int) -> Floats:
    # Quicker than np.array, which first examines every item.
    return np.fromiter(itertools.chain.from_iterable(rows), np.float64).reshape(-1, width)


def _blocks(runs: Sequence[Sequence[Sequence[float]]], width: int) -> Floats:
    return _rows(itertools.chain.from_iterable(runs), width).reshape(len(runs), len(runs[0]), width)


def _pools(model: Model, counts: dict[str, Floats], durations: Floats) -> dict[str, Floats]:
    if not model.pools:
        return {}
    by_pool: dict[Name, list[int]] = {pool: [] for pool in model.pools}
    for column, station in enumerate(model.stations.values()):
        if station.staff.pool is not None:
            by_pool[station.staff.pool].append(column)
    members = list(by_pool.values())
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
    rows = _rows((row for run in runs for row in run.kind_totals), 3)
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


def _tally(name: Hashable, runs: Sequence[RunCounts]) -> Floats:
    stats = (run.tallies.get(name, _NOTHING_OBSERVED) for run in runs)
    return _rows(stats, len(_NOTHING_OBSERVED))


def _accumulator(name: Hashable, runs: Sequence[RunCounts]) -> Floats:
    # Where a run never touched it, it held its initial value; leaving that run out would bias.
    initials = {run.initials[name] for run in runs if name in run.initials}
    held = initials.pop() if len(initials) == 1 else math.nan
    untouched = AccumulatorStats(held, held, held, 0 * held, held)
    return _rows((run.accumulators.get(name, untouched) for run in runs), len(untouched))
