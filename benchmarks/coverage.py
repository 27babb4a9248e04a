"""How often a 95% interval holds the truth: by each method, and in cases that are hard for it.

`python -m benchmarks.coverage [trials]`. Trial i uses seed i, so the figures repeat exactly.
"""

import functools
import sys
import warnings
from collections.abc import Callable
from typing import Any

import qnet
from benchmarks.exact_day import exact_day

LOADS = (0.5, 0.9)
# In mean service times. The queue at 0.9 takes about 30 times as long to forget its past.
LENGTHS = {0.5: {"until": 2000, "warmup": 100}, 0.9: {"until": 20_000, "warmup": 2000}}
QUICKER = 0.9
LEAST_COVERAGE = 0.90
DAYS = {"until": 480, "drain": True, "replications": 200, "progress": False}
GROUPS = (1, 1, 1, 9)  # equally likely sizes
COVERAGE_OF_DAYS = (0.92, 0.97)
TIMES_AS_MANY_OF_A_CASE = 5  # which are quick

Trial = tuple[qnet.Estimate, float]  # and the truth


def queue(load: float, service: float = 1) -> qnet.Network:
    net = qnet.Network()
    net.add_source("in", rate=load)
    net.add_station("desk", service=qnet.Exponential(mean=service))
    net.route("in", "desk")
    return net


def true_wait(load: float, service: float = 1) -> float:
    return load * service**2 / (1 - load * service)


def wait(result: qnet.Result) -> qnet.Estimate:
    return result["desk"].WQ


def run(load: float, seed: int, **options: Any) -> qnet.Result:
    return qnet.simulate(queue(load), seed=seed, progress=False, **LENGTHS[load] | options)


def plain(load: float, seed: int) -> Trial:
    return wait(run(load, seed, replications=20)), true_wait(load)


def precision(load: float, seed: int) -> Trial:
    return wait(run(load, seed, precision=0.05, metric=wait)), true_wait(load)


def automatic_warmup(load: float, seed: int) -> Trial:
    return wait(run(load, seed, replications=10, warmup="auto")), true_wait(load)


def batch_means(load: float, seed: int) -> Trial:
    return wait(run(load, seed, batches=20, until=10 * LENGTHS[load]["until"])), true_wait(load)


def antithetic(load: float, seed: int) -> Trial:
    return wait(run(load, seed, replications=20, antithetic=True)), true_wait(load)


def control_variate(load: float, seed: int) -> Trial:
    result = run(load, seed, replications=20)
    return wait(result).controlled(by=result["desk"].util, mean=load), true_wait(load)


def paired_difference(load: float, seed: int) -> Trial:
    both = {"now": queue(load), "quicker": queue(load, QUICKER)}
    found = qnet.compare(both, metric=wait, seed=seed, progress=False, **LENGTHS[load])
    return found.difference("now", "quicker"), true_wait(load) - true_wait(load, QUICKER)


METHODS = (
    *(plain, precision, automatic_warmup, batch_means),
    *(antithetic, control_variate, paired_difference),
)


def short_days(seed: int) -> Trial:
    return wait(qnet.simulate(queue(0.05, 16), seed=seed, **DAYS)), exact_day().mean_wait


def groups_of_arrivals(seed: int) -> Trial:
    net = queue(0.05 * len(GROUPS) / sum(GROUPS), 16)
    net.nodes["in"]["batch"] = qnet.Empirical(GROUPS)
    return wait(qnet.simulate(net, seed=seed, **DAYS)), exact_day(GROUPS).mean_wait


def quantile(seed: int) -> Trial:
    result = qnet.simulate(queue(0.05, 16), seed=seed, quantiles=[0.95], **DAYS)
    return result["desk"].wait.quantile(0.95), exact_day().quantile(0.95)


def slot(seed: int) -> Trial:
    result = qnet.simulate(queue(0.05, 16), seed=seed, every=60, **DAYS)
    return wait(result.during(240)), exact_day(start=240, end=300).mean_wait


def lognormal_service(seed: int) -> Trial:
    net = queue(0.5)
    net.nodes["desk"]["service"] = qnet.Lognormal(mean=1, sd=3)
    result = qnet.simulate(net, seed=seed, replications=20, progress=False, **LENGTHS[0.5])
    return wait(result), 0.5 * (1 + 3**2) / (2 * (1 - 0.5))  # Pollaczek and Khinchine


CASES_OF_DAYS = (short_days, groups_of_arrivals, quantile, slot)


def coverage(
    run_trial: Callable[[int], Trial], trials: int, workers: int = 1
) -> dict[str, qnet.Estimate]:
    """The shares of trials whose interval held the truth, and that gave a warning."""

    def trial(sim: qnet.Simulation) -> dict[str, bool]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            estimate, truth = run_trial(sim.replication)
        return {"held": estimate.ci[0] <= truth <= estimate.ci[1], "warned": bool(caught)}

    return qnet.replicate(trial, trials, workers=workers)


def report(trials: int = 300) -> None:
    print(f"{f'coverage in {trials} trials':28}", *(f"{f'load {x}':>9}  warned" for x in LOADS))
    short = []
    for method in METHODS:
        shares = [coverage(functools.partial(method, load), trials, workers=-1) for load in LOADS]
        cells = (f"{each['held']:9.1%}{each['warned']:8.1%}" for each in shares)
        print(f"{method.__name__.replace('_', ' '):28}", *cells, flush=True)
        short += [method.__name__ for each in shares if each["held"] < LEAST_COVERAGE]
    trials *= TIMES_AS_MANY_OF_A_CASE
    print(f"\n{f'coverage in {trials} trials':28}      held  warned")
    for case in (*CASES_OF_DAYS, lognormal_service):
        held, warned = coverage(case, trials, workers=-1).values()
        print(f"{case.__name__.replace('_', ' '):28} {held:9.1%}{warned:8.1%}", flush=True)
        if case in CASES_OF_DAYS and not COVERAGE_OF_DAYS[0] <= held <= COVERAGE_OF_DAYS[1]:
            short.append(case.__name__)
    if short:
        raise SystemExit(f"outside their bounds: {', '.join(short)}")


if __name__ == "__main__":
    report(*map(int, sys.argv[1:]))
