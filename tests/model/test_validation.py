import math

import networkx as nx
import pytest
from scipy import stats
from support import bare_stations, one_station, poisson_station

import qnet
from qnet import Breakdown, Exponential, ModelError, Normal, Uniform


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("channels", 1.5, "channels must be a whole number.*not 1.5"),
        ("channels", -1, "channels.*not -1"),
        ("channels", "2", "channels.*not '2'"),
        ("channels", True, "channels.*not True"),
        ("capacity", math.nan, "capacity.*not nan"),
        ("discipline", "FIFO", "discipline cannot be 'FIFO'; did you mean 'fifo'"),
        ("service", -2, "service must be 0 or more, not -2"),
        ("service", math.nan, "service must be a number or a distribution, not nan"),
        ("service", "3", "service.*not '3'"),
        ("service", [1, 2], r"service is a bare list, \[1, 2\].*Trace.*Empirical"),
        ("service", Uniform(-1, 3), r"service must be 0 or more, but Uniform\(-1, 3\)"),
        ("service", Normal(-50, 1), "service cannot be negative"),
        ("service", Exponential, "service is the class Exponential"),
        ("service", stats.gamma, "service is a scipy distribution without its parameters"),
        ("service", stats.expon(scale=-1), "service is a scipy distribution with invalid"),
        ("service", lambda: 1, r"service must be a function f\(sim, customer\)"),
        ("service", None, "it has no service=, but 'in' sends it customers"),
        ("breakdown", 5, "breakdown must be Breakdown.*not 5"),
        ("breakdown", [Breakdown(up=1, repair=-3)], r"breakdown\[0\].repair.*not -3"),
        ("customer_leaving", "b", "customer_leaving must be a function.*not 'b'"),
        ("customer_lost", lambda c: 0, r"customer_lost must be.*but it takes \(c\)"),
        ("customer_lost", lambda *a: (yield), "customer_lost must be.*no yield"),
        ("chanels", 2, "unknown parameter 'chanels'; did you mean 'channels'"),
        ("servers", 2, "unknown parameter 'servers'; did you mean 'channels'"),
        ("Capacity", 2, "unknown parameter 'Capacity'; did you mean 'capacity'"),
        ("priority", 2, "unknown parameter 'priority'; did you mean discipline='priority'"),
        ("setup", print, "'setup' is a parameter of a graph"),
    ],
)
def test_a_bad_station_parameter_is_named_with_its_value(key, value, message):
    net = one_station([0], service=1)
    net.nodes["a"][key] = value
    with pytest.raises(ModelError, match=f"^station 'a': {message}"):
        qnet.simulate(net, until=1)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({}, "give exactly one of.*not none"),
        ({"rate": 1, "population": 2}, "give exactly one of.*not rate=1 and population=2"),
        ({"rate": -1}, "rate.*not -1"),
        ({"rate": math.inf}, "rate must be a finite number"),
        ({"times": [2, 1]}, r"times must be in rising order, but times\[1\] is 1"),
        ({"times": [0, "1"]}, r"times\[1\].*not '1'"),
        ({"times": [-math.inf]}, r"times\[0\].*not -inf"),
        ({"times": 3}, "times must be a flat list"),
        ({"population": 2.5}, "population.*not 2.5"),
        ({"rate": 1, "limit": -1}, "limit.*not -1"),
        ({"rate": 1, "priority": "high"}, "priority.*not 'high'"),
        ({"rate": 1, "attributes": {"x": [1, 2]}}, r"attributes\['x'\] is a bare list"),
        ({"rate": 1, "attributes": {"x": {}}}, r"attributes\['x'\].*would share"),
        ({"rate": 1, "capacity": 3}, "'capacity' is a parameter of a station"),
    ],
)
def test_a_bad_source_parameter_is_named_with_its_value(source, message):
    net = bare_stations("a", service=1)
    net.add_source("in", **source)
    net.route("in", "a")
    with pytest.raises(ModelError, match=f"^source 'in': {message}"):
        net.validate()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda n: n.add_edge("a", "a", p=1.2), "edge 'a' -> 'a': p must be.*not 1.2"),
        (lambda n: n.add_edge("a", "a", p=-0.1), "p must be.*not -0.1"),
        (lambda n: n.add_edge("a", "a", p=math.nan), "p must be.*not nan"),
        (lambda n: n.add_edge("a", "a", p="0.5"), "p must be.*not '0.5'"),
        (lambda n: n.add_edge("a", "a", prob=0.5), "'prob'; did you mean 'p'"),
        (lambda n: n.add_edge("a", "a", weight=0.5), "'weight'; did you mean 'p'"),
        (lambda n: n.add_edge("a", "in"), "station 'a': its edge leads into the source 'in'"),
        (lambda n: n.add_edge("a", "outt"), "'outt': it was never declared.*did you mean 'out'"),
        (lambda n: n.add_edge("out", "a"), "sink 'out': customers leave here"),
        (lambda n: n.route("in", {"a": 0.5}), r"source 'in': its edges sum to 0.5 \(a 0.5\)"),
        (lambda n: n.remove_edge("in", "a"), "source 'in': it has no edge"),
        (lambda n: n.add_node("a", rate=1), "node 'a': it has two roles"),
        (lambda n: n.add_node("out", service=1), "node 'out': it has two roles"),
        (lambda n: n.add_node("b", role="staton"), "did you mean 'station'"),
        (lambda n: n.add_node("b", servise=1), "node 'b'.*did you mean 'service'"),
        (lambda n: n.add_node(0.5, service=1), "node 0.5: a name must be"),
        (lambda n: n.graph.update(customer_leave=print), "did you mean 'customer_leaving'"),
        (lambda n: n.graph.update(warmup=5), "option of simulate"),
        (
            lambda n: n.add_node("a", channels=math.inf, breakdown=Breakdown(up=1, repair=1)),
            "channels cannot be math.inf",
        ),
    ],
)
def test_a_bad_structure_is_named(change, message):
    net = one_station([0], service=1)
    net.add_sink("out")
    change(net)
    with pytest.raises(ModelError, match=message):
        net.validate()


def test_one_error_lists_every_problem():
    net = qnet.Network()
    net.add_station("grind", service=1)
    net.add_station("polish", service=1, servers=2)
    net.route("grind", {"polish": 0.6, "grind": 0.5})
    with pytest.raises(ModelError) as caught:
        net.validate()
    assert str(caught.value).splitlines() == [
        "2 problems in the network:",
        "  station 'grind': its edges sum to 1.1 (grind 0.5, polish 0.6); the most is 1",
        "  station 'polish': unknown parameter 'servers'; did you mean 'channels'?",
    ]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph(), "undirected"),
        (nx.MultiDiGraph(), "multigraph"),
        ({}, "expected a qnet.Network"),
    ],
)
def test_only_a_digraph_is_a_network(graph, message):
    with pytest.raises(ModelError, match=message):
        qnet.simulate(graph, until=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"warmup": 10}, r"warmup \(10\) must be less than until \(10\)"),
        ({"warmup": -1}, "warmup.*not -1"),
        ({"until": math.nan}, "until.*not nan"),
        ({"until": "10"}, "until.*not '10'"),
        ({"replications": 0}, "replications.*not 0"),
        ({"customers": 2.5}, "customers.*not 2.5"),
        ({"seed": -1}, "seed.*not -1"),
        ({"confidence": 95}, "confidence.*not 95"),
        ({"drain": "no"}, "drain must be True or False"),
        ({"limits": 5}, "limits must be qnet.Limits"),
        ({"until": None}, "never end: source 'in' never stops"),
    ],
)
def test_a_bad_run_option_is_named(options, message):
    with pytest.raises(ModelError, match=message):
        qnet.simulate(poisson_station(0.5, service=1), **{"until": 10, **options})


def test_a_network_with_no_source_is_refused():
    with pytest.raises(ModelError, match="no source"):
        qnet.simulate(bare_stations("a", service=1), until=1)


@pytest.mark.parametrize("run", [{}, {"customers": 1}, {"until": 5, "drain": True}])
def test_a_closed_loop_needs_an_end_time(run):
    net = one_station([0], service=1)
    net.route("a", "a")
    with pytest.raises(ModelError, match="customers at station 'a' have no way out"):
        qnet.simulate(net, **run)
    net.graph["customer_leaving"] = lambda *_: qnet.EXIT
    assert qnet.simulate(net, **run).completed == 1


def test_counting_customers_needs_some_to_complete():
    with pytest.raises(ModelError, match="none of its customers can complete"):
        qnet.simulate(poisson_station(1, service=1, channels=0, capacity=0), customers=1)


def test_a_normal_duration_warns_only_when_much_is_cut_off():
    one_station([0], service=Normal(2.4, 1)).validate()
    with pytest.warns(UserWarning, match=r"station 'a': service is Normal\(2, 1\).*2.3%") as caught:
        qnet.simulate(one_station([0], service=Normal(2, 1)), replications=3)
    assert [warning.filename for warning in caught] == [__file__]
