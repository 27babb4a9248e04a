"""The checks of `cycle_at`, of `unit` and `opens`, and of services with infinite variance."""

import datetime
import math

import networkx as nx
import pytest
from scipy import stats
from support import one_station, poisson_station

import qnet

HEAVY = stats.lomax(1.5, scale=0.1)


def forked_loop(cycle_at, **source):
    net = qnet.Network()
    net.add_source("in", cycle_at=cycle_at, **(source or {"population": 1}))
    for name, service in (("load", 1), ("left", 2), ("right", 3), ("tip", 4)):
        net.add_station(name, service=service)
    net.add_fork("fork")
    net.add_join("join")
    nx.add_path(net, ["in", "load", "fork", "left", "join", "tip", "load"])
    nx.add_path(net, ["fork", "right", "join"])
    return net


@pytest.mark.parametrize(
    ("net", "message"),
    [
        (forked_loop("lode"), "cycle_at must name one station, not 'lode'; did you mean 'load'"),
        (forked_loop(["load", "tip"]), "cycle_at must name one station"),
        (forked_loop("join"), "cycle_at names the join 'join'.*name a station"),
        (forked_loop("tip", rate=1), "cycle_at= needs population="),
        (forked_loop("tip", population=-1), "population must"),
    ],
)
def test_a_wrong_cycle_station_is_one_error(net, message):
    with pytest.raises(qnet.ModelError, match=f"^source 'in': {message}"):
        net.validate()


@pytest.mark.parametrize("station", ["load", "tip"])
def test_cycles_end_before_a_fork_and_after_its_join(station):
    assert qnet.simulate(forked_loop(station), until=100, warmup=10).W == 8


def test_a_cycle_station_that_only_pieces_visit_is_warned_of():
    with pytest.warns(UserWarning, match="counts no cycles, since only pieces from fork 'fork'"):
        assert qnet.simulate(forked_loop("left"), until=100).throughput == 0


def test_a_cycle_station_off_the_members_route_is_warned_of_unless_code_can_send_them():
    net = forked_loop("desk")
    net.add_source("others", rate=1, itinerary=["desk"])
    net.add_station("desk", service=0.5)
    with pytest.warns(UserWarning, match="no edge or itinerary leads its members there"):
        net.validate()
    net.nodes["tip"]["customer_leaving"] = lambda sim, station, customer: "desk"
    net.validate()


def labels(**graph):
    sample = qnet.simulate(one_station([0], graph=graph, service=1))._sample
    return sample["unit"], sample["opens"]


@pytest.mark.parametrize(
    ("graph", "kept"),
    [
        ({"unit": "Minutes", "opens": "8:00"}, ("min", "08:00")),
        ({"unit": "s", "opens": datetime.time(23, 59, 30)}, ("s", "23:59:30")),
        ({"unit": "week"}, ("weeks", None)),
    ],
)
def test_a_unit_and_an_opening_time_are_kept_in_their_usual_spelling(graph, kept):
    assert labels(**graph) == kept


@pytest.mark.parametrize(
    ("graph", "message", "unit"),
    [
        ({"unit": "ICU"}, "unit= must be a unit of time.*'x_unit'", None),
        ({"unit": [3]}, "unit= must be a unit of time", None),
        ({"unit": "min", "opens": 8}, "opens= must be a time of day, such as '08:00'", "min"),
        ({"unit": "min", "opens": "25:00"}, "opens= must be a time of day", "min"),
        ({"opens": "08:00"}, "opens= needs a unit=", None),
        ({"unit": "years", "opens": "08:00"}, "opens= needs a unit=", "years"),
        ({"units": "min"}, "did you mean 'unit'", None),
        ({"open": True}, "did you mean 'opens'", None),
    ],
)
def test_a_label_that_is_not_understood_is_ignored_with_a_warning(graph, message, unit):
    with pytest.warns(UserWarning, match=message):
        assert labels(**graph) == (unit, None)


@pytest.mark.parametrize(
    "times",
    [HEAVY, stats.pareto(2), stats.fisk(1.5), stats.invweibull(1.5), stats.genpareto(0.6)],
    ids=lambda times: times.dist.name,
)
def test_infinite_variance_at_an_unlimited_queue_is_warned_of(times):
    with pytest.warns(UserWarning, match="station 'a': .* infinite variance.* wait is infinite"):
        poisson_station(0.1, service=times).validate()


@pytest.mark.parametrize(
    ("net", "verdict"),
    [
        (poisson_station(1, service={"in": HEAVY}), "is"),
        (poisson_station(1, service=HEAVY, channels=2), "can be"),
    ],
)
def test_infinite_variance_is_found_by_kind_and_on_several_channels(net, verdict):
    with pytest.warns(UserWarning, match=f"mean wait {verdict} infinite"):
        net.validate()


def test_infinite_variance_is_found_on_an_itinerary():
    net = qnet.Network()
    net.add_source("in", rate=1, itinerary=[("a", HEAVY)])
    net.add_station("a")
    with pytest.warns(UserWarning, match="station 'a'.*infinite variance"):
        qnet.simulate(net, until=5, seed=1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "net",
    [
        poisson_station(1, service=HEAVY, discipline="ps"),
        poisson_station(1, service=HEAVY, channels=math.inf),
        poisson_station(1, service=HEAVY, capacity=5),
        poisson_station(1, service=HEAVY, patience=3),
        poisson_station(1, service=stats.lomax(2.1)),
        poisson_station(1, service=stats.lognorm(4)),
        poisson_station(1, service=stats.truncpareto(1.5, 100)),
        one_station(source={"population": 3}, service=HEAVY),
        one_station(source={"saturated": True}, service=HEAVY),
    ],
)
def test_a_finite_mean_wait_is_not_warned_of(net):
    net.validate()
