"""What the picture of a network shows."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from plot_measures import arrows, fill_behind, patches_of, text_of, words
from plot_networks import job_shop, line, oddities, ring, single, workshop
from support import with_idle_parts

import qnet
from qnet.plot._diagram import colours


def luminance(colour):
    parts = [p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in to_rgb(colour)]
    return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2]


def contrast(first, second):
    dark, light = sorted([luminance(first), luminance(second)])
    return (light + 0.05) / (dark + 0.05)


def two_at_once(**station):
    """With one channel the second customer waits from 0 to 2, and is served until 4."""
    net = qnet.Network()
    net.add_source("in", population=2)
    net.add_station("desk", service=2, **station)
    net.route("in", "desk")
    return net


def test_each_workshop_arrow_joins_its_nodes_and_carries_its_probability():
    assert arrows(qnet.plot.network(workshop())) == {
        ("in", "O1"): [["0.6"]],
        ("in", "O2"): [["0.4"]],
        ("O1", "O1"): [["0.3"]],
        ("O1", "O2"): [["0.5"]],
        ("O1", "exit"): [["0.2"]],
        ("O2", "O2"): [["0.2"]],
        ("O2", "O1"): [["0.4"]],
        ("O2", "exit"): [["0.4"]],
    }


def test_sources_stations_and_exits_differ_in_colour():
    ax = qnet.plot.network(single())
    assert len({fill_behind(ax, text_of(ax, name)) for name in ("in", "desk", "exit")}) == 3


def test_station_shows_its_channels_capacity_and_discipline():
    ax = qnet.plot.network(single(channels=3, capacity=0, discipline="lifo"))
    assert {"3 channels, LIFO", "capacity 0", "Exponential(mean=1)"} <= set(words(ax))


def test_breakdowns_are_explained_only_where_there_are_any():
    assert "breaks down" in words(qnet.plot.network(workshop()))
    assert "breaks down" not in words(qnet.plot.network(single()))


@pytest.mark.parametrize(
    ("arrivals", "said"),
    [
        ({"rate": 1 / 3}, "Poisson, rate 0.3333"),
        ({"interarrival": qnet.Uniform(5, 15)}, "every Uniform(5, 15)"),
        ({"interarrival": qnet.Empirical(range(1, 40))}, "every Empirical(…)"),
        ({"times": np.array([1.0, 4.0])}, "2 set times"),
        ({"population": 12}, "12 at time 0"),
        ({"rate": 1, "limit": 2000}, "at most 2,000"),
    ],
)
def test_source_of_a_plain_graph_says_how_its_customers_arrive(arrivals, said):
    graph = nx.DiGraph([(np.int64(1), 2)])
    graph.nodes[1].update(arrivals)
    graph.nodes[2]["service"] = 1
    assert said in words(qnet.plot.network(graph))


def test_result_adds_the_figures_and_a_colour_bar():
    net = two_at_once()
    ax = qnet.plot.network(net, qnet.simulate(net, until=10))
    shown = words(ax)
    assert shown[shown.index("util") :][:6] == ["util", "40%", "LQ", "0.2", "WQ", "1"]
    assert ax.child_axes[0].get_xlim() == (0, 1)
    assert qnet.plot.network(net).child_axes == []


def test_busier_station_is_darker():
    net = two_at_once()
    idle, busy = (qnet.plot.network(net, qnet.simulate(net, until=end)) for end in (40, 5))
    shades = [luminance(fill_behind(ax, text_of(ax, "desk"))) for ax in (idle, busy)]
    assert shades[0] > 2 * shades[1]


def test_utilisation_of_infinite_channels_is_undefined_and_grey():
    net = two_at_once(channels=math.inf)
    ax = qnet.plot.network(net, qnet.simulate(net, until=10))
    assert words(ax)[words(ax).index("util") + 1] == "undefined"
    assert np.ptp(fill_behind(ax, text_of(ax, "desk"))) < 0.05


def test_utilisation_above_one_has_a_colour_beyond_the_scale():
    full, rounded, over = map(colours.of_utilisation, (1, 1 + 1e-13, 1.01))
    assert full == rounded
    assert luminance(over) < luminance(full) / 2


def test_text_is_readable_on_the_colour_of_every_utilisation():
    fills = [colours.of_utilisation(util) for util in (*np.linspace(0, 1.1, 56), math.nan)]
    assert min(contrast(fill, colours.text_on(fill)) for fill in fills) >= 4.5


def test_all_text_in_a_fully_used_station_is_readable():
    net = two_at_once()
    ax = qnet.plot.network(net, qnet.simulate(net, until=3))
    for name in ("in", "desk", "capacity ∞", "LQ", "exit"):
        text = text_of(ax, name)
        assert contrast(text.get_color(), fill_behind(ax, text)) >= 4.5


def test_every_node_is_drawn_whatever_its_name_and_however_it_is_reached():
    ax = qnet.plot.network(oddities())
    assert {"7", "('day', 1)", "_x", "unused", "suppliers, bay 12"} <= set(words(ax))
    kinds = Counter(patch.get_gid() for patch in patches_of(ax, "source", "station", "sink"))
    assert kinds == {"source": 3, "station": 4, "sink": 2}
    assert words(ax).count("a hook may reroute") == 1


def test_probability_near_one_or_zero_is_not_rounded_to_it():
    assert {"0.9999", "0.0001", "0"} <= set(words(qnet.plot.network(oddities())))


def test_sixty_stations_are_drawn_with_names_only():
    shown = words(qnet.plot.network(line(60)))
    assert Counter(shown) == Counter(
        ["in", *map(str, range(60)), "exit", "60 stations; only names and routes are shown"]
    )


def test_network_too_dense_for_boxes_is_a_circle_of_named_dots():
    ax = qnet.plot.network(job_shop(30))
    lines, dots = ax.collections
    assert len(lines.get_segments()) == 30 * 29
    distances = np.linalg.norm(dots.get_offsets() - dots.get_offsets().mean(axis=0), axis=1)
    assert np.ptp(distances) < 1e-6
    assert words(ax)[:30] == [str(name) for name in range(30)]


@pytest.mark.parametrize("build", [ring, line])
def test_thousand_stations_are_a_coloured_dot_each(build):
    net = build(1000)
    ax = qnet.plot.network(net, qnet.simulate(net, until=1, seed=1))
    dots = ax.collections[-1]
    assert len(np.unique(dots.get_offsets(), axis=0)) == len(dots.get_facecolors()) == 1000
    assert words(ax)[-1].startswith("1,000 stations")


@with_idle_parts
def test_result_of_another_network_is_refused():
    result = qnet.simulate(single(), until=5)
    with pytest.raises(qnet.ModelError, match="only the network has the station 'O1'"):
        qnet.plot.network(workshop(), result)
    with_sink = single()
    with_sink.add_sink("out")
    with pytest.raises(qnet.ModelError, match="only the result has the sink 'out'"):
        qnet.plot.network(single(), qnet.simulate(with_sink, until=5))


def test_empty_or_faulty_network_is_refused():
    with pytest.raises(qnet.ModelError, match="empty"):
        qnet.plot.network(qnet.Network())
    with pytest.raises(qnet.ModelError, match="did you mean 'channels'"):
        qnet.plot.network(single(servers=2))
