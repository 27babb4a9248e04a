"""Visits a second beside SimPy, with each model's answer checked against theory."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from benchmarks import qnet_models, simpy_models

ROUNDS = 5
Model = Callable[[], tuple[int, float]]


@dataclass(frozen=True)
class Case:
    name: str
    qnet: Model
    simpy: Model
    mean_wait: float
    target: int


CASES = [
    Case(
        "M/M/1, load 0.8",
        partial(qnet_models.single_queue, 5_000_000),
        partial(simpy_models.single_queue, 200_000),
        mean_wait=4.0,
        target=50,
    ),
    Case(
        "ring of 100 stations",
        partial(qnet_models.ring, 100, 50_000),
        partial(simpy_models.ring, 100, 2_000),
        mean_wait=3.2,
        target=30,
    ),
    Case(
        "M/M/1 with a Python hook",
        partial(qnet_models.single_queue_with_hook, 5_000_000),
        partial(simpy_models.single_queue, 200_000),
        mean_wait=4.0,
        target=20,
    ),
]


def visits_a_second(model: Model, mean_wait: float) -> float:
    start = time.perf_counter()
    visits, wait = model()
    seconds = time.perf_counter() - start
    if abs(wait / mean_wait - 1) > 0.12:  # about four standard errors of the shortest run
        raise SystemExit(f"{model} gave a mean wait of {wait:.3f}; theory says {mean_wait}")
    return visits / seconds


def report() -> None:
    print(f"{'million visits a second':28}{'qnet':>8}{'SimPy':>8}{'ratio':>8}{'target':>8}")
    for case in CASES:
        # Taking turns lets a slow spell of the machine hit both alike.
        rounds = [
            [visits_a_second(model, case.mean_wait) for model in (case.qnet, case.simpy)]
            for _ in range(ROUNDS)
        ]
        ours, theirs = (statistics.median(rates) / 1e6 for rates in zip(*rounds, strict=True))
        verdict = "" if ours / theirs >= case.target else "  missed"
        print(f"{case.name:28}{ours:8.2f}{theirs:8.3f}{ours / theirs:8.0f}{case.target:8}{verdict}")
