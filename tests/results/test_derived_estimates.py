import math
import pickle

import numpy as np
import pytest
from decision_models import UNIT, listed, mm1
from support import assert_near

import qnet
from qnet import Estimate


def test_an_antithetic_pair_draws_mirrored_numbers():
    draws = qnet.replicate(lambda sim: sim.draw(UNIT), 6, antithetic=True, seed=1)
    assert draws.values[::2] + draws.values[1::2] == pytest.approx([1, 1, 1])
    assert len(set(draws.values)) == 6
    assert (draws.n, repr(draws)) == (3, "0.5")


def test_a_networks_streams_are_mirrored_and_a_simulation_repeats_either_run():
    net = mm1()
    net.nodes["a"]["service"] = UNIT
    result = qnet.simulate(net, until=40, replications=2, antithetic=True, record=True, seed=3)
    visits = result.records.assign(time=lambda v: v.finished - v.started)
    first, second = (visits[visits.replication == n].time.to_numpy()[:5] for n in (0, 1))
    assert first + second == pytest.approx(np.ones(5))
    sim = qnet.Simulation(net, seed=3, replication=1, antithetic=True)
    sim.run(40)
    assert result.W.values[1] == sim.result().W
    assert "2 replications in antithetic pairs" in str(result)


def test_numpy_generators_stay_independent_within_a_pair():
    draws = qnet.replicate(lambda sim: sim.rng().random(), 400, antithetic=True, seed=1).values
    assert abs(np.corrcoef(draws[::2], draws[1::2])[0, 1]) < 4 / math.sqrt(200)


def test_an_antithetic_interval_is_over_the_pair_means():
    paired = qnet.replicate(listed(0, 2, 1, 3, 6, 0), 6, antithetic=True)
    for each in (paired, pickle.loads(pickle.dumps(paired))):
        assert (each, each.n, each.sd) == (2, 3, 1)
        assert each.half_width == pytest.approx(4.302653 / math.sqrt(3))


def test_a_nan_in_a_pair_leaves_its_partner_in_the_mean():
    paired = qnet.replicate(listed(1, 3, 8, math.nan, math.nan, math.nan), 6, antithetic=True)
    assert (paired, paired.n) == (4, 2)
    assert paired.sd == pytest.approx(8 / 3 * math.sqrt(2))


def test_antithetic_pairs_give_the_known_gain_on_the_integral_of_exp():
    def model(sim):
        return math.exp(sim.draw(UNIT))

    paired = qnet.replicate(model, 2000, antithetic=True, seed=1)
    assert_near(paired, math.e - 1)
    assert paired.sd**2 == pytest.approx(0.003912, rel=0.15)


def test_a_control_variate_is_the_regression_line_at_the_known_mean():
    # By hand: slope 1.4, residual variance 0.1, and x averages 1.5 with squares summing to 5.
    controlled = Estimate([1, 2, 4, 5]).controlled(by=Estimate([0, 1, 2, 3]), mean=1)
    for each in (controlled, pickle.loads(pickle.dumps(controlled))):
        assert each == pytest.approx(2.3)
        assert each.half_width == pytest.approx(4.302653 * math.sqrt(0.1 * (1 / 4 + 0.25 / 5)))
        assert (each.n, each.values.mean()) == (4, pytest.approx(2.3))


def test_utilisation_as_a_control_narrows_the_wait():
    desk = qnet.simulate(mm1(), until=2000, warmup=50, replications=60, seed=1)["a"]
    controlled = desk.WQ.controlled(by=desk.util, mean=0.5)
    assert_near(controlled, 1)
    assert controlled.half_width < 0.9 * desk.WQ.half_width


def test_a_constant_control_changes_nothing():
    plain = Estimate([1, 2, 4, 5])
    controlled = plain.controlled(by=[0.1] * 4, mean=7)
    assert (controlled, controlled.sd) == (3, pytest.approx(plain.sd))


@pytest.mark.parametrize(
    ("values", "by", "cause"),
    [
        ([1, 2, 3], [1, 2], "same replications"),
        ([1, 2], [1, 2], "3 or more"),
        ([1, 2, math.nan, 4], [1, 2, 3, 4], "1 of 4 replications have NaN"),
        ([1, 2, math.inf], [1, 2, 3], "infinite"),
    ],
)
def test_a_control_that_cannot_work_is_refused(values, by, cause):
    with pytest.raises(qnet.ModelError, match=cause):
        Estimate(values).controlled(by=Estimate(by), mean=1)


def test_a_quantiles_interval_is_the_textbook_pair_of_order_statistics():
    median = Estimate([math.nan, *range(100, 0, -1)]).quantile(0.5)
    for each in (median, pickle.loads(pickle.dumps(median))):
        assert (each, each.ci, each.half_width, each.n) == (50, (40, 61), 11, 100)


def test_a_quantile_beyond_the_values_has_an_open_interval():
    top = Estimate(range(1, 21)).quantile(0.99)
    assert (top.ci[1], repr(top)) == (math.inf, "20 ± inf")


def test_a_quantile_of_antithetic_runs_is_of_single_runs():
    top = qnet.replicate(lambda sim: sim.draw(UNIT), 2000, antithetic=True, seed=1).quantile(0.9)
    assert_near(top, 0.9)


def test_pairs_that_always_agree_count_once_in_a_quantiles_interval():
    twice = qnet.replicate(lambda sim: sim.replication // 2 + 1, 200, antithetic=True)
    assert twice.quantile(0.5).ci == (40, 61)


def test_what_is_derived_cannot_be_derived_from_again():
    plain = Estimate([1, 2, 4, 5])
    with pytest.raises(qnet.ModelError, match="plain estimate"):
        plain.controlled(by=plain, mean=1).quantile(0.5)
    with pytest.raises(qnet.ModelError, match="cannot be controlled"):
        plain.quantile(0.5).controlled(by=plain, mean=1)
    with pytest.raises(qnet.ModelError, match="between 0 and 1"):
        plain.quantile(95)
