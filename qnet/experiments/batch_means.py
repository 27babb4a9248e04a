"""Batch means: one long run, cut into spans that stand in for replications."""

import math
from typing import NamedTuple

import numpy as np

from qnet.errors import ModelError, SimulationError
from qnet.experiments.occupancy import Occupancy, neighbour_correlation
from qnet.experiments.options import Options
from qnet.results.counts import CountCollector, Counts
from qnet.simulation.replication import Replication
from qnet.simulation.settings import Settings
from qnet.values import Floats

# Twenty batch means are too few to show a correlation, so it is measured on parts of batches.
# Where eighths correlate by 0.4, whole batches do by about 0.05.
_FEWEST_PARTS_OF_A_BATCH = 8
_FEWEST_PARTS = 160
_MOST_CORRELATION = 0.4
_FEWEST_CUSTOMERS = 10


class Batches(NamedTuple):
    counts: Counts
    cautions: list[str]


def run_in_batches(run: Replication, options: Options, end: float) -> Batches:
    count, traffic = options.batches, run.traffic
    parts = max(_FEWEST_PARTS_OF_A_BATCH, math.ceil(_FEWEST_PARTS / count))
    edges = np.linspace(options.warmup, end, count * parts + 1).tolist()
    _require_whole_periods(run.settings, (end - options.warmup) / count)
    traffic.goal = options.customers
    if options.warmup:
        run.loop.run_until(options.warmup)
    occupancy, levels, collector = Occupancy(run), [], CountCollector()
    for batch in range(count):
        if run.calendar.halted or end <= options.warmup:
            raise _ended_early(run, batch, count)
        if batch:
            run.loop.next_batch()
        run.counters.begin_batch()
        last = batch == count - 1
        ends = edges[batch * parts + 1 : (batch + 1) * parts + 1]
        levels.append([occupancy.advance(edge) for edge in ends])
        if last and end < options.until:  # the events that end such a run fall at `end` itself
            run.run_to_end(options.until, False, options.customers)
        if last and run.calendar.now < end:
            raise _ended_early(run, batch, count)
        run.write(collector, is_last=last)
    counts = collector.take(run.is_random)
    totals = counts["whole"]["network"]
    totals["end_time"][:] = end
    return Batches(counts, _doubts(totals["entered"], np.array(levels)))


def _require_whole_periods(settings: Settings, length: float) -> None:
    """A visit counts in the batch in which it ends, so each batch must have seen every slot."""
    period = (settings.every or 0) * settings.slots_per_period
    if 0 < length < period * (1 - 1e-9):
        raise ModelError(
            f"each batch must hold a whole period of {period:g}, but lasts {length:g}; "
            "give fewer batches or a longer run"
        )


def _ended_early(run: Replication, batch: int, count: int) -> SimulationError:
    error = SimulationError(
        f"the run ended after {batch} of its {count} batches; "
        "batches= needs a run that lasts beyond its warm-up, and to until= if that is given"
    )
    run.calendar.origin.annotate(error, run.calendar.now)
    return error


def _doubts(entered: Floats, levels: Floats) -> list[str]:
    """`levels` is indexed by batch, part and signal."""
    start = f"the run is too short for {len(entered)} batches"
    advice = "so the intervals cannot be trusted; make it several times as long"
    # Taking off each part's mean also takes off a daily pattern, if a batch is whole days.
    deviations = (levels - levels.mean(axis=0)).reshape(-1, levels.shape[2]).T
    if max(map(neighbour_correlation, deviations, levels.mean(axis=(0, 1)))) > _MOST_CORRELATION:
        return [f"{start}: each depends on the one before, {advice}"]
    customers = entered.mean()
    if 0 < customers < _FEWEST_CUSTOMERS:
        return [f"{start}: each has only about {customers:.1g} customers, {advice}"]
    return []
