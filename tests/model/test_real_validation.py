import math

import numpy as np
import pytest
from support import add_source, bare_stations, one_station, poisson_station, with_idle_parts

import qnet
from qnet import Batch, Breakdown, ModelError, Pool, Rates, Shifts, ShortestOf, Uniform
from qnet.model.from_graph import read_model
from qnet.model.stability import overloads

FAILS = Breakdown(up=5, repair=1)


@pytest.mark.parametrize(
    ("station", "message"),
    [
        ({"channels": Shifts({0: 1, 5: 2, 3: 1})}, "rising order, but 3 follows 5"),
        ({"channels": Shifts({0: 1, 5: -2})}, "Shifts at 5 must be a whole number.*not -2"),
        ({"channels": Shifts({-1: 1})}, "a time must be.*not -1"),
        ({"channels": Shifts({2: 1})}, "must start at time 0"),
        ({"channels": Shifts({0: 1, 5: 2}, period=5)}, "period 5 must be after the last step"),
        ({"channels": Shifts([1, 2])}, r"Shifts takes \{time: value\}"),
        ({"channels": Shifts({0: 1}, interrupt="resum")}, "did you mean 'resume'"),
        ({"channels": Pool("p", 1.5)}, "the size of pool 'p'.*not 1.5"),
        ({"channels": Pool("in", 1)}, "pool 'in' has the name of a node"),
        ({"channels": Pool("p", 1), "breakdown": FAILS}, "breakdown= and channels=Pool"),
        ({"channels": Shifts({0: 1, 1: math.inf}), "breakdown": FAILS}, "cannot be math.inf"),
        ({"breakdown": Breakdown(up=1, repair=1, clock="work")}, "breakdown.clock cannot be"),
        ({"preempt": "resume"}, "preempt= needs discipline='priority'"),
        ({"preempt": True, "discipline": "priority"}, "preempt cannot be True"),
        ({"preempt": "resume", "discipline": "priority", "batch": Batch(2)}, "preempt= and batch="),
        ({"channels": {0: 1, 5: 2}}, "write Shifts"),
        ({"retry": 0}, "retry= must take some time"),
        ({"batch": 3}, "batch must be Batch"),
        ({"batch": Batch(0)}, "batch.size.*not 0"),
        ({"batch": Batch(5), "capacity": 3}, "batch= of 5 can never gather with capacity=3"),
        ({"discipline": "ps", "patience": 1}, "discipline='ps' and patience="),
        ({"discipline": "ps", "balk": 0.5}, "discipline='ps' and balk="),
        ({"discipline": "ps", "breakdown": FAILS}, "discipline='ps' and breakdown="),
        ({"discipline": "ps", "channels": Shifts({0: 1, 1: 2})}, "discipline='ps' and channels="),
        ({"when_full": "wait"}, "when_full cannot be 'wait'"),
        ({"balk": 1.5}, "balk must be a probability.*not 1.5"),
        ({"patience": -1}, "patience must be 0 or more"),
        ({"target": "5"}, "target.*not '5'"),
        ({"service": {"other": 1}}, "kind 'in' has no service time"),
        ({"routing": "round_robin"}, "needs edges"),
        ({"routing": "shortest"}, "did you mean 'shortest_queue'"),
        ({"delay": 3}, "'delay' is a parameter of an edge"),
        ({"reneging": 3}, "did you mean 'patience'"),
    ],
)
def test_a_bad_station_option_names_the_node_and_the_cause(station, message):
    with pytest.raises(ModelError, match=f"^station 'a': .*{message}"):
        one_station([0], **{"service": 1, **station}).validate()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"rate": Rates({0: -1})}, "Rates at 0.*not -1"),
        ({"rate": {0: 1, 5: 2}}, "write Rates"),
        ({"rate": math.sin}, "max_rate= and a function"),
        ({"rate": 1, "max_rate": 2}, "max_rate= and a function"),
        ({"rate": 1, "batch": 1.5}, "batch must be a whole number"),
        ({"rate": 1, "batch": Uniform(1, 3)}, "batch must give whole numbers"),
        ({"rate": 1, "batch": qnet.Discrete([1, -2])}, "each value of batch.*not -2"),
        ({"population": 2, "batch": 2}, "population= and batch="),
        ({"rate": 1, "kind": 0.5}, "kind must be"),
        ({"rate": 1, "itinerary": ["a", "aa"]}, r"itinerary\[1\] is the unknown node 'aa'"),
        ({"rate": 1, "itinerary": ["in"]}, "is the source 'in'"),
        ({"rate": 1, "itinerary": [("a", -1)]}, r"itinerary\[0\]'s service must be 0 or more"),
        ({"rate": 1, "itinerary": "a"}, "itinerary must be a list"),
        ({"rate": 1, "routing": ShortestOf(0)}, "ShortestOf: d.*not 0"),
    ],
)
def test_a_bad_source_option_names_the_node_and_the_cause(source, message):
    with pytest.raises(ModelError, match=f"^source 'in': .*{message}"):
        one_station(source=source, service=1).validate()


def then(role, name="x"):
    def change(net):
        getattr(net, f"add_{role}")(name)
        net.route("a", name)
        net.route(name, "b")

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (then("join"), "join 'x': no fork feeds it"),
        (then("fork"), "when_full='block' cannot go with the fork 'x'"),
        (lambda n: n.route("a", "b", delay=1), "when_full='block' cannot go with delay="),
        (lambda n: n.add_node("a", discipline="ps"), "cannot go with discipline='ps'"),
        (lambda n: n.add_router("r"), "router 'r': it has no edge"),
        (lambda n: n.add_fork("f"), "fork 'f': a fork needs edges"),
        (lambda n: n.route("in", {"a": {"other": 1}}), "sum to 0 for kind 'in'"),
        (lambda n: n.route("a", {"a": {"in": 0.6}, "b": 0.5}), "sum to 1.1 for kind 'in'"),
        (lambda n: n.add_edge("a", "b", p=1, dealy=2), "did you mean 'delay'"),
        (lambda n: n.add_edge("in", "a", delay=-2), "edge 'in' -> 'a': delay must be 0 or more"),
        (
            lambda n: (n.add_node("a", routing="round_robin"), n.add_edge("a", "b", p=0.5)),
            "routing='round_robin' does not use p=",
        ),
        (
            lambda n: (n.add_node("a", routing="shortest_queue"), then("router")(n)),
            "compares stations, but 'x' is a router",
        ),
        (
            lambda n: [n.add_node(s, channels=Pool("p", c)) for s, c in (("a", 1), ("b", 2))],
            "station 'b': pool 'p' has the size 2 here, but 1 at station 'a'",
        ),
        (
            lambda n: (n.route("a", "b", becomes="new"), n.add_node("b", service={"in": 1})),
            "station 'b': kind 'new' has no service time",
        ),
    ],
)
def test_nodes_that_do_not_fit_together_are_named(change, message):
    net = one_station([0], service=1)
    net.add_station("b", service=1, capacity=0, when_full="block")
    net.route("a", "b")
    change(net)
    with pytest.raises(ModelError, match=message):
        net.validate()


def test_a_kind_that_no_customer_has_gets_a_warning():
    net = one_station([0], source={"kind": "urgent"}, service=1)
    net.route("a", {"a": {"urgnet": 0.5}})
    with pytest.warns(UserWarning, match="kind 'urgnet'.*did you mean 'urgent'"):
        net.validate()


def test_a_kind_or_a_piece_with_no_way_out_is_refused():
    net = add_source(one_station([0], service=1), "other", "a", [0])
    net.route("a", {"a": {"other": 1}})
    with pytest.raises(ModelError, match="no way out"):
        qnet.simulate(net)
    net.add_fork("f"), net.add_sink("out")
    net.route("a", "f"), net.route("f", ["a", "out"])
    with pytest.raises(ModelError, match="no way out"):
        qnet.simulate(net)


def shared_staff():
    net = bare_stations("a", "b", service=1.2, channels=Pool("staff", 2))
    net.add_source("in", rate=1, itinerary=["a", "b"])
    return net


@pytest.mark.parametrize(
    ("net", "loads"),
    [
        (poisson_station(Rates({0: 3, 5: 0}, period=10), service=1), {"a": 1.5}),
        (poisson_station(Rates({0: 3, 1: 0}, period=10), service=1), {}),
        (poisson_station(Rates({0: 0, 1: 9}), service=1), {}),
        (poisson_station(1, service=1, channels=Shifts({0: 1, 5: 0}, period=10)), {"a": 2}),
        (poisson_station(1, service=1, channels=Shifts({0: 1, 5: 0})), {}),
        (poisson_station(2, service=1, patience=5), {}),
        (poisson_station(2, service=1, capacity=0, retry=5), {"a": 2}),
        (poisson_station(2, service=1, batch=Batch(3)), {}),
        (one_station(source={"rate": 0.5, "batch": 3}, service=1), {"a": 1.5}),
        (poisson_station(1, service={"in": 2, "other": 0}), {"a": 2}),
        (shared_staff(), {"a": 1.2, "b": 1.2}),
    ],
)
def test_the_long_run_load_takes_every_feature_into_account(net, loads):
    assert overloads(read_model(net)) == pytest.approx(loads)


def test_a_service_function_is_no_reason_to_expect_an_end():
    with pytest.raises(ModelError, match="give until="):
        qnet.simulate(poisson_station(0.5, service=lambda sim, customer: 1))


@with_idle_parts
def test_a_router_that_only_itineraries_pass_gets_a_warning():
    net = bare_stations("a", "b", service=1)
    net.add_router("pick"), net.route("pick", "b")
    with pytest.warns(UserWarning, match="router 'pick': its routing is never used"):
        add_source(net, "in", None, [0], itinerary=["a", "pick"]).validate()


def test_downtime_that_a_service_may_overlap_is_no_proof_of_instability():
    model = read_model(poisson_station(0.9, service=1, breakdown=FAILS))
    assert (list(overloads(model)), overloads(model, certain=True)) == (["a"], {})


def test_single_precision_probabilities_sum_to_one():
    net = add_source(bare_stations(1, 2, service=1), "in", None, [0])
    net.route("in", dict(zip(np.arange(1, 3), np.float32([0.6, 0.4]), strict=True)))
    assert dict(read_model(net).routes["in"].branches) == {1: 0.6, 2: 0.4}
