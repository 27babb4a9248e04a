import math

import pytest
from support import one_station, poisson_station

import qnet
from qnet import Breakdown, Exponential, Normal
from qnet.model.from_graph import read_model
from qnet.model.stability import overloads


def loads(net):
    return pytest.approx(overloads(read_model(net)), rel=1e-4)


def then(net, **station):
    net.add_station("b", **station)
    net.route("a", "b")
    return net


def test_an_overloaded_station_warns_with_its_name_and_load():
    with pytest.warns(qnet.UnstableWarning, match="station 'a' has a long-run load of 1.2"):
        qnet.simulate(poisson_station(1.2, service=2, channels=2), until=1)


def test_load_counts_feedback_and_is_unstable_at_exactly_one():
    net = poisson_station(0.1, service=3)
    net.route("a", {"a": 0.7})
    assert loads(net) == {"a": 1}


def test_the_load_is_what_the_station_would_have_to_do_to_keep_up():
    net = poisson_station(1, service=1)
    net.route("a", {"a": 0.5})
    assert loads(net) == {"a": 2}


def test_load_is_net_of_downtime():
    net = poisson_station(0.9, service=1, breakdown=Breakdown(up=3, repair=1))
    assert loads(net) == {"a": 1.2}


def test_load_uses_the_mean_of_the_positive_normal():
    assert loads(poisson_station(2, service=Normal(0, 1))) == {"a": 2 * 0.797885}


def test_a_loop_with_no_exit_is_unstable():
    net = poisson_station(0.1, service=1)
    net.route("a", "a")
    assert loads(net) == {"a": math.inf}


def test_a_bottleneck_shields_the_stations_after_it():
    assert loads(then(poisson_station(2, service=1), service=0.9)) == {"a": 2}


@pytest.mark.parametrize(("service", "expected"), [(1.4, {}), (1.8, {"b": 1.2})])
def test_losses_upstream_lighten_the_load(service, expected):
    # M/M/1/2 at load 1 admits two thirds.
    net = poisson_station(1, service=Exponential(mean=1), capacity=1)
    assert loads(then(net, service=service)) == expected


def test_a_large_network_is_checked_too():
    net = poisson_station(1, service=0.5)
    for number in range(400):
        net.add_station(number, service=1.5 if number == 399 else 0.5)
        net.route(number - 1 if number else "a", number)
    assert loads(net) == {399: 1.5}


@pytest.mark.parametrize(
    ("net", "run"),
    [
        (poisson_station(2, service=1), {"drain": True}),
        (poisson_station(2, service=1, capacity=5), {}),
        (one_station(source={"rate": 2, "limit": 5}, service=1), {}),
        (one_station([0] * 9, service=1), {}),
        (then(poisson_station(2, service=0, customer_leaving=lambda *_: qnet.EXIT), service=1), {}),
    ],
)
def test_a_peak_is_not_instability(net, run, recwarn):
    qnet.simulate(net, until=1, **run)
    assert not [each for each in recwarn if each.category is qnet.UnstableWarning]
