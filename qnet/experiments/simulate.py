"""`simulate`: replications of a network, with confidence intervals."""

import math

import networkx as nx

from qnet.checks import Number, Numbers, Whole, flag, real, whole
from qnet.distributions.streams import settle_seed
from qnet.errors import ModelError, warn
from qnet.model.checking import check
from qnet.model.ending import require_end, require_start
from qnet.model.stability import warn_of_overloads
from qnet.results.estimate import checked_confidence
from qnet.results.result import Result
from qnet.results.sample import stack
from qnet.simulation.limits import Limits, checked_quantiles
from qnet.simulation.simulation import Simulation


def simulate(
    net: nx.DiGraph,
    *,
    until: Number | None = None,
    warmup: Number = 0,
    replications: Whole = 1,
    seed: Whole | None = None,
    drain: bool = False,
    customers: Whole | None = None,
    confidence: float = 0.95,
    record: bool = False,
    limits: Limits | None = None,
    quantiles: Numbers | None = None,
) -> Result:
    """Simulate a network.

    A run ends at `until`, or once `customers` have completed, or else when nothing is left to do.
    `drain` closes the sources at `until` and runs on until the network is empty. Statistics
    start at `warmup`. `record` keeps a row per visit, in `Result.records`. `quantiles` are
    the levels, such as 0.95, at which to keep quantiles of waits and sojourns.
    """
    model = check(net)
    end = math.inf if until is None else real("until", until, minimum=0, infinite=True)
    warmup = real("warmup", warmup, minimum=0)
    if warmup >= end:
        raise ModelError(
            f"warmup ({warmup:g}) must be less than until ({end:g}), or nothing is observed"
        )
    count = whole("replications", replications, minimum=1)
    goal = math.inf if customers is None else whole("customers", customers, minimum=1)
    drain, confidence, seed = (
        flag("drain", drain),
        checked_confidence(confidence),
        settle_seed(seed),
    )
    levels = checked_quantiles(quantiles)
    require_start(model)
    require_end(model, timed=end < math.inf, drain=drain, counted=goal < math.inf)
    model.give_cautions()
    if not drain:
        warn_of_overloads(model)

    runs = []
    for number in range(count):
        sim = Simulation(
            model,
            seed=seed,
            warmup=warmup,
            record=record,
            limits=limits,
            quantiles=levels,
            replication=number,
        )
        sim._run.run_to_end(end, drain, goal)
        runs.append(sim._run.counts())

    if short := sum(run.totals.end_time < warmup for run in runs):
        warn(
            f"{short} of {count} replications ended before the warm-up did, at {warmup:g}, "
            "so they observed nothing"
        )
    sample = stack(
        runs,
        model,
        seed=seed,
        warmup=warmup,
        confidence=confidence,
        quantiles=levels,
    )
    return Result(sample)
