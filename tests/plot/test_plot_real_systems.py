"""What the picture of a network shows of shifts, kinds, itineraries and the like."""

from collections import Counter

import numpy as np
import pytest
from matplotlib.colors import to_hex
from plot_measures import arrows, fill_behind, overlapping_texts, patches_of, text_of, words
from plot_networks import everything, forked_line, scripted, single, tours

import qnet
from qnet import Batch, Pool, Rates, Shifts, Uniform
from qnet.plot._diagram import colours


def two_kinds(*stations):
    net = qnet.Network()
    for kind in ("red", "blue"):
        net.add_source(kind, rate=0.1)
        net.route(kind, "desk")
    for name in ("desk", *stations):
        net.add_station(name, service=1)
    return net


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"channels": Shifts({0: 15, 240: 9})}, ["shifts of 15 → 9; FIFO"]),
        (
            {"channels": Shifts({n: n for n in range(7)}, period=24, interrupt="restart")},
            ["shifts of 0 to 6; FIFO", "repeats every 24", "shifts interrupt (restart)"],
        ),
        ({"channels": Pool("crew", 3)}, ["3 channels, FIFO", "from pool crew", "pool crew"]),
        ({"batch": Batch(4)}, ["batches of 4"]),
        ({"batch": Batch(4, timeout=2.5)}, ["batches of 4, timeout 2.5"]),
        ({"discipline": "priority", "preempt": "resume"}, ["pre-empts (resume)"]),
        ({"capacity": 2, "when_full": "block"}, ["capacity 2, blocks when full"]),
        ({"capacity": 2, "retry": Uniform(1, 2)}, ["retry after Uniform(1, 2)"]),
        ({"patience": 5, "balk": 0.25, "target": 3}, ["patience 5", "balk 0.25", "target 3"]),
        ({"balk": lambda waiting: 0}, ["balk f(waiting)"]),
        ({"service": qnet.Normal(4, 1)}, ["Normal(4, 1)"]),
        ({"service": {"in": 2, "vip": Uniform(1, 2)}}, ["in: 2", "vip: Uniform(1, 2)"]),
        ({"service": dict.fromkeys(["in", *range(8)], 1)}, ["0: 1", "2: 1", "and 6 more"]),
    ],
)
def test_station_says_how_it_behaves(options, said):
    assert set(said) <= set(words(qnet.plot.network(single(**options))))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"rate": Rates({0: 1, 5: 0}, period=9)}, ["Poisson, rate 1 → 0", "repeats every 9"]),
        ({"rate": Rates({0: 2})}, ["Poisson, rate 2"]),
        ({"rate": 0}, ["Poisson, rate 0"]),
        ({"rate": lambda time: 1, "max_rate": 3}, ["Poisson, rate f(t) ≤ 3"]),
        (
            {"batch": 3, "kind": "vip", "priority": 2},
            ["Poisson, rate 0.8", "kind vip", "in batches of 3", "priority 2"],
        ),
    ],
)
def test_source_says_what_it_sends_and_no_more(options, said):
    net = single()
    net.nodes["in"].update(options)
    shown = words(qnet.plot.network(net))
    assert shown[shown.index("in") + 1 : shown.index("desk")] == said


def test_routers_forks_and_joins_each_have_their_own_shape_and_a_place_in_the_key():
    ax = qnet.plot.network(everything())

    def heights_of_the_ends(role):
        (patch,) = patches_of(ax, role)
        x, y = patch.get_path().vertices.T
        return np.ptp(y[x == x.min()]), np.ptp(y[x == x.max()])

    assert heights_of_the_ends("router") == (0, 0)
    assert np.diff(heights_of_the_ends("fork")) > 0 > np.diff(heights_of_the_ends("join"))
    assert {"router", "fork", "join"} <= set(words(ax))
    assert arrows(ax)["split", "pick"] == [[]]


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("round_robin", "to each in turn"),
        ("shortest_queue", "to the shortest queue"),
        (qnet.ShortestOf(2), "to the shortest of 2"),
        (lambda sim, customer: "a", "routed by a function"),
    ],
)
def test_routing_rule_is_named_and_its_arrows_have_no_probabilities(rule, said):
    net = two_kinds("a", "b")
    net.nodes["desk"]["routing"] = rule
    net.route("desk", ["a", "b"])
    ax = qnet.plot.network(net)
    assert said in words(ax)
    assert arrows(ax)["desk", "a"] == arrows(ax)["desk", "b"] == [[]]


def test_source_routed_by_a_function_needs_no_arrow():
    net = qnet.Network()
    net.add_source("in", rate=1, routing=lambda sim, customer: "desk")
    net.add_station("desk", service=1)
    assert list(arrows(qnet.plot.network(net))) == [("desk", "exit")]


def test_arrow_shows_each_kinds_probability_the_new_kind_and_the_delay():
    net = two_kinds("a", "b")
    net.route("desk", {"a": {"red": 0.75, "blue": 0.25}, "b": 0.25})
    net.edges["desk", "b"].update(becomes="green", delay=Uniform(1, 2))
    drawn = arrows(qnet.plot.network(net))
    assert drawn["desk", "a"] == [["blue: 0.25", "red: 0.75"]]
    assert drawn["desk", "b"] == [["0.25", "becomes green", "delay Uniform(1, 2)"]]
    assert drawn["desk", "exit"] == [["blue: 0.5"]]


def test_kinds_that_no_edge_names_get_an_exit_only_if_there_are_any():
    net = two_kinds("a")
    net.route("desk", {"a": {"red": 1}})
    assert arrows(qnet.plot.network(net))["desk", "exit"] == [["others: 1"]]
    net.nodes["blue"]["kind"] = "red"
    assert ("desk", "exit") not in arrows(qnet.plot.network(net))


def test_itineraries_are_numbered_routes_in_their_own_colours_and_exit_only_at_their_ends():
    net = qnet.Network()
    net.add_source("x", rate=1, itinerary=["a", ("b", Uniform(1, 2)), "a", "b"])
    net.add_source("y", rate=1, itinerary=["a", "b", "out"])
    net.add_station("a", service=1)
    net.add_station("b", service=1)
    net.add_sink("out")
    ax = qnet.plot.network(net)
    assert arrows(ax) == {
        ("x", "a"): [["x, step 1"]],
        ("y", "a"): [["y, step 1"]],
        ("a", "b"): [["x, step 2", "Uniform(1, 2)", "x, step 4"], ["y, step 2"]],
        ("b", "a"): [["x, step 3"]],
        ("b", "exit"): [["x"]],
        ("b", "out"): [["y, step 3"]],
    }
    tints = Counter(patch.get_edgecolor() for patch in patches_of(ax, "route"))
    assert sorted(tints.values()) == [3, 4]


def test_result_adds_the_figures_of_the_options_in_use():
    # The first is served at once, the second gives up at 2, and the third finds no room.
    net = scripted([0, 0, 0], capacity=1, patience=2, target=1)
    net.add_sink("out", target=3)
    net.route("desk", "out")
    shown = words(qnet.plot.network(net, qnet.simulate(net)))
    figures = {
        name: shown[shown.index(name) + 1] for name in ("wait ≤ 1", "turned away", "reneged")
    }
    assert figures == {"wait ≤ 1": "50.0%", "turned away": "33.3%", "reneged": "1"}
    assert shown[shown.index("within 3") + 1] == "100.0%"
    assert not {"balked", "blocked"} & set(shown)


def test_pooled_station_shows_its_share_and_has_the_colour_of_the_whole_pool():
    net = scripted([0], channels=Pool("crew", 1))
    net.add_station("next", service=6, channels=Pool("crew", 1))
    net.route("desk", "next")
    ax = qnet.plot.network(net, qnet.simulate(net, until=10))
    assert words(ax)[words(ax).index("util") :][:4] == ["util", "30%", "pool's util", "90%"]
    assert to_hex(fill_behind(ax, text_of(ax, "desk"))) == colours.of_utilisation(0.9)


def test_names_only_view_keeps_the_shapes_the_pools_and_the_itinerary():
    ax = qnet.plot.network(forked_line(21))
    assert words(ax)[-1] == "42 stations; only names and routes are shown"
    assert [len(patches_of(ax, role)) for role in ("router", "fork", "join")] == [21] * 3
    assert sum(text.get_gid() == "badge" for text in ax.texts) == 42 + 1  # one is in the key
    assert sum(patch.get_linestyle() != "-" for patch in patches_of(ax, "route")) == 11 + 1
    assert overlapping_texts(ax) == []


def test_dot_view_has_a_sign_for_every_junction_and_the_routes_through_them():
    lines, *signs, dots = qnet.plot.network(forked_line(100)).collections
    assert {each.get_gid(): len(each.get_paths()) for each in signs} == dict.fromkeys(
        ("fork", "join", "router"), 100
    )
    assert len(dots.get_offsets()) == 200
    assert len(lines.get_segments()) == 6 * 100 - 1 + 49  # the edges, and the inspector's steps


def test_dot_view_draws_itineraries_though_there_are_no_edges():
    net = tours(60, 150)
    ways = [steps for _, steps in net.nodes(data="itinerary") if steps]
    steps = {(way[n], way[n + 1]) for way in ways for n in range(4)}
    assert len(qnet.plot.network(net).collections[0].get_segments()) == len(steps)
