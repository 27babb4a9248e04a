import collections
import math
import pickle

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from plot_networks import line, scripted, single
from support import add_source, with_left_waiting
from workplaces import call_centre, conwip_line, department

import qnet
from qnet import Breakdown, Pool, Trace


def drawn(net, **run):
    ax = qnet.plot.gantt(qnet.simulate(net, record=True, seed=1, **run))
    ax.figure.canvas.draw()
    return ax


def row_names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def bars(ax, state):
    """The row's name, the start and the end of each."""
    names = dict(zip(ax.get_yticks(), row_names(ax), strict=True))
    (collection,) = (each for each in ax.collections if each.get_gid() == state)
    boxes = [path.get_extents() for path in collection.get_paths()]
    return sorted((names[round(box.intervaly.mean())], *box.intervalx) for box in boxes)


def numbers(ax):
    return sorted(
        (*text.get_position(), text.get_text()) for text in ax.texts if text.get_visible()
    )


def colour_at(ax, time, row):
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())
    x, y = ax.transData.transform((time, row)).astype(int)
    return pixels[len(pixels) - 1 - y, x, :3] / 255


def key(ax):
    legend = ax.get_legend()
    pairs = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return {text.get_text(): np.array(to_rgb(patch.get_facecolor())) for text, patch in pairs}


def test_each_service_is_a_numbered_bar_on_its_channel_and_the_last_runs_to_the_end():
    ax = drawn(scripted([0, 1, 2], channels=2), until=5)
    assert bars(ax, "busy") == [("desk #0", 0, 3), ("desk #0", 3, 5), ("desk #1", 1, 4)]
    assert numbers(ax) == [(1.5, 0, "0"), (2.5, 1, "1"), (4, 0, "2")]
    assert list(key(ax)) == ["busy"]


def test_interrupted_service_is_two_bars_around_the_stoppage():
    fault = Breakdown(up=Trace([1]), repair=4, interrupt="resume")
    ax = drawn(scripted([0], breakdown=fault))
    assert bars(ax, "busy") == [("desk", 0, 1), ("desk", 5, 7)]
    assert bars(ax, "stopped") == [("desk", 1, 5)]


def test_service_that_is_finished_during_a_stoppage_shows_with_it():
    ax = drawn(scripted([0], breakdown=Breakdown(up=Trace([1]), repair=4)), until=6)
    assert colour_at(ax, 2.5, 0) == pytest.approx(key(ax)["busy"], abs=0.01)
    assert colour_at(ax, 2.5, 0.35) == pytest.approx(key(ax)["stopped"], abs=0.01)


def test_blocked_channel_has_a_bar_of_its_own():
    net = scripted([0, 0])
    net.add_station("next", service=5, capacity=0, when_full="block")
    net.route("desk", "next")
    ax = drawn(net)
    assert bars(ax, "blocked") == [("desk", 6, 8)]
    assert list(key(ax)) == ["busy", "blocked"]


def test_shared_processor_has_a_bar_without_a_customer():
    ax = drawn(scripted([0, 1], discipline="ps"))
    assert bars(ax, "busy") == [("desk", 0, 6)]
    assert numbers(ax) == []


def test_stopped_channel_of_a_pool_is_on_the_pools_row():
    sim = qnet.Simulation(scripted([0], channels=qnet.Pool("crew", 2)), record=True)
    sim.schedule(1, sim.stop, "desk", 1)
    sim.run(until=4)
    ax = qnet.plot.gantt(sim.result())
    assert bars(ax, "stopped") == [("pool crew #1", 1, 4)]
    assert bars(ax, "busy") == [("desk", 0, 3)]


def test_changeover_hold_and_wrap_up_have_bars_and_colours_of_their_own():
    net = qnet.Network()
    net.add_station("desk", service=3, changeover=1, hold_until=qnet.EXIT, wrap_up=2)
    net.add_station("after", service=4)
    net.route("desk", "after")
    add_source(net, "x", "desk", [0])
    add_source(net, "y", "desk", [1])
    ax = drawn(net, until=20)
    assert row_names(ax) == ["desk", "after"]
    assert bars(ax, "changeover") == [("desk", 9, 10)]
    assert bars(ax, "held") == [("desk", 3, 7), ("desk", 13, 17)]
    assert bars(ax, "wrap_up") == [("desk", 7, 9), ("desk", 17, 19)]
    times = {"busy": 0.2, "changeover": 9.15, "wrap-up": 7.2, "held": 3.2}
    assert list(key(ax)) == list(times)
    assert len({tuple(colour) for colour in key(ax).values()}) == 4
    for state, time in times.items():
        assert colour_at(ax, time, 0) == pytest.approx(key(ax)[state], abs=0.01)


def test_each_skill_has_rows_of_its_own_in_the_order_given_even_if_unused():
    ax = drawn(scripted([0, 1, 2], channels=[Pool("z", 1), Pool("$a$", 2), Pool("m", 1)]))
    assert row_names(ax) == ["desk: z", "desk: $a$ #0", "desk: $a$ #1", "desk: m"]
    assert bars(ax, "busy") == [("desk: $a$ #0", 1, 4), ("desk: $a$ #1", 2, 5), ("desk: z", 0, 3)]


def test_service_has_a_bar_on_every_unit_that_it_takes_or_needs():
    ax = drawn(scripted([1], channels=3, units=2, needs={Pool("hands", 2): 2}))
    rows = ["desk #0", "desk #1", "desk: hands #0", "desk: hands #1"]
    assert bars(ax, "busy") == [(row, 1, 4) for row in rows]
    assert [number for _, _, number in numbers(ax)] == ["0"] * 4


def test_machine_is_stopped_while_it_waits_for_its_crew_and_the_repair_is_on_the_crews_row():
    net, fitter = qnet.Network(), Pool("fitter", 1)
    for name, failure in (("a", 2), ("b", 3)):
        fault = Breakdown(up=Trace([failure]), repair=4, crew=fitter)
        net.add_station(name, service=1, breakdown=fault)
        add_source(net, f"to {name}", name, [0])
    ax = drawn(net, until=12)
    assert bars(ax, "stopped") == [("a", 2, 6), ("b", 3, 10)]
    assert bars(ax, "repair") == [("a: fitter", 2, 6), ("b: fitter", 6, 10)]


def test_preemption_across_a_pool_parts_the_service_around_the_other_stations():
    net, nurse = qnet.Network(), Pool("nurse", 1, preempt="resume")
    for name, time, service, priority in (("chore", 0, 10, 1), ("urgent", 2, 3, 0)):
        net.add_station(name, service=service, channels=nurse)
        add_source(net, f"to {name}", name, [time], priority=priority)
    assert bars(drawn(net), "busy") == [("chore", 0, 2), ("chore", 5, 13), ("urgent", 2, 5)]


def test_pools_stoppage_has_its_own_row_beside_needs_too():
    net = scripted([0], channels=Pool("crew", 2), needs=Pool("tool", 1))
    sim = qnet.Simulation(net, record=True)
    sim.schedule(1, sim.stop, "desk", 1)
    sim.run(until=4)
    ax = qnet.plot.gantt(sim.result())
    assert row_names(ax) == ["desk: crew", "desk: tool", "pool crew #1"]
    assert bars(ax, "stopped") == [("pool crew #1", 1, 4)]


@with_left_waiting
@pytest.mark.parametrize("build", [department, call_centre, conwip_line])
def test_bars_in_a_pools_rows_add_up_to_its_work_at_each_station(build):
    result = qnet.simulate(build(), until=200, seed=1, record=True)
    ax = qnet.plot.gantt(result)
    states = ("busy", "changeover", "wrap_up", "held", "repair")
    work = collections.Counter()
    for row, start, end in (bar for state in states for bar in bars(ax, state)):
        work[row.split(" #")[0]] += (end - start) / 200
    expected = {
        f"{station}: {pool}": use.reff
        for station in result.stations
        for pool, use in result[station].by_pool.items()
    }
    assert len(expected) >= 4
    assert {row: work[row] for row in expected} == pytest.approx(expected)


def test_fine_spells_of_several_states_are_stacked():
    net = single(service=0.25, wrap_up=0.5)
    net.nodes["in"].update(rate=None, interarrival=1)
    ax = drawn(net, until=20_000)
    # A row reaches from 0.4 up to -0.4, so the shares end at 0.2 and -0.2.
    assert colour_at(ax, 9000, 0.3) == pytest.approx(key(ax)["busy"], abs=0.01)
    assert colour_at(ax, 9000, -0.1) == pytest.approx(key(ax)["wrap-up"], abs=0.01)
    assert colour_at(ax, 9000, -0.3) == pytest.approx([1, 1, 1], abs=0.01)


def test_station_that_nobody_visited_has_an_empty_row_and_the_warm_up_is_shaded():
    ax = drawn(scripted([9]), until=5, warmup=2)
    assert (row_names(ax), bars(ax, "busy")) == (["desk"], [])
    assert "warm-up" in key(ax)


def test_bars_add_up_to_the_utilisation_of_the_chosen_replication():
    result = qnet.simulate(single(), until=40, replications=3, seed=1, record=True)
    work = sum(
        end - start for _, start, end in bars(qnet.plot.gantt(result, replication=2), "busy")
    )
    assert work / 40 == pytest.approx(result["desk"].util.values[2])


def test_spells_too_fine_to_see_fill_a_row_by_their_share_of_the_time_and_part_when_zoomed():
    net = single(service=0.25, breakdown=Breakdown(up=Trace([40_000]), repair=10_000))
    net.nodes["in"].update(rate=None, interarrival=1, limit=39_000)
    ax = drawn(net, until=60_000)
    assert bars(ax, "busy") == []
    # A row is 0.8 high, so a quarter of it reaches from 0.4 up to 0.2.
    assert colour_at(ax, 20_000, 0.25) == pytest.approx(key(ax)["busy"], abs=0.01)
    assert colour_at(ax, 20_000, 0.15) == pytest.approx([1, 1, 1], abs=0.01)
    assert colour_at(ax, 45_000, 0) == pytest.approx(key(ax)["stopped"], abs=0.01)
    assert colour_at(ax, 55_000, 0) == pytest.approx([1, 1, 1])
    ax.set_xlim(100, 102)
    ax.figure.canvas.draw()
    assert bars(ax, "busy") == [("desk", 100, 100.25), ("desk", 101, 101.25)]
    assert colour_at(ax, 100.5, 0) == pytest.approx([1, 1, 1])


def test_many_channels_share_one_name_until_zoomed():
    ax = drawn(scripted([0] * 3000, channels=math.inf), until=6)
    assert row_names(ax) == ["desk\n3,000 channels"]
    assert colour_at(ax, 1, 1500) == pytest.approx(key(ax)["busy"], abs=0.01)
    ax.set_ylim(11.5, 9.5)
    ax.figure.canvas.draw()
    assert bars(ax, "busy") == [("desk #10", 0, 3), ("desk #11", 0, 3)]


def test_names_of_many_stations_do_not_overlap():
    boxes = [label.get_window_extent() for label in drawn(line(150), until=20).get_yticklabels()]
    assert len(boxes) > 20
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_chart_survives_pickling():
    figure = pickle.loads(pickle.dumps(drawn(scripted([1])).figure))
    figure.canvas.draw()
    assert bars(figure.axes[0], "busy") == [("desk", 1, 4)]


@pytest.mark.parametrize(
    ("record", "replication", "message"),
    [(False, None, "record=True"), (True, 1, "replication 1 was not recorded")],
)
def test_run_that_was_not_recorded_is_refused(record, replication, message):
    result = qnet.simulate(scripted([1]), record=record)
    with pytest.raises(qnet.ModelError, match=message):
        qnet.plot.gantt(result, replication=replication)
