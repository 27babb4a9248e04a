"""How the picture shows holds, pools, assemblies and options by kind."""

import itertools
import random

import pytest
from matplotlib.colors import to_hex
from plot_measures import (
    arrows,
    fill_behind,
    node_boxes,
    overlapping_texts,
    patches_of,
    routes_through,
    text_of,
    texts_across_a_border,
    words,
)
from plot_networks import (
    call_centre,
    card_line,
    department,
    job_shop,
    kitting,
    line,
    scripted,
    single,
)
from support import with_idle_parts

import qnet
from qnet import Pool, Skill
from qnet.plot._diagram import colours


def holds(ax):
    """The node at each end of each hold's line."""
    ax.figure.draw_without_rendering()
    titles = [text for text in ax.texts if text.get_weight() == "bold" or text.get_text() == "exit"]

    def node_at(point):
        (box,) = (box for box in node_boxes(ax) if box.padded(2).contains(*point))
        inside = (t for t in titles if t.get_gid() != "badge")
        return next(t.get_text() for t in inside if box.overlaps(t.get_window_extent()))

    lines = (
        patch.get_transform().transform(patch.get_path().vertices)
        for patch in patches_of(ax, "hold")
    )
    return sorted((node_at(points[0]), node_at(points[-1])) for points in lines)


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (
            department,
            "held until done at home|or done at ward|wrap-up 8|target ambulance: 10|"
            "patience walk-in: Exponential(mean=240)|needs 1 of pool nurses (shifts of 4 → 6)|"
            "target walk-in: 240|channel held until",
        ),
        (
            call_centre,
            "pool sales team (5)|pool cross-trained (3)|with speed 0.8, after 0.5, rank 1|"
            "scaled by Uniform(0.8, 1.2)",
        ),
        (
            card_line,
            "whenever one can start|held until exit|changeover 3|changeover doors → lids: 2|"
            "changeover to doors: 4|1 channel, same kind first|repaired by pool fitter (1)|"
            "pool fitter",
        ),
        (
            kitting,
            "each takes 2 channels|2 of wheel|becomes bicycle|assembly|pieces Discrete([1, 3])|"
            "bicycle: to the shortest queue|ties at random|waits for all pieces|"
            "1 channel, by a key",
        ),
    ],
)
def test_every_option_is_put_in_words_and_nothing_overlaps(build, said):
    ax = qnet.plot.network(build())
    ax.figure.draw_without_rendering()
    assert set(said.split("|")) - set(words(ax)) == set()
    assert overlapping_texts(ax) == texts_across_a_border(ax) == []
    boxes = node_boxes(ax)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert sum(routes_through(ax, box) for box in boxes) == 0


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"channels": 3, "units": {"in": 2}}, "in takes 2 channels"),
        ({"units": lambda sim, customer: 1}, "channels taken: by a function"),
        ({"patience": lambda sim, customer: 1}, "patience by a function"),
        ({"balk": {"in": 0.25}}, "balk in: 0.25"),
        ({"priority": {"in": -1}}, "priority in: -1"),
        ({"channels": Pool("p", 1, "resume")}, "the pool pre-empts (resume)"),
    ],
)
def test_a_station_says_what_goes_by_kind_or_by_a_function(options, said):
    assert said in words(qnet.plot.network(single(**options)))


@pytest.mark.parametrize(
    ("build", "ends"),
    [
        (department, [("cubicle", "home"), ("cubicle", "ward")]),
        (card_line, [("cards", "exit")]),
        (kitting, [("jig", "checked")]),
        (lambda: single(hold_until=qnet.EXIT), [("desk", "exit")]),
        (single, []),
    ],
)
def test_a_hold_has_a_line_of_its_own_to_where_it_ends(build, ends):
    ax = qnet.plot.network(build())
    assert holds(ax) == ends
    assert not set(ends) & arrows(ax).keys() - {("desk", "exit")}
    assert ("channel held until" in words(ax)) == bool(ends)


@pytest.mark.parametrize("seed", range(3))
@with_idle_parts
def test_holds_are_drawn_whichever_way_they_point(seed):
    net, pick = job_shop(4), random.Random(seed)
    stations = [name for name, role in net.nodes(data="role") if role == "station"]
    ends = []
    for name in stations:
        release = pick.choice([other for other in stations if other != name])
        net.nodes[name]["hold_until"] = release
        ends.append((str(name), str(release)))
    assert holds(qnet.plot.network(net)) == sorted(ends)


def test_a_station_has_a_badge_for_each_pool_that_it_draws_on():
    ax = qnet.plot.network(department())
    ax.figure.draw_without_rendering()
    title = text_of(ax, "treatment").get_window_extent()
    (card,) = (box for box in node_boxes(ax) if box.overlaps(title))
    badges = (text for text in ax.texts if text.get_gid() == "badge")
    assert [b.get_text() for b in badges if card.overlaps(b.get_window_extent())] == ["1", "2"]


def test_an_assembly_has_a_shape_of_its_own():
    ax = qnet.plot.network(kitting())
    (assembly,), (join,) = patches_of(ax, "assembly"), patches_of(ax, "join")
    assert len(assembly.get_path()) != len(join.get_path())
    assert assembly.get_facecolor() != join.get_facecolor()


def test_a_network_drawn_as_dots_shows_its_holds():
    net = line(200)
    first, *_, last = (name for name, role in net.nodes(data="role") if role == "station")
    net.nodes[first]["hold_until"] = last
    ax = qnet.plot.network(net)
    assert [len(each.get_segments()) for each in ax.collections if each.get_gid() == "hold"] == [1]
    assert "channel held until" in words(ax)


def test_a_result_gives_each_pool_a_figure_and_the_card_their_mean():
    # Over 10, the one expert serves for 3, and one of the three others for 6.
    net = scripted([0, 0], channels=[Pool("experts", 1), Skill(Pool("others", 3), 0.5)])
    net.nodes["desk"].update(needs=Pool("rooms", 2), target={"in": 1})
    ax = qnet.plot.network(net, qnet.simulate(net, until=10))
    figures = dict(itertools.pairwise(words(ax)))
    names = ("util of experts", "util of others", "util of rooms", "wait ≤ target")
    assert [figures[name] for name in names] == ["30%", "20%", "45%", "100.0%"]
    assert to_hex(fill_behind(ax, text_of(ax, "desk"))) == colours.of_utilisation(9 / 40)
