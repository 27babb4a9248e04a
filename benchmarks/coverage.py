"""How often each method's 95% interval holds the true mean wait of an M/M/1 queue.

`python -m benchmarks.coverage [trials]`. Trial i uses seed i, so the figures repeat exactly.
"""

import sys
import warnings
from collections.abc import Callable
from typing import Any

import qnet

LOADS = (0.5, 0.9)
# In mean service times. The queue at 0.9 takes about 30 times as long to forget its past.
LENGTHS = {0.5: {"until": 2000, "warmup": 100}, 0.9: {"until": 20_000, "warmup": 2000}}
QUICKER = 0.9
LEAST_COVERAGE = 0.90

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


def coverage(
    method: Callable[[float, int], Trial], load: float, trials: int, workers: int = 1
) -> dict[str, qnet.Estimate]:
    """The shares of trials whose interval held the truth, and that gave a warning."""

    def trial(sim: qnet.Simulation) -> dict[str, bool]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            estimate, truth = method(load, sim.replication)
        return {"held": estimate.ci[0] <= truth <= estimate.ci[1], "warned": bool(caught)}

    return qnet.replicate(trial, trials, workers=workers)


def report(trials: int = 500) -> None:
    print(f"{f'coverage in {trials} trials':28}", *(f"{f'load {x}':>9}  warned" for x in LOADS))
    short = []
    for method in METHODS:
        shares = [coverage(method, load, trials, workers=-1) for load in LOADS]
        cells = (f"{each['held']:9.1%}{each['warned']:8.1%}" for each in shares)
        print(f"{method.__name__.replace('_', ' '):28}", *cells, flush=True)
        short += [method.__name__ for each in shares if each["held"] < LEAST_COVERAGE]
    if short:
        raise SystemExit(f"under {LEAST_COVERAGE:.0%}: {', '.join(short)}")


if __name__ == "__main__":
    report(*map(int, sys.argv[1:]))
