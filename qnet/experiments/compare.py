"""`compare`: which of several models is best."""

import math
from collections.abc import Mapping
from typing import Any

from qnet.errors import ModelError, SimulationError
from qnet.experiments.calling import experiment
from qnet.experiments.options import read_run, require_total_within_limit
from qnet.experiments.precision import complete
from qnet.experiments.running.plans import Alternative, NetworkPlan, plan_for, require_alternatives
from qnet.experiments.running.series import (
    Metric,
    Series,
    concerning,
    read_metric,
    warn_if_unstable,
)
from qnet.experiments.running.workers import Workers
from qnet.experiments.warmup import with_warmup
from qnet.results.comparison import Comparison
from qnet.results.printing import counted_runs
from qnet.values import flag, shown


@experiment('compare({"old": net, "new": other_net}, until=1000)')
def compare(
    alternatives: Mapping[Any, Alternative],
    *,
    metric: Metric | None = None,
    maximize: bool = False,
    **run: Any,
) -> Comparison:
    """Run `{name: network or model function}` on common random numbers, and compare them.

    `metric` gets each replication's `Result`, or what the model function returned; by default
    it is `W`, or that number. `run` holds the options of `simulate`, with 10 replications
    unless told otherwise.
    """
    if not isinstance(alternatives, Mapping) or len(alternatives) < 2:
        raise ModelError(
            f"compare takes a dict of two or more networks by name, not {shown(alternatives)}; "
            'write {"old": net, "new": other_net}'
        )
    options, measure = read_run(run, replications=10), read_metric(metric)
    require_total_within_limit(len(alternatives), options)
    maximize = flag("maximize", maximize)
    require_alternatives("each alternative must be", alternatives.values(), options)
    labels = {name: f"alternative {shown(name)}" for name in alternatives}
    plans = {}
    for name, alternative in alternatives.items():
        with concerning(labels[name]):
            plans[name] = plan_for(alternative, options)
        plans[name] = warn_if_unstable(plans[name], labels[name])

    with Workers(options) as workers:
        for name, plan in plans.items():
            with concerning(labels[name]):
                plans[name] = with_warmup(plan, workers)
        # One warm-up for all, so that they are observed over the same customers.
        warmup = max(plan.options.warmup for plan in plans.values())
        series = {
            name: Series(
                plan.with_options(warmup=warmup) if isinstance(plan, NetworkPlan) else plan,
                measure,
                labels[name],
            )
            for name, plan in plans.items()
        }
        complete(list(series.values()), options, workers, together=True)

    estimates = {name: each.estimates()[0] for name, each in series.items()}
    if all(map(math.isnan, estimates.values())):
        raise SimulationError(
            "the metric is NaN in every replication of every alternative, so none is best; "
            "was nobody served?"
        )
    count = len(next(iter(estimates.values())).values)
    runs = counted_runs(count, options.antithetic, bool(options.batches))
    if options.auto_warmup:
        runs = f"automatic warm-up {warmup:g}, {runs}"
    return Comparison(estimates, maximize=maximize, seed=options.seed, runs=runs)
