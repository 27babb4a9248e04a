"""What a draw from each family costs, in long blocks and in short ones."""

import functools
import timeit

from scipy import stats

import qnet
from qnet.distributions.coercion import as_duration
from qnet.distributions.streams import Streams

LONG_BLOCK, SHORT_BLOCK = 4096, 128
FAMILIES = {
    "Exponential": qnet.Exponential(mean=1),
    "Uniform": qnet.Uniform(1, 2),
    "Triangular": qnet.Triangular(1, 2, 4),
    "Erlang, 3 phases": qnet.Erlang(3, mean=1),
    "Erlang, 30 phases": qnet.Erlang(30, mean=1),
    "Gamma, sd half the mean": qnet.Gamma(mean=1, sd=0.5),
    "Gamma, sd twice the mean": qnet.Gamma(mean=1, sd=2),
    "Lognormal": qnet.Lognormal(mean=1, sd=1),
    "Normal": qnet.Normal(5, 1),
    "Weibull": qnet.Weibull(1.5, 2),
    "HyperExponential": qnet.HyperExponential([1, 10], [9, 1]),
    "Discrete, 3 values": qnet.Discrete([1, 2, 3]),
    "Empirical": qnet.Empirical(range(1000)),
    "scipy beta": stats.beta(2, 3),
    "scipy poisson": stats.poisson(4),
}


def seconds_per_block(distribution: object, size: int) -> float:
    sampler = Streams(1, 0).sampler(as_duration("service", distribution), "benchmark")
    return min(timeit.repeat(functools.partial(sampler, size), number=50, repeat=5)) / 50


def report() -> None:
    unit = seconds_per_block(FAMILIES["Exponential"], LONG_BLOCK)
    print(f"{'family':26}{'ns a draw':>10}{'/ Exponential':>15}{f'us for {SHORT_BLOCK}':>12}")
    for name, distribution in FAMILIES.items():
        long, short = (seconds_per_block(distribution, n) for n in (LONG_BLOCK, SHORT_BLOCK))
        print(f"{name:26}{1e9 * long / LONG_BLOCK:10.0f}{long / unit:15.1f}{1e6 * short:12.0f}")
