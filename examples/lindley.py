"""Does qnet give the same waits in an M/G/1 queue as Lindley's recursion, on the same trace?"""

from collections.abc import Sequence

import numpy as np

import qnet


def queue(gaps: qnet.Distribution, services: qnet.Distribution) -> qnet.Network:
    net = qnet.Network()
    net.add_source("in", interarrival=gaps)
    net.add_station("kiosk", service=services)
    net.route("in", "kiosk")
    return net


def lindley(gaps: Sequence[float], services: Sequence[float]) -> list[float]:
    waits = [0.0]
    for service, gap in zip(services[:-1], gaps[1:], strict=True):
        waits.append(max(waits[-1] + service - gap, 0.0))
    return waits


def both_waits(customers: int) -> tuple[list[float], list[float]]:
    rng = np.random.default_rng(1)
    times = rng.exponential(1, customers), rng.gamma(3, 0.8 / 3, customers)
    # Multiples of 2**-20 add without rounding, so the two methods can agree to the last bit.
    gaps, services = (np.round(each * 2**20) / 2**20 for each in times)
    visits = qnet.simulate(queue(qnet.Trace(gaps), qnet.Trace(services)), record=True).records
    return list(visits.started - visits.arrived), lindley(gaps, services)


if __name__ == "__main__":
    simulated, recursed = both_waits(50_000)
    print(f"All {len(simulated):,} waits are equal: {simulated == recursed}")
    net = queue(qnet.Exponential(rate=1), qnet.Erlang(3, mean=0.8))
    result = qnet.simulate(net, until=55_000, warmup=5_000, replications=20, seed=1)
    print(f"Mean wait: {result['kiosk'].WQ} (known: 2.1333)")
