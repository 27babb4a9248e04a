import pickle

import numpy as np
import pytest
from scipy import special, stats

import qnet
from qnet.distributions.coercion import as_distribution
from qnet.distributions.inverses import SmoothInverse

# Even steps in log odds, through every piece and onto every knot, and out to the last uniforms.
U = np.unique([2.0**-53, *special.expit(np.arange(-36, 36, 1 / 100)), 1 - 2.0**-53])
CENTRAL = U[(U > 1e-5) & (U < 1 - 1e-5)]
SHAPES = [1e-9, 1e-3, 0.01, 0.05, 0.25, 1, 2.5, 40, 1e4, 1e8, 1e13, 1e30]
FROM_SCIPY = [
    stats.gamma(2, scale=3),
    stats.lognorm(s=2),
    stats.beta(0.1, 0.1, 1, 2),  # piles up at both ends
    stats.triang(0.3),  # has a kink
    stats.norm(0.5),  # changes sign
    stats.pareto(0.5),
    stats.poisson(4),
    stats.poisson(0),
    stats.poisson(1e5),  # has more values than a table
    stats.poisson(4, loc=0.1),
    stats.binom(10, 0.3),
    stats.geom(0.001),
    stats.randint(-3, 4),
]
TABULATED = [
    qnet.Gamma(mean=1, sd=2),
    qnet.Erlang(5, mean=1),
    qnet.HyperExponential([0.01, 100], [9, 1]),
    stats.beta(2, 3),
    stats.poisson(4),
]


def drawn(distribution, u):
    """What a stream of `distribution` gives for the uniforms `u`."""
    return as_distribution("x", distribution)._sampler(lambda n: u)(len(u))


@pytest.mark.parametrize("shape", SHAPES)
def test_gamma_draws_match_the_exact_inverse_out_to_the_last_uniform(shape):
    sd = 3 / shape**0.5
    shape = (3 / sd) ** 2
    exact = 3 / shape * special.gammaincinv(shape, U)
    np.testing.assert_allclose(drawn(qnet.Gamma(mean=3, sd=sd), U), exact, rtol=1e-10)
    assert (np.diff(drawn(qnet.Gamma(mean=3, sd=sd), CENTRAL)) >= 0).all()


@pytest.mark.parametrize("k", [5, 30, 1000])
def test_an_erlang_of_many_phases_inverts_one_uniform(k):
    exact = stats.erlang(k, scale=2 / k).ppf(U)
    np.testing.assert_allclose(drawn(qnet.Erlang(k, mean=2), U), exact, rtol=1e-10)


@pytest.mark.parametrize(
    ("means", "weights"),
    [([1, 10], [0.9, 0.1]), ([1e-6, 1e6], [0.5, 0.5]), ([0.01, 1, 100], [0.9, 0.099, 0.001])],
)
def test_hyperexponential_draws_invert_the_survival_function(means, weights):
    values = drawn(qnet.HyperExponential(means, weights), U)
    survival = np.exp(-values[:, None] / means) @ weights
    np.testing.assert_allclose(survival, 1 - U, rtol=1e-9)
    assert (np.diff(values[U > 1e-12]) > 0).all()


@pytest.mark.parametrize("theirs", FROM_SCIPY, ids=lambda each: each.dist.name)
def test_scipy_draws_match_its_own_inverse(theirs):
    values = drawn(theirs, CENTRAL)
    np.testing.assert_allclose(values, theirs.ppf(CENTRAL), rtol=1e-10)
    assert (np.diff(values) >= 0).all()
    assert list(drawn(theirs, U[[0, -1]])) == list(theirs.ppf(U[[0, -1]]))


def test_a_scipy_distribution_that_holds_data_is_not_taken_for_a_family():
    histogram = stats.rv_histogram(([1, 0, 3], [1, 2, 3, 4]), name="uniform")()
    assert list(drawn(histogram, CENTRAL)) == list(histogram.ppf(CENTRAL))


@pytest.mark.parametrize("distribution", TABULATED)
def test_a_value_depends_on_its_uniform_alone(distribution):
    u = U[::41]
    distribution = as_distribution("x", distribution)
    singly = [drawn(distribution, u[i : i + 1])[0] for i in reversed(range(len(u)))]
    assert singly[::-1] == list(drawn(pickle.loads(pickle.dumps(distribution)), u))


@pytest.mark.parametrize("shape", [0.05, 1, 7, 1e9])
def test_a_table_leaves_few_draws_to_the_exact_inverse(shape):
    asked = []

    def exact(u):
        asked.append(len(u))
        return special.gammaincinv(shape, u)

    SmoothInverse(exact)(np.linspace(0, 1, 100_000)[1:-1])
    assert sum(asked) < 1000


def test_no_table_is_made_until_a_stream_draws(monkeypatch):
    made = []
    monkeypatch.setattr(qnet.Gamma, "_tabulate", lambda self: made.append(self) or self._quantile)
    gamma = qnet.Gamma(mean=1, sd=0.7)
    qnet.Simulation(seed=1).draw(gamma)
    assert made == []
    drawn(gamma, U[:3])
    drawn(gamma, U[:3])
    assert made == [gamma]
