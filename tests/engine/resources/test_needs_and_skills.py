"""Services that take several things at once, or whichever of several pools is free."""

import pytest
from support import add_source, by_kind, column, one_station

import qnet
from qnet import Batch, Breakdown, Pool, Shifts, SimulationError, Skill, Trace


def stations(**given):
    """Each station's arrival times and options, and perhaps its customers' priority."""
    net = qnet.Network()
    for name, (times, options, *priority) in given.items():
        net.add_station(name, **options)
        add_source(net, f"to {name}", name, times, priority=priority[0] if priority else 0)
    return net


def test_a_customer_holds_nothing_while_it_waits_and_other_stations_pass_it():
    doctor, nurse = Pool("doctor", 1), Pool("nurse", 1)
    net = stations(
        consult=([0], {"service": 5, "channels": doctor}),
        operate=([1], {"service": 2, "needs": [doctor, nurse]}),
        dress=([2], {"service": 6, "channels": nurse}),
    )
    assert column(net, "started") == [0, 8, 2]
    assert qnet.simulate(net)["operate"].util == pytest.approx(0.2)


def test_what_comes_free_goes_by_priority_before_the_longest_wait():
    machine = {"service": 4, "needs": Pool("operator", 1)}
    net = stations(a=([0, 1], machine, 1), b=([2], machine, 0))
    assert column(net, "started") == [0, 8, 4]


def test_a_service_needs_several_units_of_a_pool():
    porters = Pool("porters", 3)
    net = stations(
        lift=([0, 0], {"service": 4, "channels": 2, "needs": {porters: 2}}),
        carry=([1], {"service": 1, "needs": porters}),
    )
    assert column(net, "started") == [0, 4, 1]
    assert qnet.simulate(net)["porters"].reff == pytest.approx(17 / 8)


def test_a_function_is_asked_once_a_visit_how_many_units():
    asked = []

    def units(sim, customer):
        asked.append((sim.now, customer.id))
        return customer["size"]

    source = {"attributes": {"size": Trace([2, 2, 1])}}
    net = one_station([0, 1, 2], source=source, service=10, channels=3, units=units)
    assert column(net, "started") == [0, 10, 10]
    assert asked == [(0, 0), (1, 1), (2, 2)]


@pytest.mark.parametrize("units", [4, 1.5, 0, "two"])
def test_a_function_that_asks_for_impossible_units_is_an_error(units):
    net = one_station([0], service=1, channels=3, units=lambda sim, customer: units)
    with pytest.raises(SimulationError, match=r"station 'a': units|units at station 'a'"):
        qnet.simulate(net)


def test_the_next_in_line_starts_when_one_who_needs_more_gives_up():
    options = {"channels": 3, "units": {"big": 2}, "patience": {"big": 3}}
    net = by_kind({"big": [0, 1], "small": [2]}, service=10, **options)
    assert column(net, "started") == [0, None, 4]


@pytest.mark.parametrize(("interrupt", "left"), [(None, 5), ("resume", 9), ("restart", 11)])
def test_the_shift_of_a_needed_pool_interrupts_the_service(interrupt, left):
    operator = Pool("operator", Shifts({0: 1, 2: 0, 6: 1}, interrupt=interrupt))
    assert column(one_station([0], service=5, needs=operator), "left") == [left]


def test_a_blocked_customer_gives_back_what_it_needed():
    machine = {"service": 2, "needs": Pool("operator", 1)}
    net = stations(a=([0], machine), b=([1], machine))
    net.add_station("full", service=9, capacity=0, when_full="block")
    net.route("a", "full")
    add_source(net, "other", "full", [0])
    assert column(net, "started", "b") == [2]
    assert qnet.simulate(net)["a"].time_split.blocked == pytest.approx(7 / 18)


def test_a_repair_goes_before_waiting_services_but_interrupts_none():
    fitter = Pool("fitter", 1)
    breakdown = Breakdown(up=Trace([2]), repair=3, interrupt="resume", crew=fitter)
    net = stations(
        bench=([0, 1], {"service": 5, "channels": fitter}),
        machine=([0], {"service": 4, "breakdown": breakdown}),
    )
    assert column(net, "left", "bench") == [5, 13]
    assert column(net, "left", "machine") == [10]
    assert qnet.simulate(net)["machine"].availability == pytest.approx(7 / 13)


def test_a_repair_waits_for_its_crew_to_come_on_duty_and_then_runs_to_its_end():
    fitter = Pool("fitter", Shifts({0: 0, 5: 1, 6: 0}, interrupt="resume"))
    breakdown = Breakdown(up=Trace([2]), repair=3, interrupt="resume", crew=fitter)
    assert column(one_station([0], service=4, breakdown=breakdown), "left") == [10]


@pytest.mark.parametrize(("rule", "left"), [("resume", 13), ("restart", 15)])
def test_a_pool_that_is_needed_preempts_too(rule, left):
    operator = Pool("operator", 1, preempt=rule)
    net = stations(
        chore=([0], {"service": 10, "needs": operator}, 1),
        urgent=([2], {"service": 3, "needs": operator}, 0),
    )
    assert column(net, "left") == [left, 5]


def test_nobody_is_preempted_for_one_who_would_still_lack_something():
    nurse, room = Pool("nurse", 1, preempt="resume"), Pool("room", 1)
    net = stations(
        chore=([0], {"service": 10, "channels": nurse}, 1),
        meeting=([0], {"service": 6, "channels": room}, 1),
        urgent=([2], {"service": 3, "channels": nurse, "needs": room}, 0),
    )
    assert column(net, "left") == [13, 6, 9]


def test_an_arrival_takes_the_first_pool_in_the_list_that_has_a_channel():
    net = one_station([0, 1, 2, 9], service=4, channels=[Pool("z", 1), Pool("b", 2)])
    assert column(net, "pool") == ["z", "b", "b", "z"]


@pytest.mark.parametrize(("rank", "started"), [(0, [0, 4, 8]), (1, [0, 8, 4])])
def test_a_freed_channel_goes_by_rank_before_priority(rank, started):
    team = Pool("team", 1)
    net = stations(
        x=([0, 1], {"service": 4, "channels": [Skill(team, rank=rank)]}, 0),
        y=([2], {"service": 4, "channels": team}, 1),
    )
    assert column(net, "started") == started


def test_a_pool_that_is_not_yet_open_serves_another_station():
    team = Pool("team", 1)
    net = stations(
        x=([0, 1], {"service": 20, "channels": [Pool("expert", 1), Skill(team, after=5)]}),
        y=([2, 3, 4], {"service": 3, "channels": team}),
    )
    assert column(net, "started") == [0, 8, 2, 5, 28]


def test_a_pool_opens_before_a_patience_of_the_same_length_runs_out():
    channels = [Pool("expert", 1), Skill(Pool("team", 1), after=5)]
    assert column(one_station([0, 1], service=20, channels=channels, patience=5), "started") == [
        0,
        6,
    ]


@pytest.mark.parametrize(("interrupt", "left"), [("resume", 2 + 8 / 0.5), ("restart", 2 + 24)])
def test_speed_divides_what_remains_of_an_interrupted_service(interrupt, left):
    quick = Pool("quick", Shifts({0: 1, 2: 0}, interrupt=interrupt))
    channels = [Skill(quick, speed=2), Skill(Pool("slow", 1), speed=0.5, after=50)]
    net = one_station([0], service=12, channels=channels)
    assert column(net, "left") == [left]
    by_pool = qnet.simulate(net)["a"].by_pool
    assert (by_pool["quick"].served, by_pool["slow"].served) == (0, 1)
    assert by_pool["quick"].reff == pytest.approx(2 / left)


def test_speed_divides_the_time_of_a_batch_and_what_remains_of_it():
    quick = Pool("quick", Shifts({0: 1, 2: 0}, interrupt="resume"))
    channels = [Skill(quick, speed=2), Pool("plain", 1)]
    net = one_station([0, 0], service=12, channels=channels, batch=Batch(2))
    assert column(net, "left") == [10, 10]


@pytest.mark.parametrize(
    ("changeover", "left"),
    [
        (3, [1, 5, 9]),
        ({"y": 3}, [1, 5, 6]),
        ({"x": {"y": 3}, "y": {"x": 5}}, [1, 5, 11]),
        ({"y": {"x": 5}}, [1, 2, 8]),
    ],
)
def test_a_changeover_that_is_left_out_takes_no_time(changeover, left):
    net = by_kind({"x": [0, 0.2], "y": [0.1]}, service=1, changeover=changeover)
    assert column(net, "left") == left
    assert column(net, "started") == [0, 1, left[1]]


def test_an_arrival_prefers_a_free_channel_that_needs_no_changeover():
    net = by_kind({"x": [0, 9], "y": [0.5, 5]}, service=2, changeover=3, channels=2)
    assert column(net, "channel") == [0, 1, 1, 0]
    assert qnet.simulate(net)["a"].time_split.changeover == 0


def test_a_changeover_keeps_what_the_service_needs_and_is_not_sped_up():
    channels = [Skill(Pool("quick", 1), speed=2)]
    options = {"changeover": 3, "channels": channels, "needs": Pool("setter", 1)}
    net = by_kind({"x": [0], "y": [1]}, service=2, **options)
    assert column(net, "left") == [1, 5]
    assert qnet.simulate(net)["setter"].util == 1


@pytest.mark.parametrize(("rule", "left"), [("resume", 8), ("restart", 10)])
def test_an_interrupted_changeover_follows_the_rule_of_the_interruption(rule, left):
    breakdown = Breakdown(up=Trace([4]), repair=1, interrupt=rule)
    net = by_kind({"x": [0], "y": [1]}, service=2, changeover=3, breakdown=breakdown)
    assert column(net, "left") == [2, left]


def test_wrap_up_goes_by_kind_and_does_not_keep_what_was_needed():
    net = by_kind({"x": [0], "y": [1, 2]}, service=2, wrap_up={"x": 3}, needs=Pool("helper", 1))
    assert column(net, "started") == [0, 5, 7]
    assert qnet.simulate(net)["helper"].util == pytest.approx(6 / 9)


def test_the_last_wrap_up_does_not_keep_a_run_going():
    result = qnet.simulate(one_station([0], service=5, wrap_up=2))
    assert (result.end_time, result["a"].time_split.wrap_up) == (5, 0)


def test_a_pool_opens_to_one_who_is_not_the_first_in_line():
    channels = [Pool("expert", 1), Skill(Pool("team", 1), after=5)]
    source = {"priority": Trace([1, 1, 0])}
    net = one_station(
        [0, 1, 3], source=source, service=20, channels=channels, discipline="priority"
    )
    assert column(net, "started") == [0, 6, 20]


def test_a_channel_of_a_pool_remembers_its_last_kind_from_another_station():
    team = {"service": 1, "channels": Pool("team", 1)}
    net = stations(a=([0], team), b=([2], {**team, "changeover": 3}))
    assert column(add_source(net, "other", "b", [20]), "left") == [1, 6, 24]


def test_of_several_units_the_longest_changeover_counts():
    options = {"channels": 2, "units": {"y": 2}, "changeover": Trace([3, 5])}
    assert column(by_kind({"x": [0, 0], "y": [2]}, service=1, **options), "left") == [1, 1, 8]


def test_nothing_interrupts_a_wrap_up():
    breakdown = Breakdown(up=Trace([2]), repair=1, interrupt="restart")
    net = one_station([0, 0], service=1, wrap_up=5, breakdown=breakdown)
    assert column(net, "started") == [0, 6]
