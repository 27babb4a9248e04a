import io
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from decision_models import listed, mm1
from matplotlib.figure import Figure

import qnet


def axes(**options):
    return Figure().add_subplot(**options)


def swept(**grid):
    def build(**params):
        return lambda sim: (
            sum(x for x in params.values() if not isinstance(x, str)) + sim.replication
        )

    return qnet.sweep(build, grid, replications=3)


def texts_in(ax):
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture, format="svg")
    return {text.text for text in ElementTree.fromstring(picture.getvalue()).findall(".//{*}text")}


def test_a_comparisons_bar_reaches_the_best_just_if_it_is_a_contender():
    models = {"$a$": listed(0, 10, 20), "_b": listed(2, 13, 24), "c": listed(5, 15, 25.1)}
    ax = axes()
    assert qnet.plot.comparison(qnet.compare(models, replications=3), ax=ax) is ax
    bars = {each.get_label(): each.lines for each in ax.containers}
    assert bars["best"][0].get_xydata().tolist() == [[10, 0]]
    assert bars["contender"][2][0].get_segments()[0][0, 0] < 10
    assert bars["worse"][2][0].get_segments()[0][0, 0] > 10
    assert set(models) <= texts_in(ax)
    assert [text.get_text().split()[-1] for text in ax.texts] == ["best", "contender", "worse"]


def test_one_parameter_is_a_line_with_its_interval():
    ax = qnet.plot.sweep(swept(k=[3, 1, 2], fixed=[0]), ax=axes())
    assert ax.lines[0].get_xydata().tolist() == [[1, 2], [2, 3], [3, 4]]
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(4 + 4.302653 / np.sqrt(3))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("k", "mean (95% intervals)")


def test_a_parameter_of_names_gets_a_line_each_and_stays_text():
    ax = qnet.plot.sweep(swept(**{"$w$": ["$a$", "_b"], "$k$": range(5)}), ax=axes())
    assert len(ax.lines) == 2
    assert {"$w$", "$a$", "_b", "$k$"} <= texts_in(ax)


def test_two_parameters_are_a_surface():
    table = swept(x=range(4), y=range(10, 15))
    flat = qnet.plot.sweep(table, ax=axes())
    assert (flat.get_xlim(), flat.get_ylim()) == ((0, 3), (10, 14))
    assert flat.figure.axes[1].get_ylim() == (11, 18)
    raised = qnet.plot.sweep(table, ax=axes(projection="3d"))
    assert tuple(raised.zz_dataLim.intervalx) == (11, 18)


def test_the_warmup_plot_shades_what_was_chosen():
    net = mm1()
    net.add_source("backlog", population=100)
    net.route("backlog", "a")
    result = qnet.simulate(net, until=2000, warmup="auto", seed=1)
    ax = qnet.plot.warmup(result, ax=axes())
    assert ax.lines[0].get_ydata()[0] == pytest.approx(97.5, abs=5)
    shade = ax.patches[0].get_window_extent().transformed(ax.transData.inverted())
    assert shade.intervalx == pytest.approx([0, result.warmup], abs=1e-6)


@pytest.mark.parametrize(
    ("plot", "given", "cause"),
    [
        (qnet.plot.comparison, mm1, "what qnet.compare returns"),
        (qnet.plot.sweep, mm1, "what qnet.sweep returns"),
        (qnet.plot.sweep, lambda: swept(a=[1, 2], b=[1, 2], c=[1, 2]), "a, b, c all vary"),
        (qnet.plot.warmup, lambda: qnet.simulate(mm1(), until=5), 'warmup="auto"'),
    ],
)
def test_what_cannot_be_plotted_is_refused(plot, given, cause):
    with pytest.raises(qnet.ModelError, match=cause):
        plot(given(), ax=axes())
