"""What an earlier release pickled shows today what it showed then."""

import functools
import gzip
import math
import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from pickled_objects import everything, network, shown
from support import run_python, with_idle_parts

import qnet

HERE = Path(__file__).parent


@functools.cache
def stored(file):
    with gzip.open(HERE / file) as stream:
        return pickle.load(stream)


def assert_still_holds(then, now, path):
    """A later release may show more, but never less or otherwise."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{path} has lost {key!r}"
            assert_still_holds(value, now[key], f"{path}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), path
        for position, pair in enumerate(zip(then, now, strict=True)):
            assert_still_holds(*pair, f"{path}[{position}]")
    elif isinstance(then, float):
        # Releases of scipy differ in the ninth digit of Student's t.
        assert now == pytest.approx(then, rel=1e-7, abs=1e-12, nan_ok=True), path
    else:
        assert now == then, path


CASES = [(file.name, name) for file in sorted(HERE.glob("*.gz")) for name in stored(file.name)]


@pytest.mark.parametrize(("file", "name"), CASES)
def test_a_stored_object_opens_whole(file, name):
    data, then = stored(file)[name]
    try:
        thing = pickle.loads(data)
    except Exception:
        if name not in ("fit", "network with scipy"):
            raise
        pytest.skip("it holds objects of pandas or scipy, whose older releases cannot open them")
    assert_still_holds(then, shown(thing), name)
    assert_still_holds(then, shown(pickle.loads(pickle.dumps(thing))), f"{name}, stored again,")
    assert repr(thing)


@with_idle_parts
def test_a_stored_network_runs_as_one_that_is_declared_today():
    opened = pickle.loads(stored("format_1.gz")["network"][0])
    then, now = (qnet.simulate(net, until=60, seed=1).to_frame() for net in (opened, network()))
    assert then.equals(now)


def test_what_is_pickled_today_opens_and_prints_as_it_was():
    for name, thing in everything():
        opened = pickle.loads(pickle.dumps(thing))
        assert_still_holds(shown(thing), shown(opened), name)
        if type(thing).__module__.startswith("qnet.results"):
            assert repr(opened) == repr(thing), name
            assert "object at 0x" not in repr(thing), name


def of_format_1(name):
    data, then = stored("format_1.gz")[name]
    return pickle.loads(data), then


@pytest.mark.parametrize("name", ["result", "paired result", "result in batches"])
def test_a_result_of_format_1_prints_and_takes_metrics(name):
    result, then = of_format_1(name)
    station = result.stations[-1]
    assert str(result[station].WQ).split()[0] in str(result)
    assert "mean wait" in result[station]._repr_html_()
    mean, low, high = then["nodes"][station]["WQ"][:3]
    doubled = result.estimate(lambda run: 2 * run[station].WQ)
    assert [doubled, *doubled.ci] == pytest.approx([2 * mean, 2 * low, 2 * high])
    widths = result.to_frame(half_widths=True).WQ_half_width
    assert widths[station] == pytest.approx((high - low) / 2)


@with_idle_parts
def test_a_result_of_format_1_can_be_plotted():
    result, piloted = of_format_1("result")[0], of_format_1("piloted result")[0]
    charts = [
        lambda: qnet.plot.stations(result),
        lambda: qnet.plot.network(network(), result),
        lambda: qnet.plot.timeline(result, "left"),
        lambda: qnet.plot.gantt(result),
        lambda: qnet.plot.warmup(piloted),
    ]
    for chart in charts:
        chart()
        axes = plt.gcf().axes[0]
        assert axes.lines or axes.patches or axes.collections
        plt.close("all")


def test_a_figure_that_format_1_lacks_says_so():
    result = of_format_1("result")[0]
    for summary, figure in ((result["left"], "p_wait"), (result["out"], "by_kind")):
        with pytest.raises(AttributeError, match=f"a release that had no '{figure}'"):
            getattr(summary, figure)


def test_the_interpreted_engine_opens_what_the_compiled_one_stored():
    data = stored("format_1.gz")["tally statistics"][0]
    code = f"import pickle; print(pickle.loads({data!r}).count)"
    assert int(run_python(code, QNET_PURE_PYTHON="1").stdout) == pickle.loads(data).count > 0


def test_a_stored_solution_has_no_figure_that_came_later():
    station = of_format_1("solution")[0]["desk"]
    assert math.isnan(station.p_wait)
    with pytest.raises(qnet.ModelError, match="solve it again"):
        station.probability(0)
