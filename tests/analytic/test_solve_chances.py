"""`p_wait`, `p_abandon` and `probability(n)`, against formulas and chains worked by hand."""

import itertools
import math
import pickle

import numpy as np
import pytest
from scipy import stats
from solve_networks import exp, line, loop, merging
from support import poisson_station

import qnet


def solved(rate, **station):
    return qnet.solve(poisson_station(rate, **station))["a"]


def chances(station, count):
    return [station.probability(n) for n in range(count)]


def test_m_m_2_has_erlangs_chance_of_waiting():
    station = solved(1, service=exp(1), channels=2)
    assert (station.p_wait, station.p_abandon) == pytest.approx((1 / 3, 0))
    assert chances(station, 5) == pytest.approx([1 / 3, 1 / 3, 1 / 6, 1 / 12, 1 / 24])
    assert station.probability(10**308) == 0


def test_those_turned_away_could_not_start_at_once():
    station = solved(3, service=exp(1), channels=2, capacity=1)
    weights = np.array([1, 3, 4.5, 6.75, 0]) / 15.25
    assert chances(station, 5) == pytest.approx(weights)
    assert (station.p_wait, station.p_abandon) == pytest.approx((11.25 / 15.25, 0))


@pytest.mark.parametrize("more", [{}, {"discipline": "ps"}])
def test_a_loss_system_is_insensitive_to_its_service(more):
    station = solved(1, service=2, channels=2, capacity=0, **more)
    assert chances(station, 4) == pytest.approx([0.2, 0.4, 0.4, 0])
    assert station.p_wait == station.pk == pytest.approx(0.4)


def test_nobody_waits_under_sharing():
    station = solved(0.5, service=1, discipline="ps")
    assert station.p_wait == 0
    assert chances(station, 3) == pytest.approx([0.5, 0.25, 0.125])


def test_erlang_a_matches_a_published_call_centre():
    station = solved(100 / 30, service=exp(3), patience=exp(5), channels=13)
    assert (station.p_wait, station.p_abandon) == pytest.approx((0.226, 0.025), abs=5e-4)


def test_patience_as_long_as_service_leaves_a_poisson_number():
    station = solved(2, service=exp(1), patience=exp(1))
    assert chances(station, 9) == pytest.approx(stats.poisson(2).pmf(range(9)))
    busy = 1 - math.exp(-2)
    assert (station.p_wait, station.p_abandon) == pytest.approx((busy, 1 - busy / 2))


def test_one_who_finds_no_room_does_not_balk():
    station = solved(1, service=exp(1), balk=0.5, capacity=1)
    assert chances(station, 4) == pytest.approx([0.4, 0.4, 0.2, 0])
    assert (station.p_wait, station.p_abandon, station.pk) == pytest.approx((0.6, 0.2, 0.2))


def test_unlimited_channels_hold_a_poisson_number():
    station = solved(2, service=qnet.Uniform(1, 2), channels=math.inf)
    assert station.p_wait == 0
    assert chances(station, 9) == pytest.approx(stats.poisson(3).pmf(range(9)))
    assert solved(2, service=exp(1.5), channels=10**300).probability(1) == pytest.approx(
        3 / math.e**3
    )


@pytest.mark.parametrize(("rate", "more"), [(9900, {}), (10_500, {"capacity": 300})])
def test_the_chances_of_a_large_station_sum_to_one_and_average_to_its_mean(rate, more):
    station = solved(rate, service=exp(1), channels=10_000, **more)
    numbers = np.arange(9000, 13_000)
    found = np.array([station.probability(n) for n in numbers])
    assert (found.sum(), found @ numbers) == pytest.approx((1, station.L))


def test_m_g_1_has_a_chance_of_waiting_and_of_being_empty_but_no_other():
    station = solved(0.3, service=2)
    assert (station.p_wait, station.probability(0)) == pytest.approx((0.6, 0.4))
    with pytest.raises(qnet.ModelError, match=r"station 'a'.*not exponential.*probabilities=True"):
        station.probability(1)


def test_one_who_may_preempt_waits_only_for_those_as_urgent():
    sources = {"x": {"rate": 0.2, "priority": 0}, "y": {"rate": 0.3, "priority": 1}}
    net = merging(sources, service=1, discipline="priority", preempt="resume")
    assert qnet.solve(net)["a"].p_wait == pytest.approx((0.2 * 0.2 + 0.3 * 0.5) / 0.5)


def test_a_jackson_station_with_feedback_is_seen_as_an_m_m_1():
    net = line({"rate": 0.3}, {"service": exp(1)}, {"service": exp(0.5)})
    net.route("b", {"a": 0.5})
    station = qnet.solve(net)["a"]
    assert [station.p_wait, *chances(station, 2)] == pytest.approx([0.6, 0.4, 0.24])


def test_an_approximated_station_gives_no_chance_of_waiting():
    net = line({"rate": 1}, {"service": 1, "channels": 2}, {"service": 1, "channels": math.inf})
    solution = qnet.solve(net, approximate=True)
    assert math.isnan(solution["a"].p_wait)
    assert (solution["a"].p_abandon, solution["b"].p_wait) == (0, 0)
    for name, cause in (("a", "not exponential"), ("b", "needs Poisson arrivals")):
        with pytest.raises(qnet.ModelError, match=cause):
            solution[name].probability(0)


def test_rework_that_may_take_no_time_gives_no_chance_of_waiting():
    net = line({"rate": 0.2}, {"service": qnet.Discrete([0, 2])})
    net.route("a", {"a": 0.5})
    assert math.isnan(qnet.solve(net)["a"].p_wait)


def test_a_broken_machine_finds_the_shop_as_the_other_machines_would_leave_it():
    net = loop(3, {"service": 2, "channels": 3}, {"service": exp(1)})
    solution = pickle.loads(pickle.dumps(qnet.solve(net)))
    down = np.array([1, 1.5, 1.5, 0.75]) / 4.75
    assert chances(solution["b"], 5) == pytest.approx([*down, 0])
    assert chances(solution["a"], 4) == pytest.approx(down[::-1])
    # With two machines the weights are 1, 1 and 0.5.
    assert (solution["b"].p_wait, solution["a"].p_wait) == pytest.approx((1.5 / 2.5, 0))


def test_a_closed_ring_of_equal_stations_makes_every_placing_as_likely():
    station = qnet.solve(loop(4, *[{"service": exp(1)}] * 3))["b"]
    placings = [each for each in itertools.product(range(5), repeat=3) if sum(each) == 4]
    assert chances(station, 5) == pytest.approx(np.bincount([b for _, b, _ in placings]) / 15)
    assert station.p_wait == pytest.approx(6 / 10)  # of the placings of the three others


def test_a_population_that_stays_in_step_has_no_probabilities():
    stations = {"service": 1, "channels": 2}, {"service": 3, "channels": 2}
    with pytest.raises(qnet.ModelError, match="stay in step"):
        qnet.solve(loop(2, *stations))["a"].probability(1)
    assert chances(qnet.solve(loop(1, *stations))["a"], 2) == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize("n", [-1, 0.5, "1"])
def test_a_number_present_must_be_whole(n):
    with pytest.raises(qnet.ModelError, match="n must be"):
        solved(0.5, service=exp(1)).probability(n)
