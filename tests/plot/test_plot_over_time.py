"""`plot.over_time`, and the units, clock times and intervals of every plot."""

import math

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from support import one_station, poisson_station

import qnet
from qnet import Exponential, ModelError, Pool, Shifts, plot


def morning(graph=None, until=180, every=60, **station):
    net = one_station([0, 10, 100], graph=graph, service=40, **station)
    return qnet.simulate(net, until=until, every=every, record=True)


def steps(ax, label):
    patches = (patch for axes in ax.figure.axes for patch in axes.patches)
    [found] = (patch.get_data() for patch in patches if patch.get_label().startswith(label))
    return found


def ticks(ax):
    ax.figure.draw_without_rendering()
    return {
        label.get_text(): x for x, label in zip(ax.get_xticks(), ax.get_xticklabels(), strict=True)
    }


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_figure_is_drawn_slot_by_slot_beside_the_staff():
    ax = plot.over_time(morning(channels=Shifts({0: 1, 90: 3}), until=170), "a")
    assert steps(ax, "WQ").values == pytest.approx([15, 0, math.nan], nan_ok=True)
    assert steps(ax, "WQ").edges == pytest.approx([0, 60, 120, 170])
    assert steps(ax, "on duty").values == pytest.approx([1, 2, 3])
    assert (ax.get_ylabel(), ax.get_xlabel()) == ("mean wait, WQ", "time")
    assert legend(ax) == ["WQ", "on duty (right axis)"]


def test_unlimited_channels_have_no_line_of_staff():
    assert legend(plot.over_time(morning(channels=math.inf), "a")) == ["WQ"]


def test_two_plots_on_one_axes_share_their_scales():
    ax = plot.over_time(morning(), "a")
    plot.over_time(morning(channels=5), "a", ax=ax)
    _, right = ax.figure.axes
    assert ax.get_ylim()[1] > 15
    assert right.get_ylim()[1] > 5


@pytest.fixture(scope="module")
def workshop():
    net = qnet.Network()
    net.add_source("in", rate=0.2)
    net.add_fork("fork")
    net.add_station("b", service=Exponential(mean=1), channels=Pool("staff", 2), target=8)
    net.add_station("a", service=Exponential(mean=2), capacity=9)
    net.add_join("join")
    net.add_sink("out", target=5)
    nx.add_path(net, ["in", "fork", "a", "join", "out"])
    nx.add_path(net, ["fork", "b", "join"])
    return qnet.simulate(net, until=90, every=30, replications=8, seed=1)


@pytest.mark.parametrize(
    ("name", "usual"), [("a", "WQ"), ("staff", "util"), ("join", "WQ"), ("out", "W"), (None, "W")]
)
def test_every_column_of_the_table_can_be_drawn(workshop, name, usual):
    assert legend(plot.over_time(workshop, name))[0] == usual
    for metric, column in workshop.over_time(name).items():
        ax = plot.over_time(workshop, name, metric, ax=Figure().add_subplot())
        assert ax.patches[0].get_data().values == pytest.approx(column.to_numpy(), nan_ok=True)


@pytest.mark.parametrize(("name", "metric"), [("a", "pk"), ("b", "service_level"), ("a", "p_wait")])
def test_the_band_is_each_slots_own_interval_and_stays_within_a_share(workshop, name, metric):
    band = steps(plot.over_time(workshop, name, metric), "95% interval")
    intervals = [getattr(workshop.during(time)[name], metric).ci for time in (0, 30, 60)]
    assert np.transpose([band.baseline, band.values]) == pytest.approx(np.array(intervals))
    assert 0 <= band.baseline.min() < band.values.max() <= 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda result: plot.over_time(result, "staf"), "did you mean 'staff'"),
        (lambda result: plot.over_time(result, "out", "WQ"), "choices are 'count', 'W'"),
        (lambda result: plot.over_time(result.during(0), "a"), "ask the whole Result"),
        (lambda result: plot.over_time(morning(every=None), "a"), "run with every="),
    ],
)
def test_what_has_no_such_figure_by_slot_is_refused(workshop, call, message):
    with pytest.raises(ModelError, match=message):
        call(workshop)


def test_a_bars_whisker_is_its_interval_even_where_that_is_lopsided(workshop):
    whiskers = plot.stations(workshop, "pk").collections[0].get_segments()
    assert whiskers[1][:, 0] == pytest.approx(workshop["a"].pk.ci)
    assert whiskers[1][0, 0] == 0 < whiskers[1][1, 0]


def piloted(graph):
    net = poisson_station(0.5, graph=graph, service=Exponential(mean=1))
    return qnet.simulate(net, until=2000, warmup="auto", seed=1)


TIME_PLOTS = {
    "over_time": lambda graph: plot.over_time(morning(graph), "a"),
    "timeline": lambda graph: plot.timeline(morning(graph), "a"),
    "gantt": lambda graph: plot.gantt(morning(graph)),
    "warmup": lambda graph: plot.warmup(piloted(graph)),
}


@pytest.mark.parametrize("draw", TIME_PLOTS.values(), ids=TIME_PLOTS)
def test_every_time_axis_shows_the_unit_or_the_clock(draw):
    assert draw({"unit": "s"}).get_xlabel() == "time (s)"
    ax = draw({"unit": "s", "opens": "07:58:30"})
    assert ax.get_xlabel() == "time of day"
    assert [x for label, x in ticks(ax).items() if label in ("08:00", "08:00:00")] == [90]


def test_a_figure_that_is_a_time_or_a_rate_has_the_unit():
    result = morning({"unit": "h"})
    assert plot.over_time(result, "a").get_ylabel() == "mean wait, WQ (h)"
    assert plot.stations(result, "throughput").get_xlabel() == "throughput (per h)"
    assert plot.stations(result, "p_wait").get_xlabel().endswith("start at once, p_wait")


def test_days_are_numbered_where_there_are_several_and_ticks_follow_a_zoom():
    ax = plot.timeline(morning({"unit": "h", "opens": "08:00"}, until=72), "a")
    assert {"12:00\nday 1": 4, "00:00\nday 2": 16, "00:00\nday 4": 64}.items() <= ticks(ax).items()
    ax.set_xlim(15.5, 16.5)
    assert pytest.approx({label: x for label, x in ticks(ax).items() if x % 0.5 == 0}) == {
        "23:30\nday 1": 15.5,
        "00:00\nday 2": 16,
        "00:30": 16.5,
    }
    ax.set_xlim(0, 24 * 400)
    assert ticks(ax)["day 200"] == 199 * 24 - 8


def test_the_picture_says_where_cycles_end():
    net = one_station(source={"population": 2, "cycle_at": "a"}, service=1)
    net.route("a", "a")
    texts = plot.network(net).figure.findobj(lambda artist: hasattr(artist, "get_text"))
    assert any("cycles end at a" in text.get_text() for text in texts)
