import numpy as np
import pytest
from plot_networks import everything, scripted, workshop
from support import add_source, with_left_waiting
from workplaces import call_centre, conwip_line, department

import qnet


def curves(ax):
    return [[tuple(point) for point in line.get_xydata().tolist()] for line in ax.lines]


def test_lost_customers_never_count_and_unfinished_ones_count_to_the_end():
    # The first is served from 1 and the second from 4. The third is lost; the fourth waits on.
    result = qnet.simulate(scripted([1, 2, 3, 5], capacity=1), until=6, record=True)
    ax = qnet.plot.timeline(result, "desk")
    waiting, busy = curves(ax)
    assert waiting == [(0, 0), (2, 1), (4, 0), (5, 1), (6, 1)]
    assert busy == [(0, 0), (1, 1), (6, 1)]
    assert {line.get_drawstyle() for line in ax.lines} == {"steps-post"}
    assert ax.get_xlim() == (0, 6)


def test_changes_at_one_moment_make_one_step():
    result = qnet.simulate(scripted([0, 0, 0, 3], channels=2), record=True)
    waiting, busy = curves(qnet.plot.timeline(result, "desk"))
    assert waiting == [(0, 1), (3, 0), (6, 0)]
    assert busy == [(0, 2), (6, 2)]


def test_station_that_nobody_visited_is_flat():
    result = qnet.simulate(scripted([9]), until=5, record=True)
    assert curves(qnet.plot.timeline(result, "desk")) == [[(0, 0), (5, 0)]] * 2


def test_station_may_have_a_tuple_for_a_name():
    result = qnet.simulate(scripted([1], ("cell", 2)), record=True)
    assert curves(qnet.plot.timeline(result, ("cell", 2)))[1] == [(0, 0), (1, 1), (4, 1)]


def test_waiting_ends_on_reneging_and_never_begins_for_one_who_balks():
    net = scripted([0, 1, 1.5], patience=1, balk=lambda waiting: waiting)
    waiting, busy = curves(qnet.plot.timeline(qnet.simulate(net, until=4, record=True), "desk"))
    assert waiting == [(0, 0), (1, 1), (2, 0), (4, 0)]
    assert busy == [(0, 1), (3, 0), (4, 0)]


@pytest.mark.parametrize(
    ("times", "station", "busy", "present"),
    [
        (
            [0],
            {"channels": qnet.Shifts({0: 1, 1: 0, 5: 1}, interrupt="resume")},
            [(0, 1), (1, 0), (5, 1), (7, 0)],
            [(0, 1), (7, 0)],
        ),
        ([0, 1], {"batch": qnet.Batch(2)}, [(0, 0), (1, 1), (4, 0)], [(0, 1), (1, 2), (4, 0)]),
        ([0, 1], {"discipline": "ps"}, [(0, 1), (6, 0)], [(0, 1), (1, 2), (5, 1), (6, 0)]),
    ],
    ids=["interrupted", "batch", "sharing"],
)
def test_busy_curve_counts_channels_and_a_third_counts_everyone(times, station, busy, present):
    result = qnet.simulate(scripted(times, **station), until=9, record=True)
    assert curves(qnet.plot.timeline(result, "desk"))[1:] == [[*busy, (9, 0)], [*present, (9, 0)]]


def test_blocked_customer_is_present_but_its_channel_is_not_busy():
    net = scripted([0, 0])
    net.add_station("next", service=5, capacity=0, when_full="block")
    net.route("desk", "next")
    _, busy, present = curves(qnet.plot.timeline(qnet.simulate(net, record=True), "desk"))
    assert busy == [(0, 1), (6, 0), (13, 0)]
    assert present == [(0, 2), (3, 1), (8, 0), (13, 0)]


@with_left_waiting
@pytest.mark.parametrize("build", [everything, department, call_centre, conwip_line])
def test_curves_average_to_the_reported_figures_whatever_the_options(build):
    result = qnet.simulate(build(), until=300, seed=1, record=True)
    for name in result.stations:
        lines = qnet.plot.timeline(result, name).lines
        waiting, busy, *present = (np.diff(c.get_xdata()) @ c.get_ydata()[:-1] / 300 for c in lines)
        station = result[name]
        assert [waiting, busy] == pytest.approx([station.LQ, station.reff])
        assert (present or [waiting + busy]) == pytest.approx([station.L])


def test_channel_is_busy_while_it_is_held_and_wraps_up_though_nobody_is_present():
    net = scripted([1], hold_until=qnet.EXIT, wrap_up=2)
    net.add_station("next", service=1)
    net.route("desk", "next")
    ax = qnet.plot.timeline(qnet.simulate(net, until=9, record=True), "desk")
    assert curves(ax)[1:] == [[(0, 0), (1, 1), (7, 0), (9, 0)], [(0, 0), (1, 1), (4, 0), (9, 0)]]
    assert ax.lines[1].get_label() == "B(t), busy or held channels"


def test_busy_curve_counts_every_unit_of_a_service_but_none_of_its_needs():
    net = scripted([1], channels=4, units=2, needs={qnet.Pool("hands", 3): 3})
    ax = qnet.plot.timeline(qnet.simulate(net, until=5, record=True), "desk")
    assert curves(ax)[1] == [(0, 0), (1, 2), (4, 0), (5, 0)]


def test_needs_from_one_of_the_stations_own_pools_are_not_its_busy_channels():
    # The first takes the junior and two seniors, and the second three seniors.
    seniors = qnet.Pool("seniors", 5)
    net = scripted([0, 1], channels=[qnet.Pool("junior", 1), seniors], needs={seniors: 2})
    net.nodes["desk"]["wrap_up"] = 1
    ax = qnet.plot.timeline(qnet.simulate(net, until=6, record=True), "desk")
    assert curves(ax)[1] == [(0, 1), (1, 2), (4, 1), (5, 0), (6, 0)]


def test_backlog_is_there_from_time_zero():
    result = qnet.simulate(scripted([-20, -5]), record=True)
    waiting, busy = curves(qnet.plot.timeline(result, "desk"))
    assert (waiting, busy) == ([(0, 1), (3, 0), (6, 0)], [(0, 1), (6, 1)])


def test_waiting_ends_when_a_hook_removes_the_customer():
    sim = qnet.Simulation(scripted([0, 1]), record=True)
    sim.schedule(2, lambda: sim.drop(sim.queued("desk")[0]))
    sim.run(until=4)
    waiting, _ = curves(qnet.plot.timeline(sim.result(), "desk"))
    assert waiting == [(0, 0), (1, 1), (2, 0), (4, 0)]


def assembled():
    net = qnet.Network()
    net.add_assembly("kit", parts={"x": 1, "y": 1})
    net.add_station("desk", service=2, channels=qnet.Pool("staff", 1))
    net.route("kit", "desk")
    add_source(net, "x", "kit", [0])
    add_source(net, "y", "kit", [3])
    return qnet.simulate(net, until=6, every=3, record=True)


def test_assembled_parts_are_one_customer():
    ax = qnet.plot.timeline(assembled(), "desk")
    assert curves(ax) == [[(0, 0), (6, 0)], [(0, 0), (3, 1), (5, 0), (6, 0)]]


@pytest.mark.parametrize(("name", "sort"), [("kit", "a join or an assembly"), ("staff", "a pool")])
def test_assembly_or_pool_is_refused_as_what_it_is(name, sort):
    with pytest.raises(qnet.ModelError, match=f"'{name}' is {sort}"):
        qnet.plot.timeline(assembled(), name)


def test_result_of_one_slot_is_refused_since_it_lacks_earlier_visits():
    with pytest.raises(qnet.ModelError, match="plot the whole result"):
        qnet.plot.timeline(assembled().during(3), "desk")


def test_warm_up_is_shaded():
    result = qnet.simulate(scripted([1]), until=8, warmup=2, record=True)
    ax = qnet.plot.timeline(result, "desk")
    (shade,) = ax.patches
    assert shade.get_window_extent().transformed(ax.transData.inverted()).intervalx == (
        pytest.approx([0, 2])
    )
    assert shade.get_label() == "warm-up"


@pytest.mark.parametrize(("chosen", "index"), [({}, 0), ({"replication": 2}, 2)])
def test_curves_average_to_the_figures_of_their_own_replication(chosen, index):
    result = qnet.simulate(workshop(), customers=60, replications=3, seed=1, record=True)
    ax = qnet.plot.timeline(result, "O1", **chosen)
    end = result.end_time.values[index]
    waiting, busy = (np.diff(c.get_xdata()) @ c.get_ydata()[:-1] / end for c in ax.lines)
    assert waiting == pytest.approx(result["O1"].LQ.values[index])
    assert waiting + busy == pytest.approx(result["O1"].L.values[index])


def test_default_is_the_first_replication_recorded_whatever_its_number():
    sim = qnet.Simulation(scripted([1]), record=True, replication=4)
    sim.run()
    assert curves(qnet.plot.timeline(sim.result(), "desk"))[1] == [(0, 0), (1, 1), (4, 1)]


@pytest.mark.parametrize(
    ("record", "station", "replication", "message"),
    [
        (False, "desk", None, "record=True"),
        (True, "dsk", None, "no station is called 'dsk'; did you mean 'desk'"),
        (True, ["desk"], None, "no station is called"),
        (True, "desk", 2, "replication 2 was not recorded; the result has 0 to 1"),
        (True, "desk", 0.5, "replication must be a whole number"),
    ],
)
def test_what_cannot_be_shown_is_refused_with_its_cause(record, station, replication, message):
    result = qnet.simulate(scripted([1]), replications=2, record=record)
    with pytest.raises(qnet.ModelError, match=message):
        qnet.plot.timeline(result, station, replication=replication)
