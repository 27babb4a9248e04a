import math

import numpy as np
import pytest
from scipy import linalg, stats
from support import assert_near, one_station, poisson_station

import qnet
from qnet import MAP, ModelError
from qnet.distributions.streams import Streams

# Each gap is exponential, with a mean of 1/4 or 1, and the next has the same mean with chance 0.9.
# The mean is 5/8; of the variance of 43/64, the means give 9/64, which fades by 0.8 with each gap.
STICKY = MAP([[-4, 0], [0, -1]], [[3.6, 0.4], [0.1, 0.9]])
D0 = np.array([[-4, 0.2, 0.3], [0.1, -0.6, 0.2], [0, 1, -2]])
D1 = np.array([[3.2, 0, 0.3], [0, 0.3, 0], [0.5, 0.5, 0]])


def stationary(generator):
    (shares,) = linalg.null_space(generator.T).T
    return shares / shares.sum()


def test_moments_and_correlations_are_those_worked_by_hand():
    assert (STICKY.mean, STICKY.variance) == pytest.approx((5 / 8, 43 / 64))
    expected = [1, *(9 / 43 * 0.8**lag for lag in (1, 2, 30, 10**15))]
    assert [STICKY.correlation(lag) for lag in (0, 1, 2, 30, 10**15)] == pytest.approx(expected)
    assert STICKY._variance_in_sums == pytest.approx(43 / 64 + 2 * 9 / 64 * 4)
    with pytest.raises(ModelError, match="lag must be a whole number"):
        STICKY.correlation(-1)


def test_a_single_phase_is_a_poisson_process():
    gaps = MAP([[-2]], [[2]])
    assert (gaps.mean, gaps.variance, gaps.correlation()) == pytest.approx((0.5, 0.25, 0))
    drawn = Streams(1, 0).sampler(gaps, "test")(5000)
    assert stats.kstest(drawn, stats.expon(scale=0.5).cdf).pvalue > 1e-4


@pytest.mark.parametrize("gaps", [STICKY, MAP(D0, D1)])
def test_the_gaps_drawn_have_the_stated_moments_and_correlations(gaps):
    rows = np.array([Streams(1, number).sampler(gaps, "test")(5000) for number in range(30)])
    centred = (rows - gaps.mean) / math.sqrt(gaps.variance)
    seen = [(centred, 0), (centred**2, 1)]
    seen += [(centred[:, lag:] * centred[:, :-lag], gaps.correlation(lag)) for lag in (1, 2, 5)]
    for values, truth in seen:
        means = values.mean(axis=1)
        assert abs(means.mean() - truth) < 4 * stats.sem(means) < 0.06


def test_the_first_gap_starts_from_the_phase_that_follows_an_arrival():
    start = stationary(D0 + D1) @ D1
    start /= start.sum()
    gaps = MAP(D0, D1)
    first = [Streams(1, number).sampler(gaps, "test")(1)[0] for number in range(1500)]
    cdf = np.vectorize(lambda x: 1 - start @ linalg.expm(D0 * x).sum(axis=1))
    assert stats.kstest(first, cdf).pvalue > 1e-4


def test_a_queue_agrees_with_its_markov_chain():
    rate, most = 2.0, 8
    up, down, same = np.eye(most + 1, k=1), np.eye(most + 1, k=-1), np.eye(3)
    up[most, most] = 1  # one who is turned away still moves the phase
    chain = np.kron(np.eye(most + 1), D0) + np.kron(up, D1)
    chain += rate * np.kron(down - np.diag(down.sum(axis=1)), same)
    present = stationary(chain).reshape(-1, 3).sum(axis=1) @ np.arange(most + 1)
    net = one_station(
        source={"interarrival": MAP(D0, D1)}, service=qnet.Exponential(rate=rate), capacity=most - 1
    )
    assert_near(qnet.simulate(net, until=8000, warmup=100, replications=20, seed=1).L, present)


@pytest.mark.parametrize("antithetic", [False, True])
def test_a_replication_is_the_same_alone_as_among_others(antithetic):
    net = one_station(source={"interarrival": MAP(D0, D1)}, service=STICKY)
    run = {"until": 30, "seed": 1, "antithetic": antithetic}
    few, many = (qnet.simulate(net, replications=n, **run).L.values for n in (4, 24))
    assert list(few) == list(many[:4])
    if not antithetic:
        alone = qnet.Simulation(net, seed=1, replication=17)
        alone.run(30)
        assert many[17] == alone.result().L


def test_a_drawn_stream_keeps_its_phase_whatever_else_is_drawn():
    alone, mixed = qnet.Simulation(seed=1), qnet.Simulation(seed=1)
    gaps = [alone.draw(STICKY) for _ in range(20_000)]
    assert np.corrcoef(gaps[1:], gaps[:-1])[0, 1] == pytest.approx(9 / 43 * 0.8, abs=0.04)
    for gap in gaps[:200]:
        assert mixed.draw(MAP(STICKY.D0, STICKY.D1)) == gap != mixed.draw(STICKY, "other")
        mixed.draw(qnet.Uniform(0, 1))


def test_a_draw_of_a_map_leaves_later_draws_their_random_numbers():
    def second(first):
        sim = qnet.Simulation(seed=1)
        sim.draw(first)
        return sim.draw(qnet.Uniform(0, 1))

    assert second(STICKY) == second(qnet.Exponential(mean=1))


@pytest.mark.parametrize("values", [STICKY, qnet.Trace([0.5, 0.75], repeat=True)], ids=repr)
@pytest.mark.parametrize("parameter", ["interarrival", "priority", "service", "patience"])
def test_solve_never_takes_dependent_values_for_independent_ones(parameter, values):
    net = poisson_station(1, service=qnet.Exponential(mean=0.1), discipline="fifo")
    if parameter == "interarrival":
        net.nodes["in"].update(rate=None)
    if parameter == "priority":
        net.nodes["a"].update(discipline="priority")
    net.nodes["in" if parameter in ("interarrival", "priority") else "a"][parameter] = values
    with pytest.raises(
        ModelError, match=f"cannot treat a {type(values).__name__} for {parameter}="
    ):
        qnet.solve(net)


@pytest.mark.parametrize(
    ("silent", "arriving", "message"),
    [
        ([[-1]], np.eye(2), "same number of rows, not 1 and 2"),
        ([[-1]], [1], "D1 must be a square matrix"),
        ([[1]], [[1]], r"D0\[0\]\[0\] must be below 0"),
        ([[-1, 2], [1, -2]], [[-1, 0], [0, 1]], r"D1\[0\]\[0\] must be 0 or more"),
        ([[-1, 1], [1, -1]], np.zeros((2, 2)), "nothing ever arrives"),
        ([[-1, 1], [1, -1]], [[0, 0], [0, 3]], r"row 1 .* not 3;.*D0\[1\]\[1\] is -4"),
        ([[-2, 1], [0, -1]], np.eye(2), "phase 1 never leads to phase 0"),
        ([[-1e6 - 1, 1e6], [1e6, -1e6 - 1]], np.eye(2), "the most is 10,000"),
    ],
)
def test_a_bad_map_is_explained(silent, arriving, message):
    with pytest.raises(ModelError, match=message):
        MAP(silent, arriving)
