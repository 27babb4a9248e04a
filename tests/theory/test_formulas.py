import math

import numpy as np
import pytest
from support import assert_near, one_station, poisson_station

import qnet
from qnet import Erlang, Exponential, HyperExponential, Lognormal, Uniform

RUN = {"until": 20_000, "warmup": 200, "replications": 30, "seed": 1}


def test_mm1():
    a = qnet.simulate(poisson_station(0.8, service=Exponential(mean=1)), **RUN)["a"]
    for figure, truth in {"LQ": 3.2, "WQ": 4, "WQQ": 5, "L": 4, "W": 5, "util": 0.8}.items():
        assert_near(getattr(a, figure), truth)


@pytest.mark.parametrize(("channels", "room"), [(3, 0), (2, 4), (4, 400)])
def test_mmck_with_erlang_b_and_c_as_its_ends(channels, room):
    weights = np.cumprod([1.0] + [3 / min(n, channels) for n in range(1, channels + room + 1)])
    p = weights / weights.sum()
    queue = p @ np.maximum(np.arange(len(p)) - channels, 0)
    net = poisson_station(3, service=Exponential(mean=1), channels=channels, capacity=room)
    a = qnet.simulate(net, **RUN)["a"]
    assert_near(a.LQ, queue)
    assert_near(a.WQ, queue / (3 * (1 - p[-1])))
    assert_near(a.util, 3 * (1 - p[-1]) / channels)
    assert_near(a.pk, round(p[-1], 12))


@pytest.mark.parametrize(
    ("rate", "service", "wait"),
    [
        (1, Erlang(3, mean=0.8), 2.1333),
        (1 / 1.6, Uniform(0.27, 2.29), 3.0913),
        (0.5, 1, 0.5),
        (0.5, Lognormal(mean=1, sd=1), 1),
        (0.5, HyperExponential([0.5, 3], [0.8, 0.2]), 2),
    ],
)
def test_pollaczek_khinchine(rate, service, wait):
    assert_near(qnet.simulate(poisson_station(rate, service=service), **RUN)["a"].WQ, wait)


def test_infinite_servers_hold_a_poisson_number():
    result = qnet.simulate(poisson_station(2, service=Uniform(0, 5), channels=math.inf), **RUN)
    assert_near(result.L, 5)
    assert_near(result.population.variance, 5)


def test_cobhams_priority_waits():
    def tally(sim, station, customer):
        sim.tally(customer.priority).add(customer.wait)

    source = {"rate": 0.7, "priority": qnet.Discrete([1, 2, 3], [2, 3, 2])}
    station = {"service": Exponential(mean=1), "discipline": "priority", "service_starting": tally}
    waits = qnet.simulate(one_station(source=source, **station), **RUN).tallies
    for priority, (above, through) in {1: (0, 0.2), 2: (0.2, 0.5), 3: (0.5, 0.7)}.items():
        assert_near(waits[priority].mean, 0.7 / ((1 - above) * (1 - through)))


@pytest.mark.parametrize(("discipline", "variance"), [("fifo", 4), ("lifo", 8)])
def test_lifo_has_the_same_mean_and_a_larger_variance(discipline, variance):
    # The wait's second moment is 4 under FIFO, and 1 / (1 - load) times that under LIFO.
    net = poisson_station(0.5, service=Exponential(mean=1), discipline=discipline)
    result = qnet.simulate(net, **{**RUN, "until": 200_000})
    assert_near(result.W, 2)
    assert_near(result.sojourn.variance, variance)


def test_a_jackson_network():
    net = poisson_station(0.3, service=Exponential(mean=1))
    net.add_station("b", service=Exponential(mean=1.5))
    net.route("a", {"a": 0.2, "b": 0.6})
    net.route("b", {"a": 0.5})
    result = qnet.simulate(net, **RUN)  # flows: 0.6 through a, 0.36 through b
    assert_near(result["a"].L, 0.6 / 0.4)
    assert_near(result["b"].L, 0.54 / 0.46)
    assert_near(result["b"].throughput, 0.36)
    assert_near(result.W, (0.6 / 0.4 + 0.54 / 0.46) / 0.3)


def test_availability_is_the_share_of_up_time():
    breakdown = qnet.Breakdown(up=Exponential(mean=9), repair=Uniform(0, 2))
    net = poisson_station(0.1, service=1, channels=2, breakdown=breakdown)
    assert_near(qnet.simulate(net, **RUN)["a"].availability, 0.9)


def test_95_percent_intervals_cover_the_truth_95_percent_of_the_time():
    net, trials = poisson_station(0.5, service=Exponential(mean=1)), 600
    covered = 0
    for seed in range(trials):
        low, high = qnet.simulate(net, until=2000, warmup=50, replications=5, seed=seed).W.ci
        covered += low <= 2 <= high
    assert abs(covered / trials - 0.95) < 4 * math.sqrt(0.95 * 0.05 / trials)
