"""Visits a second beside other simulators, with each model's answer checked."""

import importlib
import statistics
import time
from collections.abc import Sequence
from typing import NamedTuple

ROUNDS = 5


class Run(NamedTuple):
    """A function in this package that returns (visits, an answer), and its arguments."""

    module: str
    function: str
    args: tuple[float, ...]


class Case(NamedTuple):
    name: str
    answer: float
    tolerance: float  # about four standard errors of the shortest run
    ours: Run
    peers: dict[str, tuple[Run, float | None]]  # each with the ratio aimed at


DEPARTMENT = Case(
    "emergency department",
    0.913,
    0.012,
    Run("qnet_models", "department_days", (5000,)),
    {"SimPy": (Run("simpy_department", "department_days", (200,)), 30)},
)
CASES = [
    Case(
        "M/M/1, load 0.8",
        4.0,
        0.6,
        Run("qnet_models", "single_queue", (5e6,)),
        {
            "SimPy": (Run("simpy_models", "single_queue", (1.5e5,)), 90),
            "Cimba": (Run("cimba_models", "single_queue", (5e6,)), 2.5),
            "Ciw": (Run("ciw_models", "single_queue", (1e5,)), None),
        },
    ),
    Case(
        "ring of 100 stations",
        3.2,
        0.6,
        Run("qnet_models", "ring", (100, 5e4)),
        {
            "SimPy": (Run("simpy_models", "ring", (100, 1500)), 55),
            "Ciw": (Run("ciw_models", "ring", (100, 500)), 600),
        },
    ),
    Case(
        "M/M/1 with a Python hook",
        4.0,
        0.6,
        Run("qnet_models", "single_queue_with_hook", (4e6,)),
        {"SimPy": (Run("simpy_models", "single_queue", (1.5e5,)), 35)},
    ),
    Case(
        "1,000 fax-centre days",
        0.9819,
        0.03,
        Run("qnet_models", "fax_days", (1000,)),
        {"SimPy": (Run("simpy_fax", "fax_days", (60,)), 40)},
    ),
    Case(
        "10,000 bank days",
        0.01007,
        0.001,
        Run("qnet_models", "bank_days", (10_000,)),
        {"SimPy": (Run("simpy_models", "bank_days", (300,)), 25)},
    ),
    DEPARTMENT,
]


def installed(run: Run) -> bool:
    try:
        importlib.import_module(f"benchmarks.{run.module}")
    except ModuleNotFoundError:
        return False
    return True


def visits_a_second(run: Run, case: Case) -> float:
    model = getattr(importlib.import_module(f"benchmarks.{run.module}"), run.function)
    start = time.perf_counter()
    visits, answer = model(*run.args)
    seconds = time.perf_counter() - start
    if not abs(answer - case.answer) <= case.tolerance:
        raise SystemExit(f"{run} gave {answer:.4g}, but the right answer is {case.answer}")
    return float(visits / seconds)


def report(cases: Sequence[Case] = CASES) -> None:
    print(f"{'million visits a second':28}{'qnet':>7}  {'peer':14}{'ratio':>7}{'target':>8}")
    for case in cases:
        peers = {name: peer for name, peer in case.peers.items() if installed(peer[0])}
        runs = [case.ours, *(run for run, _ in peers.values())]
        # Taking turns lets a slow spell of the machine hit all alike, and the median leaves out
        # a first round that imports or compiles.
        rounds = [[visits_a_second(run, case) for run in runs] for _ in range(ROUNDS)]
        ours, *theirs = (statistics.median(rates) / 1e6 for rates in zip(*rounds, strict=True))
        for (name, (_, target)), rate in zip(peers.items(), theirs, strict=True):
            verdict = "  missed" if target and ours / rate < target else ""
            figures = f"{ours:7.2f}  {name:6}{rate:8.4f}{ours / rate:7.1f}{target or '':>8}"
            print(f"{case.name:28}{figures}{verdict}", flush=True)
        for name in case.peers.keys() - peers.keys():
            print(f"{case.name:28}{ours:7.2f}  {name} is not installed")


if __name__ == "__main__":
    report()
