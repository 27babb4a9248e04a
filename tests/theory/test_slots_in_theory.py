"""Figures by slot against models whose course over time is known exactly."""

import math

import numpy as np
import pytest
from markov_chains import Chain
from support import assert_near, one_station, poisson_station

import qnet
from qnet import Exponential, Rates

RATES, EVERY, MEAN_SERVICE = [2, 6, 1, 3], 5, 4
DAY = EVERY * len(RATES)


def infinite_servers():
    rates = Rates({EVERY * slot: rate for slot, rate in enumerate(RATES)}, period=DAY)
    service = Exponential(mean=MEAN_SERVICE)
    return one_station(source={"rate": rates}, service=service, channels=math.inf)


def mean_present(days):
    """In each slot of M(t)/M/∞, whose mean m follows m' = rate - m / MEAN_SERVICE from 0."""
    level, decay, means = 0.0, math.exp(-EVERY / MEAN_SERVICE), []
    for rate in RATES * days:
        limit = rate * MEAN_SERVICE
        means.append(limit + (level - limit) * (1 - decay) * MEAN_SERVICE / EVERY)
        level = limit + (level - limit) * decay
    return np.reshape(means, (days, -1))


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        ({"until": DAY, "drain": True, "replications": 1500}, mean_present(1)[0]),
        ({"until": 2 * DAY, "period": DAY, "replications": 800}, mean_present(2).mean(axis=0)),
        (
            {"until": 1505 * DAY, "warmup": 5 * DAY, "period": DAY, "batches": 30},
            mean_present(6)[-1],
        ),
    ],
    ids=["one day", "two days folded", "batches"],
)
def test_infinitely_many_servers_follow_the_rate_with_a_lag(run, expected):
    result = qnet.simulate(infinite_servers(), every=EVERY, seed=1, **run)
    for slot, rate in enumerate(RATES):
        during = result.during(slot * EVERY)
        for figures in (during, during["a"], during.by_kind["in"], during["a"].by_kind["in"]):
            assert_near(figures.L, expected[slot])
        assert_near(during["a"].lambda_, rate)
        if "replications" not in run or "drain" in run:  # the long stays are not cut off
            assert_near(during.W, MEAN_SERVICE)
            assert_near(during["a"].throughput, rate)


def test_a_queue_that_fills_from_empty_follows_its_markov_chain():
    rate, channels, room, impatience = 3.0, 2, 5, 0.5

    def moves(n):
        yield n + 1, rate * (n < room)
        yield n - 1, min(n, channels) + impatience * max(n - channels, 0)

    def places_to_pass(n):
        """The rate at which a newcomer's wait in each place ends, by a move up or by reneging."""
        return channels + impatience * np.arange(1, n - channels + 2)

    def is_served(n):
        return (n < room) * channels / max(places_to_pass(n), default=channels)

    chain = Chain(0, moves)
    net = poisson_station(
        rate,
        service=Exponential(mean=1),
        channels=channels,
        capacity=room - channels,
        patience=Exponential(rate=impatience),
    )
    run = {"until": 6, "every": 2, "drain": True, "probabilities": True}
    result = qnet.simulate(net, replications=30_000, seed=1, **run)
    for start in (0, 2, 4):
        station = result.during(start)["a"]

        def mean(figure, start=start):
            """Poisson arrivals see the time average."""
            return chain.mean_between(start, start + 2, figure)

        assert_near(station.LQ, mean(lambda n: max(n - channels, 0)))
        assert_near(station.util, mean(lambda n: min(n, channels) / channels))
        assert_near(station.pk, mean(lambda n: n == room))
        assert_near(station.p_wait, mean(lambda n: n >= channels))
        assert_near(station.p_abandon, mean(lambda n: (n < room) - is_served(n)))
        assert_near(station.throughput, rate * mean(is_served))
        total_wait = mean(lambda n: is_served(n) * (1 / places_to_pass(n)).sum())
        assert_near(station.WQ, total_wait / mean(is_served))
        for present in range(room + 1):
            assert_near(station.probability(present), mean(lambda n, k=present: n == k))
