"""How time and memory grow with the size of the job."""

import compileall
import gc
import math
import random
import statistics
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator

import qnet
from benchmarks import qnet_models

OPERATIONS = 100_000


def seconds(work: Callable[[], object]) -> float:
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def growth(measure: Callable[[int], float], small: int, large: int) -> float:
    rounds = [(measure(small), measure(large)) for _ in range(3)]
    before, after = map(statistics.median, zip(*rounds, strict=True))
    return float(after / before)


def peak_bytes(until: int) -> float:
    tracemalloc.start()
    qnet_models.single_queue(until)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def cancel_seconds(size: int) -> float:
    sim, rng = qnet.Simulation(seed=1), random.Random(1)
    events = [sim.schedule(rng.random(), print) for _ in range(size)]
    picks = [(rng.randrange(size), rng.random()) for _ in range(OPERATIONS)]

    def cancel_and_replace() -> None:
        for position, delay in picks:
            sim.cancel(events[position])
            events[position] = sim.schedule(delay, print)

    return seconds(cancel_and_replace)


def crowded_seconds(crowd: int, rate: float, **station: object) -> float:
    """The time for a fixed number of arrivals at a station that holds about `crowd` customers."""
    net = qnet.Network()
    net.add_station("desk", **station)
    net.add_source("crowd", population=crowd, priority=qnet.Uniform(0, 1), itinerary=["desk"])
    net.add_source("in", rate=rate, priority=qnet.Uniform(0, 1), itinerary=["desk"])
    sim = qnet.Simulation(net, seed=1)
    sim.run(until=1e-9)
    return seconds(lambda: sim.run(until=3 * OPERATIONS / rate))


UNIT = qnet.Exponential(mean=1)
CROWDED: dict[str, tuple[Callable[[int], float], int]] = {
    "a priority queue": (
        lambda n: crowded_seconds(n, 1, service=UNIT, discipline="priority"),
        1_000_000,
    ),
    "reneging from a queue": (
        lambda n: crowded_seconds(n, n, service=1, channels=0, patience=UNIT),
        100_000,
    ),
    "a free channel": (lambda n: crowded_seconds(n, n, service=UNIT, channels=2 * n), 10_000),
    "a shared processor": (
        lambda n: crowded_seconds(n, n, service=UNIT, channels=n, discipline="ps"),
        10_000,
    ),
}


def ring_visit_seconds(size: int) -> float:
    sim = qnet.Simulation(qnet_models.ring_network(size), seed=1)
    sim.run(until=50)
    return seconds(lambda: sim.run(until=50 + 1e6 / size))


def ring_overhead_seconds(size: int) -> float:
    """Building, checking, wiring and reading a ring, with next to no run."""
    return seconds(lambda: qnet.simulate(qnet_models.ring_network(size), until=5).to_frame())


def peak_resident_bytes(code: str) -> int:
    """Of a new process, which must exit cleanly."""
    script = (
        f"import qnet, resource; from benchmarks.qnet_models import *; {code}; "
        "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    )
    # A process inherits its parent's peak, so start it from a shell, which is small.
    command = ["sh", "-c", '"$0" -c "$1"; exit $?', sys.executable, script]
    output = subprocess.run(command, check=True, capture_output=True).stdout
    return int(output) * (1 if sys.platform == "darwin" else 1024)


def bytes_per_waiting_customer(count: int) -> float:
    return (peak_resident_bytes(f"crowd({count})") - peak_resident_bytes("crowd(1)")) / count


def import_ratio() -> float:
    # pip does this at install, as it did for numpy and networkx; a checkout may lack it.
    compileall.compile_dir(qnet.__path__[0], quiet=1)

    def start(code: str) -> float:
        return seconds(lambda: subprocess.run([sys.executable, "-c", code], check=True))

    rounds = [(start("import qnet"), start("import numpy, networkx")) for _ in range(15)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    return float(ours / theirs)


def rows() -> Iterator[tuple[str, float, float]]:
    """Each measure, its value, and the most that it should be."""
    run = qnet_models.single_queue
    yield (
        "10 times the run: time",
        growth(lambda t: seconds(lambda: run(t)), 10**6, 10**7),
        math.inf,
    )
    yield "10 times the run: peak memory", growth(peak_bytes, 200_000, 2_000_000), math.inf
    yield "ring of 1,000 against 100: a visit", growth(ring_visit_seconds, 100, 1000), math.inf
    yield "ring of 10,000 against 100: a visit", growth(ring_visit_seconds, 100, 10_000), 4
    overhead = growth(ring_overhead_seconds, 1000, 10_000)
    yield "ring of 10,000 against 1,000: set-up and results", overhead, math.inf
    yield "ring of 10,000, 10 million visits: GB", peak_resident_bytes("ring(10000, 1000)") / 1e9, 1
    yield "5 million waiting: bytes each", bytes_per_waiting_customer(5_000_000), 200
    yield "import, against numpy and networkx", import_ratio(), 1.5
    yield "cancelling among 1,000,000 against 100", growth(cancel_seconds, 100, 10**6), math.inf
    for name, (measure, large) in CROWDED.items():
        yield f"{name} among {large:,} against 100", growth(measure, 100, large), math.inf


def report() -> None:
    print(f"{'growth':52}{'value':>8}{'at most':>9}")
    for name, value, most in rows():
        target = f"{most:9g}{'  missed' * (value > most)}" if most < math.inf else ""
        print(f"{name:52}{value:8.2f}{target}", flush=True)


if __name__ == "__main__":
    report()
