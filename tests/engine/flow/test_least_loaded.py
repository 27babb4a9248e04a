import pytest
from support import add_source, assert_near, column

import qnet
from qnet import Breakdown, Pool, Shifts, Trace


def choice(times, a, b, routing="least_loaded", **source):
    net = qnet.Network()
    net.add_station("a", **{"service": 100, **a})
    net.add_station("b", **{"service": 100, **b})
    return add_source(net, "in", ["a", "b"], times, routing=routing, **source)


def arrivals(net, **run):
    """At a and b. They must be the same in every replication."""
    result = qnet.simulate(net, replications=20, seed=1, **run)
    (a,), (b,) = (set(result[name].arrived.values) for name in "ab")
    return a, b


@pytest.mark.parametrize(
    "closed",
    [
        {"channels": Shifts({0: 0, 50: 5})},
        {"channels": 5, "breakdown": Breakdown(up=Trace([0.5]), repair=50, scope="station")},
        {"channels": 5, "needs": Pool("operator", Shifts({0: 0, 50: 1}))},
    ],
)
def test_a_station_where_nobody_works_is_passed_over(closed):
    assert arrivals(choice([1, 2, 3, 4], closed, {})) == (0, 4)


def test_a_station_that_the_user_stopped_is_passed_over():
    net = choice([1, 2, 3], {}, {})
    net.graph["setup"] = lambda sim: sim.stop("a")
    assert arrivals(net) == (0, 3)


def test_a_full_station_is_passed_over():
    assert arrivals(choice(range(9), {"channels": 2, "capacity": 1}, {})) == (3, 6)


def test_a_closed_station_is_better_than_being_turned_away():
    assert arrivals(choice(range(3), {"channels": Shifts({0: 0, 50: 1})}, {"capacity": 0})) == (
        2,
        1,
    )


def test_one_is_turned_away_if_every_station_is_full():
    result = qnet.simulate(choice(range(3), {"capacity": 0}, {"capacity": 0}), seed=1)
    assert (result.completed, result.dropped) == (2, 1)


def test_the_fewest_waiting_for_each_working_channel_wins():
    # With 4 in service, the queues are level only at 0 and 0, 3 and 1, and 6 and 2.
    assert arrivals(choice(range(12), {"channels": 3}, {})) == (9, 3)


def test_customers_of_one_instant_see_one_another():
    net = choice([0], {"channels": 3}, {}, batch=4)
    assert arrivals(net) == (3, 1)


def test_customers_who_leave_a_station_together_see_one_another():
    net = qnet.Network()
    net.add_station("first", service=1, channels=4, routing="least_loaded")
    net.add_station("a", service=9, channels=3, capacity=0, when_full="block")
    net.add_station("b", service=9, capacity=0, when_full="block")
    net.route("first", ["a", "b"])
    assert arrivals(add_source(net, "in", "first", [0] * 4)) == (3, 1)


@pytest.mark.parametrize(
    "rule", [{"routing": "least_loaded"}, {"routing": "shortest_queue", "ties": "random"}]
)
def test_ties_among_three_go_at_random(rule):
    net = qnet.Network()
    for name in "abc":
        net.add_station(name, service=0.5)
    add_source(net, "in", ["a", "b", "c"], range(300), **rule)
    result = qnet.simulate(net, replications=20, seed=1)
    for name in "abc":
        assert_near(result[name].arrived, 100)


def test_the_shortest_queue_takes_the_first_of_a_tie_unless_told_otherwise():
    assert column(choice([0, 1, 2], {}, {}, "shortest_queue"), "station") == ["a", "b", "a"]
    assert arrivals(choice(range(6), {}, {}, "shortest_queue", ties="random")) == (3, 3)
