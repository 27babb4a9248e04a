"""The department of examples/cubicles_and_boarding.py as a SimPy user would write it."""

import itertools
import math
import random
from collections import defaultdict
from collections.abc import Generator, Iterator

import simpy

HOUR, DAY = 60, 24 * 60
SHIFT_HOURS, DEMAND = (8, 12, 4), (1, 3, 2)
DOCTORS, NURSES, CUBICLES = (2, 4, 3), (3, 5, 4), 20
CLEANING, TARGET = 10, 4 * HOUR
OFF_DUTY, TRIAGE = -1, 0  # priorities, ahead of the patients' own


def log_parameters(mean: float, sd: float) -> tuple[float, float]:
    variance = math.log(1 + (sd / mean) ** 2)
    return math.log(mean) - variance / 2, math.sqrt(variance)


NIGHT_RATE = {"major": 1 / HOUR, "minor": 2 / HOUR}
PRIORITY = {"major": 1, "minor": 2}
EXAMINATION = {"major": log_parameters(30, 15), "minor": log_parameters(15, 8)}
TREATMENT = {"major": log_parameters(30, 15), "minor": log_parameters(12, 6)}
TESTED = {"major": 0.8, "minor": 0.3}
ADMITTED = {"major": 0.6, "minor": 0.05}


def department_days(days: int) -> tuple[int, float]:
    """The visits to stations, and the share of patients who leave within four hours."""
    waits, stays = simulate(days, random.Random(1))
    times = [*stays["major"], *stays["minor"]]
    return sum(map(len, waits.values())), sum(time <= TARGET for time in times) / len(times)


def simulate(
    days: int, rng: random.Random
) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
    """Every wait, by station, and every time in the department, by kind of patient."""
    env = simpy.Environment()
    doctors = simpy.PriorityResource(env, capacity=max(DOCTORS))
    nurses = simpy.PriorityResource(env, capacity=max(NURSES))
    cubicles = simpy.PriorityResource(env, capacity=CUBICLES)
    waits: dict[str, list[float]] = defaultdict(list)
    stays: dict[str, list[float]] = defaultdict(list)

    def visit(
        station: str, staff: simpy.PriorityResource, priority: int, minutes: float
    ) -> Generator[simpy.Event, None, None]:
        arrived = env.now
        with staff.request(priority) as turn:
            yield turn
            waits[station].append(env.now - arrived)
            yield env.timeout(minutes)

    def patient(kind: str) -> Iterator[simpy.Event]:
        entered, priority = env.now, PRIORITY[kind]
        yield from visit("triage", nurses, TRIAGE, rng.triangular(3, 10, 5))
        triaged = env.now
        with cubicles.request(priority) as cubicle:
            yield cubicle
            waits["cubicle"].append(env.now - triaged)
            yield from visit("doctor", doctors, priority, rng.lognormvariate(*EXAMINATION[kind]))
            if rng.random() < TESTED[kind]:
                waits["tests"].append(0)
                yield env.timeout(rng.triangular(20, 90, 40))
            yield from visit("treatment", nurses, priority, rng.lognormvariate(*TREATMENT[kind]))
            if rng.random() < ADMITTED[kind]:
                waits["boarding"].append(0)
                yield env.timeout(rng.expovariate(1 / (2 * HOUR)))
            stays[kind].append(env.now - entered)
            yield env.timeout(CLEANING)

    def source(kind: str) -> Iterator[simpy.Event]:
        end = 0
        for hours, demand in itertools.cycle(zip(SHIFT_HOURS, DEMAND, strict=True)):
            time: float = end
            end += hours * HOUR
            while (time := time + rng.expovariate(demand * NIGHT_RATE[kind])) < end:
                yield env.timeout(time - env.now)
                env.process(patient(kind))

    def off_duty(staff: simpy.PriorityResource, hours: int) -> Iterator[simpy.Event]:
        # A resource's capacity is fixed, so an absence is a request that goes before all others.
        with staff.request(OFF_DUTY):
            yield env.timeout(hours * HOUR)

    def rota(staff: simpy.PriorityResource, levels: tuple[int, ...]) -> Iterator[simpy.Event]:
        for hours, level in itertools.cycle(zip(SHIFT_HOURS, levels, strict=True)):
            for _ in range(max(levels) - level):
                env.process(off_duty(staff, hours))
            yield env.timeout(hours * HOUR)

    for kind in PRIORITY:
        env.process(source(kind))
    env.process(rota(doctors, DOCTORS))
    env.process(rota(nurses, NURSES))
    env.run(until=days * DAY)
    return waits, stays
