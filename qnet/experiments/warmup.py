"""Chooses a warm-up by MSER-5, on pilot runs that share no random numbers with the real ones."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from qnet.errors import SimulationError
from qnet.experiments.occupancy import Occupancy, neighbour_correlation
from qnet.experiments.running.plans import AnyPlan, NetworkPlan
from qnet.experiments.running.workers import Workers
from qnet.results.estimate import t_factor
from qnet.results.sample import Pilot
from qnet.values import Floats

# MSER-5 averages its observations in fives. These are time averages over 1,000 equal steps, so
# the means of five can be read off the run directly.
_SPANS = 1000 // 5
_FEWEST_PILOTS, _MOST_PILOTS = 5, 20
# Of neighbouring spans. It means a run about thirty times as long as the network's memory.
_MOST_CORRELATION = 0.9
_DRIFT_WORTH_A_WARNING = 0.05


def with_warmup(plan: AnyPlan, workers: Workers) -> AnyPlan:
    """`plan` with a number in place of `warmup="auto"`."""
    if isinstance(plan, NetworkPlan) and plan.options.auto_warmup:
        return cast(AnyPlan, _piloted(plan, workers))
    return plan


def _piloted(plan: NetworkPlan, workers: Workers) -> NetworkPlan:
    count = min(max(plan.options.replications, _FEWEST_PILOTS), _MOST_PILOTS)
    trial = plan.on_fresh_seeds("pilot").with_options(
        record=False, antithetic=False, quantiles=(), every=None, probabilities=False
    )
    edges = np.linspace(0, trial.horizon(0), _SPANS + 1)
    [curves] = workers.run([(functools.partial(_all_curves, trial, edges.tolist()), range(count))])
    present, waiting = np.moveaxis(np.array(curves), 2, 0)
    if not present.any():
        raise SimulationError(
            'warmup="auto" watches the number of customers, but none stayed in the pilot runs; '
            "give warmup= as a number"
        )
    # In a closed network the number present never changes, but the number waiting does.
    cut = max(mser(present.mean(axis=0)), mser(waiting.mean(axis=0)))
    warmup, cautions = float(f"{edges[cut]:.12g}"), plan.cautions
    if not (_has_settled(present[:, cut:]) and _has_settled(waiting[:, cut:])):
        cautions += (
            f"the run is too short to find a warm-up: the pilot runs had not settled by time "
            f"{edges[-1]:g}, so the figures may still depend on the start; "
            "make it several times as long",
        )
    pilot = Pilot(
        runs=count, edges=edges, present=present.mean(axis=0), waiting=waiting.mean(axis=0)
    )
    settled = plan.with_options(warmup=warmup, auto_warmup=False)
    return replace(settled, pilot=pilot, cautions=cautions)


def mser(series: Floats) -> int:
    """How many values to drop, half at most, so that the rest has the least standard error."""
    errors = np.array([series[cut:].var() / len(series[cut:]) for cut in range(len(series) // 2)])
    rounding = (1e-9 * float(np.abs(series).max())) ** 2
    return int(np.argmax(errors <= errors.min() + rounding))


def _all_curves(plan: NetworkPlan, edges: Sequence[float], numbers: range) -> list[Floats]:
    return [_curves(plan, edges, number) for number in numbers]


def _curves(plan: NetworkPlan, edges: Sequence[float], number: int) -> Floats:
    """The mean numbers present and waiting in each span of one run."""
    run = plan.start(number)._run
    occupancy = Occupancy(run)
    levels = np.array([occupancy.advance(edge) for edge in edges[1:]])
    if run.calendar.now < edges[-2]:
        error = SimulationError(
            f'warmup="auto" needs runs that last to time {edges[-1]:g}, but a pilot run was '
            "terminated before; give warmup= as a number"
        )
        run.calendar.origin.annotate(error, run.calendar.now)
        raise error
    present, queues = np.hsplit(levels, [1])
    return np.column_stack([present, queues.sum(axis=1)])


def _has_settled(curves: Floats) -> bool:
    """Whether the runs, a row each, forget their past quickly and drift no further."""
    level, third = float(curves.mean()), curves.shape[1] // 3
    if neighbour_correlation(curves - curves.mean(axis=0), level) > _MOST_CORRELATION:
        return False
    drifts = curves[:, -third:].mean(axis=1) - curves[:, :third].mean(axis=1)
    noise = t_factor(0.999, len(drifts) - 1) * drifts.std(ddof=1) / np.sqrt(len(drifts))
    return bool(abs(drifts.mean()) <= noise + _DRIFT_WORTH_A_WARNING * level)
