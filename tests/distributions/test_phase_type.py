import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats
from support import assert_near, poisson_station

import qnet
from qnet import ModelError, PhaseType
from qnet.distributions.streams import Streams

U = np.array([1e-9, 1e-4, 0.01, 0.3, 0.5, 0.7, 0.99, 1 - 1e-6, 1 - 2**-53])
ALPHA, T = np.array([0.5, 0.2, 0.1]), np.array([[-3, 1, 1.5], [0.5, -2, 0], [4, 1, -5]])
COXIAN = PhaseType([1, 0], [[-2, 0.5], [0, -0.5]])  # Exp(2), then Exp(0.5) with chance 1/4


def erlang(k):
    return PhaseType(np.eye(k)[0], np.eye(k, k=1) - np.eye(k))


@pytest.mark.parametrize("k", [1, 2, 7, 100])
def test_phases_in_series_are_an_erlang(k):
    times = erlang(k)
    assert (times.mean, times.variance) == pytest.approx((k, k))
    assert times._quantile(U) == pytest.approx(stats.gamma(k).ppf(U), rel=1e-9, abs=0)


def test_phases_side_by_side_are_a_hyperexponential_even_with_rates_far_apart():
    times = PhaseType([0.6, 0.4], [[-1e6, 0], [0, -1e-6]])
    x = times._quantile(U)
    survival = 0.6 * np.exp(-1e6 * x) + 0.4 * np.exp(-1e-6 * x)
    assert survival == pytest.approx(1 - U, rel=1e-11, abs=0)
    assert times.mean == pytest.approx(0.6e-6 + 0.4e6, rel=1e-13)


def test_what_alpha_leaves_of_one_is_the_chance_of_zero():
    times, u = PhaseType(ALPHA, T), U[U > 0.2]
    survival = [ALPHA @ linalg.expm(T * x).sum(axis=1) for x in times._quantile(u)]
    assert survival == pytest.approx(1 - u, rel=1e-9, abs=1e-16)
    assert list(times._quantile(np.array([1e-9, 0.199]))) == [0, 0]
    stays = np.linalg.inv(-T)
    mean, square = ALPHA @ stays.sum(axis=1), 2 * ALPHA @ (stays @ stays).sum(axis=1)
    assert (times.mean, times.variance) == pytest.approx((mean, square - mean**2))


@pytest.mark.parametrize("times", [COXIAN, PhaseType(ALPHA, T), erlang(12)])
def test_a_stream_inverts_each_uniform_to_ten_digits(times):
    u = Streams(1, 0).uniforms("test")(3000)
    drawn = Streams(1, 0).sampler(times, "test")(3000)
    assert drawn == pytest.approx(times._quantile(u), rel=1e-10, abs=0)
    assert (np.diff(drawn[u.argsort()]) >= 0).all()


@pytest.mark.parametrize("times", [COXIAN, erlang(12), erlang(37)])
def test_an_exact_value_does_not_depend_on_its_neighbours(times):
    assert [times._quantile(u[None])[0] for u in U] == list(times._quantile(U))


def test_the_wait_at_a_single_server_is_that_of_pollaczek_and_khinchine():
    net = poisson_station(0.5, service=COXIAN)
    wait = 0.5 * 3 / (2 * (1 - 0.5))  # the mean is 1, and the mean square 3
    assert pytest.approx(wait) == qnet.solve(net)["a"].WQ
    run = qnet.simulate(net, until=20_000, warmup=200, replications=20, seed=1)
    assert_near(run["a"].WQ, wait)


def test_solve_knows_a_single_phase_for_an_exponential():
    net = poisson_station(1, service=PhaseType([1], [[-1]]), channels=2)
    assert pytest.approx(1 / 3) == qnet.solve(net)["a"].WQ


def test_matrices_may_be_arrays_or_frames_and_are_copied():
    given = T.copy()
    times = PhaseType(ALPHA, given)
    given[0, 0] = -9
    assert times == PhaseType(list(ALPHA), T.tolist()) == PhaseType(ALPHA, pd.DataFrame(T))
    assert times != PhaseType(ALPHA, given)


def test_rounding_in_a_row_is_neither_an_error_nor_an_exit():
    assert PhaseType([1, 0, 0], [[-0.3, 0.1, 0.2], [0, -1, 0], [0, 0, -1]]).mean == pytest.approx(
        1 / 0.3 + 1
    )
    with pytest.raises(ModelError, match="never ends"):
        PhaseType([1, 0], [[-(0.1 + 0.2), 0.3], [1, -1]])


@pytest.mark.parametrize(
    ("alpha", "matrix", "message"),
    [
        ([1], -1, "T must be a square matrix, not -1"),
        ([1], [-1], "T must be a square matrix"),
        ([], [], "T must be a square matrix"),
        ([1, 0], [[-1, 1], [-1]], "row 1 needs a length of 2, not 1"),
        ([1], [["a"]], r"T\[0\]\[0\].*not 'a'"),
        ([1], [[-np.inf]], r"T\[0\]\[0\].*not -inf"),
        ([1, 0], [[-1]], "one chance for each row of T, not 2 for 1"),
        ([-0.1], [[-1]], r"alpha\[0\].*not -0.1"),
        ([1.1], [[-1]], "at most 1, not 1.1"),
        ([0], [[-1]], "above 0"),
        ([1], [[2]], r"T\[0\]\[0\] must be below 0"),
        ([1, 0], [[-1, -1], [0, -1]], r"T\[0\]\[1\] must be 0 or more"),
        ([1, 0], [[-1, 3], [0, -1]], r"row 0 of T adds up to 2.*T\[0\]\[0\] -3 or less"),
        ([1, 0, 0], [[-2, 1, 0], [0, -1, 1], [0, 1, -1]], "from phase 1 the time never ends"),
        (np.eye(101)[0], -np.eye(101), "at most 100 phases, not 101"),
    ],
)
def test_a_bad_phase_type_is_explained(alpha, matrix, message):
    with pytest.raises(ModelError, match=message):
        PhaseType(alpha, matrix)
