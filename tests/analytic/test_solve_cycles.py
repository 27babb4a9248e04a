import math

import pytest
from solve_networks import exp, line, loop
from support import assert_near

import qnet


def machines(cycle_at="b"):
    net = loop(3, {"service": exp(2), "channels": 3}, {"service": exp(1)})
    net.nodes["in"]["cycle_at"] = cycle_at
    return net


def assert_cycles(net, expected, until=20_000):
    """`expected` holds the W and throughput of each kind, and under None the network's."""
    solution = qnet.solve(net)
    result = qnet.simulate(net, until=until, warmup=100, replications=10, seed=1)
    for kind, (length, rate) in expected.items():
        exact, simulated = (r if kind is None else r.by_kind[kind] for r in (solution, result))
        assert (exact.W, exact.throughput) == pytest.approx((length, rate))
        assert_near(simulated.W, length)
        assert_near(simulated.throughput, rate)


@pytest.mark.parametrize("station", "ab")
def test_machines_cycle_as_often_as_they_are_repaired(station):
    repairs = 1 - 1 / (1 + 1.5 + 1.5 + 0.75)
    assert_cycles(machines(station), dict.fromkeys([None, "in"], (3 / repairs, repairs)))


@pytest.mark.parametrize(("station", "visits"), [("a", 1), ("b", 0.5)])
def test_cycles_agree_with_mean_value_analysis(station, visits):
    # Each demand is 1 a round. One customer takes 2 + 1; each of two takes 2 * (1 + 1/3) + 1.
    net = line({"population": 2, "cycle_at": station}, {"service": exp(1)}, {"service": exp(2)})
    net.route("a", {"b": 0.5, "a": 0.5}, delay=1)
    net.route("b", "a")
    length = 11 / 3 / visits
    assert_cycles(net, {None: (length, 2 / length)})


def test_each_kind_has_the_cycles_that_end_as_that_kind():
    net = qnet.Network()
    net.add_source("in", population=1, cycle_at="a", kind="x")
    net.add_station("a", service=exp(1))
    net.add_station("short", service=1)
    net.add_station("long", service=5)
    net.route("in", "a")
    net.route("a", {"short": 0.75, "long": 0.25})
    net.route("short", "a", becomes="x")
    net.route("long", "a", becomes="y")
    assert_cycles(net, {None: (3, 1 / 3), "x": (2, 0.25), "y": (6, 1 / 12)})


def test_only_the_sources_that_name_a_station_count_cycles():
    net = machines()
    net.nodes["in"]["population"] = 1
    net.add_source("others", population=2, kind="in")
    net.route("others", "a")
    assert_cycles(net, {None: (3.8, 1 / 3.8)})


def test_cycles_count_beside_open_completions():
    net = machines()
    net.add_source("open", rate=0.5, itinerary=["c"])
    net.add_station("c", service=exp(1))
    both = 0.5 + 15 / 19
    assert_cycles(net, {None: (4 / both, both), "open": (2, 0.5), "in": (3.8, 15 / 19)})


def test_a_station_passed_only_on_the_way_in_ends_no_cycle_in_the_long_run():
    net = line({"population": 2, "cycle_at": "a"}, {"service": 1}, {"service": exp(1)})
    net.route("b", "b")
    solution = qnet.solve(net)
    assert math.isnan(solution.W)
    assert solution.throughput == 0
