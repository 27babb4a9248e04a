import math

import numpy as np
import pytest
from support import assert_near, one_station, poisson_station

import qnet
from qnet import Exponential, Uniform

RUN = {"until": 20_000, "warmup": 200, "replications": 30, "seed": 1}
UNIT = Exponential(mean=1)


def birth_death(births, deaths):
    weights = np.cumprod([1.0, *np.divide(births, deaths)])
    return weights / weights.sum()


def test_erlang_a():
    n = np.arange(1, 200)
    p = birth_death(3, np.minimum(n, 2) + 0.5 * np.maximum(n - 2, 0))
    queue = p[1:] @ np.maximum(n - 2, 0)
    net = poisson_station(3, service=UNIT, channels=2, patience=Exponential(rate=0.5))
    a = qnet.simulate(net, **RUN)["a"]
    assert_near(a.LQ, queue)
    assert_near(a.reneged, 0.5 * queue * 19_800)


def test_balking_with_the_length_of_the_queue():
    p = birth_death([1, *(1 / n for n in range(1, 30))], 1)
    net = poisson_station(1, service=UNIT, balk=lambda waiting: waiting / (waiting + 1))
    assert_near(qnet.simulate(net, **RUN)["a"].L, p @ np.arange(31))


def test_preemptive_priority():
    net = qnet.Network()
    net.add_station("a", service={1: Uniform(0, 2), 2: 2}, discipline="priority", preempt="resume")
    for kind, rate in {1: 0.3, 2: 0.2}.items():
        net.add_source(kind, rate=rate, priority=kind)
        net.route(kind, "a")
    kinds = qnet.simulate(net, **RUN).by_kind
    assert_near(kinds[1].W, 1 + 0.2 / 0.7)
    assert_near(kinds[2].W, 2 / 0.7 + (0.2 + 0.4) / (0.7 * 0.3))


@pytest.mark.parametrize("service", [1, UNIT, qnet.Lognormal(mean=1, sd=1.5)])
def test_processor_sharing_depends_on_the_mean_alone(service):
    assert_near(qnet.simulate(poisson_station(0.6, service=service, discipline="ps"), **RUN).W, 2.5)


def test_random_order_keeps_the_mean_wait():
    assert_near(qnet.simulate(poisson_station(0.5, service=UNIT, discipline="siro"), **RUN).W, 2)


def test_machine_repair():
    net = one_station(source={"population": 6}, service=Exponential(mean=5), channels=math.inf)
    net.add_station("repair", service=UNIT)
    net.add_edges_from([("a", "repair"), ("repair", "a")])
    p = birth_death(np.arange(6, 0, -1) / 5, 1)
    repair = qnet.simulate(net, **RUN)["repair"]
    assert_near(repair.L, p @ np.arange(7))
    assert_near(repair.util, 1 - p[0])


@pytest.mark.parametrize("buffer", [0, 2])
def test_a_two_station_line_with_blocking(buffer):
    # With the first never starved, the states run from 0 to buffer + 2, the last being blocked.
    p = birth_death([1] * (buffer + 2), 0.8)
    net = one_station(source={"population": 10}, service=UNIT)
    net.add_station("b", service=Exponential(rate=0.8), capacity=buffer, when_full="block")
    net.add_edges_from([("a", "b"), ("b", "a")])
    result = qnet.simulate(net, **RUN)
    assert_near(result["b"].throughput, 0.8 * (1 - p[0]))
    assert_near(result["a"].blocked, p[-1])


def test_the_retrial_queue():
    net = poisson_station(0.5, service=UNIT, capacity=0, retry=Exponential(rate=0.25))
    assert_near(qnet.simulate(net, **RUN).L, 0.5 * (0.5 + 0.25) / (0.25 * 0.5))


def test_batch_arrivals():
    net = one_station(source={"rate": 0.2, "batch": qnet.Discrete([1, 3])}, service=UNIT)
    assert_near(qnet.simulate(net, **RUN).L, 0.4 / 0.6 * (2 + 5) / (2 * 2))


def test_batch_service():
    # Pairs form with Erlang-2 gaps, so they queue as in E2/M/1; half wait a gap for their partner.
    root = (3 - math.sqrt(5)) / 2
    net = poisson_station(1, service=UNIT, batch=qnet.Batch(2))
    assert_near(qnet.simulate(net, **RUN).W, 0.5 + 1 / (1 - root))


def test_failures_on_busy_time_stretch_the_service():
    # A service of 1 with a Poisson(0.25) number of repairs of 2 has mean 1.5 and variance 1.
    breakdown = qnet.Breakdown(up=Exponential(mean=4), repair=2, interrupt="resume", clock="busy")
    net = poisson_station(0.4, service=1, breakdown=breakdown)
    assert_near(qnet.simulate(net, **RUN)["a"].WQ, 0.4 * 3.25 / (2 * 0.4))


def test_a_pool_is_one_queue_for_all_its_stations():
    net = qnet.Network()
    for name in "ab":
        net.add_station(name, service=UNIT, channels=qnet.Pool("staff", 2), target=1)
        net.add_source(name.upper(), rate=0.7, itinerary=[name])
    result, waits = qnet.simulate(net, **RUN), 2 * 0.7**2 / 1.7
    assert_near(result["b"].WQ, waits / 0.6)
    assert_near(result["a"].service_level, 1 - waits * math.exp(-0.6))
    assert_near(result["staff"].util, 0.7)
