"""Where the picture of a network puts things, measured as drawn."""

import itertools
import random

import matplotlib.pyplot as plt
import networkx as nx
import pytest
from plot_measures import (
    label_boxes,
    node_boxes,
    overlapping_texts,
    patches_of,
    routes_through,
    text_of,
    texts_across_a_border,
)
from plot_networks import (
    clinic,
    everything,
    factory,
    job_shop,
    line,
    oddities,
    parallel,
    single,
    tours,
    workshop,
)
from support import with_idle_parts, with_left_waiting

import qnet

NETWORKS = {
    "1 station": single,
    "2 stations": workshop,
    "8 stations": clinic,
    "30 stations": factory,
    "wrapped line": lambda: line(14, onward=0.9),
    "many in parallel": lambda: parallel(12),
    "job shop": lambda: job_shop(5),
    "oddities": oddities,
    "every option": everything,
    "itineraries": lambda: tours(6, 4),
}


def drawn(net, ax=None):
    result = qnet.simulate(net, until=60, replications=3, seed=1)
    ax = qnet.plot.network(net, result, ax=ax)
    ax.figure.draw_without_rendering()
    return ax


@pytest.mark.parametrize("build", NETWORKS.values(), ids=NETWORKS)
@with_idle_parts
@with_left_waiting
def test_nothing_in_the_picture_overlaps(build):
    ax = drawn(build())
    assert overlapping_texts(ax) == []
    assert texts_across_a_border(ax) == []
    boxes = node_boxes(ax)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert sum(routes_through(ax, box) for box in boxes) == 0
    labels = label_boxes(ax)
    assert all(routes_through(ax, box) <= 1 for box in labels)
    assert all(box.count_overlaps(boxes + labels) == 1 for box in labels)


@pytest.mark.parametrize("dpi", [72, 100, 300])
def test_labels_stay_apart_in_a_small_subplot_under_constrained_layout(dpi):
    _, axes = plt.subplots(2, 2, figsize=(8, 6), dpi=dpi, layout="constrained")
    ax = drawn(workshop(), axes[0, 1])
    assert all(text.get_visible() for text in ax.texts)
    assert overlapping_texts(ax) == []
    assert texts_across_a_border(ax) == []


def test_text_and_lines_shrink_with_the_shapes_when_the_figure_does():
    ax = drawn(workshop())

    def sizes():
        ax.figure.draw_without_rendering()
        route = patches_of(ax, "route")[0]
        return node_boxes(ax)[0].width, text_of(ax, "O1").get_fontsize(), route.get_linewidth()

    before = sizes()
    ax.figure.set_size_inches(ax.figure.get_size_inches() / 2)
    ratios = [now / then for now, then in zip(sizes(), before, strict=True)]
    assert ratios == pytest.approx([ratios[0]] * 3)
    assert ratios[0] == pytest.approx(0.5, abs=0.02)


def test_text_too_small_for_the_pixels_is_left_out():
    _, ax = plt.subplots(figsize=(1, 1), dpi=30)
    qnet.plot.network(clinic(), ax=ax).figure.canvas.draw()
    assert {text.get_visible() for text in ax.texts} == {False}


def test_flow_runs_from_left_to_right():
    ax = qnet.plot.network(clinic())
    path = ["walk-in", "reception", "triage", "doctor", "pharmacy", "home"]
    xs = [text_of(ax, name).get_position()[0] for name in path]
    assert all(left < right for left, right in itertools.pairwise(xs))


def test_rework_and_shortcuts_do_not_reorder_a_line():
    net = line(4)
    net.route(0, {1: 0.9, 3: 0.1})
    net.route(3, {1: 0.2})
    ax = qnet.plot.network(net)
    xs = [text_of(ax, name).get_position()[0] for name in "0123"]
    assert all(left < right for left, right in itertools.pairwise(xs))


def test_workshop_stations_are_stacked_with_the_source_midway():
    source, upper, lower, *_ = node_boxes(qnet.plot.network(workshop()))
    assert upper.intervalx == pytest.approx(lower.intervalx)
    assert source.intervaly.mean() == pytest.approx((upper.ymin + lower.ymax) / 2, abs=0.1)


def test_long_line_wraps_onto_rows():
    width, height = qnet.plot.network(line(30)).figure.get_size_inches()
    assert 1 < width / height < 2.5


@pytest.mark.parametrize("build", [clinic, oddities, everything, lambda: line(200)])
def test_picture_does_not_depend_on_the_order_of_adding_nodes_and_edges(build):
    net = build()
    shuffle = random.Random(1).sample
    shuffled = nx.DiGraph()
    shuffled.add_nodes_from(shuffle(list(net.nodes(data=True)), len(net)))
    shuffled.add_edges_from(shuffle(list(net.edges(data=True)), net.size()))

    def pixels(graph):
        canvas = qnet.plot.network(graph).figure.canvas
        canvas.draw()
        return bytes(canvas.buffer_rgba())

    assert pixels(shuffled) == pixels(net)
