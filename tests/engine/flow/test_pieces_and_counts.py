"""Forks that make any number of pieces, joins that count them, and assemblies."""

import math

import pytest
from support import add_source, assert_near, column

import qnet
from qnet import EXIT, Discrete, Exponential, SimulationError, Trace


def network(edges, joins, times=(0,), **stations):
    """Nodes whose names start with "fork" are forks. A station is a service time or its options."""
    net = qnet.Network()
    for name in sorted({edge[0] for edge in edges if edge[0].startswith("fork")}):
        net.add_fork(name)
    for name, count in joins.items():
        net.add_join(name, count=count)
    for name, given in stations.items():
        ample = {"service": given, "channels": math.inf}
        net.add_station(name, **(given if isinstance(given, dict) else ample))
    for start, end, *pieces in edges:
        net.add_edge(start, end, **({"pieces": pieces[0]} if pieces else {}))
    return add_source(net, "in", "fork", list(times))


def items(pieces, count, times=(0,), **pick):
    edges = [("fork", "pick", pieces), ("pick", "join"), ("join", "pack")]
    return network(edges, {"join": count}, times, pick={"service": 2, **pick}, pack=1)


@pytest.mark.parametrize(("count", "W"), [(1, 3), (2, 5), (3, 7), ("all", 7)])
def test_a_join_counts_pieces_that_come_by_one_edge(count, W):
    result = qnet.simulate(items(3, count))
    assert (result.W, result["pick"].served, result["pack"].served) == (W, 3, 1)
    assert (result.entered, result.completed, result.dropped) == (1, 1, 0)


def test_pieces_are_drawn_for_each_customer_and_one_with_none_goes_on_from_the_join():
    net = items(Trace([2, 0, 1]), "all", [0, 10, 20])
    assert column(net, "left", "pack") == [5, 11, 23]


def test_a_random_number_of_exponential_pieces_takes_the_harmonic_sum():
    net = items(Discrete([1, 2, 3]), "all", range(500), channels=math.inf)
    net.nodes["pick"]["service"] = Exponential(mean=1)
    result = qnet.simulate(net, replications=10, seed=1)
    assert_near(result.W, 1 + (1 + 3 / 2 + 11 / 6) / 3)


def test_a_number_of_pieces_that_is_not_whole_is_an_error():
    with pytest.raises(qnet.QnetError, match=r"pieces.*whole number"):
        qnet.simulate(items(Exponential(mean=3), "all"), seed=1)


def test_too_few_pieces_for_the_count_are_an_error():
    with pytest.raises(SimulationError, match=r"join 'join' would wait for ever.*needs 2 pieces"):
        qnet.simulate(items(Trace([2, 1]), 2, [0, 10]))


def test_an_edge_with_no_pieces_is_not_waited_for():
    edges = [("fork", "a"), ("fork", "b", Trace([0, 2])), ("a", "join"), ("b", "join")]
    result = qnet.simulate(network(edges, {"join": "all"}, [0, 10], a=2, b=5))
    assert (result.W, result.completed, result["b"].served) == (3.5, 2, 2)


def test_without_a_join_a_customer_leaves_with_its_last_piece():
    result = qnet.simulate(network([("fork", "a", Trace([3, 0]))], {}, [0, 10], a={"service": 2}))
    assert (result.W, result.completed) == (3, 2)


@pytest.mark.parametrize(
    ("count", "outcome"), [(1, (1, 0)), (2, (1, 0)), (3, (0, 1)), ("all", (0, 1))]
)
def test_a_lost_piece_drops_the_customer_only_if_the_count_cannot_be_reached(count, outcome):
    result = qnet.simulate(items(3, count, capacity=1), until=20)
    assert (result.completed, result.dropped) == outcome
    assert result["pack"].served == result.completed


def test_a_customer_whose_copies_are_all_lost_is_dropped_with_the_last():
    net = items(2, 1, [1], patience=Trace([9, 0.25, 0.5]))
    net.add_source("other", times=[0], itinerary=["pick"])
    result = qnet.simulate(net, until=10)
    assert (result.completed, result.dropped, result.L) == (1, 1, pytest.approx(2.5 / 10))


def test_a_spare_copy_that_is_lost_later_drops_nobody():
    result = qnet.simulate(items(3, 1, patience=2.5))
    assert (result.W, result.completed, result.dropped, result["pick"].reneged) == (3, 1, 0, 1)


def test_spare_copies_do_not_count_for_the_next_pass_through_the_fork():
    edges = [("fork", "quick"), ("fork", "slow"), ("quick", "join"), ("slow", "join")]
    net = network([*edges, ("join", "check")], {"join": 1}, quick=2, slow=3.5, check=1)
    net.nodes["check"]["routing"] = lambda sim, customer: "fork" if sim.now < 4 else EXIT
    net.add_edge("check", "fork")
    assert column(net, "arrived", "check") == [2, 5]


NESTED = [
    *[("fork", "a"), ("a", "outer"), ("fork", "fork 2")],
    *[("fork 2", "b", 3), ("b", "inner"), ("inner", "c"), ("c", "outer"), ("outer", "last")],
]


@pytest.mark.parametrize(
    ("inner", "outer", "joined"),
    [
        *[("all", None, 7), ("all", "all", 7), ("all", 2, 7), ("all", 1, 4)],
        *[(1, None, 4), (1, "all", 4), (1, 1, 3), (2, 2, 5)],
    ],
)
def test_each_of_two_nested_joins_counts_the_pieces_of_its_own_fork(inner, outer, joined):
    net = network(NESTED, {"inner": inner, "outer": outer}, a=4, b={"service": 2}, c=1, last=1)
    assert column(net, "arrived", "last") == [joined]
    assert joined + 1 == qnet.simulate(net).W


@pytest.mark.parametrize(("count", "joined"), [("all", 12), (1, 2), (4, 8)])
def test_one_join_gathers_the_pieces_of_two_forks_in_a_row(count, joined):
    edges = [("fork", "fork 2", 2), ("fork 2", "a", 3), ("a", "join"), ("join", "last")]
    net = network(edges, {"join": count}, a={"service": 2}, last=1)
    assert column(net, "arrived", "last") == [joined]


def test_each_piece_has_its_own_inner_join():
    edges = [("fork", "fork 2", 2), ("fork 2", "a", 3), ("a", "inner"), ("inner", "c")]
    edges += [("c", "outer"), ("outer", "last")]
    net = network(edges, {"inner": "all", "outer": "all"}, a={"service": 2}, c=1, last=1)
    assert column(net, "arrived", "c") == [6, 12]
    assert column(net, "arrived", "last") == [13]


@pytest.mark.parametrize(
    ("first", "second", "joined"),
    [(1, None, 4), (1, "all", 4), ("all", None, 6), ("all", "all", 6), (1, 1, 3), ("all", 1, 4)],
)
def test_a_join_may_gather_only_some_of_a_forks_edges(first, second, joined):
    edges = [("fork", name) for name in "abc"] + [("a", "first"), ("b", "first"), ("first", "d")]
    edges += [("d", "second"), ("c", "second"), ("second", "last")]
    net = network(edges, {"first": first, "second": second}, a=2, b=5, c=4, d=1, last=1)
    assert column(net, "arrived", "last") == [joined]
    assert joined + 1 == qnet.simulate(net).W


def test_a_customer_still_waits_for_a_piece_that_never_leads_to_the_counted_join():
    edges = [("fork", name) for name in "abc"] + [("a", "join"), ("b", "join"), ("join", "d")]
    assert qnet.simulate(network(edges, {"join": 1}, a=2, b=9, c=4, d=1)).W == 4


def kit(parts, becomes=None, **times):
    net = qnet.Network()
    net.add_assembly("kit", parts=parts, becomes=becomes)
    net.add_station("a", service=2)
    net.route("kit", "a")
    for kind, moments in times.items():
        add_source(net, kind, "kit", moments)
    return net


def test_an_assembly_takes_several_of_a_kind_and_goes_on_as_the_first_to_enter():
    net = kit({"leg": 2, "top": 1}, leg=[1, 2, 3, 4, 5], top=[0, 8])
    assert column(net, "arrived") == [2, 8]
    assert column(net, "kind") == ["top", "leg"]
    result = qnet.simulate(net)
    assert (result.entered, result.completed, result.merged, result.unfinished) == (7, 2, 4, 1)
    assert result.W == 5.5
    assert pytest.approx((2 + 1 + 5 + 4 + 5) / 10) == result["kit"].LQ


def test_an_assembly_gives_its_product_a_new_kind():
    net = kit({"x": 2}, "pair", x=[0, 1])
    assert (column(net, "kind"), column(net, "customer")) == (["pair"], [0])
    assert qnet.simulate(net).by_kind["pair"].W == 3
