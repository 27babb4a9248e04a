"""Short replications and features, each against a plainer job: `python -m benchmarks everyday`."""

import statistics
import time
import warnings
from collections.abc import Callable
from functools import partial

import qnet
from benchmarks.qnet_models import single_queue_network
from examples.emergency_department import DAY, emergency_department
from examples.production_line import production_line

ROUNDS = 7
Job = Callable[[], float]  # does the work, and gives the number of visits


def visits(build: Callable[[], qnet.Network], **run: object) -> float:
    result = qnet.simulate(build(), seed=1, progress=False, **run)
    if run.get("record"):
        return len(result.records)
    return sum(result[name].served.values.sum() for name in result.stations)


def compared(replications: int, **run: object) -> float:
    """Two alternatives, with a metric whose mean gives a replication's visits."""
    found = qnet.compare(
        {"one": single_queue_network(), "other": single_queue_network()},
        metric=lambda result: result["desk"].served - 1,
        replications=replications,
        seed=1,
        progress=False,
        **run,
    )
    return sum(mean + 1 for mean in found.estimates.values()) * replications


def days(customers: int, replications: int, **run: object) -> Job:
    run |= {"until": customers / 0.8, "drain": True, "replications": replications}
    return partial(visits, single_queue_network, **run)


LONG = partial(visits, single_queue_network, until=2.5e6)
DEPARTMENT = partial(visits, emergency_department)
CASES: dict[str, tuple[Job, Job]] = {
    "M/M/1, 30 customers a replication, against one long run": (days(30, 10_000), LONG),
    "M/M/1, 420 customers a replication, against one long run": (days(420, 3000), LONG),
    "days of the emergency department, against its own long run": (
        partial(DEPARTMENT, until=DAY, replications=2000),
        partial(DEPARTMENT, until=3000 * DAY),
    ),
    "the production line, against M/M/1": (partial(visits, production_line, until=4e5), LONG),
    "record=True, with building records, against no records": (partial(LONG, record=True), LONG),
    "compare against simulate, 30 customers a replication": (
        partial(compared, 5000, until=30 / 0.8, drain=True),
        days(30, 10_000),
    ),
    "compare against simulate, 420 customers a replication": (
        partial(compared, 1500, until=420 / 0.8, drain=True),
        days(420, 3000),
    ),
    "every=30 and period=1440, against neither": (partial(LONG, every=30, period=1440), LONG),
    "every=30 on days of 420 customers, against none": (days(420, 3000, every=30), days(420, 3000)),
    "every=60 on days of the department, against none": (
        partial(DEPARTMENT, until=DAY, replications=2000, every=60),
        partial(DEPARTMENT, until=DAY, replications=2000),
    ),
}


def pace(job: Job) -> float:
    start = time.perf_counter()
    return job() / (time.perf_counter() - start)


def report() -> None:
    print(f"{'visits a second over the whole call':62}{'million':>8}{'ratio':>7}{'range':>13}")
    for name, (job, yardstick) in CASES.items():
        with warnings.catch_warnings(action="ignore"):  # a day may end with patients waiting
            # Taking turns lets a slow spell of the machine hit both alike.
            rounds = [(pace(job), pace(yardstick)) for _ in range(ROUNDS + 1)][1:]
        ratios = [ours / theirs for ours, theirs in rounds]
        rate = statistics.median(ours for ours, _ in rounds) / 1e6
        spread = f"{min(ratios):.0%} to {max(ratios):.0%}"
        print(f"{name:62}{rate:8.2f}{statistics.median(ratios):7.0%}{spread:>13}", flush=True)


if __name__ == "__main__":
    report()
