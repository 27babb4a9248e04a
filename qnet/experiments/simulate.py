"""`simulate`: replications of a network, with confidence intervals."""

from collections.abc import Callable
from typing import Literal

import networkx as nx

from qnet.errors import ModelError
from qnet.experiments.calling import experiment
from qnet.experiments.options import read_options
from qnet.experiments.precision import complete
from qnet.experiments.running.plans import network_plan
from qnet.experiments.running.series import Series, read_metric, warn_if_unstable
from qnet.experiments.running.workers import Workers
from qnet.experiments.warmup import with_warmup
from qnet.model.from_graph import read_model
from qnet.results.result import Result
from qnet.simulation.limits import Limits
from qnet.values import Number, Numbers, Whole


@experiment("simulate(net, until=1000, replications=10)")
def simulate(
    net: nx.DiGraph,
    *,
    until: Number | None = None,
    warmup: Number | Literal["auto"] = 0,
    replications: Whole = 1,
    seed: Whole | None = None,
    drain: bool = False,
    customers: Whole | None = None,
    confidence: float = 0.95,
    record: bool = False,
    limits: Limits | None = None,
    quantiles: Numbers | None = None,
    precision: Number | None = None,
    metric: Callable[[Result], Number] | None = None,
    max_replications: Whole | None = None,
    batches: Whole | None = None,
    antithetic: bool = False,
    workers: Whole = 1,
    progress: bool | None = None,
    average: Literal["customers", "replications"] = "customers",
    every: Number | None = None,
    period: Number | None = None,
    probabilities: bool = False,
) -> Result:
    """Simulate a network.

    A run ends at `until`, or once `customers` have completed, or else when nothing is left to do.
    `drain` closes the sources at `until` and runs on until the network is empty. Statistics
    start at `warmup`, which "auto" chooses from pilot runs. `record` keeps a row per visit, in
    `Result.records`. `quantiles` are the levels, such as 0.95, at which to keep quantiles of
    waits and sojourns. `every` also keeps the figures for each slot of that length, and `period`
    folds the slots onto a repeating day. `probabilities` keeps each station's share of time with
    each number present.

    With `average="customers"`, a ratio such as `WQ` is the total of all replications over their
    total. With "replications", it is the mean of each replication's own ratio.

    `precision` adds replications, up to `max_replications`, until the half-width of
    `metric(result)`, by default `W`, is that share of its mean. `batches` takes the intervals
    from so many spans of one run. `antithetic` runs the replications in mirrored pairs.
    `workers` is the number of processes, or -1 for all; it changes no result.
    """
    if callable(net):
        raise ModelError(
            f"simulate takes a network, not the function {getattr(net, '__name__', '')}; call it "
            "if it builds a network, or use replicate(model, 100) for a function model(sim)"
        )
    model = read_model(net)
    options = read_options(
        until=until,
        warmup=warmup,
        replications=replications,
        seed=seed,
        drain=drain,
        customers=customers,
        confidence=confidence,
        record=record,
        limits=limits,
        quantiles=quantiles,
        precision=precision,
        max_replications=max_replications,
        batches=batches,
        antithetic=antithetic,
        workers=workers,
        progress=progress,
        average=average,
        every=every,
        period=period,
        probabilities=probabilities,
    )
    if precision is None and metric is not None:
        raise ModelError(
            "metric says what precision= applies to, which is not given; add precision=0.05, "
            "say, or leave metric out and read the figure from the result"
        )
    measure = None if precision is None else read_metric(metric)
    plan = network_plan(model, options)
    plan = warn_if_unstable(plan)
    with Workers(options) as pool:
        plan = with_warmup(plan, pool)
        series = Series(plan, measure, keep=True)
        complete([series], options, pool)
    return series.result()
