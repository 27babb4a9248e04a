"""The benchmark models as a SimPy user would write them. Each returns (visits, mean wait)."""

import random
from collections.abc import Iterator

import simpy


def single_queue(until: float) -> tuple[int, float]:
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=1)
    rng = random.Random(1)
    waits: list[float] = []

    def customer() -> Iterator[simpy.Event]:
        arrived = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(rng.expovariate(1.0))

    def source() -> Iterator[simpy.Event]:
        while True:
            yield env.timeout(rng.expovariate(0.8))
            env.process(customer())

    env.process(source())
    env.run(until=until)
    return len(waits), sum(waits) / len(waits)


def ring(size: int, until: float) -> tuple[int, float]:
    env = simpy.Environment()
    servers = [simpy.Resource(env, capacity=1) for _ in range(size)]
    rng = random.Random(1)
    waits: list[float] = []

    def customer(station: int) -> Iterator[simpy.Event]:
        while True:
            arrived = env.now
            with servers[station].request() as turn:
                yield turn
                waits.append(env.now - arrived)
                yield env.timeout(rng.expovariate(1.25))
            way = int(rng.random() * 4)
            if way == 3:
                return
            station = (station + (1, 3, 7)[way]) % size

    def source(station: int) -> Iterator[simpy.Event]:
        while True:
            yield env.timeout(rng.expovariate(0.25))
            env.process(customer(station))

    for station in range(size):
        env.process(source(station))
    env.run(until=until)
    return len(waits), sum(waits) / len(waits)


def bank_days(days: int) -> tuple[int, float]:
    rng = random.Random(1)
    daily = [bank_day(rng) for _ in range(days)]
    return sum(map(len, daily)), sum(sum(waits) / len(waits) for waits in daily) / days


def bank_day(rng: random.Random) -> list[float]:
    env = simpy.Environment()
    clerks = simpy.Resource(env, capacity=3)
    waits: list[float] = []

    def customer() -> Iterator[simpy.Event]:
        arrived = env.now
        with clerks.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(rng.uniform(0, 1 / 15))

    def door() -> Iterator[simpy.Event]:
        while env.now + (gap := rng.expovariate(60)) < 7:
            yield env.timeout(gap)
            env.process(customer())

    env.process(door())
    env.run()
    return waits
