import math
import pickle

import networkx as nx
import numpy as np
import pytest
from support import column, one_station, with_idle_parts

import qnet
from examples.workshop import workshop
from qnet import ModelError
from qnet.model.from_graph import read_model


def test_a_plain_digraph_is_a_model():
    graph = nx.DiGraph(name="line")
    graph.add_node("in", times=[0, 1], pos=(0, 0), label="door", size=3)
    graph.add_node("a", service=2, color="red", weight=3, shape="box", type="x", title="A")
    graph.add_node("out", role="sink")
    graph.add_edge("in", "a", color="blue", capacity=4)
    graph.add_edge("a", "out", p=1, weight=5)
    assert qnet.simulate(graph)["out"].W == 2.5


def test_parameters_are_node_attributes():
    net = one_station([0, 0], service=2)
    net.nodes["a"]["channels"] += 1
    assert column(net, "left") == [2, 2]


def test_copies_and_pickles_are_independent_networks():
    net = workshop()
    for twin in (net.copy(), pickle.loads(pickle.dumps(net))):
        assert isinstance(twin, qnet.Network)
        assert qnet.simulate(twin, until=300, seed=1).W == qnet.simulate(net, until=300, seed=1).W
        twin.nodes["O1"]["channels"] = 5
    assert net.nodes["O1"]["channels"] == 1


def test_the_helpers_store_values_that_cannot_change():
    times, attributes = np.array([0.0, 1.0]), {"due": 3}
    breakdowns = [qnet.Breakdown(up=1, repair=1)]
    net = one_station(times, source={"attributes": attributes}, service=1, breakdown=breakdowns)
    times[0], attributes["due"] = 9, 9
    assert (net.nodes["in"]["times"], net.nodes["in"]["attributes"]) == ((0, 1), {"due": 3})
    assert len({value for _, data in net.nodes(data=True) for value in data.values()}) > 5


def test_adding_a_name_twice_is_an_error_but_routing_ahead_is_not():
    net = qnet.Network()
    net.route("in", "a")
    net.add_station("a", service=1)
    with pytest.raises(ModelError, match="'a' is already in the network as a station"):
        net.add_sink("a")


@pytest.mark.parametrize("name", [1.5, True, None, ["a"], ("a", 0.5)])
def test_a_name_is_a_string_an_integer_or_a_tuple(name):
    with pytest.raises(ModelError, match="name must be"):
        qnet.Network().add_sink(name)


@pytest.mark.parametrize(
    ("to", "expected"),
    [
        ("b", {"b": 1}),
        (["b", "c"], {"b": 0.5, "c": 0.5}),
        ({"b": 0.25}, {"b": 0.25, qnet.EXIT: 0.75}),
        ({"b": 0.25, qnet.EXIT: 0.75}, {"b": 0.25, qnet.EXIT: 0.75}),
        (["b", qnet.EXIT], {"b": 0.5, qnet.EXIT: 0.5}),
        (qnet.EXIT, {qnet.EXIT: 1}),
    ],
)
def test_route_replaces_a_nodes_edges(to, expected):
    net = one_station([0], service=1)
    net.add_sink("b"), net.add_sink("c")
    net.route("a", {"a": 0.1, "c": 0.2})
    net.route("a", to)
    assert dict(read_model(net).routes["a"].branches) == expected


def test_a_refused_route_leaves_the_old_edges():
    net = workshop()
    with pytest.raises(ModelError, match="sum to 1"):
        net.route("O1", {"O2": 0.5, qnet.EXIT: 0.2})
    assert set(net.succ["O1"]) == {"O1", "O2"}


def test_edges_without_p_share_what_is_left():
    net = one_station([0], service=1)
    net.add_sink("b"), net.add_sink("c")
    net.add_edges_from([("a", "a", {"p": 0.5}), ("a", "b"), ("a", "c")])
    assert dict(read_model(net).routes["a"].branches) == {"a": 0.5, "b": 0.25, "c": 0.25}


@with_idle_parts
def test_numpy_numbers_work_wherever_pythons_do():
    def run(whole, real):
        net = qnet.Network()
        net.add_source(whole(0), rate=real(0.5), limit=whole(40), priority=whole(1))
        service = qnet.Erlang(whole(2), mean=real(1.5))
        net.add_station(whole(1), service=service, channels=whole(2), capacity=real(3))
        net.route(whole(0), whole(1))
        net.route(whole(1), {whole(1): real(0.25)})
        options = {"replications": whole(2), "seed": whole(3), "customers": whole(30)}
        result = qnet.simulate(
            net, until=real(50), warmup=whole(2), confidence=real(0.5), **options
        )
        return result[whole(1)].W.ci

    assert run(np.int16, np.float32) == run(int, float)


def test_ggck_runs_until_the_last_customer_has_left():
    stats = qnet.ggck([1, 1, 1, 1], np.full(4, 10), c=2, K=3)
    assert (stats.pk, stats.duration, stats.WQmax, stats.utilization) == (0.25, 21, 8, 30 / 21 / 2)
    assert qnet.ggck([0, 0], [1, 1], c=math.inf).WQ == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1], [1, 2]), "same length"),
        (([], []), "at least 1"),
        (([1, -1], [1, 2]), r"intervals\[1\].*not -1"),
        (([1], [math.nan]), r"services\[0\].*not nan"),
        (([1], [1], 1.5), "c must be a whole number"),
        (([1], [1], 3, 2), "cannot be less than c"),
    ],
)
def test_ggck_refuses_bad_input(arguments, message):
    with pytest.raises(ModelError, match=message):
        qnet.ggck(*arguments)
