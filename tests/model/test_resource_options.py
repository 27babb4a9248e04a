"""Holds, needs, skills, changeovers and options by kind: what they read as, and what is refused."""

import math
import pickle

import networkx as nx
import pytest
from scipy import stats
from support import add_source, one_station, poisson_station

import qnet
from qnet import EXIT, Batch, Breakdown, Discrete, ModelError, Pool, Rates, Shifts, Skill
from qnet.model.ending import require_end
from qnet.model.from_graph import read_model

ONE, TWO = Pool("one", 1), Pool("two", 2)


def station(**options):
    return read_model(one_station([0], **{"service": 1, **options})).stations["a"]


def warnings_of(net):
    return list(read_model(net).cautions)


def only_warning(net):
    (text,) = warnings_of(net)
    return text


def two_kinds(**options):
    net = one_station([0], **{"service": 1, **options})
    add_source(net, "other", "a", [1])
    return net


def in_line(first, **second):
    net = one_station([0], **first)
    net.add_station("b", **{"service": 1, **second})
    net.route("a", "b")
    return net


def function(sim, customer):
    return 1


def test_a_list_of_pools_gives_skills_in_its_order_and_one_pool_gives_none():
    spec = station(channels=[TWO, Skill(ONE, speed=0.8, after=20, rank=1)])
    terms = [(each.staff.pool, each.speed, each.after, each.rank) for each in spec.skills]
    assert terms == [("two", 1, 0, 0), ("one", 0.8, 20, 1)]
    assert spec.staff == spec.skills[0].staff
    assert station(channels=TWO).skills == ()


@pytest.mark.parametrize("needs", [[TWO, ONE, TWO], {TWO: 2, ONE: 1}])
def test_a_pool_that_a_list_names_twice_is_needed_twice(needs):
    assert [(staff.pool, n) for staff, n in station(needs=needs).needs] == [("two", 2), ("one", 1)]


def test_the_model_has_the_pools_of_skills_needs_and_crews():
    net = in_line(
        {"service": 1, "channels": [ONE, TWO], "needs": Pool("needed", 1)},
        breakdown=Breakdown(up=1, repair=1, crew=Pool("crew", 1)),
    )
    assert list(read_model(net).pools) == ["crew", "needed", "one", "two"]


def test_a_hold_takes_no_service_time_unless_it_is_given_one():
    spec = read_model(in_line({"hold_until": [EXIT, "b"]})).stations["a"]
    assert (spec.hold_until, spec.service.distribution.mean) == (("b",), 0)
    assert station(hold_until=EXIT).hold_until == ()


def test_a_tuple_that_names_a_node_is_not_a_list_of_nodes():
    net = one_station([0], hold_until=("b", 1))
    net.add_station(("b", 1), service=1)
    net.route("a", ("b", 1))
    assert read_model(net).stations["a"].hold_until == (("b", 1),)


def test_a_plain_graph_needs_no_role_for_a_hold_or_a_saturated_source():
    graph = nx.DiGraph([("in", "cards"), ("cards", "a")])
    nx.set_node_attributes(
        graph, {"in": {"saturated": True}, "cards": {"hold_until": EXIT}, "a": {"service": 1}}
    )
    assert read_model(graph).sources["in"].first_station == "cards"


def test_a_changeover_table_is_copied_and_its_diagonal_of_zeros_is_dropped():
    table = {"in": {"in": 0, "other": 3}}
    net = two_kinds(changeover=table)
    table["in"]["other"] = 9
    between = read_model(net).stations["a"].changeover.between
    assert {pair: time.mean for pair, time in between.items()} == {("in", "other"): 3}


@pytest.mark.parametrize("option", ["units", "patience", "discipline", "routing"])
def test_each_function_that_gets_the_simulation_counts_as_user_code(option):
    value = {"in": function} if option == "routing" else function
    assert read_model(one_station([0], service=1, **{option: value})).runs_user_code


def test_a_number_added_to_shifts_changes_every_step_and_nothing_else():
    shifts, terms = {0: 1, 5: 3}, {"period": 9, "interrupt": "resume"}
    assert (
        Shifts(shifts, **terms) + 1 == 1 + Shifts(shifts, **terms) == Shifts({0: 2, 5: 4}, **terms)
    )
    assert Shifts(shifts) - 1 == Shifts({0: 0, 5: 2})
    with pytest.raises(TypeError):
        Shifts(shifts) + "1"


def test_scaled_rates_keep_their_period_for_a_single_step():
    rate = Rates({0: 2}, period=24, scale=Discrete([1, 2]))
    source = read_model(poisson_station(rate, service=0.1)).sources["in"]
    assert (source.rates.period, source.rate_scale.mean, source.is_finite) == (24, 1.5, False)


def test_a_kind_with_a_rule_of_its_own_chooses_among_the_edges_open_to_it():
    net = two_kinds(routing={"in": "shortest_queue"})
    for name in "bcd":
        net.add_station(name, service=1)
    net.route("a", {"b": {"in": 0.1}, "c": {"in": 0.2}, "d": {"other": 0.5}})
    routing = read_model(net).routes["a"]
    assert dict(routing.of("in")) == {"b": 0.5, "c": 0.5}
    assert dict(routing.of("other")) == {"b": 0, "c": 0, "d": 0.5, EXIT: 0.5}


def test_a_model_pickled_before_these_options_has_none_of_them():
    model = read_model(one_station([0], service=1))
    del vars(model)["assemblies"], vars(model)["join_counts"], vars(model.routes["a"])["kind_rules"]
    opened = pickle.loads(pickle.dumps(model))
    assert (opened.assemblies, opened.join_counts, opened.routes["a"].kind_rules) == ({}, {}, {})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"units": 3, "channels": 2}, "units=3 of the station's channels.*never more than 2"),
        ({"units": {"in": 3}, "channels": [ONE, TWO]}, "kind 'in'.*pool 'two'.*more than 2"),
        ({"units": 2, "channels": TWO, "needs": TWO}, "units=2 and needs 1 more of pool 'two'"),
        ({"channels": ONE, "needs": ONE}, "units=1 and needs 1 more of pool 'one'"),
        ({"needs": {Pool("p", Shifts({0: 1, 4: 2})): 3}}, "needs 3 of pool 'p'.*more than 2"),
        ({"breakdown": Breakdown(up=1, repair=1, crew=Pool("p", 0))}, "no repair could start"),
        ({"breakdown": Breakdown(up=1, repair=1, crew=2)}, r"crew must be a Pool.*Pool\(name, 2\)"),
        ({"units": 0.5}, "units must be a whole number of 1 or more"),
        ({"units": 10**7, "channels": math.inf}, "units can be at most 1,000,000"),
        ({"needs": "nurses"}, r"write Pool\('nurses', size\)"),
        ({"needs": Skill(ONE)}, "a Skill goes in channels="),
        ({"needs": {ONE: 0}}, "units of pool 'one' must be a whole number of 1"),
        ({"channels": [2, 3]}, "a list that holds only Pool"),
        ({"channels": []}, "a list that holds only Pool"),
        ({"channels": {ONE: 1, TWO: 1}}, "write a list for a choice of pools"),
        ({"channels": [ONE, Skill(ONE)]}, "lists pool 'one' twice"),
        ({"channels": Skill("one")}, "a Skill's pool must be a Pool"),
        ({"channels": Skill(ONE, speed=0)}, "speed must be a finite number above 0"),
        ({"channels": Skill(ONE, after=-1)}, "after must be a finite number of 0 or more"),
        ({"channels": Pool("p", 1, preempt=True)}, "preempt cannot be True.*'resume'"),
        ({"channels": TWO, "needs": Pool("two", 3)}, "size 3 here, but 2 at station 'a'"),
        ({"channels": TWO, "needs": Pool("two", 2, "resume")}, "'resume' here, but preempt=None"),
        ({"needs": Pool("in", 1)}, "pool 'in' has the name of a node"),
        ({"hold_until": "A"}, "unknown node 'A'; did you mean 'a'"),
        ({"hold_until": "EXIT"}, "write qnet.EXIT, with no quotes"),
        ({"hold_until": True}, "a node, a list of nodes or qnet.EXIT"),
        ({"hold_until": []}, "a node, a list of nodes or qnet.EXIT"),
        ({"hold_until": "a"}, "names the station itself"),
        ({"hold_until": "in"}, "names the source 'in'"),
        ({"changeover": {"x": 1, "y": {"x": 1}}}, "write one or the other"),
        ({"changeover": {"x": {"y": -1}}}, r"changeover\['x'\]\['y'\] must be 0 or more"),
        ({"wrap_up": {"in": "2"}}, r"wrap_up\['in'\] must be a number or a distribution"),
        ({"balk": {"in": 5}}, r"balk\['in'\] must be a probability"),
        ({"priority": {"in": "high"}}, r"priority\['in'\] must be a number"),
        ({"discipline": lambda customer: 1}, r"f\(sim, customer\)"),
        ({"discipline": "function"}, "discipline cannot be 'function'"),
        ({"discipline": "same_kind", "batch": Batch(2)}, "'same_kind' and batch="),
        ({"routing": {"in": "least_loaded"}}, "needs edges to choose from"),
        ({"ties": "last"}, "ties cannot be 'last'"),
        ({"setup": 5}, "write changeover="),
        ({"channels": [ONE, TWO], "breakdown": Breakdown(up=1, repair=1)}, "breakdown= and chan"),
        *(
            ({"discipline": "ps", "channels": 2, name: value}, f"'ps' and {name}=")
            for name, value in {
                "needs": ONE,
                "units": 2,
                "channels": [ONE, TWO],
                "hold_until": EXIT,
                "changeover": 1,
                "wrap_up": 1,
            }.items()
        ),
    ],
)
def test_a_station_that_cannot_work_is_one_error_with_its_cause(options, message):
    with pytest.raises(ModelError, match=f"^station 'a': .*{message}"):
        station(**options)


@pytest.mark.parametrize(
    "options",
    [
        {"channels": 0},
        {"channels": [Pool("none", 0), TWO], "units": 2},
        {"channels": [ONE, TWO], "needs": ONE},
        {"channels": Shifts({0: 1, 5: 3}), "units": 3},
        {"channels": math.inf, "needs": ONE, "patience": 1, "capacity": 3},
    ],
)
def test_a_station_that_can_work_in_some_way_gets_no_error_or_warning(options):
    assert warnings_of(one_station([0], service=1, **options)) == []


def test_a_needed_pool_with_shifts_counts_towards_the_largest_size():
    with pytest.raises(ModelError, match="pool 'p': a network can have at most 1,000,000"):
        station(needs=Pool("p", Shifts({0: 1, 1: 10**7})))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({"rate": 1}, {}, "and rate= cannot go together"),
        ({"batch": 2}, {}, "and batch= cannot go together"),
        ({"routing": function}, {}, "routing= function cannot go together"),
        ({}, {"channels": math.inf}, "a finite number of channels"),
        ({}, {"channels": [ONE, Pool("all", math.inf)]}, "a finite number of channels"),
        ({}, {"discipline": "ps"}, "give that station a capacity="),
        ({}, {"service": 0}, "station 'a' takes no time"),
    ],
)
def test_a_saturated_source_needs_something_to_hold_it_back(source, options, message):
    net = one_station(source={"saturated": True, **source}, **{"service": 1, **options})
    with pytest.raises(ModelError, match=f"^source 'in': saturated=True .*{message}"):
        net.validate()


@pytest.mark.parametrize(
    ("route", "message"),
    [({"to": ["a", "b"]}, "station 'a' and station 'b'"), ({"to": "a", "delay": 1}, "delay=")],
)
def test_a_saturated_source_leads_straight_to_one_station(route, message):
    net = in_line({"service": 1})
    net.add_source("more", saturated=True)
    net.route("more", **route)
    with pytest.raises(ModelError, match=f"^source 'more': .*{message}"):
        net.validate()


def test_a_saturated_source_ends_only_at_its_limit():
    def start(**source):
        model = read_model(one_station(source={"saturated": True, **source}, service=1))
        require_end(model, timed=False, drain=False, counted=False)

    start(limit=5)
    with pytest.raises(ModelError, match="source 'in' never stops"):
        start()


@pytest.mark.parametrize("scale", [0, -1, math.inf, stats.uniform(-2, 1), "busy"])
def test_a_scale_must_have_a_mean_above_0(scale):
    with pytest.raises(ModelError, match=r"^source 'in': rate: Rates: .*scale"):
        poisson_station(Rates({0: 1}, scale=scale), service=1).validate()


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *((name, 1) for name in ("units", "wrap_up", "patience", "balk", "target", "changeover")),
        ("priority", 1),
        ("changeover", {"in": 1}),
        ("routing", "round_robin"),
    ],
)
def test_a_kind_that_nobody_has_warns_in_any_dict(option, value):
    def net(kind):
        built = two_kinds(**{option: {kind: value}})
        built.nodes["a"]["channels"] = TWO
        built.add_station("b", service=1, channels=TWO)
        built.route("a", "b")
        return built

    assert warnings_of(net("other")) == []
    assert f"station 'a': its {option}= has" in only_warning(net("othr"))
    assert only_warning(net("othr")).endswith("no customer has; did you mean 'other'?")


def test_a_kind_that_nobody_has_warns_at_a_sink():
    net = one_station([0], service=1)
    net.add_sink("out", target={"inn": 4})
    net.route("a", "out")
    assert only_warning(net).startswith("sink 'out': its target= has a value for kind 'inn'")


def test_a_hold_warns_if_its_node_lies_before_it():
    assert warnings_of(in_line({"hold_until": "b"})) == []
    assert "'b': hold_until= names station 'a'" in only_warning(
        in_line({"service": 1}, hold_until="a")
    )


def test_a_priority_at_a_station_warns_unless_something_serves_by_it():
    priority = {"other": -1}
    assert "'a': priority= has no effect" in only_warning(two_kinds(priority=priority))
    assert warnings_of(two_kinds(priority=priority, discipline="priority")) == []
    assert warnings_of(two_kinds(priority=priority, channels=Pool("p", 1, "resume"))) == []


@pytest.mark.parametrize("options", [{"needs": ONE}, {"channels": [TWO, ONE]}])
def test_the_priority_of_a_source_counts_where_needs_or_skills_share_a_pool(options):
    net = in_line({"service": 1, "source": {"priority": 1}, **options}, needs=ONE)
    assert warnings_of(net) == []


@pytest.mark.parametrize(
    ("net", "text"),
    [
        (one_station([0], service=1, changeover=2), "every customer is of kind 'in'"),
        (two_kinds(changeover={"in": {"in": 2}}), "changes over only between unlike kinds"),
        (two_kinds(channels=Pool("p", 1, "resume")), "pool 'p': preempt= has no effect"),
        (two_kinds(ties="random"), "ties= has no effect, since its routing compares no queues"),
        (in_line({"service": 1, "routing": "least_loaded", "ties": "first"}), "ties at random"),
    ],
)
def test_an_option_with_nothing_to_act_on_warns(net, text):
    assert text in only_warning(net)


@pytest.mark.parametrize("name", ["count", "parts", "pieces", "unit", "hold_untill", "resources"])
def test_a_name_that_was_once_free_warns_and_is_no_error(name):
    net = one_station([0], service=1)
    net.nodes["a"][name] = 3
    assert f"It is ignored. To keep a value of your own, call it 'x_{name}'" in only_warning(net)


def test_a_population_has_room_at_every_pool_of_its_skills():
    def net(population):
        source = {"population": population}
        return one_station(source=source, service=1, channels=[ONE, TWO], capacity=0)

    assert warnings_of(net(3)) == []
    assert "which has room for 3" in only_warning(net(4))


def test_least_loaded_routing_starts_a_population_wherever_there_is_room():
    net = qnet.Network()
    net.add_source("in", population=4, routing="least_loaded")
    net.add_station("a", service=1, channels=3, capacity=0)
    net.add_station("b", service=1, capacity=0)
    net.route("in", ["a", "b"])
    assert warnings_of(net) == []
