"""Options that treat kinds apart, and queues in an order of the user's own."""

import math

import pytest
from support import add_source, assert_near, by_kind, column, one_station, with_left_waiting

import qnet
from qnet import Pool, SimulationError, Trace


def test_a_kind_with_no_patience_given_waits_for_ever():
    net = by_kind({"x": [0, 1], "y": [2], "z": [3]}, service=10, patience={"x": 2, "y": 5})
    assert column(net, "left") == [10, 3, 7, 20]


def test_a_patience_function_is_asked_on_arrival():
    net = one_station([0, 1, 2], service=10, patience=lambda sim, customer: 5 * sim.now)
    assert column(net, "left") == [10, 6, 20]


@pytest.mark.parametrize("value", [-1, math.nan, "long", None])
def test_a_patience_function_must_return_a_duration(value):
    net = one_station([0, 1], service=10, patience=lambda sim, customer: value)
    with pytest.raises(SimulationError, match="patience at station 'a' must be"):
        qnet.simulate(net)


def test_each_kind_balks_by_its_own_rule():
    balk = {"x": 1, "y": lambda waiting: float(waiting >= 1)}
    net = by_kind({"x": [0, 1], "y": [2, 3], "z": [4]}, service=10, balk=balk)
    assert column(net, "outcome") == ["served", "balked", "served", "balked", "served"]


def test_a_kind_with_no_target_is_left_out_of_the_service_level():
    # They wait 0, 9, 18 and 27.
    net = by_kind({"x": [0, 1], "y": [2], "z": [3]}, service=10, target={"x": 5, "y": 20})
    station = qnet.simulate(net)["a"]
    assert station.service_level == pytest.approx(2 / 3)
    assert (station.by_kind["x"].service_level, station.by_kind["y"].service_level) == (0.5, 1)
    assert math.isnan(station.by_kind["z"].service_level)


def test_a_sink_judges_each_kind_by_its_own_target():
    net = by_kind({"x": [0, 1], "y": [2], "z": [3]}, service=10)
    net.add_sink("out", target={"x": 15, "y": 30})
    net.route("a", "out")
    sink = qnet.simulate(net)["out"]
    assert sink.service_level == pytest.approx(2 / 3)
    assert (sink.by_kind["x"].service_level, sink.by_kind["y"].service_level) == (0.5, 1)


@with_left_waiting
def test_one_still_there_is_late_by_the_target_of_its_kind():
    target, service = {"x": 5, "y": 50}, Trace([1, 99, 1, 1, 1])
    net = by_kind({"x": [0, 1.5, 4], "y": [2], "z": [3]}, service=service, target=target)
    net.add_sink("out", target=target)
    net.route("a", "out")
    result = qnet.simulate(net, until=20)
    assert result["a"].service_level == pytest.approx(2 / 3)
    assert result["out"].service_level == pytest.approx(1 / 3)


def test_each_kind_is_routed_by_its_own_rule():
    net = qnet.Network()
    net.add_router("door", routing={"x": "round_robin", "y": lambda sim, customer: "b"})
    for name in "ab":
        net.add_station(name, service=10)
    net.route("door", ["a", "b"])
    add_source(net, "x", "door", [0, 2, 4])
    add_source(net, "y", "door", [1, 3])
    assert column(net, "station") == ["a", "b", "b", "b", "a"]


def test_a_kind_with_no_routing_given_goes_at_random():
    net = qnet.Network()
    net.add_router("door", routing={"x": "shortest_queue"})
    for name in "ab":
        net.add_station(name, service=0)
    net.route("door", ["a", "b"])
    add_source(net, "x", "door", range(100))
    add_source(net, "y", "door", range(200))
    result = qnet.simulate(net, replications=20, seed=1)
    assert_near(result["b"].arrived, 100)
    assert result["a"].by_kind["x"].served == 100


def test_a_stations_priority_replaces_the_customers_own_only_there():
    net = qnet.Network()
    net.add_station("a", service=1, discipline="priority", priority={"y": 0})
    net.add_station("b", service=10, discipline="priority")
    net.route("a", "b")
    add_source(net, "x", "a", [0, 0.1], priority=1)
    add_source(net, "y", "a", [0.2], priority=2)
    assert column(net, "started", "a") == [0, 2, 1]
    assert column(net, "kind", "b") == ["x", "y", "x"]
    assert column(net, "started", "b") == [1, 21, 11]


def test_a_stations_priority_decides_preemption():
    options = {"discipline": "priority", "priority": {"y": -1}, "preempt": "resume"}
    assert column(by_kind({"x": [0], "y": [2]}, service=5, **options), "left") == [10, 7]


def test_a_stations_priority_decides_who_gets_a_shared_pool():
    net, team = qnet.Network(), Pool("team", 1)
    net.add_station("a", service=4, channels=team)
    net.add_station("b", service=4, channels=team, priority={"y": -1})
    add_source(net, "x", "a", [0, 1])
    add_source(net, "y", "b", [2])
    assert column(net, "started") == [0, 8, 4]


@pytest.mark.parametrize("more", [{}, {"wrap_up": 0}, {"patience": 100}])
def test_a_discipline_function_serves_the_lowest_key_and_equals_in_order(more):
    source = {"attributes": {"due": Trace([9, 7, -3, 7, 1])}}
    net = one_station(
        [0, 1, 2, 3, 4], source=source, service=10, discipline=lambda sim, c: c["due"], **more
    )
    assert column(net, "started") == [0, 30, 10, 40, 20]


@pytest.mark.parametrize("key", [math.nan, "soon", None])
def test_a_discipline_function_must_return_a_number(key):
    net = one_station([0, 1], service=10, discipline=lambda sim, customer: key)
    with pytest.raises(SimulationError, match="discipline at station 'a' must be"):
        qnet.simulate(net)
