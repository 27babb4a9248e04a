"""The long-run load with skills, needs, holds and junctions. Each is worked by hand."""

import math

import pytest
from support import one_station, poisson_station

import qnet
from qnet import EXIT, Breakdown, Discrete, Exponential, Pool, Rates, Shifts, Skill
from qnet.model.from_graph import read_model
from qnet.model.stability import overloads

A, B, C = Pool("A", 1), Pool("B", 1), Pool("C", 1)


def loads(net):
    return pytest.approx(overloads(read_model(net)), rel=1e-4)


def side_by_side(**stations):
    """Each is a rate and a station's options."""
    net = qnet.Network()
    for name, (rate, options) in stations.items():
        net.add_source(f"to {name}", rate=rate)
        net.add_station(name, **{"service": 1, **options})
        net.route(f"to {name}", name)
    return net


def line(net, after="a", **stations):
    for name, options in stations.items():
        net.add_station(name, **options)
        net.route(after, name)
        after = name
    return net


def two_kinds(x, y, **station):
    net = poisson_station(x, **station)
    net.add_source("y", rate=y)
    net.route("y", "a")
    return net


@pytest.mark.parametrize(
    ("x", "y", "expected"),
    [(1.05, 0.9, {}), (1.4, 0.8, {"x": 1.1, "y": 1.1}), (0.2, 1.2, {"y": 1.2})],
)
def test_skills_are_overloaded_only_if_no_assignment_fits(x, y, expected):
    assert loads(side_by_side(x=(x, {"channels": [A, B]}), y=(y, {"channels": B}))) == expected


def test_each_overloaded_group_of_skills_has_its_own_load():
    d, e = Pool("D", 1), Pool("E", 2)
    pools = {"x": (4, [A, B]), "y": (2.4, [C, d]), "z": (1.9, [A, e])}
    net = side_by_side(**{name: (rate, {"channels": c}) for name, (rate, c) in pools.items()})
    assert loads(net) == {"x": 2, "y": 1.2}


@pytest.mark.parametrize(("rate", "expected"), [(2.45, {}), (3, {"a": 1.2})])
def test_speeds_add_up(rate, expected):
    channels = [Skill(A, speed=2), Skill(B, speed=0.5)]
    assert loads(poisson_station(rate, service=1, channels=channels)) == expected


def test_each_pool_may_take_the_work_at_which_it_is_fast():
    x, y = [A, Skill(B, speed=2)], [B, Skill(A, speed=2)]
    assert loads(side_by_side(x=(1.9, {"channels": x}), y=(1.9, {"channels": y}))) == {}


@pytest.mark.parametrize(("size", "expected"), [(math.inf, {}), (0, {"a": 2})])
def test_a_skill_with_no_limit_takes_all_and_one_with_no_staff_takes_nothing(size, expected):
    assert loads(poisson_station(2, service=1, channels=[A, Pool("B", size)])) == expected


def test_stations_with_room_to_spare_overload_the_operator_that_they_need():
    net = side_by_side(x=(0.6, {"needs": A}), y=(0.6, {"needs": A}), z=(0.6, {}))
    assert loads(net) == {"x": 1.2, "y": 1.2}


def test_needs_last_for_the_service_and_not_for_the_wrap_up():
    options = {"service": 1, "wrap_up": 5, "channels": 9, "needs": {Pool("P", 4): 2}}
    assert loads(poisson_station(1.4, **options)) == {}
    assert loads(poisson_station(1.8, **options)) == {"a": 1.2}


def test_ten_channels_serve_one_at_a_time_if_each_takes_seven():
    assert loads(poisson_station(1.2, service=1, channels=10, units=7)) == {"a": 1.2}


def test_overtime_lets_a_service_of_several_channels_outlast_its_shift():
    # One starts in each short shift of two, and ends in overtime.
    channels = Shifts({0: 2, 1: 1}, period=10)
    assert loads(poisson_station(0.05, service=5, channels=channels, units=2)) == {}


def test_units_and_wrap_up_go_by_kind():
    net = two_kinds(1, 1, service=1, channels=5, units={"in": 3}, wrap_up={"y": 2})
    assert loads(net) == {"a": (3 + 3) / 5}


def test_those_who_never_give_up_can_overload_a_station_alone():
    assert loads(two_kinds(1.2, 5, service=1, patience={"y": 1})) == {"a": 1.2}
    assert loads(two_kinds(0.9, 5, service=1, balk={"y": 0.5})) == {}


@pytest.mark.parametrize(("until", "held"), [("b", 1 + 2), ("c", 1 + 2 + 4), (EXIT, 1 + 2 + 4 + 8)])
def test_a_hold_lasts_for_the_services_up_to_its_release(until, held):
    later = {
        name: {"service": t, "channels": math.inf} for name, t in {"b": 2, "c": 4, "d": 8}.items()
    }
    net = line(poisson_station(1, service=1, channels=2, hold_until=until), **later)
    assert loads(net) == {"a": held / 2}


def test_a_hold_counts_delays_loops_and_the_chance_of_each_way():
    net = line(poisson_station(1, hold_until=EXIT), b={"service": 1, "channels": 9})
    net.route("a", {"b": 0.5}, delay=2)
    net.route("b", {"b": 0.75})
    assert loads(net) == {"a": 0.5 * (2 + 4)}


@pytest.mark.parametrize("loss", [{"capacity": 0}, {"patience": 0.1}])
def test_a_hold_may_end_at_a_station_that_loses_customers(loss):
    net = line(poisson_station(1, channels=2, hold_until=EXIT), b={"service": 10, **loss})
    assert loads(net) == {}


def test_a_cap_that_turns_customers_away_protects_what_lies_behind_it():
    net = line(poisson_station(2, channels=30, capacity=0, hold_until=EXIT), b={"service": 1})
    assert loads(net) == {}


def test_a_hold_outlasts_its_shift():
    cards = Shifts({0: 20, 1: 0}, period=5)
    net = poisson_station(0.1, channels=cards, hold_until=EXIT)
    assert loads(line(net, b={"service": 100, "channels": math.inf})) == {}


@pytest.mark.parametrize(
    ("changeover", "mean"),
    [(2, 2 * 0.375), ({"y": 4}, 4 * 0.1875), ({"in": {"y": 8}}, 8 * 0.1875)],
)
def test_one_channel_changes_over_as_often_as_random_arrivals_differ(changeover, mean):
    # Each of the two changes comes with chance 1/4 * 3/4.
    assert loads(two_kinds(0.25, 0.75, service=0.5, changeover=changeover)) == {"a": 0.5 + mean}


@pytest.mark.parametrize("options", [{"discipline": "same_kind"}, {"channels": 2}])
def test_changeovers_do_not_count_where_like_kinds_may_stay_together(options):
    assert loads(two_kinds(0.25, 0.75, service=0.5, changeover=20, **options)) == {}


@pytest.mark.parametrize(("interrupt", "load"), [("resume", 1.6), (None, 1.6 * 9 / 10)])
def test_machines_overload_the_crew_that_repairs_them(interrupt, load):
    # Each works 0.4 of the time, and 9 of work bring 9 of repair. One service may overrun by 1.
    breakdown = Breakdown(up=Exponential(mean=9), repair=9, interrupt=interrupt, crew=A)
    assert loads(side_by_side(**dict.fromkeys("wx", (0.4, {"breakdown": breakdown})))) == {}
    net = side_by_side(**dict.fromkeys("wxyz", (0.4, {"breakdown": breakdown})))
    assert loads(net) == dict.fromkeys("wxyz", load)


def test_a_scale_multiplies_the_rate_by_its_mean():
    rate = Rates({0: 0.8}, period=10, scale=Discrete([1, 2]))
    assert loads(poisson_station(rate, service=1)) == {"a": 1.2}


@pytest.mark.parametrize(("service", "expected"), [(1, {}), (1.5, {"b": 1.5})])
def test_a_saturated_station_overloads_a_slower_one_and_never_itself(service, expected):
    net = one_station(source={"saturated": True}, service=2, channels=2)
    assert loads(line(net, b={"service": service})) == expected


def test_cards_or_blocking_hold_a_saturated_source_back():
    cards = one_station(source={"saturated": True}, service=1, channels=3, hold_until=EXIT)
    assert loads(line(cards, b={"service": 5})) == {}
    blocked = one_station(source={"saturated": True}, service=1)
    buffer = {"service": 5, "capacity": 1, "when_full": "block"}
    assert loads(line(blocked, b=buffer, c={"service": 4})) == {}


def assembling(frames, wheels, becomes, service):
    net = qnet.Network()
    net.add_assembly("kit", parts={"frame": 1, "wheel": 2}, becomes=becomes)
    for kind, rate in (("frame", frames), ("wheel", wheels)):
        net.add_source(kind, rate=rate)
        net.route(kind, "kit")
    return line(net, "kit", a={"service": service})


@pytest.mark.parametrize("becomes", [None, "bicycle"])
@pytest.mark.parametrize(("frames", "wheels", "made"), [(1, 10, 1), (10, 3, 1.5), (0.4, 10, 0)])
def test_the_scarcest_part_sets_the_pace_of_an_assembly(frames, wheels, made, becomes):
    assert loads(assembling(frames, wheels, becomes, 2)) == ({"a": 2 * made} if made else {})


def test_no_load_is_assumed_where_it_depends_on_which_part_came_first():
    assert loads(assembling(1, 10, None, {"frame": 50, "wheel": 0.1})) == {}


def forking(count, pieces, after):
    net = qnet.Network()
    net.add_source("in", rate=1)
    net.add_fork("fork")
    net.add_join("join", count=count)
    net.route("in", "fork")
    line(net, "fork", a={"service": 1, "channels": 4})
    net.route("fork", "a", pieces=pieces)
    net.route("a", "join")
    return line(net, "join", b={"service": after})


@pytest.mark.parametrize("count", [1, 2, "all"])
def test_a_join_with_a_count_passes_each_customer_on_once(count):
    assert loads(forking(count, Discrete([2, 4]), 0.95)) == {}
    assert loads(forking(count, Discrete([2, 4]), 1.2)) == {"b": 1.2}


def test_every_piece_is_work_even_if_its_join_will_not_wait_for_it():
    assert loads(forking(1, 6, 0.5)) == {"a": 1.5}


@pytest.mark.parametrize(("count", "expected"), [("all", {"cards": 1.5}), (1, {})])
def test_a_hold_lasts_through_a_fork_unless_the_quickest_piece_goes_on(count, expected):
    net = forking(count, None, 0.5)
    net.add_station("cards", hold_until=EXIT)
    net.route("in", "cards")
    net.route("cards", "fork")
    assert loads(net) == expected
