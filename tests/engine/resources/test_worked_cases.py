"""Each rule of shared resources, on a case small enough to work by hand."""

import pytest
from support import add_source, assert_near, by_kind, column, line, one_station

import qnet
from qnet import EXIT, Batch, Breakdown, Exponential, Pool, Skill, Trace


def test_a_bed_is_held_until_the_exit():
    stations = ("bed", {"hold_until": EXIT}), ("nurse", {"service": 2}), ("rest", {"service": 8})
    net = line(*stations, times=[0, 1])
    result = qnet.simulate(net)
    assert column(net, "left", "rest") == [10, 20]
    assert (result.W, result["bed"].WQ) == (14.5, 4.5)
    assert result["bed"].util == result["bed"].reff == result["bed"].time_split.held == 1


def test_an_operator_goes_to_the_longest_wait():
    net, operator = qnet.Network(), Pool("operator", 1)
    for name, times in (("a", [0, 2]), ("b", [1])):
        net.add_station(name, service=4, needs=operator)
        add_source(net, f"to {name}", name, times)
    assert column(net, "started", "a") + column(net, "started", "b") == [0, 8, 4]
    result = qnet.simulate(net)
    assert result["operator"].util == 1
    assert (result["a"].util, result["b"].util) == pytest.approx((2 / 3, 1 / 3))


def test_nobody_passes_one_in_its_own_queue_who_needs_more_units():
    net = by_kind({"big": [0, 1], "small": [2]}, service=10, channels=10, units={"big": 7})
    assert column(net, "started") == [0, 10, 10]
    assert qnet.simulate(net)["a"].reff == 150 / 20


def test_a_repair_waits_for_its_crew():
    net, repairer = qnet.Network(), Pool("repairer", 1)
    for name, failure in (("a", 2), ("b", 3)):
        breakdown = Breakdown(up=Trace([failure]), repair=4, interrupt="resume", crew=repairer)
        net.add_station(name, service=10, breakdown=breakdown)
        add_source(net, f"to {name}", name, [0])
    assert column(net, "left") == [14, 17]
    assert qnet.simulate(net)["repairer"].util == pytest.approx(8 / 17)


def test_a_pool_preempts_across_its_stations():
    net, nurse = qnet.Network(), Pool("nurse", 1, preempt="resume")
    for name, time, service, priority in (("chore", 0, 10, 1), ("urgent", 2, 3, 0)):
        net.add_station(name, service=service, channels=nurse)
        add_source(net, f"to {name}", name, [time], priority=priority)
    assert column(net, "left") == [13, 5]


def test_a_freed_generalist_takes_the_longest_wait():
    net, specialist, generalist = qnet.Network(), Pool("specialist", 1), Pool("generalist", 1)
    net.add_station("x", service=4, channels=[specialist, generalist])
    net.add_station("y", service=9, channels=generalist)
    add_source(net, "to x", "x", [0, 2])
    add_source(net, "to y", "y", [1, 3])
    assert column(net, "started") == [0, 1, 4, 10]
    by_pool = qnet.simulate(net)["x"].by_pool
    assert (by_pool["specialist"].served, by_pool["generalist"].served) == (2, 0)
    assert by_pool["specialist"].reff == pytest.approx(8 / 19)


def test_a_slower_pool_opens_after_a_wait():
    channels = [Pool("expert", 1), Skill(Pool("novice", 1), speed=0.5, after=3)]
    net = one_station([0, 1], service=10, channels=channels)
    assert (column(net, "started"), column(net, "left")) == ([0, 4], [10, 24])
    assert column(net, "pool") == ["expert", "novice"]


@pytest.mark.parametrize(("discipline", "left"), [("fifo", [2, 7, 12]), ("same_kind", [2, 9, 4])])
def test_changeovers(discipline, left):
    net = by_kind({"x": [0, 1], "y": [0.5]}, service=2, changeover=3, discipline=discipline)
    assert column(net, "left") == left
    split = qnet.simulate(net)["a"].time_split
    assert (split.serving, split["changeover"]) == pytest.approx((6 / max(left), 1 - 6 / max(left)))


def test_wrap_up_keeps_the_channel_after_its_customer_has_gone():
    net = one_station([0, 1, 2], service=5, wrap_up=2)
    assert (column(net, "started"), column(net, "left")) == ([0, 7, 14], [5, 12, 19])
    split = qnet.simulate(net, until=30)["a"].time_split
    shares = {"serving": 0.5, "wrap_up": 0.2, "idle": 0.3}
    assert split == pytest.approx(dict.fromkeys(split, 0) | shares)


def test_three_cards_before_three_machines():
    machines = [(name, {"service": Exponential(mean=1)}) for name in "abc"]
    net = line(("cards", {"channels": 3, "hold_until": EXIT}), *machines, saturated=True)
    result = qnet.simulate(net, until=2000, warmup=50, replications=20, seed=1)
    assert_near(result.throughput, 0.6)
    assert_near(result.W, 5)


def test_an_assembly_joins_the_earliest_parts():
    net = qnet.Network()
    net.add_assembly("kit", parts={"x": 1, "y": 1})
    net.add_station("a", service=2)
    net.route("kit", "a")
    add_source(net, "x", "kit", [0, 1, 8])
    add_source(net, "y", "kit", [3, 7])
    assert column(net, "left") == [5, 9]
    result = qnet.simulate(net, until=8.5, drain=True)
    assert (result.W, result.completed, result.merged, result.unfinished) == (6.5, 2, 2, 1)


def test_least_loaded_prefers_a_free_channel():
    net = qnet.Network()
    net.add_station("big", service=10, channels=3)
    net.add_station("small", service=10)
    add_source(net, "in", ["big", "small"], [0, 1, 2, 3], routing="least_loaded")
    assert qnet.simulate(net, replications=50, seed=1).sojourn.max.values.tolist() == [10] * 50


@pytest.mark.parametrize(("count", "W"), [(1, 3), (2, 6), ("all", 6)])
def test_a_join_goes_on_at_its_count(count, W):
    net = qnet.Network()
    net.add_fork("fork")
    net.add_join("join", count=count)
    for name, service, to in (("quick", 2, "join"), ("slow", 5, "join"), ("last", 1, EXIT)):
        net.add_station(name, service=service)
        net.route(name, to)
    net.route("fork", ["quick", "slow"])
    net.route("join", "last")
    result = qnet.simulate(add_source(net, "in", "fork", [0]))
    assert (result.W, result.completed, result["last"].served) == (W, 1, 1)


def test_a_new_priority_acts_at_once():
    def promote(sim):
        sim.reprioritize(sim.queued("a")[0], 0)

    net = qnet.Network(setup=lambda sim: sim.schedule(6, promote, sim))
    net.add_station("a", service=10, discipline="priority")
    add_source(net, "first", "a", [0, 8], priority=1)
    add_source(net, "second", "a", [1], priority=2)
    assert column(net, "started") == [0, 10, 20]


def test_negative_times_are_a_backlog():
    station = qnet.simulate(one_station([-20, -5], service=10))["a"]
    assert (station.WQ, station.LQ, station.util) == (17.5, 0.5, 1)


def test_a_drained_run_starts_its_last_short_batch():
    net = one_station([0, 2, 4], service=1, batch=Batch(2))
    assert column(net, "left", until=10, drain=True) == [3, 3, 11]
