"""The fax centre of examples/fax_centre.py as a SimPy user would write it."""

import random
from collections.abc import Generator, Iterator

import simpy

FAXES_A_MINUTE = (4.37, 6.24, 5.29, 2.97, 2.03, 2.79, 2.36, 1.04)  # hour by hour
NOON, TARGET = 240, 10
AGENTS, SPECIALISTS = (15, 9), (6, 3)


def fax_days(days: int) -> tuple[int, float]:
    """The services completed, and a day's mean share of simple faxes done within ten minutes."""
    rng = random.Random(1)
    services, shares = 0, 0.0
    for _ in range(days):
        simple, special = fax_day(rng)
        services += len(simple) + 2 * len(special)
        shares += sum(time <= TARGET for time in simple) / len(simple)
    return services, shares / days


def fax_day(rng: random.Random) -> tuple[list[float], list[float]]:
    """How long each simple fax took, and each special one."""
    env = simpy.Environment()
    agents = simpy.Resource(env, capacity=AGENTS[0])
    specialists = simpy.Resource(env, capacity=SPECIALISTS[0])
    simple: list[float] = []
    special: list[float] = []

    def serve(staff: simpy.Resource, mean: float) -> Generator[simpy.Event, None, None]:
        with staff.request() as turn:
            yield turn
            while (minutes := rng.gauss(mean, 1)) <= 0:
                pass
            yield env.timeout(minutes)

    def fax() -> Iterator[simpy.Event]:
        arrived = env.now
        yield from serve(agents, 2.5)
        if rng.random() < 0.8:
            simple.append(env.now - arrived)
        else:
            yield from serve(specialists, 4)
            special.append(env.now - arrived)

    def source() -> Iterator[simpy.Event]:
        for hour, rate in enumerate(FAXES_A_MINUTE):
            time = 60 * hour
            while (time := time + rng.expovariate(rate)) < 60 * (hour + 1):
                yield env.timeout(time - env.now)
                env.process(fax())

    def send_home(staff: simpy.Resource, leaving: int) -> Iterator[simpy.Event]:
        # A Resource's capacity is fixed, so those who leave are requested and never released.
        # Going to the front by hand spares every fax the sorting of a PriorityResource.
        yield env.timeout(NOON)
        for _ in range(leaving):
            request = staff.request()
            if not request.triggered:
                staff.queue.insert(0, staff.queue.pop())

    env.process(source())
    env.process(send_home(agents, AGENTS[0] - AGENTS[1]))
    env.process(send_home(specialists, SPECIALISTS[0] - SPECIALISTS[1]))
    env.run()
    return simple, special
