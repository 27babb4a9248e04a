"""What `optimize` finds with its default budget on two workers, and how long it takes.

`python -m benchmarks.optimiser [seeds]`. Each answer is judged by a long run on another seed.
"""

import sys
import time
from collections.abc import Callable

import qnet
from examples import cost_optimisation, fax_hourly_shifts, fax_staffing

JUDGE = {"seed": 10**6, "workers": 2}


def judge_cost(best: qnet.Optimum) -> str:
    net = cost_optimisation.queue(**best.params)
    result = qnet.simulate(net, until=2_000_000, warmup=1000, replications=20, **JUDGE)
    cost = cost_optimisation.cost(result, best.params)
    return f"cost {cost:.3f} ± {10 * result['server'].LQ.half_width:.3f}"


def judge_fax(build: Callable[..., qnet.Network]) -> Callable[[qnet.Optimum], str]:
    def judge(best: qnet.Optimum) -> str:
        result = qnet.simulate(build(**best.params), replications=2000, **fax_staffing.DAY, **JUDGE)
        levels = (result[sink].service_level for sink in ("simple", "special"))
        return f"{best.value}, in time: {' and '.join(map(str, levels))}"

    return judge


PROBLEMS = {
    "least cost of a queue": (cost_optimisation.cheapest, judge_cost),
    "fax centre, fewest people": (
        lambda **run: fax_staffing.best_staff(1, **run),
        judge_fax(fax_staffing.centre),
    ),
    "fax centre, least wages": (
        lambda **run: fax_staffing.best_staff(2, **run),
        judge_fax(fax_staffing.centre),
    ),
    "fax centre, hourly shifts": (
        fax_hourly_shifts.best_shifts,
        judge_fax(fax_hourly_shifts.centre),
    ),
}


def report(seeds: int = 1) -> None:
    print(f"{'optimize':28}{'seed':>5}{'seconds':>9}{'runs':>7}   answer")
    for name, (search, judge) in PROBLEMS.items():
        for seed in range(1, seeds + 1):
            start = time.perf_counter()
            best = search(seed=seed, workers=2)
            seconds, runs = time.perf_counter() - start, best.history["replications"].sum()
            values = " ".join(f"{value:.3g}" for value in best.params.values())
            print(f"{name:28}{seed:5}{seconds:9.1f}{runs:7}   {values}: {judge(best)}", flush=True)


if __name__ == "__main__":
    report(*map(int, sys.argv[1:]))
