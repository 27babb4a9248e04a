import math

import pytest
from pytest import approx  # noqa: PT013
from support import bare_stations, column, one_station

import qnet
from qnet import Breakdown, Exponential, Trace


def test_unfinished_service_and_waiting_count_up_to_the_end():
    a = qnet.simulate(one_station([0, 1], service=6), until=10)["a"]
    assert (a.util, a.LQ) == (1, 0.5)


def test_statistics_cover_only_the_window_after_the_warmup():
    a = qnet.simulate(one_station([0, 2, 7], service=[6, 2, 2]), warmup=4, until=12)["a"]
    assert (a.util, a.LQ, a.WQ, a.arrived, a.duration) == (0.75, 0.375, 2.5, 1, 8)


def test_a_run_cut_short_reports_who_is_left():
    result = qnet.simulate(one_station([0, 1, 2, 3], service=4), until=10)
    a = result["a"]
    assert (a.served, a.in_service, a.waiting, a.LQ, a.WQ, a.WQQ) == (2, 1, 1, 1.6, 3, 4.5)
    assert (result.entered, result.completed, result.unfinished, result.end_time) == (4, 2, 2, 10)


def test_a_drained_run_ends_with_the_last_departure():
    result = qnet.simulate(one_station([0, 1, 2, 3, 10], service=4), until=10, drain=True)
    assert (result["a"].WQ, result.end_time, result["a"].lambda_) == (4.5, 16, 0.25)


def test_a_drained_run_lasts_at_least_until_its_closing_time():
    assert qnet.simulate(one_station([0], service=4), until=10, drain=True).end_time == 10


def test_user_events_do_not_prolong_a_drained_run():
    net = one_station([0], service=14, graph={"setup": lambda sim: sim.schedule(99, print)})
    assert qnet.simulate(net, until=10, drain=True).end_time == 14


def test_an_event_at_the_end_time_does_not_happen():
    with pytest.warns(qnet.UnstableWarning):
        a = qnet.simulate(one_station(source={"interarrival": 1}, service=1), until=5)["a"]
    assert (a.arrived, a.served, a.util) == (4, 3, 0.8)


def test_an_event_at_the_end_of_the_warmup_counts():
    assert qnet.simulate(one_station([3, 4], service=0.5), warmup=4, until=9)["a"].arrived == 1


def test_undefined_figures_are_nan_not_zero():
    result = qnet.simulate(one_station([20], service=1), until=5)
    a = result["a"]
    assert (a.util, a.LQ, a.L, a.throughput) == (0, 0, 0, 0)
    assert all(map(math.isnan, (a.WQ, a.WQQ, a.WQmax, a.W, a.pk, result.W, a.LQ.half_width)))


def test_a_departure_makes_room_for_an_arrival_of_the_same_instant():
    assert qnet.simulate(one_station([1, 3], service=2, capacity=0))["a"].lost == 0


@pytest.mark.parametrize("second", ["0 sorts first", "z sorts last"])
def test_services_end_before_customers_move(second):
    net = one_station([0, 2, 4], service=2, capacity=0)
    net.add_station(second, service=2, capacity=0)
    net.route("a", second)
    assert column(net, "left", second) == [4, 6, 8]


def test_a_moving_customer_goes_before_an_outside_arrival():
    net = one_station([0], service=2)
    net.add_source("0", times=[2])
    net.add_station("b", service=1)
    net.route("a", "b")
    net.route("0", "b")
    assert column(net, "kind", "b") == ["in", "0"]


def test_a_failure_goes_before_a_service_end_of_the_same_instant():
    net = one_station([0, 1], service=4, breakdown=Breakdown(up=Trace([4]), repair=3))
    assert column(net, "left") == [4, 11]


def test_a_repair_goes_before_an_arrival_of_the_same_instant():
    net = one_station([5], service=1, capacity=0, breakdown=Breakdown(up=Trace([2]), repair=3))
    assert column(net, "outcome") == ["served"]


def test_first_ties_go_in_name_order():
    net = bare_stations("a", service=1)
    for name in [("t", 1), "b", 10, "B", 9]:
        net.add_source(name, times=[0])
        net.route(name, "a")
    assert column(net, "kind") == [9, 10, "B", "b", ("t", 1)]


def test_a_customer_who_returns_joins_at_the_back():
    net = one_station([0, 1], service=2)
    net.route("a", "a")
    assert column(net, "customer", until=5) == [0, 1, 0, 1]


def test_future_breakdowns_do_not_keep_a_run_going():
    net = one_station([0], service=3, breakdown=Breakdown(up=10, repair=1))
    assert qnet.simulate(net).end_time == 3


def test_a_run_waits_for_a_repair_that_a_customer_needs():
    net = one_station([3], service=1, breakdown=Breakdown(up=2, repair=5))
    assert qnet.simulate(net).end_time == 8


def test_a_pending_user_event_keeps_a_run_going():
    net = one_station([0], service=3, graph={"setup": lambda sim: sim.schedule(9, len, "")})
    assert qnet.simulate(net).end_time == 9


def test_customers_ends_the_run_and_includes_the_warmup():
    net = one_station(source={"interarrival": 2}, service=1)
    result = qnet.simulate(net, customers=5, warmup=6)
    assert (result.end_time, result.completed, result.sojourn.count) == (11, 5, 3)


def test_customers_is_exact_when_several_finish_together():
    net = one_station([0] * 5, service=1, channels=5)
    assert qnet.simulate(net, customers=2).completed == 2


def test_a_run_that_ends_inside_the_warmup_warns_and_reports_nothing():
    with pytest.warns(UserWarning, match="ended before the warm-up"):
        result = qnet.simulate(one_station([0], service=1), warmup=5)
    assert (result["a"].arrived, result["a"].duration, result.completed) == (0, 0, 1)
    assert math.isnan(result.W)
    assert math.isnan(result["a"].util)


@pytest.mark.parametrize(
    "station",
    [
        {"service": Trace([math.inf, 1])},
        {"service": 1, "breakdown": Breakdown(up=0, repair=math.inf)},
        {"service": 1, "breakdown": [Breakdown(up=0, repair=math.inf), Breakdown(up=1, repair=1)]},
    ],
)
@pytest.mark.parametrize("run", [{}, {"until": 5, "drain": True}])
def test_a_network_that_can_never_empty_says_so(station, run):
    with pytest.raises(qnet.SimulationError, match=r"never empty.*2 at station 'a'"):
        qnet.simulate(one_station([1, 2], **station), **run)


def test_pausing_and_reading_change_nothing():
    def hook(sim, station, customer):
        sim.accumulator("level").set(customer.wait)

    net = one_station(source={"rate": 0.9}, service=Exponential(mean=1), customer_leaving=hook)
    paused = qnet.Simulation(net, seed=3, warmup=10)
    for time in range(200):
        paused.run(until=time + 1)
        paused.questat("a"), paused.result(), paused.accumulator("level").stats()
        paused.run(until=time + 1)
    straight = qnet.simulate(net, until=200, seed=3, warmup=10)
    assert paused.result()["a"] == straight["a"]
    assert paused.result().population == straight.population
    assert paused.result().accumulators == straight.accumulators


def test_stepping_gives_the_same_run():
    net = one_station([0, 1, 2], service=4)
    sim = qnet.Simulation(net)
    times = []
    while sim.step():
        times.append(sim.now)
    assert times == [0, 1, 2, 4, 8, 12]
    assert sim.result()["a"] == qnet.simulate(net)["a"]


def test_every_station_figure_by_hand():
    # Served on [1, 5), [5, 9) and [9, 13); the arrival at 3 finds the one place taken.
    result = qnet.simulate(one_station([1, 2, 3, 6], service=4, capacity=1), until=20)
    expected = {
        **{"LQ": 6 / 20, "WQ": 2, "WQQ": 3, "LQmax": 1, "WQmax": 3, "lambda_": 4 / 20},
        **{"l_eff": 3 / 20, "l_lost": 1 / 20, "pk": 1 / 4, "arrived": 4, "lost": 1, "nowaits": 1},
        **{"reff": 0.6, "util": 0.6, "duration": 20, "L": 0.9, "W": 6, "served": 3},
        **{"throughput": 3 / 20, "availability": 1, "waiting": 0, "in_service": 0},
    }
    assert {name: getattr(result["a"], name) for name in expected} == approx(expected)
    assert qnet.QueueStats._fields == tuple(expected)[:15]
    assert result.sojourn == approx((6, 4, 7, 3, 3))
    assert result.population == approx((0.9, 0, 2, (6 + 6 * 4) / 20 - 0.81, 0))
    assert (result.entered, result.completed, result.dropped, result.throughput) == (4, 3, 1, 0.15)
