"""A Poisson count of mean m, scaled by S, has mean m E[S] and variance m E[S] + m² Var[S]."""

import numpy as np
import pytest
from support import assert_near, column, one_station, poisson_station

import qnet
from qnet import Discrete, Estimate, Rates, Shifts, Trace

STEPS, SCALE = {0: 1, 4: 0, 6: 1.5}, Discrete([0, 1, 2.5])
MEAN, VARIANCE = 10 * 7 / 6, 10 * 7 / 6 + 100 * 19 / 18  # of the count in a time of 10


def daily_counts(rates, days, replications):
    net = poisson_station(rates, service=0)
    result = qnet.simulate(net, until=10 * days, every=10, replications=replications, seed=1)
    return np.array([result.during(10 * day)["a"].arrived.values for day in range(days)])


def test_each_period_has_a_scale_of_its_own():
    first, second = daily_counts(Rates(STEPS, period=10, scale=SCALE), 2, 4000)
    for counts in (first, second):
        assert_near(Estimate(counts), MEAN)
        assert_near(Estimate((counts - MEAN) ** 2), VARIANCE)
    assert_near(Estimate((first + second - 2 * MEAN) ** 2), 2 * VARIANCE)


def test_without_a_period_one_scale_lasts_for_a_replication():
    first, second = daily_counts(Rates({0: 1}, scale=SCALE), 2, 4000)
    assert_near(Estimate(first), MEAN)
    assert_near(Estimate((second - MEAN) ** 2), VARIANCE)
    assert_near(Estimate((first - MEAN) * (second - MEAN)), VARIANCE - MEAN)


def test_a_scale_applies_from_the_start_of_its_period_and_leaves_closed_steps_closed():
    rates = Rates(STEPS, period=10, scale=Trace([0, 20, 0, 0, 20]))
    times = np.array(column(poisson_station(rates, service=0), "arrived", until=100, seed=1))
    assert set(times // 10) == {1, 4}
    assert set(times % 10 // 2) == {0, 1, 3, 4}


@pytest.mark.parametrize(("more", "started"), [(0, [5, 15, 25]), (1, [0, 5, 10])])
def test_adding_to_shifts_adds_a_channel_to_every_step(more, started):
    shifts = Shifts({0: 0, 5: 1}) + more
    assert column(one_station([0, 0, 0], service=10, channels=shifts), "started") == started
