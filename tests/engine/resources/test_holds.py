"""Channels that a customer keeps after its visit."""

import math

import pytest
from support import add_source, column, line

import qnet
from qnet import EXIT, Batch, Breakdown, Pool, Shifts, SimulationError, Trace

AMPLE = {"channels": math.inf}


def ward(times=(0, 1), nurse=None, **bed):
    return line(
        ("bed", bed),
        ("nurse", {"service": 2, **(nurse or {})}),
        ("rest", {"service": 8, **AMPLE}),
        times=list(times),
    )


@pytest.mark.parametrize(
    ("until", "second"), [("nurse", 2), ("rest", 10), (["rest", "nurse"], 2), (EXIT, 10)]
)
def test_a_hold_ends_with_the_first_of_the_visits_named(until, second):
    assert column(ward(hold_until=until), "started", "bed") == [0, second]


def test_a_holding_station_may_have_a_service_and_a_wrap_up_after_the_hold():
    net = ward(hold_until="nurse", service=1, wrap_up=4)
    assert column(net, "started", "bed") == [0, 7]
    assert column(net, "left", "bed") == [1, 8]
    bed = qnet.simulate(net, until=20)["bed"]
    shares = {"serving": 0.1, "held": 0.2, "wrap_up": 0.4, "idle": 0.3}
    assert bed.time_split == pytest.approx(dict.fromkeys(bed.time_split, 0) | shares)
    assert (bed.util, bed.reff, bed.L) == pytest.approx((0.7, 0.7, 8 / 20))


def test_capacity_and_patience_work_at_a_holding_station():
    net = ward([0, 1, 2, 6], hold_until=EXIT, capacity=1, patience=4.5)
    assert column(net, "outcome", "bed") == ["served", "reneged", "lost", "served"]


@pytest.mark.parametrize(
    ("nurse", "freed"), [({"patience": 0.5}, 1), ({"capacity": 0}, 0.5), ({"balk": 1}, 0.5)]
)
@pytest.mark.parametrize("until", ["nurse", EXIT])
def test_one_who_gets_no_service_gives_back_its_bed(nurse, freed, until):
    net = ward([0.5, 0.5], nurse, hold_until=until)
    add_source(net, "walk-in", "nurse", [0])
    assert column(net, "started", "bed") == [0.5, freed]


def test_a_hold_outlasts_a_loss_elsewhere_if_the_customer_is_sent_on():
    nurse = {"capacity": 0, "customer_lost": lambda sim, station, customer: "rest"}
    net = add_source(ward([1, 1], nurse, hold_until="rest"), "walk-in", "nurse", [0])
    assert column(net, "started", "bed") == [1, 9]


def test_a_hold_ends_at_a_router_and_lasts_through_the_delay_before_it():
    net = line(("bed", {"hold_until": "door"}), ("nurse", {"service": 2}), times=[0, 0])
    net.add_router("door")
    net.add_station("rest", service=8, **AMPLE)
    net.route("nurse", "door", delay=3)
    net.route("door", "rest")
    assert column(net, "started", "bed") == [0, 5]


def test_a_hold_ends_at_a_router_on_an_itinerary():
    net = qnet.Network()
    net.add_source("in", times=[0, 0], itinerary=["bed", "nurse", "door", "rest"])
    net.add_station("bed", hold_until="door")
    net.add_station("nurse", service=2)
    net.add_router("door")
    net.add_station("rest", service=8, **AMPLE)
    assert column(net, "started", "bed") == [0, 2]


def test_a_customer_who_leaves_before_the_node_gives_back_its_channel():
    net = ward(nurse={"customer_leaving": lambda sim, station, customer: EXIT}, hold_until="rest")
    assert column(net, "started", "bed") == [0, 2]


def test_a_customer_holds_several_channels_and_gives_each_back_at_its_own_node():
    net = line(
        ("bed", {"hold_until": EXIT, "channels": 2}),
        ("monitor", {"hold_until": "nurse"}),
        ("nurse", {"service": 2, **AMPLE}),
        ("rest", {"service": 8, **AMPLE}),
        times=[0, 0, 0],
    )
    assert column(net, "started", "bed") == [0, 0, 10]
    assert column(net, "started", "monitor") == [0, 2, 10]


def test_a_hold_keeps_all_its_units_but_not_what_its_service_needed():
    porter = Pool("porter", 1)
    net = ward([0, 0, 0], hold_until=EXIT, channels=4, units=2, service=1, needs=porter)
    assert column(net, "started", "bed") == [0, 1, 11]
    assert qnet.simulate(net, until=30)["porter"].util == pytest.approx(3 / 30)


def test_a_batch_keeps_its_channel_until_its_last_member_gives_it_back():
    net = ward([0, 0, 0, 0], hold_until="nurse", batch=Batch(2))
    assert column(net, "started", "bed") == [0, 0, 4, 4]


def test_a_hold_lasts_while_its_customer_is_blocked_at_the_node_named():
    net = line(
        ("bed", {"hold_until": "nurse"}),
        ("nurse", {"service": 2}),
        ("ward", {"service": 7, "capacity": 0, "when_full": "block"}),
        times=[0, 0, 0],
    )
    assert column(net, "started", "bed") == [0, 2, 9]


@pytest.mark.parametrize(
    ("stop", "second"),
    [
        ({"channels": Shifts({0: 1, 3: 0, 15: 1}, interrupt="restart")}, 15),
        ({"breakdown": Breakdown(up=Trace([3]), repair=2, interrupt="restart")}, 10),
    ],
)
def test_no_stop_interrupts_a_held_channel(stop, second):
    net = ward(hold_until=EXIT, **stop)
    assert column(net, "started", "bed") == [0, second]
    assert column(net, "left", "rest") == [10, second + 10]


def test_no_urgent_customer_takes_a_held_channel_of_a_shared_pool():
    beds = Pool("beds", 1, preempt="resume")
    net = ward([0], hold_until=EXIT, channels=beds)
    net.add_station("urgent", service=1, channels=beds)
    add_source(net, "ambulance", "urgent", [3], priority=-1)
    assert column(net, "started", "urgent") == [10]
    assert qnet.simulate(net)["beds"].time_split.held == pytest.approx(10 / 11)


def forked_ward(until, count=None):
    net = line(("bed", {"hold_until": until}), times=[0, 0])
    net.add_fork("fork")
    net.add_join("join", count=count)
    for name, service in (("blood", 2), ("scan", 5), ("rest", 8)):
        net.add_station(name, service=service, **AMPLE)
    net.route("bed", "fork")
    net.route("fork", ["blood", "scan"])
    net.add_edges_from([("blood", "join"), ("scan", "join"), ("join", "rest")])
    return net


@pytest.mark.parametrize(
    ("until", "count", "second"),
    [
        ("fork", None, 0),
        ("blood", None, 2),
        ("scan", None, 5),
        ("join", None, 5),
        ("join", 1, 2),
        (EXIT, None, 13),
        (EXIT, 1, 10),
    ],
)
def test_a_hold_taken_before_a_fork_belongs_to_the_whole_customer(until, count, second):
    assert column(forked_ward(until, count), "started", "bed") == [0, second]


@pytest.mark.parametrize(("until", "second"), [("join", 5), ("rest", 13), (EXIT, 13)])
def test_a_hold_taken_by_a_piece_passes_to_the_whole_customer(until, second):
    net = forked_ward("fork")
    net.nodes["blood"].update(channels=1, hold_until=until)
    assert column(net, "started", "blood") == [0, second]


def test_a_lost_piece_gives_back_what_the_whole_customer_held():
    net = forked_ward(EXIT)
    net.nodes["scan"].update(channels=1, patience=1)
    add_source(net, "walk-in", "bed", [0])
    net.nodes["bed"]["channels"] = 2
    assert column(net, "started", "bed") == [0, 0, 1]


@pytest.mark.parametrize(("until", "second"), [("kit", 4), ("finish", 6), (EXIT, 6)])
@pytest.mark.parametrize("other_first", [False, True])
def test_an_assembly_passes_on_what_its_parts_hold(until, second, other_first):
    net = line(("pallet", {"hold_until": until, "service": 3}), times=[1, 1], kind="x")
    net.add_assembly("kit", parts={"x": 1, "y": 1})
    net.add_station("finish", service=2)
    net.add_edges_from([("pallet", "kit"), ("kit", "finish")])
    add_source(net, "y", "kit", [0, 0] if other_first else [2, 2])
    assert column(net, "started", "pallet") == [1, second]


def crossing(**second):
    net = qnet.Network()
    for name in ("crane", "truck"):
        net.add_station(name, service=2, hold_until=EXIT, **second)
    net.add_source("load", times=[0], itinerary=["crane", "truck"])
    net.add_source("unload", times=[1], itinerary=["truck", "crane"])
    return net


@pytest.mark.parametrize("run", [{}, {"until": 100}])
def test_a_circle_of_holds_is_a_deadlock_that_the_error_names(run):
    circle = "('crane' -> 'truck' -> 'crane'|'truck' -> 'crane' -> 'truck')"
    with pytest.raises(SimulationError, match=f"deadlock at time 3: in the cycle {circle}.*held"):
        qnet.simulate(crossing(), **run)


def test_a_circle_that_patience_breaks_is_no_deadlock():
    result = qnet.simulate(crossing(patience=5))
    assert (result.completed, result.dropped, result.end_time) == (1, 1, 9)


def test_waiting_for_a_channel_that_one_holds_oneself_is_a_deadlock():
    net = qnet.Network()
    net.add_source("in", times=[0], itinerary=["bed", "nurse", "bed"])
    net.add_station("bed", hold_until=EXIT)
    net.add_station("nurse", service=2)
    with pytest.raises(SimulationError, match="deadlock at time 2: in the cycle 'bed' -> 'bed'"):
        qnet.simulate(net, until=100)


def test_a_circle_through_a_blocked_channel_is_a_deadlock():
    net = qnet.Network()
    net.add_station("bed", hold_until=EXIT, capacity=0, when_full="block")
    net.add_station("walk", service=2)
    net.add_station("nurse", service=1)
    net.add_source("lying", times=[0], itinerary=["bed", "walk", "nurse"])
    net.add_source("walking", times=[0], itinerary=["nurse", "bed"])
    with pytest.raises(SimulationError, match=r"deadlock at time 2: .*'bed' -> 'nurse'"):
        qnet.simulate(net, until=100)


def test_a_circle_closed_by_a_piece_stops_a_run_that_must_empty():
    net = forked_ward(EXIT)
    net.nodes["bed"]["channels"] = net.nodes["scan"]["needs"] = Pool("trolleys", 1)
    with pytest.raises(SimulationError, match="a held channel is never given back"):
        qnet.simulate(net, until=100, drain=True)
