"""Each warning, beside the nearest sound model. Any unexpected warning fails a test."""

import math
import os
import pickle
import random
import re
import warnings

import pytest
from random_networks import random_network
from support import add_source, one_station, poisson_station

import qnet
from qnet import Breakdown, Pool, Shifts


def said(net):
    with warnings.catch_warnings(record=True, action="always") as caught:
        net.validate()
    return [str(each.message) for each in caught]


def assert_warns_once(net, text):
    [message] = said(net)
    assert text in message


def hook(sim, station, customer):
    pass


def line(source=None, first=None, **second):
    net = one_station([0], source=source, **{"service": 1, **(first or {})})
    net.add_station("b", **{"service": 1, **second})
    net.route("a", "b")
    return net


def test_an_unknown_keyword_warns_in_every_copy_and_every_run():
    net = poisson_station(1, service=qnet.Exponential(mean=0.5), nurses=3)
    for twin in (net, net.copy(), pickle.loads(pickle.dumps(net))):
        assert_warns_once(twin, "station 'a': add_station has no parameter 'nurses'")
    for run in (qnet.solve, qnet.Simulation, lambda net: qnet.simulate(net, until=1)):
        with pytest.warns(UserWarning, match="call it 'x_nurses'") as caught:
            run(net)
        assert [each.filename for each in caught] == [__file__]
    assert net.nodes["a"]["nurses"] == 3


def test_drawing_keywords_own_keywords_and_attributes_set_directly_are_free():
    net = one_station([0], service=1, pos=(0, 0), color="red", label="A", x_service=1, x_cost=2)
    net.nodes["a"]["nurses"] = 3
    assert said(net) == []


@pytest.mark.parametrize(
    ("station", "option", "cure"),
    [
        ({"retry": 1}, "retry=", {"capacity": 2, "when_full": None}),
        ({"when_full": "block"}, "when_full=", {"capacity": 2}),
        ({"capacity": 3, "channels": math.inf}, "capacity=", {"batch": qnet.Batch(2)}),
        (
            {"patience": 3, "channels": math.inf},
            "patience=",
            {"channels": Shifts({0: 1, 1: math.inf})},
        ),
        (
            {"discipline": "lifo", "channels": math.inf},
            "discipline=",
            {"breakdown": Breakdown(up=1, repair=1, scope="station")},
        ),
        ({"balk": 0.5, "capacity": 0}, "balk=", {"capacity": 1}),
        ({"discipline": "lifo", "capacity": 1}, "discipline=", {"capacity": 2}),
        ({"customer_lost": hook}, "customer_lost=", {"patience": 1}),
        (
            {"channels": Shifts({0: 1, 5: 2}, interrupt="resume")},
            "channels=",
            {"channels": Shifts({0: 1, 5: 2}, period=9, interrupt="resume")},
        ),
        ({"retry": 1, "capacity": 1, "when_full": "block"}, "retry=", {"when_full": "reject"}),
        ({"discipline": "priority"}, "discipline=", {"customer_arriving": hook}),
        ({"service": {"in": 1, "vip": 2}}, "its service=", {"service_starting": hook}),
    ],
)
def test_a_station_option_warns_until_something_gives_it_an_effect(station, option, cure):
    assert_warns_once(line(**station), f"station 'b': {option}")
    assert said(line(**station | cure)) == []


def test_a_priority_warns_unless_a_station_a_pool_or_a_function_could_use_it():
    ranked, pool = {"priority": qnet.Discrete([1, 2])}, {"channels": Pool("staff", 1)}
    assert_warns_once(line(ranked), "source 'in': priority= has no effect")
    assert said(line(ranked, discipline="priority")) == []
    assert said(line(ranked, pool, **pool)) == []
    assert said(line(ranked, service=lambda sim, customer: customer.priority)) == []
    assert said(add_source(line(discipline="priority"), "vip", "a", [0], priority=-1)) == []


def test_attributes_warn_unless_code_could_read_them():
    assert_warns_once(line({"attributes": {"due": 3}}), "attributes= has no effect")
    assert said(line({"attributes": {"due": 3}}, customer_leaving=hook)) == []


def test_blocking_warns_where_only_a_source_feeds_the_station():
    blocks = {"capacity": 1, "when_full": "block"}
    net = line(first=blocks)
    assert_warns_once(net, "come straight from a source")
    net.route("b", {"a": 0.5})
    assert said(net) == []
    assert said(line(first=blocks, customer_leaving=hook)) == []


def test_what_an_itinerary_overrules_warns():
    assert [text.split(",")[0] for text in said(line({"itinerary": ["a", ("b", 2)]}))] == [
        "source 'in': its edges are never used",
        "station 'a': its edges are never used",
        "station 'b': service= has no effect",
    ]


def test_an_edge_that_is_left_nothing_warns_but_one_with_p_0_does_not():
    net = line()
    net.add_sink("out")
    net.add_edge("a", "out", p=1)
    assert_warns_once(net, "edge 'a' -> 'b': nobody takes it")
    net.add_edge("a", "b", p=0)
    assert said(net) == []


def test_a_station_out_of_reach_warns_unless_code_could_feed_it():
    net = line()
    net.remove_edge("a", "b")
    with pytest.warns(UserWarning, match="station 'b': no customer can reach it"):
        qnet.simulate(net)
    assert qnet.Simulation(net).arrive("b") == qnet.Arrival.SERVED
    net.graph["setup"] = lambda sim: sim.arrive("b")
    assert said(net) == []


def test_many_like_warnings_are_given_as_one():
    net = line()
    for number in range(50):
        net.add_station(number, service=1)
    assert_warns_once(net, "station 0 (and 49 more like it): no customer can reach it")


@pytest.mark.parametrize("routing", ["random", "round_robin", "shortest_queue"])
@pytest.mark.parametrize(
    "station", [{}, {"discipline": "ps"}, {"batch": qnet.Batch(2)}, {"retry": 1}]
)
def test_a_population_warns_exactly_when_members_are_lost(routing, station):
    outcomes = set()
    for size in range(1, 12):
        net = one_station(
            source={"population": size, "routing": routing}, service=1, capacity=2, **station
        )
        if routing != "random":
            net.add_station("b", service=1, capacity=2, **station)
            net.route("in", ["a", "b"])
        with warnings.catch_warnings(action="ignore"):
            loses = qnet.simulate(net, until=0.5).dropped > 0
        assert {"loses members at time 0" in text for text in said(net)} == (
            {True} if loses else set()
        )
        outcomes.add(bool(loses))
    assert outcomes == {False, "retry" not in station}


def test_a_population_split_at_random_warns_only_if_a_loss_is_likely():
    for capacity, count in ((50, 2), (80, 0)):  # 100 split evenly have a deviation of 5
        net = line({"population": 100}, {"capacity": capacity}, capacity=capacity)
        net.nodes["in"].pop("times")
        net.route("in", ["a", "b"])
        assert ["may lose" in text for text in said(net)] == [True] * count


def forked(edges):
    net = add_source(qnet.Network(), "in", "f", [0])
    net.add_edges_from(each.split(">") for each in edges.split())
    for name in set(net) - {"in"}:
        if role := {"f": "fork", "j": "join", "r": "router"}.get(name[0]):
            net.nodes[name]["role"] = role
        else:
            net.nodes[name]["service"] = 1
    net.add_station("after", service=1)
    net.route("j", "after")
    return net


@pytest.mark.parametrize(
    ("edges", "passes"),
    [
        ("f>a f>b a>j b>j", 1),
        ("f>a f>b a>r b>r r>j", 2),
        ("f>a f>b f>c f>d a>x b>x c>y d>y x>j y>j", 2),
        ("f>r f>c r>a r>b a>r2 b>r2 r2>j c>j", 1),
        ("f>a f>f2 f2>b f2>c b>j2 c>j2 j2>j a>j", 1),
        ("f>a f>b a>j2 b>j2 j2>j", 1),
        ("f>a f>b a>r r>a r>j b>j", 1),
        ("f>a f>b a>x b>x x>f2 f2>c f2>d c>j d>j", 2),
    ],
)
def test_a_join_warns_exactly_when_it_passes_a_customer_on_twice(edges, passes):
    net = forked(edges)
    assert ["join 'j': it passes one customer" in text for text in said(net)] == [True] * (
        passes - 1
    )
    with warnings.catch_warnings(action="ignore"):
        records = qnet.simulate(net, record=True, seed=1).records
    assert (records.station == "after").sum() == passes


def test_pieces_may_share_a_station_if_their_kinds_part_them_again():
    net = forked("f>a f>b a>x b>x x>c x>d c>j d>j")
    for branch, onward in ("ac", "bd"):
        net.add_edge("f", branch, becomes=branch)
        net.add_edge("x", onward, p={branch: 1})
    assert said(net) == []


def test_an_option_said_to_have_no_effect_changes_nothing_in_random_networks():
    def records(net):
        try:
            sim = qnet.Simulation(net, seed=1, record=True, limits=qnet.Limits(events_at_once=5000))
            sim.run(until=60)
        except qnet.SimulationError as error:
            return str(error)
        return sim.result().records.to_csv()

    tried = set()
    for seed in range(int(os.environ.get("QNET_EXAMPLES", 150))):
        net = random_network(random.Random(seed))
        lean = net.copy()
        for name, option in re.findall(
            r"'(\w+)'[^:\n]*: (\w+)=\S* has no effect", "\n".join(said(net))
        ):
            node = net.nodes[name]
            if node.get("when_full") == "block" and node["channels"] == math.inf:
                continue  # nobody is blocked, but the station before settles ties in another order
            lean.nodes[name].pop(option, None)
            for dependent in {"discipline": ["preempt"]}.get(option, []):
                lean.nodes[name].pop(dependent, None)
            tried.add(option)
        if dict(lean.nodes) != dict(net.nodes):
            with warnings.catch_warnings(action="ignore"):
                assert records(lean) == records(net), seed
    assert tried >= {"priority", "discipline", "when_full", "retry", "patience", "capacity"}
