import math

import pytest
from support import add_source, bare_stations, column, one_station, with_idle_parts

import qnet
from qnet import EXIT, ShortestOf, SimulationError, Trace


def test_kinds_have_their_own_service_routing_and_figures():
    net = bare_stations("b", service=1)
    net.add_station("a", service={"adult": 2, "child": 4})
    net.route("a", {"b": {"child": 1}})
    add_source(add_source(net, "x", "a", [0], kind="adult"), "child", "a", [1])
    result = qnet.simulate(net, until=10)
    child = result["a"].by_kind["child"]
    assert (child.LQ, child.WQ, child.L, child.W, child.arrived) == (0.1, 1, 0.5, 5, 1)
    assert (result["b"].by_kind["adult"].arrived, result["b"].by_kind["child"].served) == (0, 1)
    assert [(k.W, k.L, k.throughput) for k in result.by_kind.values()] == [
        (6, 0.6, 0.1),
        (2, 0.2, 0.1),
    ]


def test_figures_by_kind_cover_the_window_and_those_still_present():
    net = one_station([0, 2, 7, 11], service=[6, 2, 9, 1])
    a = qnet.simulate(net, warmup=4, until=12)["a"]
    figures = ("LQ", "WQ", "L", "W", "arrived", "served")
    assert [getattr(a.by_kind["in"], name) for name in figures] == [0.5, 2.5, 1.5, 6, 2, 2]


def test_an_edge_changes_the_kind_and_takes_time():
    net = one_station([0], service={"in": 1, "again": 2})
    net.add_edge("a", "a", p={"in": 1}, becomes="again", delay=5)
    result = qnet.simulate(net, record=True)
    assert (list(result.records.kind), list(result.records.left)) == (["in", "again"], [1, 8])
    assert (result.by_kind["in"].L, result.by_kind["again"].L, result.L) == (1 / 8, 7 / 8, 1)


def test_a_hooks_destination_uses_the_edge_if_there_is_one():
    net = one_station([0], service=1, customer_leaving=lambda *_: "b")
    net.add_station("b", service=1)
    net.add_edge("a", "b", p=0, delay=5)
    assert column(net, "arrived", "b") == [6]


def test_a_kind_made_by_a_hook_needs_a_service_time():
    net = one_station(
        [0], service={"in": 1}, customer_leaving=lambda s, _, c: setattr(c, "kind", "x")
    )
    net.route("a", {"a": 1})
    with pytest.raises(SimulationError, match="station 'a': kind 'x' has no service time"):
        qnet.simulate(net)


@with_idle_parts
def test_an_itinerary_is_followed_in_place_of_the_edges():
    net = bare_stations("a", ("b", 1), service=1)
    net.add_station("c"), net.add_router("r"), net.add_sink("out")
    net.route("a", "a")
    add_source(
        net, "job", None, [0], itinerary=["a", ("b", 1), "r", ("c", 5), ["a", Trace([2])], "out"]
    )
    assert column(net, "station") == ["a", ("b", 1), "c", "a"]
    assert qnet.simulate(net)["out"].W == 9


def test_a_hook_makes_a_detour_from_an_itinerary():
    net = bare_stations("b", "c", service=1)
    net.add_station("a", service=1, customer_leaving=lambda *_: "c")
    assert column(add_source(net, "job", None, [0], itinerary=["a", "b"]), "station") == [
        "a",
        "c",
        "b",
    ]


def test_customers_arrive_in_batches_up_to_the_limit():
    source = {"interarrival": 5, "batch": Trace([2, 0, 3]), "limit": 4}
    assert column(one_station(source=source, service=1), "arrived") == [5, 5, 15, 15]


def spread(routing, times, **station):
    net = bare_stations("c", "a", "b", **station)
    return add_source(net, "in", ["b", "c", "a"], times, routing=routing)


def test_round_robin_goes_in_name_order():
    assert column(spread("round_robin", range(4), service=1), "station") == list("abca")


def test_shortest_queue_counts_everyone_and_breaks_ties_by_name():
    net = spread("shortest_queue", [0, 0, 0, 0, 3, 3], service=9)
    net.nodes["c"]["service"] = Trace([1, 9, 9])
    assert column(net, "station") == list("abcacb")


def test_customers_who_finish_together_see_each_others_choice():
    net = one_station([0, 0], service=1, channels=2, routing="shortest_queue")
    net.add_station("b", service=1), net.add_station("c", service=1)
    net.route("a", ["b", "c"])
    assert column(net, "station")[2:] == ["b", "c"]


def test_shortest_of_d_samples_with_replacement():
    # The second customer joins the first only if both samples are that station.
    result = qnet.simulate(spread(ShortestOf(2), [0, 0], service=1), replications=900, seed=1)
    assert abs((result.end_time - 1) - 1 / 9) < 4 * math.sqrt(8 / 81 / 900)
    assert abs(result["c"].arrived - 2 / 3) < 4 * result["c"].arrived.sd / 30


def test_a_routing_function_names_the_next_node():
    net = spread(lambda sim, customer: ["c", "a", EXIT][customer.id], range(3), service=1)
    assert column(net, "station") == ["c", "a"]
    with pytest.raises(SimulationError, match="routing at source 'in' returned None"):
        qnet.simulate(spread(lambda sim, customer: None, [0], service=1))


def forked(arrivals, **second):
    net = qnet.Network()
    net.add_fork("fork"), net.add_join("join")
    net.add_station("a", service=2)
    net.add_station("b", service=5, **second)
    net.route("fork", ["a", "b"])
    net.add_edges_from([("a", "join"), ("b", "join")])
    return add_source(net, "in", "fork", arrivals)


def test_a_join_waits_for_every_piece_and_the_customer_counts_once():
    result = qnet.simulate(forked([0, 0]), record=True)
    assert (result.entered, result.completed, result.W, result.population.max) == (2, 2, 7.5, 2)
    assert list(result.records.customer) == [0, 0, 1, 1]


def test_a_join_matches_each_customers_own_pieces():
    net = forked([0, 1, 2], discipline="lifo")
    net.add_station("z", service=0)
    net.route("join", "z")
    assert column(net, "customer", "z") == [0, 2, 1]


def test_a_lost_piece_drops_the_customer_and_its_other_piece_runs_out():
    result = qnet.simulate(forked([0, 4], capacity=0), until=4.5, drain=True)
    assert (result.completed, result.dropped, result.unfinished, result.end_time) == (1, 1, 0, 6)
    assert result.L == 5 / 6


def test_a_piece_that_leaves_early_drops_a_customer_who_waits_for_it():
    net = forked([0])
    net.add_edge("b", "join", p=0)
    assert qnet.simulate(net).dropped == 1


def test_with_no_join_the_customer_is_done_with_its_last_piece():
    net = forked([0])
    net.remove_node("join")
    net.add_sink("billed"), net.add_sink("shipped")
    net.add_edges_from([("a", "billed"), ("b", "shipped")])
    result = qnet.simulate(net)
    assert (result.completed, result.W, result["billed"].W, result["shipped"].W) == (1, 5, 2, 5)


def test_forks_and_joins_need_not_nest():
    net = qnet.Network()
    for name, time in enumerate([1, 2, 3, 4, 5], 1):
        net.add_station(name, service=time)
    net.add_fork("a"), net.add_fork("b"), net.add_join("c"), net.add_join("d")
    net.add_edges_from([("a", 1), ("a", 2), (1, "b"), ("b", 3), ("b", 4)])
    net.add_edges_from([(2, "c"), (3, "c"), ("c", 5), (4, "d"), (5, "d")])
    assert qnet.simulate(add_source(net, "in", "a", [0])).W == 1 + 3 + 5


def test_pieces_share_the_customers_attributes():
    net = forked([0], customer_leaving=lambda sim, _, piece: piece.__setitem__("test", "passed"))
    net.add_station("z", service=lambda sim, customer: len(customer["test"]))
    net.route("join", "z")
    assert qnet.simulate(net).W == 11


def test_a_join_that_waits_for_alternatives_is_an_error():
    net = forked([0])
    net.add_station("c", service=1)
    net.route("a", {"join": 0.5, "c": 0.5}), net.route("c", "join")
    with pytest.raises(SimulationError, match="join 'join' would wait for ever for customer 0"):
        qnet.simulate(net, seed=1)


def test_a_tie_that_always_leads_back_ends_in_an_error_not_a_hang():
    net = one_station([0], service=1, routing="shortest_queue")
    net.add_station("b", service=1)
    net.route("a", ["a", "b"])
    with pytest.raises(SimulationError, match="can never empty"):
        qnet.simulate(net, limits=qnet.Limits(events_at_once=1000))
