import math

import pytest
from scipy.optimize import brentq
from solve_networks import exp, line, merging, random_open
from support import with_idle_parts

import qnet
from qnet import Erlang, Uniform


def approximately(net):
    return qnet.solve(net, approximate=True)


def one_channel_wait(load, arrival, service):
    """Kraemer and Langenbach-Belz, for a mean service of 1."""
    both = arrival + service
    regularity = math.exp(-2 * (1 - load) * max(1 - arrival, 0) ** 2 / (3 * load * both))
    return load / (1 - load) * both / 2 * regularity


@with_idle_parts
def test_what_has_an_exact_formula_stays_exact():
    net = random_open(1)
    solution = approximately(net)
    assert solution.exact
    assert solution.to_frame().equals(qnet.solve(net).to_frame())


def test_variability_is_passed_down_a_line():
    stations = {"service": Erlang(2, mean=1)}, {"service": Erlang(4, mean=1)}
    solution = approximately(line({"rate": 0.8}, *stations))
    waits = solution["a"].WQ, solution["b"].WQ
    assert waits == pytest.approx((3, one_channel_wait(0.8, 0.64 * 0.5 + 0.36, 0.25)))
    assert solution.method == "M/G/1 (Pollaczek-Khinchine); Whitt's two-moment method"
    assert "approximate: " in str(solution)


def test_splitting_and_merging_make_arrivals_more_like_poisson():
    split = line({"interarrival": 0.5}, {"service": exp(1)})
    split.add_sink("out")
    split.route("in", {"a": 0.25, "out": 0.75})
    merged = merging({name: {"interarrival": 4} for name in "xy"}, service=exp(1))
    waits = approximately(split)["a"].WQ, approximately(merged)["a"].WQ
    assert waits == pytest.approx((one_channel_wait(0.5, 0.75, 1), one_channel_wait(0.5, 0.5, 1)))


def test_routers_change_nothing():
    net = line({"interarrival": Uniform(2, 6)}, {"service": 1}, {"service": Uniform(0, 3)})
    net.route("b", {"a": 0.2, "b": 0.2})
    direct = approximately(net).to_frame()
    net.add_router("check")
    net.route("b", {"check": 0.4})
    net.route("check", {"a": 0.25, "b": 0.25, "check": 0.5})
    assert approximately(net).to_frame().values == pytest.approx(direct.values, nan_ok=True)


def test_rework_is_taken_as_one_long_service():
    net = line({"interarrival": Erlang(2, mean=1.25)}, {"service": 0.5})
    net.route("a", {"a": 0.5})
    solution = approximately(net)
    assert pytest.approx(one_channel_wait(0.8, 0.5, 0.5)) == solution["a"].WQ * 2


def test_nobody_waits_when_nothing_varies():
    assert approximately(line({"interarrival": 1}, {"service": 2.9, "channels": 3}))["a"].WQ == 0


@pytest.mark.parametrize("load", [0.7, 0.9])
def test_erlang_arrivals_get_a_wait_between_the_exact_one_and_kingmans(load):
    root = brentq(lambda x: x - (2 * load / (2 * load + 1 - x)) ** 2, 0, 0.999)
    net = line({"interarrival": Erlang(2, mean=1 / load)}, {"service": exp(1)})
    wait = approximately(net)["a"].WQ
    assert root / (1 - root) < wait < 0.99 * load / (1 - load) * (0.5 + 1) / 2


def test_ten_thousand_channels_stay_between_the_known_bounds():
    def wait(service):
        return approximately(line({"rate": 9950}, {"service": service, "channels": 10_000}))["a"].WQ

    assert wait(exp(1)) / 2 < wait(1) < wait(Erlang(2, mean=1)) < wait(exp(1))


def test_a_network_with_feedback_and_several_channels_is_near_its_simulation():
    stations = {"service": Uniform(1, 3), "channels": 4}, {"service": Erlang(2, mean=0.5)}
    net = line({"interarrival": Erlang(2, mean=1)}, *stations, delay=1)
    net.route("b", {"a": 0.3})
    result = qnet.simulate(net, until=20_000, warmup=200, replications=10, seed=1)
    solution = approximately(net)
    assert abs(solution.W / result.W - 1) < 0.05
    assert abs(solution["a"].WQ / result["a"].WQ - 1) < 0.2


def test_a_flow_that_dwindles_to_nothing_does_no_harm():
    net = line({"rate": 1}, *[{"service": 0.5}] * 4)
    for name, after in ("ab", "bc", "cd"):
        net.route(name, {after: 4e-162})
    solution = approximately(net)
    assert pytest.approx((0.75, 0)) == (solution.W, solution["d"].L)
