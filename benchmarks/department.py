"""The emergency department beside SimPy: first that the two agree, and then their speed."""

import math
import random
from statistics import fmean

import qnet
from benchmarks import simpy_department, speed
from examples.cubicles_and_boarding import DAY, department

DAYS, OUR_RUNS, THEIR_RUNS = 50, 200, 30
CONFIDENCE = 0.995  # for each of eight figures, so over 95% for all together
QUEUES, KINDS = ("triage", "cubicle", "doctor", "treatment"), ("major", "minor")


def our_figures() -> dict[str, qnet.Estimate]:
    result = qnet.simulate(
        department(), until=DAYS * DAY, replications=OUR_RUNS, seed=1, confidence=CONFIDENCE
    )
    return {
        **{f"wait for {name}": result[name].WQ for name in QUEUES},
        **{f"stay of a {kind} patient": result.by_kind[kind].W for kind in KINDS},
        "patients who left": result.completed,
        "share within four hours": result["out"].service_level,
    }


def their_figures() -> dict[str, qnet.Estimate]:
    rng = random.Random(1)
    runs = [their_run(rng) for _ in range(THEIR_RUNS)]
    return {name: qnet.Estimate([run[name] for run in runs], CONFIDENCE) for name in runs[0]}


def their_run(rng: random.Random) -> dict[str, float]:
    waits, stays = simpy_department.simulate(DAYS, rng)
    times = [time for kind in KINDS for time in stays[kind]]
    return {
        **{f"wait for {name}": fmean(waits[name]) for name in QUEUES},
        **{f"stay of a {kind} patient": fmean(stays[kind]) for kind in KINDS},
        "patients who left": len(times),
        "share within four hours": fmean(time <= simpy_department.TARGET for time in times),
    }


def report() -> None:
    ours, theirs = our_figures(), their_figures()
    print(f"{f'{DAYS} days, {CONFIDENCE:.1%} intervals':28}{'qnet':>20}{'SimPy':>20}")
    different = []
    for name, our in ours.items():
        their = theirs[name]
        print(f"{name:28}{our!s:>20}{their!s:>20}")
        if not abs(our - their) <= math.hypot(our.half_width, their.half_width):
            different.append(name)
    if different:
        raise SystemExit(f"qnet and SimPy differ in: {', '.join(different)}")
    print()
    speed.report([speed.DEPARTMENT])


if __name__ == "__main__":
    report()
