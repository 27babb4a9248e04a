import json
import math
import pickle

import pytest

import qnet
from qnet import Estimate
from qnet.results.rounding import written


def test_an_interval_is_students_t_and_leaves_nan_out():
    estimate = Estimate([1, math.nan, 2, 3])
    assert (estimate, estimate.n, estimate.sd, len(estimate.values)) == (2, 3, 1, 4)
    assert estimate.half_width == pytest.approx(4.302653 / math.sqrt(3))
    assert estimate.ci == (2 - estimate.half_width, 2 + estimate.half_width)
    assert Estimate([1, 2, 3], 0.9).half_width == pytest.approx(2.919986 / math.sqrt(3))


def test_equal_values_have_exactly_that_mean_and_no_spread():
    estimate = Estimate([0.1] * 7)
    assert (estimate, estimate.half_width, str(estimate)) == (0.1, 0, "0.1")


def test_an_estimate_is_a_float():
    estimate = Estimate([7.4, 7.5, 7.6])
    assert (type(estimate + 1), json.dumps(estimate)) == (float, "7.5")
    assert f"{estimate}|{estimate:.2f}|{estimate:>10}" == "7.5 ± 0.2|7.50| 7.5 ± 0.2"


def test_an_estimate_survives_pickling():
    estimate = Estimate([1, 2, 4], 0.9)
    assert pickle.loads(pickle.dumps(estimate)).ci == estimate.ci


@pytest.mark.parametrize(
    ("mean", "half_width", "text"),
    [
        (7.4812, 0.31, "7.5 ± 0.3"),
        (7.4812, 0.0149, "7.481 ± 0.015"),
        (12345.6, 432, "12300 ± 400"),
        (-0.004, 0.3, "0.0 ± 0.3"),
        (3.14159e-12, 2e-14, "(3.14 ± 0.02)e-12"),
        (2.5283333, math.nan, "2.5283"),
        (1234567.0, math.nan, "1234567"),
        (math.nan, math.nan, "nan"),
    ],
)
def test_only_meaningful_digits_are_printed(mean, half_width, text):
    assert written(mean, half_width) == text


def test_replicate_estimates_numbers_bools_and_dicts():
    assert qnet.replicate(lambda sim: sim.replication < 1, 4) == 0.25
    both = qnet.replicate(lambda sim: {"n": sim.replication, "x": math.nan}, 3, confidence=0.9)
    assert (both["n"].ci, both["x"].n) == (Estimate([0, 1, 2], 0.9).ci, 0)


def test_replicate_passes_the_warmup_on():
    def model(sim):
        sim.schedule(1, sim.accumulator("x").set, 6)
        sim.run(until=3)
        return sim.accumulator("x").stats().mean

    assert (qnet.replicate(model, 1), qnet.replicate(model, 1, warmup=1)) == (4, 6)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda sim: None, "returned None"),
        (lambda sim: {"x": "3"}, "returned '3' for 'x'"),
        (lambda sim: {sim.replication: 1}, r"(?s)keys \[0\] at first.*replication 1, seed 9"),
    ],
)
def test_replicate_refuses_what_it_cannot_average(model, message):
    with pytest.raises(qnet.SimulationError, match=message):
        qnet.replicate(model, 2, seed=9)
