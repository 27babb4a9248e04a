import math
import pickle

import numpy as np
import pytest
from scipy import stats
from support import one_station

import qnet
from qnet import ModelError
from qnet.distributions.coercion import as_distribution, as_duration
from qnet.distributions.streams import Streams

LOG_SD = math.sqrt(math.log(1.25))
TWINS = {
    "Exponential(mean=2)": stats.expon(scale=2),
    "Exponential(rate=0.25)": stats.expon(scale=4),
    "Uniform(5, 15)": stats.uniform(5, 10),
    "Triangular(1, 4, 8)": stats.triang(3 / 7, 1, 7),
    "Triangular(0, 0, 2.5)": stats.triang(0, 0, 2.5),
    "Erlang(3, mean=0.8)": stats.gamma(3, scale=0.8 / 3),
    "Erlang(50, mean=5)": stats.gamma(50, scale=0.1),
    "Gamma(mean=2, sd=4)": stats.gamma(0.25, scale=8),
    "Normal(-1, 2)": stats.norm(-1, 2),
    "Lognormal(mean=2, sd=1)": stats.lognorm(LOG_SD, scale=2 / math.sqrt(1.25)),
    "Weibull(1.5, 2)": stats.weibull_min(1.5, scale=2),
}
OTHERS = [
    "HyperExponential([1, 10], [0.9, 0.1])",
    "Discrete([3, 1, 2.5], [1, 2, 0])",
    "Discrete([1, 2])",
    "Empirical([4, 1, 1])",
    "Trace([1, 2.5, 3])",
    "Trace([1, 2.5, 3], repeat=True)",
    "PhaseType([0.5, 0.25], [[-3, 1], [0.5, -2]])",
    "MAP([[-5, 1], [2, -2.5]], [[4, 0], [0, 0.5]])",
]


def made(text):
    return eval(text, vars(qnet))


def draws(distribution, n=20_000):
    return Streams(1, 0).sampler(distribution, "test")(n)


@pytest.mark.parametrize(("text", "twin"), TWINS.items())
def test_a_family_matches_scipy(text, twin):
    distribution, u = made(text), np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 1 - 1e-6])
    assert (distribution.mean, distribution.variance) == pytest.approx((twin.mean(), twin.var()))
    assert distribution._quantile(u) == pytest.approx(twin.ppf(u))
    assert stats.kstest(draws(distribution), twin.cdf).pvalue > 1e-4


@pytest.mark.parametrize("text", [*TWINS, *OTHERS])
def test_a_distribution_prints_as_typed_pickles_and_cannot_change(text):
    distribution = made(text)
    assert repr(distribution) == text
    assert {pickle.loads(pickle.dumps(distribution)), made(text)} == {distribution}
    with pytest.raises(AttributeError, match="cannot be changed"):
        distribution.mean = 1


@pytest.mark.parametrize("distribution", [*map(made, [*TWINS, *OTHERS])], ids=repr)
def test_values_do_not_depend_on_the_size_of_the_blocks(distribution):
    sampler = Streams(1, 0).sampler(distribution, "test")
    in_blocks = np.concatenate([sampler(size) for size in (128, 256, 512, 1024)])
    assert list(in_blocks) == list(draws(distribution, 1920))


def test_the_hyperexponential_inverts_its_distribution_function():
    distribution = qnet.HyperExponential([0.01, 100], [9, 1])
    u = np.array([1e-9, 0.2, 0.9, 0.95, 1 - 1e-12])
    x = distribution._quantile(u)
    assert 0.9 * np.exp(-x / 0.01) + 0.1 * np.exp(-x / 100) == pytest.approx(1 - u, rel=1e-9)
    assert distribution.variance == pytest.approx(2 * (0.9 * 1e-4 + 0.1 * 1e4) - 10.009**2)


@pytest.mark.parametrize("text", ["Discrete([4, 1, 7], [1, 2, 0])", "Empirical([1, 4, 1])"])
def test_listed_values_come_in_proportion(text):
    distribution = made(text)
    values = draws(distribution)
    assert (distribution.mean, distribution.variance) == pytest.approx((2, 2))
    assert set(values) == {1, 4}
    assert abs(values.mean() - 2) < 4 * math.sqrt(2 / len(values))


def test_a_normal_duration_is_conditioned_not_clipped():
    duration, twin = as_duration("x", qnet.Normal(1, 2)), stats.truncnorm(-0.5, np.inf, 1, 2)
    assert (duration.mean, duration.variance) == pytest.approx((twin.mean(), twin.var()))
    assert stats.kstest(draws(duration), twin.cdf).pvalue > 1e-4


@pytest.mark.skipif(not hasattr(stats, "Uniform"), reason="this scipy has no new-style classes")
def test_scipy_distributions_of_both_styles_are_taken():
    def stay(service):
        return qnet.simulate(one_station(range(50), service=service), seed=1).W

    for theirs in (stats.uniform(1, 2), stats.Uniform(a=1, b=3)):
        assert stay(theirs) == pytest.approx(stay(qnet.Uniform(1, 3)))
        assert as_distribution("x", theirs).variance == pytest.approx(1 / 3)
    assert qnet.Simulation().draw(stats.randint(4, 5)) == 4


def test_a_trace_keeps_its_own_copy():
    values = np.array([1.0, 2.0])
    trace, sim = qnet.Trace(values), qnet.Simulation()
    values[0] = 9
    assert [sim.draw(trace), sim.draw(7), sim.draw(trace)] == [1, 7, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Exponential()", "exactly one"),
        ("Exponential(mean=1, rate=1)", "exactly one"),
        ("Exponential(mean=0)", "mean must be a finite number above 0, not 0"),
        ("Exponential(rate='2')", "rate.*not '2'"),
        ("Uniform(3, 1)", "low <= high"),
        ("Uniform(0, float('inf'))", "high must be a finite number"),
        ("Triangular(1, 5, 3)", "low <= mode <= high"),
        ("Erlang(1.5, mean=1)", "k must be a whole number"),
        ("Gamma(mean=1, sd=-1)", "sd.*not -1"),
        ("Normal(float('nan'), 1)", "mean.*not nan"),
        ("HyperExponential([1, 0], [1, 1])", r"means\[1\].*not 0"),
        ("Discrete([1, 2], [1])", "one weight per value"),
        ("Discrete([1, 2], [0, 0])", "sum above 0"),
        ("Discrete(['a'])", r"values\[0\].*not 'a'"),
        ("Empirical([])", "is empty"),
        ("Trace([1, None])", r"values\[1\].*not None"),
        ("Trace(5)", "flat list"),
        ("Trace([], repeat=True)", "is empty"),
        ("Trace([1], repeat=3)", "repeat must be True or False, not 3"),
    ],
)
def test_a_bad_parameter_is_named(text, message):
    with pytest.raises(ModelError, match=message):
        made(text)


def test_an_exponential_must_say_whether_it_is_a_mean_or_a_rate():
    with pytest.raises(TypeError, match=r"Exponential\(mean=5\) or Exponential\(rate=5\)"):
        qnet.Exponential(5)
