"""What is checked of assemblies, of a fork's pieces and of joins with a count."""

import pytest
from scipy import stats
from support import add_source

import qnet
from qnet import Discrete, ModelError
from qnet.model.ending import require_end
from qnet.model.from_graph import read_model


def assembling(parts, **after):
    net = qnet.Network()
    net.add_assembly("kit", parts=parts, becomes="whole")
    for kind in ("frame", "wheel"):
        add_source(net, kind, "kit", [0])
    net.add_station("pack", **{"service": 1, **after})
    net.route("kit", "pack")
    return net


def forking(count=None, **edges):
    net = qnet.Network()
    net.add_fork("fork")
    add_source(net, "in", "fork", [0])
    net.add_join("join", count=count)
    net.route("fork", ["a", "b"], **edges)
    for name in "ab":
        net.add_station(name, service=1)
        net.route(name, "join")
    return net


def then_assembling(net, after):
    net.add_assembly("kit", parts={"in": 2})
    net.route(after, "kit")
    return net


BICYCLE = {"frame": 1, "wheel": 2}


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (None, "it has no parts="),
        ({}, "parts is empty"),
        (["frame", "wheel"], r"parts must be a dict, \{kind: how many\}"),
        ({**BICYCLE, "wheel": 0}, r"parts\['wheel'\] must be a whole number of 1 or more"),
        ({**BICYCLE, "wheels": 1}, "part 'wheels' never comes.*did you mean 'wheel'"),
        ({**BICYCLE, "whole": 1}, "part 'whole' never comes, since no edge leads that kind here"),
        ({"frame": 1}, "kind 'wheel' comes to it from 'wheel', but its parts= are 'frame'"),
    ],
)
def test_an_assembly_with_the_wrong_parts_is_one_error(parts, message):
    with pytest.raises(ModelError, match=f"^assembly 'kit': .*{message}"):
        assembling(parts).validate()


def test_a_hook_may_bring_a_part_that_no_source_does():
    net = assembling({**BICYCLE, "bell": 1}, customer_leaving=lambda sim, station, customer: None)
    assert read_model(net).cautions == ()


def test_what_an_assembly_makes_needs_a_service_time_and_its_parts_need_none():
    assert read_model(assembling(BICYCLE, service={"whole": 1})).cautions == ()
    with pytest.raises(ModelError, match="'pack': kind 'whole' has no service time"):
        assembling(BICYCLE, service={"frame": 1, "wheel": 1}).validate()


def test_nobody_can_be_blocked_across_an_assembly():
    net = assembling(BICYCLE, capacity=1, when_full="block")
    net.add_station("paint", service=1)
    net.route("frame", "paint")
    net.route("paint", "kit")
    with pytest.raises(ModelError, match="'block' cannot go with the assembly 'kit'"):
        net.validate()


def test_an_assembly_is_no_step_of_an_itinerary():
    net = assembling(BICYCLE)
    net.add_source("guided", times=[0], kind="frame", itinerary=["kit"])
    with pytest.raises(ModelError, match=r"itinerary\[0\] is the assembly 'kit'"):
        net.validate()


def test_pieces_reach_an_assembly_only_through_a_join_of_them_all():
    assert read_model(then_assembling(forking(), "join")).cautions == ()
    with_a_third = then_assembling(forking(), "join")
    with_a_third.add_edge("fork", "kit")
    for net in (then_assembling(forking(), "a"), with_a_third):
        with pytest.raises(ModelError, match=r"'kit': it takes whole customers.*fork 'fork'"):
            net.validate()


def test_pieces_are_still_pieces_after_the_join_of_a_fork_further_in():
    net = forking("all")
    net.add_fork("outer")
    net.add_join("last", count="all")
    net.route("in", "outer")
    net.route("outer", "fork", pieces=2)
    net.route("join", "last")
    assert read_model(then_assembling(net, "last")).cautions == ()
    net.route("join", ["last", "kit"])
    with pytest.raises(ModelError, match="pieces from fork 'outer'"):
        net.validate()


def test_a_customer_has_its_own_kind_again_after_its_join():
    net = forking(becomes="piece")
    net.add_station("after", service={"in": 1})
    net.route("join", "after")
    assert read_model(then_assembling(net, "after")).cautions == ()


@pytest.mark.parametrize(
    ("pieces", "most"), [(None, 2), (3, 6), (Discrete([0, 2]), 4), (stats.binom(5, 0.1), 10)]
)
def test_a_count_can_be_as_high_as_the_most_pieces_and_no_higher(pieces, most):
    assert read_model(forking(most, pieces=pieces)).cautions == ()
    with pytest.raises(ModelError, match=f"^join 'join': count={most + 1} .* at most {most} "):
        forking(most + 1, pieces=pieces).validate()


def test_pieces_that_split_again_may_reach_a_higher_count():
    net = forking(4)
    net.add_fork("again")
    net.route("a", "again")
    net.route("again", "join", pieces=3)
    assert read_model(net).cautions == ()


@pytest.mark.parametrize(
    ("net", "message"),
    [
        (forking(0), "join 'join': count must be a whole number of 1 or more"),
        (forking("any"), "join 'join': count must be .* or 'all'"),
        (forking(1, pieces=1.5), "edge 'fork' -> 'a': pieces must be a whole number"),
        (forking(1, pieces=qnet.Uniform(1, 3)), "pieces must give whole numbers"),
        (forking(1, pieces=10**7), "pieces can be at most 1,000,000"),
    ],
)
def test_counts_and_pieces_are_whole_numbers(net, message):
    with pytest.raises(ModelError, match=message):
        net.validate()


def test_only_a_fork_makes_pieces():
    net = forking()
    net.route("a", "join", pieces=2)
    with pytest.raises(ModelError, match=r"^edge 'a' -> 'join': pieces= .* 'a' is a station"):
        net.validate()


def test_pieces_warn_where_their_join_has_no_count():
    assert "give it count='all'" in read_model(forking(pieces=2)).cautions[0]
    assert read_model(forking(pieces=1)).cautions == ()


@pytest.mark.parametrize(("count", "warnings"), [(None, 1), ("all", 0), (1, 0)])
def test_a_join_with_a_count_may_take_all_its_pieces_by_one_edge(count, warnings):
    net = forking(count)
    net.route("a", "b")
    assert len(read_model(net).cautions) == warnings


def test_a_customer_can_complete_without_the_pieces_that_a_count_spares():
    def start(count):
        net = forking(count)
        net.nodes["in"].update(times=None, rate=1)
        net.nodes["b"]["channels"] = 0
        require_end(read_model(net), timed=False, drain=False, counted=True)

    start(1)
    with pytest.raises(ModelError, match="none of its customers can complete"):
        start("all")
