import math
import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from plot_measures import overlapping_texts, words
from plot_networks import line, scripted
from support import add_source, with_left_waiting
from workplaces import call_centre, conwip_line, department

import qnet
from qnet import Breakdown, Pool, Shifts, Trace

OTHER = "pool's other work"


def drawn(net, **run):
    return qnet.plot.time_split(qnet.simulate(net, seed=1, **run))


def parts(ax):
    """The share of each part of each row, having checked that the parts follow one another."""
    names = [label.get_text() for label in ax.get_yticklabels()]
    found = {name: {} for name in names}
    for collection in ax.collections:
        for box in (path.get_extents() for path in collection.get_paths()):
            row = found[names[round(box.intervaly.mean())]]
            assert box.x0 == pytest.approx(sum(row.values()))
            row[collection.get_gid()] = box.width
    return {name: pytest.approx(row) for name, row in found.items()}


def test_shares_are_stacked_for_each_station_in_the_order_of_declaration():
    net = qnet.Network()
    fault = Breakdown(up=Trace([19]), repair=9)
    net.add_station("saw", service=3, changeover=1, hold_until=qnet.EXIT, wrap_up=2)
    net.add_station("mill", service=4, breakdown=fault)
    net.route("saw", "mill")
    add_source(net, "x", "saw", [0])
    add_source(net, "y", "saw", [1])
    ax = drawn(net, until=20)
    assert list(parts(ax).items()) == [
        ("saw", {"serving": 0.3, "changeover": 0.05, "wrap_up": 0.2, "held": 0.4, "idle": 0.05}),
        ("mill", {"serving": 0.4, "stopped": 0.05, "idle": 0.55}),
    ]
    key = [text.get_text() for text in ax.get_legend().get_texts()]
    assert key == ["serving", "changeover", "wrap-up", "held", "stopped", "idle"]
    assert {"30%", "55%"} <= set(words(ax))
    assert ax.get_xlim() == pytest.approx((0, 1))


def test_blocked_time_is_a_part_of_its_own():
    net = scripted([0, 0])
    net.add_station("next", service=5, capacity=0, when_full="block")
    net.route("desk", "next")
    assert parts(drawn(net, until=20))["desk"] == {"serving": 0.3, "blocked": 0.1, "idle": 0.6}


def sharing(first, second, **options):
    net = qnet.Network()
    net.add_station("a", service=2, channels=first, **options)
    net.add_station("b", service=7, channels=second)
    add_source(net, "to a", "a", [0])
    return add_source(net, "to b", "b", [1])


def test_time_that_a_pool_works_at_another_station_is_not_drawn_as_idle():
    nurse = Pool("$n$", 1)
    assert parts(drawn(sharing(nurse, nurse), until=10)) == {
        "a ($n$)": {"serving": 0.2, OTHER: 0.7, "idle": 0.1},
        "b ($n$)": {"serving": 0.7, OTHER: 0.2, "idle": 0.1},
        "pool $n$": {"serving": 0.9, "idle": 0.1},
    }


@pytest.mark.parametrize("run", [{}, {"replications": 3}])
def test_skills_count_by_their_scheduled_time(run):
    # Station a has 30 of the experts' time, 10 of the helper's and none of the absent pool's.
    helper, absent = Pool("h", 1), Pool("n", Shifts({0: 0, 50: 1}))
    net = sharing([Pool("e", 3), helper, absent], helper)
    shares = parts(drawn(net, until=10, **run))
    assert shares["a (e, h, n)"] == {"serving": 2 / 40, OTHER: 7 / 40, "idle": 31 / 40}


def test_needed_pool_has_a_bar_and_leaves_the_stations_own_alone():
    operator = Pool("operator", 1)
    assert parts(drawn(sharing(1, operator, needs=operator), until=10)) == {
        "a": {"serving": 0.2, "idle": 0.8},
        "b (operator)": {"serving": 0.7, OTHER: 0.2, "idle": 0.1},
        "pool operator": {"serving": 0.9, "idle": 0.1},
    }


def test_result_of_one_slot_shows_that_slot():
    nurse = Pool("nurse", 1)
    result = qnet.simulate(sharing(nurse, nurse), until=10, every=5)
    assert parts(qnet.plot.time_split(result.during(5)))["a (nurse)"] == {OTHER: 0.8, "idle": 0.2}


@pytest.mark.parametrize(
    ("channels", "cause"),
    [(math.inf, "unlimited channels"), (Shifts({0: 0, 50: 1}), "no scheduled time")],
)
def test_undefined_shares_have_a_note_and_no_bar(channels, cause):
    ax = drawn(scripted([20], channels=channels), until=10)
    assert (parts(ax), words(ax)) == ({"desk": {}}, [f"undefined: {cause}"])


def test_overtime_goes_beyond_a_line_at_the_whole_schedule():
    ax = drawn(scripted([1], channels=Shifts({0: 1, 2: 0})), until=10)
    assert parts(ax) == {"desk": {"serving": 1.5, "idle": 0.5}}
    assert ax.get_xlim() == (0, 2)
    assert [list(rule.get_xdata()) for rule in ax.lines] == [[1, 1]]
    assert "overtime" in ax.get_xlabel()


@with_left_waiting
@pytest.mark.parametrize("build", [department, call_centre, conwip_line, lambda: line(150)])
def test_no_texts_overlap(build):
    ax = drawn(build(), until=200)
    ax.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_yticklabels()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert overlapping_texts(ax) == []


def test_result_of_format_1_is_refused_before_a_figure_opens():
    stored = Path(__file__).parent.parent / "stored" / "result_format_1.pickle"
    _, result, _ = pickle.loads(stored.read_bytes())
    with pytest.raises(qnet.ModelError, match="had no time_split; run the model again"):
        qnet.plot.time_split(result)
    assert plt.get_fignums() == []


def test_result_without_stations_is_refused():
    with pytest.raises(qnet.ModelError, match="no stations"):
        qnet.plot.time_split(qnet.Simulation().result())
