"""How much quicker two workers are than one: `python -m benchmarks.parallel`."""

import time

import qnet
from benchmarks.qnet_models import single_queue_network

JOBS = {
    "40 long replications": {"until": 2_000_000, "replications": 40},
    "20,000 short replications": {"until": 100, "replications": 20_000},
}


def seconds(workers: int, **run: int) -> float:
    start = time.perf_counter()
    qnet.simulate(single_queue_network(), seed=1, workers=workers, progress=False, **run)
    return time.perf_counter() - start


def report() -> None:
    print(f"starting two workers takes {seconds(2, until=1, replications=4):.1f} s, once")
    print(f"{'seconds':32}{'1 worker':>10}{'2 workers':>11}{'ratio':>8}")
    for name, run in JOBS.items():
        rounds = [(seconds(1, **run), seconds(2, **run)) for _ in range(2)]
        one, two = map(min, zip(*rounds, strict=True))
        print(f"{name:32}{one:10.1f}{two:11.1f}{one / two:8.2f}", flush=True)


if __name__ == "__main__":
    report()
