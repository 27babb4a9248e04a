import math

import numpy as np
import pytest
from support import add_source, assert_near, bare_stations, column, one_station

import qnet
from qnet import Breakdown, Pool, Rates, Shifts, SimulationError, Trace

RULES = [None, "resume", "restart", "resample"]


def closed(start, end, interrupt=None):
    return Shifts({0: 1, start: 0, end: 1}, interrupt=interrupt)


def failure(start, length, **options):
    return Breakdown(up=Trace([start]), repair=length, **options)


def test_overtime_lifts_utilisation_above_one():
    net = one_station([0, 0], service=[8, 2], channels=Shifts({0: 2, 4: 0}))
    a = qnet.simulate(net, until=10)["a"]
    assert (a.util, a.overtime, a.availability) == (1.25, 0.4, 1)


def test_busy_channels_go_off_duty_as_they_finish():
    net = one_station([0] * 4, service=10, channels=Shifts({0: 1, 2: 3, 5: 1}))
    assert column(net, "started") == [0, 2, 2, 12]


@pytest.mark.parametrize("rule", RULES)
def test_a_stop_never_interrupts_a_service_that_ends_at_that_instant(rule):
    assert column(one_station([0, 0], service=4, channels=closed(4, 8, rule)), "left") == [4, 12]
    net = one_station([0, 0], service=4, breakdown=failure(4, 4, interrupt=rule))
    assert column(net, "left") == [4, 12]


@pytest.mark.parametrize(
    ("rule", "left"),
    [(None, [6, 8]), ("resume", [9, 10]), ("restart", [13, 14]), ("resample", [12, 13])],
)
def test_what_becomes_of_an_interrupted_service(rule, left):
    shift = one_station([0, 1], service=[6, 1, 5], channels=closed(4, 7, rule))
    broken = one_station([0, 1], service=[6, 1, 5], breakdown=failure(4, 3, interrupt=rule))
    assert column(shift, "left") == column(broken, "left") == left


def test_resampling_leaves_later_customers_times_alone():
    def times(rule):
        net = one_station([0, 50], service=qnet.Uniform(5, 9), channels=closed(4, 7, rule))
        return column(net, "left", seed=1)

    assert times("resample")[1] == times("restart")[1]
    assert times("resample")[0] != times("restart")[0]


def test_an_interrupted_customer_takes_no_place_and_is_not_in_the_queue():
    net = one_station([0, 5], service=6, capacity=1, channels=closed(4, 7, "resume"))
    a = qnet.simulate(net, until=20)["a"]
    assert (a.lost, a.interrupted, a.LQ, a.WQ, a.L) == (0, 3 / 20, 4 / 20, 2, 19 / 20)


def test_infinitely_many_channels_may_come_on_duty():
    net = one_station([1, 2, 4], service=2, channels=Shifts({0: 0, 3: math.inf}))
    assert column(net, "left") == [5, 5, 6]


def test_infinitely_many_channels_may_go_off_duty():
    net = one_station([0, 0, 0, 2, 2], service=3, channels=Shifts({0: math.inf, 1: 1}))
    assert column(net, "started") == [0, 0, 0, 3, 6]


def test_a_failure_and_a_closure_overlap():
    breakdown = failure(2, 3, interrupt="resume")
    net = one_station([0], service=6, channels=closed(4, 8, "resume"), breakdown=breakdown)
    assert column(net, "left") == [12]
    assert qnet.simulate(net)["a"].availability == 6 / 8


def test_idle_channels_go_first_and_the_lowest_numbers_return():
    shifts = Shifts({0: 4, 2: 2, 4: 3})
    net = one_station([0, 0, 0, 3, 5], service=[1, 1, 9, 9, 9], channels=shifts)
    assert column(net, "channel") == [0, 1, 2, 0, 1]


def test_an_idle_channel_goes_off_duty_before_a_stopped_one():
    net = one_station([3], service=1, channels=Shifts({0: 2, 2: 1}))
    net.graph["setup"] = lambda sim: (sim.stop("a", 1), sim.schedule(9, sim.resume, "a", 1))
    assert column(net, "started") == [9]


def test_those_in_overtime_stay_on_when_the_level_rises():
    net = one_station([0, 1], service=5, channels=closed(2, 3))
    assert column(net, "started") == [0, 5]


def test_the_latest_started_is_interrupted():
    net = one_station([0, 1], service=5, channels=Shifts({0: 2, 2: 1}, interrupt="resume"))
    assert column(net, "left") == [5, 9]


def test_a_service_that_ends_as_the_level_falls_spares_the_others():
    net = one_station([0, 1], service=[4, 9], channels=Shifts({0: 2, 4: 1}, interrupt="restart"))
    assert column(net, "left") == [4, 10]


def test_an_interrupted_customer_moves_to_a_free_channel():
    net = one_station([0], service=6, channels=2, breakdown=failure(4, 9, interrupt="resume"))
    assert column(net, "left") == [15]  # both fail at 4
    net.nodes["a"]["breakdown"] = Breakdown(up=4, repair=9, interrupt="resume", clock="busy")
    assert (column(net, "left"), column(net, "channel")) == ([6], [1])


def test_shifts_repeat_with_their_period():
    net = one_station([3, 13, 23], service=1, channels=Shifts({0: 0, 5: 1, 7: 0}, period=10))
    assert column(net, "started") == [5, 15, 25]


def test_failure_clocks_run_off_duty():
    net = one_station([0], service=1, channels=Shifts({0: 0, 5: 1}), breakdown=failure(2, 6))
    assert column(net, "started") == [8]


def test_a_busy_clock_counts_only_working_time():
    breakdown = Breakdown(up=5, repair=10, interrupt="resume", clock="busy")
    assert column(one_station([0, 20], service=3, breakdown=breakdown), "left") == [3, 33]


def test_a_stations_busy_clock_runs_while_any_channel_works():
    breakdown = Breakdown(up=5, repair=10, interrupt="resume", clock="busy", scope="station")
    net = one_station([0, 1, 20], service=3, channels=math.inf, breakdown=breakdown)
    assert column(net, "left") == [3, 4, 33]


@pytest.mark.parametrize("channels", [3, math.inf])
def test_a_whole_station_fails_together(channels):
    breakdown = failure(2, 4, interrupt="resume", scope="station")
    net = one_station([0, 1, 3], service=3, channels=channels, breakdown=breakdown)
    assert column(net, "left") == [7, 8, 9]
    assert qnet.simulate(net, until=10)["a"].availability == 0.6


def pooled(size):
    return bare_stations("a", "b", service=4, channels=Pool("nurses", size))


def test_a_freed_pool_channel_takes_the_best_priority_then_the_longest_wait():
    net = add_source(pooled(1), "x", "a", [0, 2])
    add_source(net, "y", "b", [1])
    add_source(net, "z", "b", [3], priority=-1)
    assert column(net, "started") == [0, 4, 12, 8]


def test_a_pooled_stations_utilisation_is_its_share_of_the_pools():
    net = add_source(add_source(pooled(Shifts({0: 2, 5: 1})), "x", "a", [0, 0]), "y", "b", [0])
    result = qnet.simulate(net, until=15)
    assert (result["a"].util, result["b"].util) == (8 / 20, 4 / 20)
    assert (result["nurses"].util, result["nurses"].reff) == (12 / 20, 12 / 15)


def test_stopping_a_pools_channel_stops_it_for_every_station():
    sim = qnet.Simulation(pooled(1), record=True)
    sim.stop("a")
    assert sim.arrive("b") is qnet.Arrival.QUEUED
    assert list(sim.result().activity.station) == ["nurses"]


def test_rates_follow_their_steps_exactly():
    net = one_station(source={"rate": Rates({0: 0, 10: 2, 15: 0}, period=20)}, service=0)
    result = qnet.simulate(net, until=400, replications=20, seed=1, record=True)
    assert (result.records.arrived % 20).between(10, 15, inclusive="left").all()
    assert_near(result.entered, 10 * 20)


def test_the_last_rate_holds_for_ever_and_a_last_zero_ends_the_source():
    run = {"replications": 30, "seed": 1}
    rising = one_station(source={"rate": Rates({0: 1, 50: 4})}, service=0)
    assert_near(qnet.simulate(rising, until=100, **run).entered, 250)
    closing = one_station(source={"rate": Rates({0: 4, 50: 0})}, service=0)
    assert_near(qnet.simulate(closing, **run).entered, 200)


def test_a_rate_function_is_followed():
    net = one_station(source={"rate": lambda t: t / 10, "max_rate": 10}, service=0)
    result = qnet.simulate(net, until=100, warmup=50, replications=20, seed=1)
    assert_near(result.entered, 500)
    assert_near(result["a"].arrived, 375)


@pytest.mark.parametrize("rate", [2.5, -1, np.nan])
def test_a_rate_outside_its_bounds_is_an_error(rate):
    net = one_station(source={"rate": lambda t: rate, "max_rate": 2}, service=0)
    with pytest.raises(SimulationError, match=f"rate at source 'in' returned {rate}.*max_rate"):
        qnet.simulate(net, until=100, seed=1)


@pytest.mark.parametrize(
    "station",
    [
        {"channels": Shifts({0: 1, 3: 0})},
        {"channels": Shifts({0: 1, 3: 0}), "breakdown": Breakdown(up=1, repair=1)},
        {"channels": Shifts({0: 1, 3: 0}), "capacity": 0, "retry": 1},
        {"channels": Shifts({0: 1, 1: 0}, period=2, interrupt="restart")},
    ],
)
def test_a_drained_run_that_can_never_empty_says_so(station):
    limits = qnet.Limits(events_at_once=20_000)
    with pytest.raises(SimulationError, match="can never empty"):
        qnet.simulate(one_station([4], service=2, **station), until=5, drain=True, limits=limits)


def test_a_drained_run_waits_for_the_next_shift():
    station = {"channels": Shifts({0: 1, 3: 0}, period=10), "capacity": 0, "retry": 1}
    assert qnet.simulate(one_station([4], service=2, **station), until=5, drain=True).end_time == 12
