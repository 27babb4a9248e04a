"""Networks for the tests of `solve`, some of them drawn at random."""

import math
import random

import qnet
from qnet import Discrete, Erlang, Exponential, Gamma, HyperExponential, Lognormal, Normal, Uniform


def exp(mean):
    return Exponential(mean=mean)


def line(source, *stations, delay=None):
    """Source "in", then the stations "a", "b" and so on, each given by its parameters."""
    net, before = qnet.Network(), "in"
    net.add_source("in", **source)
    for name, station in zip("abcdef", stations, strict=False):
        net.add_station(name, **station)
        net.route(before, name, delay=delay)
        before = name
    return net


def loop(population, *stations):
    net = line({"population": population}, *stations)
    net.route("abcdef"[len(stations) - 1], "a")
    return net


def merging(sources, **station):
    """Several sources, by name, feeding station "a"."""
    net = qnet.Network()
    net.add_station("a", **station)
    for name, source in sources.items():
        net.add_source(name, **source)
        net.route(name, "a")
    return net


def any_times(rng, mean):
    return rng.choice(
        [
            Uniform(0, 2 * mean),
            Erlang(3, mean=mean),
            Gamma(mean=mean, sd=1.2 * mean),
            Lognormal(mean=mean, sd=0.7 * mean),
            Normal(mean, 0.4 * mean),
            HyperExponential([mean / 2, 2 * mean], [2, 1]),
        ]
    )


def _product_form_station(rng, kinds, mean):
    channels = rng.choice([1, 1, 2, 3])
    discipline = rng.choice(["fifo", "lifo", "siro", "ps", "ample"])
    if discipline in ("fifo", "lifo", "siro"):
        return {"service": exp(mean * channels), "channels": channels, "discipline": discipline}
    service = {kind: any_times(rng, mean * channels * rng.uniform(0.5, 1)) for kind in kinds}
    if discipline == "ps":
        return {"service": service, "channels": channels, "discipline": "ps"}
    return {"service": service, "channels": math.inf}


def _edges(net, rng, name, targets, kinds, total, changing):
    chosen = rng.sample(targets, 2)
    splits = {kind: rng.uniform(0.2, 0.8) for kind in kinds}
    for target, sign in zip(chosen, (1, -1), strict=True):
        net.add_edge(
            name,
            target,
            p={kind: total * (0.5 + sign * (split - 0.5)) for kind, split in splits.items()},
            delay=any_times(rng, 1) if rng.random() < 0.3 else None,
            becomes=rng.choice(kinds) if changing and rng.random() < 0.3 else None,
        )


def random_open(seed):
    """Product form, with kinds, feedback, a router, delays, a sink and an itinerary."""
    rng, net = random.Random(seed), qnet.Network()
    kinds, names = ["x", "y"], list(range(rng.randint(3, 5)))
    # A customer has at most two visits on average, so no load exceeds 0.8.
    for name in names:
        net.add_station(name, **_product_form_station(rng, kinds, rng.uniform(0.5, 0.8)))
        _edges(net, rng, name, [*names, "hub", "out"], kinds, 0.5, changing=True)
    net.add_router("hub")
    net.add_sink("out")
    _edges(net, rng, "hub", names, kinds, 1, changing=True)
    for kind in kinds:
        net.add_source(kind, rate=0.2)
        net.route(kind, rng.sample([*names, "hub"], 2))
    net.add_source("tour", rate=0.1, kind="x", itinerary=[names[0], names[1], names[0]])
    return net


def random_closed(seed):
    rng, net = random.Random(seed), qnet.Network()
    kinds, names = ["x", "y"], list(range(rng.randint(3, 4)))
    changing = rng.random() < 0.3
    for name in names:
        net.add_station(name, **_product_form_station(rng, kinds, rng.uniform(0.5, 1)))
        _edges(net, rng, name, names, kinds, 0.5, changing)
        net.add_edge(name, "hub")
    net.add_router("hub")
    net.route("hub", names)
    for kind in kinds:
        net.add_source(kind, population=rng.randint(2, 5))
        net.route(kind, names[0])
    return net


def _by_kind(rng):
    return {kind: any_times(rng, rng.uniform(0.4, 1)) for kind in "xy"}


LAST_STATIONS = {
    "M/G/1": lambda rng: {"service": _by_kind(rng), "discipline": rng.choice(["lifo", "siro"])},
    "priority": lambda rng: {"service": _by_kind(rng), "discipline": "priority"},
    "resume": lambda rng: {"service": _by_kind(rng), "discipline": "priority", "preempt": "resume"},
    "resample": lambda rng: {
        "service": {"x": exp(0.5), "y": exp(1)},
        "discipline": "priority",
        "preempt": "resample",
    },
    "priority on 3": lambda rng: {"service": exp(2.7), "channels": 3, "discipline": "priority"},
    "resume on 3": lambda rng: {
        "service": exp(2.7),
        "channels": 3,
        "discipline": "priority",
        "preempt": "resume",
    },
    "M/M/c/K": lambda rng: {"service": exp(3), "channels": 2, "capacity": 3, "discipline": "lifo"},
    "M/G/c/c": lambda rng: {"service": _by_kind(rng), "capacity": 0},
    "limited ps": lambda rng: {"service": _by_kind(rng), "capacity": 1, "discipline": "ps"},
    "Erlang-A": lambda rng: {"service": exp(3), "channels": 2, "patience": exp(rng.uniform(1, 5))},
    "all losses": lambda rng: {"service": exp(2), "capacity": 2, "patience": exp(4), "balk": 0.3},
    "balking": lambda rng: {"service": exp(2), "balk": 0.6},
}


def random_line(seed, last):
    """Poisson sources, an M/M/2 station, one of `LAST_STATIONS`, and a plain delay."""
    rng = random.Random(seed)
    sources = {
        "x": {"rate": rng.uniform(0.2, 0.4), "priority": Discrete([0, 2], [1, 2])},
        "y": {"rate": rng.uniform(0.2, 0.4), "priority": rng.choice([1, 2])},
    }
    net = merging(sources, service=exp(1.5), channels=2)
    net.add_station("b", **LAST_STATIONS[last](rng))
    net.add_station("c", service=any_times(rng, 2), channels=math.inf)
    net.route("a", {"b": 0.9})
    net.route("b", {"c": 0.5}, delay=1)
    return net
