"""The error of `solve(net, approximate=True)` against long simulations of seeded networks."""

import math
import random
from collections.abc import Callable

import numpy as np

import qnet

NETWORKS = 20  # of each family
REPLICATIONS = 10
VISITS = 100_000  # in each replication, at each station on average
SMOOTH, BURSTY = (0.0, 0.25, 0.5, 1.0), (1.0, 2.0, 4.0)  # squared coefficients of variation
ANY = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0)


def times(mean: float, variability: float) -> qnet.Distribution | float:
    if variability == 0:
        return mean
    if variability <= 1:
        return qnet.Erlang(round(1 / variability), mean=mean)
    common = (1 + math.sqrt((variability - 1) / (variability + 1))) / 2
    weights = [common, 1 - common]
    return qnet.HyperExponential([mean / 2 / weight for weight in weights], weights)


def network(
    rng: random.Random, routing: np.ndarray, spreads: tuple[float, ...], channels: tuple[int, ...]
) -> qnet.Network:
    """Arrivals at the rate 1 to station 0, and a load from 0.5 to 0.9 at each station."""
    net = qnet.Network()
    net.add_source("in", interarrival=times(1, rng.choice([each for each in spreads if each])))
    net.route("in", 0)
    rates = np.linalg.inv(np.eye(len(routing)) - routing)[0]
    for name, rate in enumerate(rates):
        count = rng.choice(channels)
        service = times(rng.uniform(0.5, 0.9) * count / rate, rng.choice(spreads))
        net.add_station(name, service=service, channels=count)
        net.add_edges_from((name, to, {"p": p}) for to, p in enumerate(routing[name]) if p)
    return net


def single(rng: random.Random, *channels: int) -> qnet.Network:
    return network(rng, np.zeros((1, 1)), ANY, channels)


def line(rng: random.Random, spreads: tuple[float, ...]) -> qnet.Network:
    return network(rng, np.eye(4, k=1), spreads, (1, 1, 2, 4))


def feedback(rng: random.Random) -> qnet.Network:
    routing = 0.4 * np.eye(5, k=1)
    for row in routing:
        row[rng.randrange(5)] += rng.uniform(0.2, 0.5)
    return network(rng, routing, ANY, (1, 1, 2, 4))


def priorities(rng: random.Random) -> qnet.Network:
    net = line(rng, ANY)
    net.nodes["in"].update(interarrival=qnet.Exponential(mean=2), priority=1)
    net.add_source("urgent", rate=0.5)
    net.route("urgent", 0)
    for name in range(4):
        net.nodes[name]["discipline"] = "priority"
    return net


def itinerary(rng: random.Random) -> qnet.Network:
    net = qnet.Network()
    steps = [0, 1, 2, 0, 1]
    net.add_source("in", interarrival=times(1, rng.choice(ANY[1:])), itinerary=steps)
    for name in set(steps):
        net.add_station(
            name, service=times(rng.uniform(0.5, 0.9) / steps.count(name), rng.choice(ANY))
        )
    return net


def after_losses(rng: random.Random) -> qnet.Network:
    net = line(rng, ANY)
    net.nodes["in"]["interarrival"] = qnet.Exponential(mean=1)
    service = qnet.Exponential(mean=rng.uniform(1.4, 2.4))
    net.nodes[0].update(service=service, channels=2, capacity=rng.randint(0, 5))
    return net


FAMILIES: dict[str, Callable[[random.Random], qnet.Network]] = {
    "one station, 1 channel": lambda rng: single(rng, 1),
    "one station, 2 to 20 channels": lambda rng: single(rng, 2, 5, 20),
    "line of 4, variability 0 to 1": lambda rng: line(rng, SMOOTH),
    "line of 4, variability 1 to 4": lambda rng: line(rng, BURSTY),
    "line of 4, variability 0 to 4": lambda rng: line(rng, ANY),
    "5 stations with random feedback": feedback,
    "line of 4 with two priorities": priorities,
    "itinerary that revisits stations": itinerary,
    "line of 4 whose first loses customers": after_losses,
}


def errors(build: Callable[[random.Random], qnet.Network]) -> tuple[list[float], ...]:
    """Relative errors in W (each kind's) and in WQ, and the simulations' own doubt about W."""
    sojourns, waits, doubts = [], [], []
    rng = random.Random(1)
    for seed in range(NETWORKS):
        net = build(rng)
        while (solution := qnet.solve(net, approximate=True)).exact:
            net = build(rng)
        until = VISITS / solution.to_frame().throughput.mean()
        result = qnet.simulate(
            net, until=until, warmup=until / 20, replications=REPLICATIONS, seed=seed
        )
        for kind, figures in result.by_kind.items():
            sojourns.append(abs(solution.by_kind[kind].W / figures.W - 1))
            doubts.append(figures.W.half_width / figures.W)
        for name in result.stations:
            # A station with losses is solved exactly, and a negligible wait's error says nothing.
            if solution[name].pk == 0 and result[name].WQ / result[name].W > 0.1:
                waits.append(abs(solution[name].WQ / result[name].WQ - 1))
    return sojourns, waits, doubts


def report_many_channels() -> None:
    print("| variability of gaps | of service | WQ by `solve` | simulated |")
    print("| --- " * 4 + "|")
    for arrival, service in ((0.25, 1), (1, 0.25), (2, 2)):
        net = qnet.Network()
        net.add_source("in", interarrival=times(1, arrival))
        net.add_station("a", service=times(9_950, service), channels=10_000)
        net.route("in", "a")
        wait = qnet.solve(net, approximate=True)["a"].WQ
        result = qnet.simulate(net, until=3e6, warmup=3e5, replications=REPLICATIONS, seed=1)
        print(f"| {arrival} | {service} | {wait:.0f} | {result['a'].WQ} |", flush=True)


def report_families() -> None:
    print("| networks | W: median | 90% | worst | WQ: median | 90% | worst |")
    print("| --- " * 7 + "|")
    all_doubts = []
    for name, build in FAMILIES.items():
        sojourns, waits, doubts = errors(build)
        figures = np.concatenate([np.quantile(each, [0.5, 0.9, 1]) for each in (sojourns, waits)])
        print(f"| {name} | {' | '.join(f'{figure:.0%}' for figure in figures)} |", flush=True)
        all_doubts += doubts
    print(
        f"\nhalf-width of the simulated W: median {np.median(all_doubts):.1%}, "
        f"worst {max(all_doubts):.1%}"
    )


def report() -> None:
    report_families()
    print()
    report_many_channels()


if __name__ == "__main__":
    report()
