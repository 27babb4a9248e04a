import io
import math
import pickle
from xml.etree import ElementTree

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats
from support import one_station

import qnet


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.mark.parametrize(
    ("family", "draw"),
    [
        ("Gamma", lambda rng, n: rng.gamma(2.5, 2, n)),
        ("Lognormal", lambda rng, n: rng.lognormal(1, 0.7, n)),
        ("Weibull", lambda rng, n: 3 * rng.weibull(2.2, n)),
        ("Normal", lambda rng, n: rng.normal(1, 2, n)),
        ("Uniform", lambda rng, n: rng.uniform(5, 15, n)),
        ("Triangular", lambda rng, n: rng.triangular(2, 3, 9, n)),
        ("HyperExponential", lambda rng, n: rng.exponential(rng.choice([1, 1, 1, 10], n))),
    ],
)
def test_the_family_that_made_a_sample_comes_first(family, draw, rng):
    sample = draw(rng, 5000)
    found = qnet.fit(sample)
    assert type(found.best).__name__ == family
    assert found.best is found.table.distribution.iloc[0]
    assert found.table.aic.is_monotonic_increasing
    assert abs(found.best.mean - sample.mean()) < 4 * stats.sem(sample)


def test_the_figures_are_those_of_maximum_likelihood(rng):
    sample = rng.gamma(3, 2, 400)
    table = qnet.fit(sample).table
    for family, law, size in [
        ("Exponential", stats.expon(0, sample.mean()), 1),
        ("Normal", stats.norm(sample.mean(), sample.std()), 2),
        ("Uniform", stats.uniform(sample.min(), np.ptp(sample) + 1e-12), 2),
        ("Gamma", stats.gamma(*stats.gamma.fit(sample, floc=0)), 2),
        ("Erlang", stats.gamma(3, 0, sample.mean() / 3), 2),
        ("Lognormal", stats.lognorm(*stats.lognorm.fit(sample, floc=0)), 2),
        ("Weibull", stats.weibull_min(*stats.weibull_min.fit(sample, floc=0)), 2),
    ]:
        row = table.loc[family]
        assert row.aic == pytest.approx(2 * size - 2 * law.logpdf(sample).sum(), abs=0.01)
        assert row.distance == pytest.approx(stats.kstest(sample, law.cdf).statistic, abs=1e-3)
        assert (row["mean"], row.sd) == pytest.approx((law.mean(), law.std()), rel=1e-3)


@pytest.mark.parametrize("step", [1, 1 / 60])
def test_coarse_rounding_and_its_zeros_do_not_spoil_the_fit(step, rng):
    starts = step * rng.integers(0, 10**5, 20_000)
    sample = (starts + step * rng.exponential(0.8, 20_000).round()) - starts
    row = qnet.fit(sample).table.loc["Exponential"]
    # The rounded values themselves average 0.75, which is 9 standard errors lower.
    assert abs(row["mean"] / step - 0.8) < 4 * 0.8 / math.sqrt(20_000)
    assert row.delta_aic < 10
    assert row.distance < 0.01


def test_a_few_zeros_among_exact_values_leave_every_family_in(rng):
    sample = rng.exponential(2, 500)
    sample[[7, 300]] = 0
    table = qnet.fit(sample).table
    assert {"Exponential", "Gamma", "Lognormal", "Weibull"} <= set(table.index)
    assert table.loc["Exponential", "mean"] == pytest.approx(sample.mean(), rel=1e-3)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_unit_does_not_change_the_ranking(scale, rng):
    sample = rng.lognormal(0, 0.5, 300)
    plain, scaled = qnet.fit(sample).table, qnet.fit(scale * sample).table
    assert scaled.delta_aic.to_dict() == pytest.approx(plain.delta_aic.to_dict(), abs=0.01)


@pytest.mark.parametrize("value", [0, 2.5])
def test_a_constant_sample_gives_that_constant(value):
    assert qnet.fit([value] * 20).best == qnet.Discrete([value])


@pytest.mark.parametrize("sample", [[3], [1, 2], [0, 0, 1], (x for x in [0.3, 1.7, 0.9, 4.1])])
def test_a_tiny_sample_gives_a_usable_distribution_and_a_warning(sample):
    with pytest.warns(UserWarning, match="too few.*Empirical"):
        best = qnet.fit(sample).best
    assert qnet.simulate(one_station([0], service=best), seed=1).completed == 1


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.normal(rng.choice([3, 10], 500), 0.3),
        lambda rng: rng.gamma(20, 1, 500) * (rng.random(500) < 0.6),
    ],
)
def test_when_nothing_fits_it_says_so_and_points_to_empirical(draw, rng):
    with pytest.warns(UserWarning, match="no family fits well.*Empirical"):
        assert "no family fits well" in repr(qnet.fit(draw(rng)))


def test_values_that_differ_only_a_little_are_not_taken_for_a_constant(rng):
    sample = 1e6 + rng.normal(0, 1e-3, 200)
    assert qnet.fit(sample).table.sd["Normal"] == pytest.approx(sample.std(), rel=1e-3)


def test_correlated_values_point_to_trace(rng):
    sample = np.convolve(rng.exponential(1, 500), [1, 1], "valid")
    with pytest.warns(UserWarning, match="correlated.*Trace"):
        qnet.fit(sample)


def test_missing_values_are_counted_and_left_out():
    with pytest.warns(UserWarning, match="2 of the 22 values are missing"):
        assert qnet.fit([None, *[4] * 20, math.nan]).best.mean == 4


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ([], "no values"),
        ([1, math.inf], r"sample\[1\] is infinite"),
        ([1, "2"], r"sample\[1\] must be a number"),
        (np.ones((2, 2)), "flat list"),
        (3, "flat list"),
        (pd.to_timedelta([1, 2], unit="s"), "total_seconds"),
    ],
)
def test_what_is_no_sample_is_refused(sample, message):
    with pytest.raises(qnet.DataError, match=message):
        qnet.fit(sample)


def test_a_fit_can_be_pickled(rng):
    found = qnet.fit(rng.exponential(1, 50))
    assert pickle.loads(pickle.dumps(found)).best == found.best


def test_the_plot_draws_the_best_density_over_a_histogram_of_area_one(rng):
    sample = rng.lognormal(2, 0.5, 1000).round()
    found, ax = qnet.fit(sample), Figure().add_subplot()
    assert qnet.plot.fit(found, ax=ax) is ax
    assert plt.get_fignums() == []
    heights, edges, _ = ax.patches[0].get_data()
    assert heights @ np.diff(edges) == pytest.approx(1)
    assert set(edges % 1) == {0.5}
    x, y = ax.lines[0].get_data()
    assert y == pytest.approx(stats.lognorm.pdf(x, 0.5, scale=math.exp(2)), abs=0.01)
    assert [line.get_label().split(":")[0] for line in ax.lines] == list(found.table.index[:3])


@pytest.mark.parametrize("value", [0, 5])
def test_the_plot_takes_a_sample_and_shows_its_name_literally(value):
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax = qnet.plot.fit(pd.Series([value] * 12, name="$a$"), ax=Figure().add_subplot())
        ax.figure.savefig(picture, format="svg")
    assert "$a$" in [
        t.text for t in ElementTree.fromstring(picture.getvalue()).findall(".//{*}text")
    ]
