import math

import pytest
from pytest import approx  # noqa: PT013
from support import add_source, bare_stations, column, one_station, with_idle_parts

import qnet
from qnet import Batch, Shifts, SimulationError, Trace


def preemptive(arrivals, priorities, service, rule="resume", **station):
    source = {"priority": Trace(priorities)}
    options = {"discipline": "priority", "preempt": rule, **station}
    return one_station(arrivals, source=source, service=service, **options)


def test_a_preempted_customer_can_no_longer_renege():
    assert column(preemptive([0, 7], [1, 0], [10, 6], patience=5), "left") == [16, 13]


def test_preemption_may_restart():
    assert column(preemptive([0, 7], [1, 0], [10, 6], "restart"), "left") == [23, 13]


def test_preemption_takes_the_lowest_priority_and_the_latest_among_equals():
    net = preemptive([0, 1, 2, 3], [2, 2, 1, 0], [9, 9, 9, 1], channels=3, capacity=0)
    assert column(net, "left") == [9, 11, 11, 4]


def test_equal_priority_does_not_preempt():
    assert column(preemptive([0, 1], [1, 1], 4), "left") == [4, 8]


def test_a_preempted_customer_goes_ahead_of_equals_but_not_of_betters():
    assert column(preemptive([0, 1, 2, 3], [2, 2, 0, 1], 4), "left") == [12, 16, 6, 10]


def test_nobody_preempts_on_a_stopped_channel_until_it_resumes():
    net = preemptive([0, 2], [1, 0], [10, 1])
    net.graph["setup"] = lambda sim: (
        sim.schedule(1, sim.stop, "a"),
        sim.schedule(5, sim.resume, "a"),
    )
    assert column(net, "left") == [11, 6]


def test_preemption_passes_over_a_stopped_channel():
    net = preemptive([0, 0, 2], [2, 1, 0], [10, 10, 1], channels=2)
    net.graph["setup"] = lambda sim: sim.schedule(1, sim.stop, "a", 0)
    assert column(net, "left") == [10, 11, 3]


def test_shortest_job_first():
    assert column(one_station([0, 1, 2, 3], service=[5, 3, 1, 3], discipline="sjf"), "started") == [
        0,
        6,
        5,
        9,
    ]


def test_shortest_job_asks_a_service_function_on_arrival():
    net = one_station([0, 1, 2], service=lambda sim, customer: 9 - sim.now, discipline="sjf")
    assert column(net, "left") == [9, 24, 16]


def test_random_order_gives_each_waiting_customer_the_same_chance():
    net = one_station([0, 1, 2, 3], service=5, discipline="siro")
    visits = qnet.simulate(net, replications=600, seed=1, record=True).records
    counts = visits[visits.started == 5].customer.value_counts()
    assert sorted(counts.index) == [1, 2, 3]
    assert (counts - 200).abs().max() < 4 * math.sqrt(600 * 2 / 9)


def test_sharing_slows_everyone_alike():
    net = one_station([0, 1], service=[3, 1], discipline="ps")
    assert column(net, "left") == [4, 3]
    a = qnet.simulate(net, until=8)["a"]
    assert (a.L, a.LQ, a.WQ, a.util) == (6 / 8, 0, 0, 0.5)


def test_sharing_several_channels_gives_nobody_more_than_one():
    net = one_station([0, 0, 0, 0], service=[1, 2, 4, 9], discipline="ps", channels=2, capacity=1)
    assert column(net, "finished") == [1.5, 2.5, 4.5, None]


def test_a_shared_station_cannot_be_stopped():
    with pytest.raises(SimulationError, match="discipline='ps'"):
        qnet.Simulation(bare_stations("a", service=1, discipline="ps")).stop("a")


def test_a_batch_starts_when_full_and_lasts_the_first_ones_time():
    net = one_station([0, 1, 2, 3, 4, 5], service=[9, 1, 1, 2, 1, 1], batch=Batch(3), capacity=3)
    assert column(net, "left") == [11, 11, 11, 13, 13, 13]
    a = qnet.simulate(net)["a"]
    assert (a.reff, a.L, a.served, a.nowaits) == approx((11 / 13, 57 / 13, 6, 1))


def test_a_batch_starts_short_once_the_first_has_waited_long_enough():
    net = one_station([0, 1, 4, 20], service=5, batch=Batch(3, timeout=2))
    assert column(net, "started") == [2, 2, 7, 22]


def test_the_one_who_completes_a_batch_needs_no_waiting_place():
    assert column(one_station([0, 1], service=1, batch=Batch(2), capacity=1), "left") == [2, 2]


def test_a_batch_is_interrupted_as_one():
    shifts = Shifts({0: 1, 2: 0, 5: 1}, interrupt="resume")
    result = qnet.simulate(one_station([0, 0], service=4, batch=Batch(2), channels=shifts))
    assert (result.W, result["a"].interrupted, result["a"].L) == (7, 6 / 7, 2)


def test_a_service_end_goes_before_the_end_of_patience():
    assert column(one_station([0, 1], service=4, patience=3), "left") == [4, 8]


@pytest.mark.parametrize("discipline", ["fifo", "lifo", "priority", "sjf", "siro"])
@with_idle_parts
def test_a_customer_reneges_from_the_middle_of_any_queue(discipline):
    station = {"patience": Trace([0, 99, 2, 99]), "discipline": discipline, "target": 12}
    result = qnet.simulate(one_station([0, 1, 1, 1], service=9, **station), record=True, seed=1)
    a = result["a"]
    assert list(result.records.outcome) == ["served", "served", "reneged", "served"]
    assert (a.reneged, a.lost, a.WQ, a.LQ, result.dropped) == approx((1, 0, 25 / 3, 1, 1))
    assert a.service_level == 0.5


@with_idle_parts
def test_only_one_who_must_wait_and_has_room_may_balk():
    net = one_station([0, 1, 2, 3], service=9, balk=lambda waiting: waiting >= 1)
    assert column(net, "outcome") == ["served", "served", "balked", "balked"]
    a = qnet.simulate(net, until=4)["a"]
    assert (a.balked, a.lost, a.pk, a.l_eff) == (2, 0, 0, 0.5)
    assert column(one_station([0, 1], service=9, balk=1, capacity=0), "outcome")[1] == "lost"


def test_a_balking_function_must_give_a_probability():
    with pytest.raises(SimulationError, match="balk at station 'a' returned 2 for 0 waiting"):
        qnet.simulate(one_station([0, 1], service=9, balk=lambda waiting: 2))


def test_each_retrial_counts_and_the_customer_stays_in_the_network():
    result = qnet.simulate(one_station([0, 1], service=4, capacity=0, retry=2))
    assert (result["a"].arrived, result["a"].lost, result.dropped) == (4, 2, 0)
    assert (result.W, result.L) == (6, 12 / 9)


def test_a_retrial_keeps_the_time_that_the_customer_brought():
    sim = qnet.Simulation(bare_stations("a", capacity=0, retry=5))
    sim.arrive("a", service=1), sim.arrive("a", service=2)
    sim.run()
    assert sim.now == 7


def test_customer_lost_runs_for_every_way_of_giving_up():
    seen = []

    def note(sim, station, customer):
        seen.append((customer.outcome, customer.wait))
        return "b"

    station = {"capacity": 1, "patience": 2, "balk": lambda n: False, "customer_lost": note}
    net = one_station([0, 1, 2], service=9, retry=1, **station)
    net.add_station("b", service=1, channels=2)
    assert qnet.simulate(net).completed == 3
    assert seen == [("lost", 0), ("reneged", 2)]


def test_quantiles_are_within_one_percent():
    net = add_source(bare_stations("a", service=qnet.Exponential(mean=1)), "in", "a", range(5000))
    net.add_sink("out", target=30)
    net.route("a", "out")
    result = qnet.simulate(net, warmup=100, seed=1, record=True, quantiles=[0, 0.5, 0.95, 1])
    visits = result.records
    waits = (visits.started - visits.arrived)[visits.started >= 100]
    stays = (visits.left - visits.arrived)[visits.left >= 100]
    for q in (0, 0.5, 0.95, 1):
        assert result["a"].wait.quantile(q) == approx(waits.quantile(q), rel=0.01)
        assert result.sojourn.quantile(q) == approx(stays.quantile(q), rel=0.01)
    assert result["out"].sojourn.quantile(0.5) == result.sojourn.quantile(0.5)
    assert result["out"].service_level == approx((stays <= 30).mean())
    with pytest.raises(qnet.ModelError, match=r"quantiles=\[0.9\]"):
        result.sojourn.quantile(0.9)


@pytest.mark.parametrize(("level", "started"), [(1, [2, 3]), (0, [None, None])])
def test_preemption_goes_on_in_overtime_up_to_the_shifts_level(level, started):
    net = preemptive([0, 0, 2, 2], [1, 1, 0, 0], [9, 9, 1, 1], channels=Shifts({0: 2, 1: level}))
    assert column(net, "started", until=20)[2:] == started


@pytest.mark.parametrize("discipline", ["fifo", "ps"])
def test_a_service_function_may_clear_the_statistics(discipline):
    def service(sim, customer):
        if customer.id == 1:
            sim.clear_stats()
        return 5

    a = qnet.simulate(one_station([0, 1, 2], service=service, channels=3, discipline=discipline))[
        "a"
    ]
    assert (a.arrived, a.by_kind["in"].arrived) == (1, 1)
