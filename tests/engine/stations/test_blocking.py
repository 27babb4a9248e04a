import pytest
from support import add_source, bare_stations, column, one_station, with_idle_parts

import qnet
from qnet import Batch, Breakdown, Pool, SimulationError, Trace

TIGHT = {"capacity": 0, "when_full": "block"}


def line(arrivals, first, *later, **options):
    net = one_station(arrivals, service=first, **options)
    for before, name, service in zip("abc", "bcd", later, strict=False):
        net.add_station(name, service=service, **TIGHT)
        net.route(before, name)
    return net


def test_a_blocked_customer_keeps_its_channel():
    net = line([0, 0, 0], 1, 2, 5)
    result = qnet.simulate(net)
    assert column(net, "left", "c") == [8, 13, 18]
    assert (result["a"].reff * 18, result["a"].blocked * 18) == pytest.approx((3, 5))
    assert (column(net, "finished", "a"), column(net, "left", "a")) == ([1, 2, 4], [1, 3, 8])


@with_idle_parts
def test_a_customer_from_a_source_is_still_turned_away():
    assert column(one_station([0, 1], service=5, **TIGHT), "outcome") == ["served", "lost"]


def test_the_longest_blocked_goes_first():
    net = bare_stations("a", "b", service=1)
    net.add_station("c", service=9, **TIGHT)
    net.add_edges_from([("a", "c"), ("b", "c")])
    add_source(add_source(net, "x", "a", [0, 3]), "y", "b", [2])
    assert column(net, "kind", "c") == ["x", "y", "x"]


def test_nothing_interrupts_or_repeats_a_blocked_service():
    breakdown = Breakdown(up=Trace([3]), repair=20, interrupt="restart")
    assert column(line([0, 0], 1, 5, breakdown=breakdown), "left", "a") == [1, 6]


def test_customer_leaving_runs_before_a_blockable_channel_is_freed():
    waiting = []
    net = line([0, 0], 1, 5, customer_leaving=lambda sim, *_: waiting.append(sim.waiting("a")))
    qnet.simulate(net)
    assert waiting == [1, 0]


def test_a_hook_may_send_a_customer_on_from_a_blockable_station():
    net = line([0, 0], 2, 5, customer_leaving=lambda sim, _, c: sim.arrive("z", c))
    net.add_station("z", service=1)
    result = qnet.simulate(net)
    assert (result["a"].W, result["a"].by_kind["in"].WQ, result.W) == (3, 1, 4)


def test_blocking_reaches_through_a_router():
    net = line([0, 0], 1, 5)
    net.add_router("r")
    net.route("a", "r"), net.route("r", "b")
    assert column(net, "left", "a") == [1, 6]


def test_a_blockable_station_frees_its_channel_before_others_move_in():
    net = line([0, 2, 4], 2, 2, 2)
    net.nodes["b"]["when_full"] = "reject"
    assert column(net, "left", "c") == [6, 8, 10]


def test_reneging_makes_room():
    net = line([0, 0, 0], 1, 20)
    net.nodes["b"].update(capacity=1, patience=5)
    assert column(net, "left", "a") == [1, 2, 7]


def test_a_batch_keeps_its_channel_until_all_have_left():
    net = line([0] * 4, 1, 5, batch=Batch(2))
    assert column(net, "started", "a") == [0, 0, 6, 6]


def test_one_who_returns_to_the_same_station_is_not_blocked():
    net = one_station([0, 0], service=1, capacity=1, when_full="block")
    net.route("a", "a")
    assert column(net, "customer", until=2.5) == [0, 1, 0, 1]


def test_a_long_line_unblocks_without_recursion():
    net = bare_stations(*range(600), service=0, **TIGHT)
    net.nodes[0]["capacity"], net.nodes[599]["service"] = 600, Trace([1] * 600)
    net.add_edges_from(zip(range(599), range(1, 600), strict=True))
    sim = qnet.Simulation(net)
    for station in reversed(range(600)):
        sim.arrive(station)
    sim.run(until=1.5)
    assert (sim.result().completed, sim.result()[0].served) == (1, 1)


def test_a_deadlock_names_the_cycle_and_the_time():
    net = line([0, 2], 1, 2, **TIGHT)
    net.route("b", "a")
    with pytest.raises(
        SimulationError, match=r"deadlock at time 3.*'(a' -> 'b' -> 'a|b' -> 'a' -> 'b)'"
    ):
        qnet.simulate(net, until=100)


def test_a_cycle_with_a_channel_to_spare_is_no_deadlock():
    net = line([0, 2], 1, 2, channels=2, **TIGHT)
    net.route("b", "a")
    assert qnet.simulate(net, until=100)["b"].util == 0.99


def test_a_pool_can_deadlock_on_itself():
    net = line([0], 1, 1, channels=Pool("staff", 1))
    net.nodes["b"]["channels"] = Pool("staff", 1)
    with pytest.raises(SimulationError, match="deadlock at time 1"):
        qnet.simulate(net)


def chooser(**options):
    net = one_station([0, 0], service=1, channels=2, routing="shortest_queue", **options)
    net.add_station("x", service=5), net.add_station("y", service=5)
    net.route("a", ["x", "y"])
    return net


def test_blockable_customers_who_finish_together_see_each_others_choice():
    net = chooser()
    net.nodes["y"].update(capacity=9, when_full="block")
    assert qnet.simulate(net).W == 6


def test_blocking_in_a_separate_network_changes_nothing():
    waiting = []
    net = one_station(
        [0, 0], service=1, customer_leaving=lambda s, *_: waiting.append(s.waiting("a"))
    )
    net.add_station("far", service=1, **TIGHT)
    qnet.simulate(add_source(net, "other", "far", [0]))
    assert waiting == [0, 0]


def test_a_hook_alone_may_lead_into_a_blocking_station():
    net = one_station([0, 0], service=1, customer_leaving=lambda *_: "b")
    net.add_station("b", service=5, **TIGHT)
    assert column(net, "left", "a") == [1, 6]


def test_one_who_should_be_blocked_but_has_no_channel_is_not_lost_in_silence():
    net = one_station([0, 0], service=1, discipline="ps", customer_leaving=lambda *_: "b")
    net.add_station("b", service=5, **TIGHT)
    with pytest.raises(SimulationError, match=r"station 'b' is full.*no channel to keep"):
        qnet.simulate(net)
