import math
import pickle

import numpy as np
import pytest
from decision_models import NOISE, listed, mm1
from support import assert_near

import qnet


def test_a_difference_is_paired_on_common_random_numbers():
    run = {"until": 5000, "warmup": 50, "replications": 30, "seed": 1}
    found = qnet.compare({"slow": mm1(), "quick": mm1(service=0.8)}, **run)
    gap = found.difference("slow", "quick")
    assert_near(gap, 2 - 0.8 / 0.6)
    assert gap.half_width < 0.7 * found.estimates["slow"].half_width
    assert list(found.estimates["slow"].values) == list(qnet.simulate(mm1(), **run).W.values)
    assert (found.best, found.contenders) == ("quick", ["quick"])


def test_alternatives_share_a_seed_even_if_none_is_given():
    found = qnet.compare({"a": mm1(), "b": mm1()}, until=100)
    assert list(found.difference("a", "b").values) == [0] * 10
    assert found.contenders == ["a", "b"]
    again = qnet.compare({"a": mm1(), "b": mm1()}, until=100, seed=found.seed)
    assert again.estimates == found.estimates


def test_intervals_widen_with_the_number_of_alternatives():
    # b - a is 2, 3, 4: t is 4.303 at 95%, and 7.649 at a third of the risk.
    two = {"a": listed(0, 0, 0), "b": listed(2, 3, 4)}
    assert qnet.compare(two, replications=3).contenders == ["a"]
    three = qnet.compare(two | {"c": listed(9, 9, 9)}, replications=3)
    assert three.difference("b", "a").half_width == pytest.approx(7.6488 / math.sqrt(3), rel=1e-4)
    assert three.contenders == ["a", "b"]


def test_maximize_prefers_the_largest_and_an_undefined_alternative_is_no_contender():
    models = {"none": listed(math.nan, math.nan), "low": listed(1, 1), "high": listed(2, 2)}
    found = qnet.compare(models, replications=2, maximize=True)
    assert (found.best, found.contenders) == ("high", ["high"])
    assert str(found).splitlines()[1].split()[-1] == "undefined"
    with pytest.raises(qnet.SimulationError, match="none is best"):
        qnet.compare({"a": mm1(), "b": mm1()}, until=1e-9)


@pytest.mark.parametrize(("maximize", "contenders"), [(False, ["finite"]), (True, ["a", "b"])])
def test_an_infinite_mean_differs_from_every_finite_one(maximize, contenders):
    models = {"a": listed(1, math.inf), "finite": listed(2, 3), "b": listed(math.inf, 4)}
    assert qnet.compare(models, replications=2, maximize=maximize).contenders == contenders


def test_a_metric_is_applied_to_each_replication():
    models = {"a": listed({"x": 1}, {"x": 3}), "b": listed({"x": 2}, {"x": 2})}
    found = qnet.compare(models, metric=lambda output: output["x"] ** 2, replications=2)
    assert found.estimates == {"a": 5, "b": 4}
    with pytest.raises(qnet.ModelError, match="say which counts"):
        qnet.compare(models, replications=2)


def test_precision_keeps_the_alternatives_in_step():
    models = {"steady": lambda sim: 5, "noisy": lambda sim: 5 + sim.draw(NOISE)}
    found = qnet.compare(models, precision=0.02, seed=1).estimates
    assert found["steady"].n == found["noisy"].n > 100


def test_all_alternatives_get_the_longest_automatic_warmup():
    backlog = mm1()
    backlog.add_source("backlog", population=100)
    backlog.route("backlog", "a")
    found = qnet.compare(
        {"empty": mm1(), "full": backlog},
        metric=lambda r: r.warmup,
        until=3000,
        warmup="auto",
        seed=1,
    )
    assert found.estimates["empty"] == found.estimates["full"] > 150


def test_a_comparison_prints_pickles_and_keeps_names_as_text():
    found = qnet.compare({"<b>": listed(1, 2), "x": listed(5, 6)}, replications=2)
    found = pickle.loads(pickle.dumps(found))
    assert [line.split()[-1] for line in str(found).splitlines()[1:3]] == ["best", "worse"]
    assert "&lt;b&gt;" in found._repr_html_()
    with pytest.raises(KeyError, match="no alternative is called 'y'"):
        found.difference("x", "y")


def test_warnings_and_errors_name_the_alternative():
    with pytest.warns(qnet.UnstableWarning, match="alternative 'busy': station 'a'"):
        qnet.compare({"calm": mm1(), "busy": mm1(2)}, until=10, seed=1)
    with pytest.raises(ZeroDivisionError) as caught:
        qnet.compare({"good": lambda sim: 1, "bad": lambda sim: 1 / 0})
    assert caught.value.__notes__[-1] == "qnet: with alternative 'bad'"


@pytest.mark.parametrize(
    ("alternatives", "run", "cause"),
    [
        ([mm1(), mm1()], {}, "dict of two or more"),
        ({"a": mm1()}, {}, "dict of two or more"),
        ({"a": mm1(), "b": 3}, {}, "a network or a function"),
        ({"a": listed(), "b": listed()}, {"until": 5}, "cannot take until="),
        ({"a": mm1(), "b": listed()}, {"until": 5, "batches": 2}, "cannot take .*batches="),
        ({"a": mm1(), "b": mm1()}, {"untill": 5}, "did you mean 'until'"),
    ],
)
def test_what_cannot_be_compared_is_refused(alternatives, run, cause):
    with pytest.raises((qnet.ModelError, TypeError), match=cause):
        qnet.compare(alternatives, **run)


def test_a_sweep_has_a_row_per_combination_equal_to_its_own_simulation():
    run = {"until": 200, "replications": 4, "seed": 1}
    grid = {"load": np.array([0.2, 0.4]), "channels": range(1, 3)}
    table = qnet.sweep(mm1, grid, metric=lambda r: r["a"].WQ, **run)
    assert list(table.columns) == ["load", "channels", "mean", "half_width"]
    assert table[["load", "channels"]].values.tolist() == [[0.2, 1], [0.2, 2], [0.4, 1], [0.4, 2]]
    alone = qnet.simulate(mm1(0.4), **run)["a"].WQ
    assert (table["mean"][2], table["half_width"][2]) == (alone, alone.half_width)
    assert table.attrs == {"seed": 1, "confidence": 0.95}


def test_a_sweeps_metric_may_take_the_parameters():
    table = qnet.sweep(lambda k: lambda sim: k, {"k": [2, 3]}, metric=lambda x, p: x * p["k"])
    assert list(table["mean"]) == [4, 9]


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        ({}, "must be a dict"),
        ({"load": 0.5}, "needs a list"),
        ({"load": []}, "has no values"),
        ({"mean": [1]}, "name of a result column"),
        ({"lode": [1]}, "cannot be called with lode"),
        ({"load": [-1]}, "rate"),
    ],
)
def test_what_cannot_be_swept_is_refused(grid, cause):
    with pytest.raises(qnet.ModelError, match=cause):
        qnet.sweep(lambda load: mm1(load), grid, until=10)
