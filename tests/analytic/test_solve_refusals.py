import dataclasses
import inspect
import math
import re

import pytest
from scipy import stats
from solve_networks import exp, line, loop, merging
from support import poisson_station, with_idle_parts

import qnet
from qnet import Batch, Breakdown, Discrete, Lognormal, Pool, Rates, Shifts, Trace, Uniform
from qnet.analytic import features
from qnet.model import specs
from qnet.model.from_graph import read_model
from qnet.model.options.station import STATION_HOOKS

MM1, MD1 = {"service": exp(1)}, {"service": 1}
POISSON, EVEN = {"rate": 0.5}, {"interarrival": Uniform(1, 3)}
RANKED = {"rate": 0.5, "priority": Discrete([0, 1])}


def hook(sim, station, customer):
    pass


def refusal(net, **options):
    with pytest.raises(qnet.ModelError) as caught:
        qnet.solve(net, **options)
    return str(caught.value)


def assert_refused(net, *words):
    for approximate in (False, True):
        text = refusal(net, approximate=approximate)
        assert all(word in text for word in words), text
        assert "approximate=True" not in text


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"breakdown": Breakdown(up=exp(9), repair=1)}, "breakdown="),
        ({"channels": Shifts({0: 1, 5: 2}, period=10)}, "Shifts"),
        ({"channels": Pool("crew", 2)}, "Pool"),
        ({"channels": 0}, "channels=0"),
        ({"batch": Batch(2)}, "batch="),
        ({"capacity": 1, "when_full": "block"}, "when_full='block'"),
        ({"capacity": 1, "retry": 1}, "retry="),
        ({"balk": lambda waiting: 0.5}, "balk="),
        ({"discipline": "sjf"}, "'sjf'"),
        ({"service": lambda sim, customer: 1}, "function for service="),
        ({"service": {"in": lambda sim, customer: 1}}, "function for service="),
        ({"service": Trace([1, 1])}, "Trace"),
        ({"service": math.inf}, "no finite mean"),
        ({"service": stats.norm(1, 0.1)}, "negative"),
        ({"service": stats.pareto(1.5, scale=0.1)}, "no finite variance"),
        ({"service": 1, "capacity": 2}, "capacity= together with a service= that is not exp"),
        ({"service": Lognormal(mean=1, sd=1), "patience": exp(1)}, "patience= together with"),
        ({"patience": 3}, "patience= that is not exponential"),
        ({"patience": exp(1), "discipline": "lifo"}, "discipline='lifo'"),
        ({"service": exp(4), "capacity": 10**9}, "capacity= with queues of over"),
        ({"routing": lambda sim, customer: qnet.EXIT}, "function for routing="),
        ({"channels": [Pool("x", 1), Pool("y", 1)]}, "skills"),
        ({"channels": 2, "units": 2}, "units="),
        ({"units": lambda sim, customer: 1}, "units="),
        ({"needs": Pool("operator", 1)}, "needs="),
        ({"hold_until": qnet.EXIT}, "hold_until="),
        ({"changeover": 1}, "changeover="),
        ({"wrap_up": 0.1}, "wrap_up="),
        ({"discipline": "same_kind"}, "discipline='same_kind'"),
        ({"discipline": lambda sim, customer: 1}, "function for discipline="),
        ({"discipline": "priority", "priority": {"in": 1}}, "station's priority="),
        ({"patience": {"in": exp(1)}}, "patience= by kind"),
        ({"patience": lambda sim, customer: 1}, "function for patience="),
        ({"balk": {"in": 0.5}}, "balk= by kind"),
        ({"routing": {"in": lambda sim, customer: qnet.EXIT}}, "routing= by kind"),
        *(({name: hook}, name) for name in STATION_HOOKS),
    ],
)
def test_a_station_feature_without_a_formula_is_named(options, named):
    assert_refused(line(POISSON, MM1 | options), "station 'a'", named)


@pytest.mark.parametrize(
    ("source", "named"),
    [
        ({"rate": Rates({0: 0.1, 5: 0.2}, period=10)}, "Rates"),
        ({"rate": Rates({0: 0.1}, scale=Uniform(0, 2))}, "scale= of Rates"),
        ({"saturated": True}, "saturated=True"),
        ({"routing": "least_loaded", "rate": 0.1}, "routing='least_loaded'"),
        ({"rate": lambda time: 0.1, "max_rate": 1}, "function for rate="),
        (POISSON | {"limit": 100}, "limit="),
        (POISSON | {"batch": 2}, "batch="),
        (POISSON | {"batch": Discrete([0, 2])}, "batch="),
        (POISSON | {"batch": Trace([1, 1])}, "batch="),
        (POISSON | {"priority": Trace([1, 1])}, "priority="),
        (POISSON | {"attributes": {"size": Trace([1])}}, "attributes="),
        (POISSON | {"itinerary": [("a", lambda sim, customer: 1)]}, "function for service="),
        (POISSON | {"routing": "round_robin"}, "round_robin"),
        (POISSON | {"routing": "shortest_queue"}, "shortest_queue"),
        (POISSON | {"routing": qnet.ShortestOf(2)}, "ShortestOf"),
        ({"interarrival": 0}, "mean of 0"),
        ({"interarrival": stats.pareto(1.5)}, "no finite variance"),
        ({"times": [1, 2]}, "no steady state"),
        ({"population": 3}, "no steady state"),
    ],
)
def test_a_source_feature_without_a_formula_is_named(source, named):
    assert_refused(line(source, MM1), "source 'in'", named)


def test_an_assembly_and_pieces_are_named():
    net = line(POISSON, MM1)
    net.add_assembly("pairs", parts={"in": 2})
    net.add_fork("fork")
    net.add_join("join", count=1)
    net.route("a", "pairs")
    net.route("pairs", "fork")
    net.route("fork", "join", pieces=2)
    assert_refused(net, "'pairs': solve cannot treat an assembly", "pieces=", "a join")


def test_a_target_by_kind_changes_no_figure():
    assert pytest.approx(2) == qnet.solve(line(POISSON, MM1 | {"target": {"in": 1}})).W


def test_one_error_lists_every_feature():
    net = line(POISSON, MM1 | {"retry": 1}, delay=Trace([1]))
    net.graph["setup"] = lambda sim: None
    net.add_fork("split")
    net.add_join("meet")
    net.route("a", "split")
    net.route("split", "meet")
    assert_refused(net, "5 obstacles", "setup", "retry=", "delay=", "fork 'split'", "join 'meet'")


@pytest.mark.parametrize(
    ("net", "named"),
    [
        (line(EVEN, MM1 | {"capacity": 2}), "capacity= only with Poisson"),
        (line(POISSON, MD1, MM1 | {"discipline": "ps"}), "come through station 'a'"),
        (line(RANKED, MM1 | {"discipline": "priority", "capacity": 2}), "with capacity="),
        (line(RANKED, MM1 | {"discipline": "priority", "preempt": "restart"}), "'restart'"),
        (line(RANKED, MD1 | {"discipline": "priority", "preempt": "resample"}), "'resample'"),
        (
            line(RANKED, MD1 | {"discipline": "priority", "preempt": "resume", "channels": 2}),
            "preempt= on several channels",
        ),
        (
            line(POISSON | {"priority": Uniform(0, 1)}, MM1 | {"discipline": "priority"}),
            "priority=",
        ),
        (loop(3, MM1, MD1), "not exponential in a closed network"),
        (loop(3, MM1, MM1 | {"capacity": 1}), "capacity="),
        (loop(3, MM1, MM1 | {"patience": exp(1)}), "patience="),
        (loop(3, MM1, MM1 | {"balk": 0.1}), "balk="),
        (loop(3, MM1, MM1 | {"discipline": "sjf"}), "'sjf'"),
        (loop(3, MD1 | {"discipline": "ps"}, MD1 | {"channels": 3}), "only constant or listed"),
        (loop(3, {"service": 0, "channels": 3}), "takes no time"),
        (loop(10**7, MM1, MM1), "states"),
    ],
)
def test_a_combination_without_a_formula_is_named(net, named):
    assert_refused(net, named)


def test_a_station_that_drops_customers_cannot_be_in_a_loop():
    net = line(POISSON, MM1 | {"capacity": 2}, MM1)
    net.route("b", {"a": 0.5})
    assert_refused(net, "station 'a'", "capacity=")


def test_closed_networks_without_product_form_are_refused():
    ranked = loop(3, MM1, MM1 | {"discipline": "priority"})
    ranked.nodes["in"]["priority"] = Discrete([0, 1])
    assert_refused(ranked, "station 'b'", "discipline='priority'")
    mixed = loop(3, MM1, MM1)
    mixed.add_source("calls", rate=0.1, itinerary=["a"])
    assert_refused(mixed, "station 'a'", "both")
    split = line({"population": 4}, MM1, MM1)
    split.route("in", ["a", "b"])
    split.route("a", "a")
    split.route("b", "b")
    assert_refused(split, "source 'in'", "splits")
    leaky = line({"population": 4}, MM1 | {"capacity": 0}, MM1)
    leaky.route("b", "b")
    assert_refused(leaky, "station 'a'", "capacity=")


@pytest.mark.parametrize(
    ("net", "named"),
    [
        (line(EVEN, MM1), "source 'in' has an interarrival= that is not exponential"),
        (line(POISSON, MD1, MM1), "station 'b': .* station 'a', with a service= that is not"),
        (line(POISSON, MD1 | {"channels": 2}), "several channels"),
        (line(POISSON, {"service": stats.expon(1, 0.5), "channels": 2}), "not exponential"),
        (line(POISSON, MM1 | {"capacity": 1}, MM1), "station 'a', with capacity="),
        (line(RANKED, MM1 | {"discipline": "priority"}, MM1), "discipline='priority'"),
        (line(POISSON, MM1 | {"discipline": "lifo"}, MM1 | {"capacity": 0}), "overtake"),
        (line(POISSON, MM1, MM1 | {"capacity": 0}, delay=exp(1)), "overtake"),
        (
            merging({"x": POISSON, "y": POISSON}, service={"x": exp(1), "y": exp(2)}, channels=2),
            "means that differ",
        ),
    ],
)
def test_the_error_points_to_the_approximation_where_that_helps(net, named):
    assert re.search(f"{named}.*pass approximate=True", refusal(net))
    solution = qnet.solve(net, approximate=True)
    assert not solution.exact
    assert 0 < solution.W < math.inf


@pytest.mark.parametrize(
    ("net", "named"),
    [
        (poisson_station(1.2, service=2, channels=2), "load of 1.2"),
        (poisson_station(1 / 49, service=exp(49)), "load of 1,"),
        (poisson_station(4, service=exp(1), balk=0.5), "load of 2"),
        (line({"interarrival": 0.5}, MD1), "load of 2"),
    ],
)
def test_an_unstable_station_is_named(net, named):
    assert_refused(net, "station 'a' is unstable", named)


def test_a_loop_with_no_exit_is_unstable():
    net = line(POISSON, MM1)
    net.route("a", "a")
    assert_refused(net, "station 'a' is unstable", "no exit")


def test_losses_before_a_station_count_towards_its_stability():
    net = line({"rate": 1}, MM1 | {"capacity": 0}, {"service": exp(1.5)})
    assert qnet.solve(net, approximate=True)["b"].util == pytest.approx(0.75)


@with_idle_parts
def test_options_that_change_no_figure_are_accepted():
    source = {"rate": Rates({0: 0.5}), "attributes": {"size": Uniform(0, 1)}, "batch": 1}
    net = line(source, MM1 | {"target": 2, "channels": Shifts({0: 1}), "patience": math.inf})
    assert pytest.approx(2) == qnet.solve(net).W


def test_bad_arguments_are_refused():
    assert "approximate must be True or False" in refusal(line(POISSON, MM1), approximate="yes")
    assert "no source" in refusal(qnet.Network())
    assert "did you mean 'channels'" in refusal(line(POISSON, MM1 | {"servers": 2}))


def test_every_field_of_every_spec_has_a_verdict():
    refused_whole = {specs.BreakdownSpec, specs.BatchSpec}
    for _, spec in inspect.getmembers(specs, inspect.isclass):
        if spec.__module__ == specs.__name__ and spec not in refused_whole:
            assert features.VERDICTS[spec].keys() == features.fields_of(spec).keys(), spec


@pytest.mark.parametrize("part", ["sources", "stations", "routes"])
def test_a_field_added_to_a_spec_is_refused_once_it_is_used(part):
    model = read_model(line(POISSON, MM1))
    name, spec = next(iter(getattr(model, part).items()))
    field = ("novelty", float, 0.0)
    later = dataclasses.make_dataclass("Later", [field], bases=(type(spec),), frozen=True)

    def with_novelty(time):
        changed = {**getattr(model, part), name: later(**vars(spec), novelty=time)}
        return dataclasses.replace(model, **{part: changed})

    assert pytest.approx(2) == qnet.solve(with_novelty(0.0)).W
    assert_refused(with_novelty(0.5), repr(name), "novelty=")
