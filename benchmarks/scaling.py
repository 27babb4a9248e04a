"""How time and memory grow with the size of the job."""

import random
import time
import tracemalloc
from collections.abc import Callable

import qnet
from benchmarks import qnet_models

OPERATIONS = 100_000


def peak_bytes(until: float) -> int:
    tracemalloc.start()
    qnet_models.single_queue(until)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def cancel_seconds(size: int) -> float:
    """The time to cancel events from anywhere in a calendar of `size`, and replace them."""
    sim, rng = qnet.Simulation(seed=1), random.Random(1)
    events = [sim.schedule(rng.random(), print) for _ in range(size)]
    picks = [(rng.randrange(size), rng.random()) for _ in range(OPERATIONS)]
    start = time.perf_counter()
    for position, delay in picks:
        sim.cancel(events[position])
        events[position] = sim.schedule(delay, print)
    return time.perf_counter() - start


def priority_seconds(size: int) -> float:
    """The time to join and leave a priority queue of `size`."""
    queue, rng = qnet.Simulation(seed=1).queue("jobs", discipline="priority"), random.Random(1)
    for _ in range(size):
        queue.enqueue(None, rng.random())
    priorities = [rng.random() for _ in range(OPERATIONS)]
    start = time.perf_counter()
    for priority in priorities:
        queue.enqueue(None, priority)
        queue.remove()
    return time.perf_counter() - start


def growth(measure: Callable[[int], float], small: int, large: int) -> float:
    return min(measure(large) for _ in range(3)) / min(measure(small) for _ in range(3))


def report() -> None:
    rows = [
        ("peak memory, a run 10 times as long", growth(peak_bytes, 200_000, 2_000_000)),
        ("cancelling, 1,000 times the events", growth(cancel_seconds, 1_000, 1_000_000)),
        ("priority queue, 1,000 times as long", growth(priority_seconds, 1_000, 1_000_000)),
    ]
    print(f"{'growth':52}{'ratio':>8}")
    for name, ratio in rows:
        print(f"{name:52}{ratio:8.2f}")
