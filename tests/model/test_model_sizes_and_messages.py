import itertools
import math
import random

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import one_station, poisson_station

import qnet
from qnet import Breakdown, Exponential, ModelError, Shifts
from qnet.values import items, shown

ONE = Exponential(mean=1)


def check(source=None, **station):
    one_station([0], source=source, **{"service": 1, **station}).validate()


def solved(rate=0.5, **station):
    return qnet.solve(poisson_station(rate, service=ONE, **station))


def solve_ring(population, channels):
    net = one_station(source={"population": population}, service=ONE, channels=channels)
    net.add_station("b", service=ONE, channels=channels)
    net.add_edges_from(["ab", "ba"])
    return qnet.solve(net)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: check(channels=10**9, breakdown=Breakdown(up=1, repair=1)), "at most 100,000"),
        (lambda: check(channels=Shifts({0: 1, 1: 10**30})), "at most 1,000,000 channels"),
        (lambda: check(channels=qnet.Pool("p", Shifts({0: 10**9, 1: 1}))), "pool 'p'.*at most"),
        (lambda: check({"routing": qnet.ShortestOf(10**9)}), "at most 10,000"),
        (lambda: one_station(range(10**30)), "times gives over 20,000,000"),
        (lambda: qnet.Discrete(range(10**12)), "over 20,000,000"),
        (lambda: qnet.plot.histogram(range(10**12)), "over 20,000,000"),
        (lambda: qnet.Network().route("a", range(10**9)), "over 1,000,000"),
        (lambda: items("x", itertools.count(), 5), "over 5 values"),
        (lambda: qnet.Erlang(10**30, mean=1), "k can be at most"),
        (lambda: qnet.HyperExponential(range(1, 2001), [1] * 2000), "at most 1,000 means"),
        (lambda: qnet.Gamma(mean=1e-200, sd=1), "too far above the mean"),
        (lambda: solved(1e18, channels=10**18, capacity=0), "over 1,000,000,000 busy channels"),
        (lambda: solve_ring(10**6, 10**5), "over 2,000,000,000 steps"),
        (lambda: check(channels="3"), r"math.inf, Shifts\(.*\) or Pool\(name, size\), not '3'"),
        (lambda: check(service=np.random.exponential), "numpy's exponential.*qnet.Exponential"),
        (lambda: check(service=np.random.default_rng(1).normal), "numpy's normal"),
        (lambda: check(service=random.uniform), "random.uniform, which draws"),
        (lambda: check(service=stats.expon(scale=2).rvs), "scipy's rvs"),
        (lambda: check(service=qnet.fit([2] * 10)), r"service is all .* use its \.best"),
        (lambda: check(service={"in": qnet.fit([2] * 10)}), r"use its \.best"),
        (lambda: check(service=lambda: 1), r"write def f\(sim, customer\)"),
        (lambda: check(retry=lambda: 1), "not the function <lambda>; write, say, 2 or"),
        (lambda: check(balk=5), r"float\(waiting >= 5\)"),
        (lambda: check(routing="b"), r"net.route\(name, to\)"),
        (lambda: poisson_station(ONE, service=1).validate(), "goes in interarrival="),
        (lambda: qnet.Network().route("a", None), "qnet.EXIT to leave"),
        (lambda: qnet.Discrete({1: 0.2, 2: 0.8}), r"write Discrete\(\[1, 2\], \[0.2, 0.8\]\)"),
        (lambda: qnet.Gamma(mean=2, sd=0), "for a constant, write the number"),
        (lambda: qnet.solve(one_station), "the function one_station; call it"),
        (lambda: qnet.plot.stations(qnet.Network()), "not a Network; write result ="),
    ],
)
def test_a_wrong_or_huge_value_is_refused_with_what_to_write(call, message):
    with pytest.raises(ModelError, match=message):
        call()


def test_huge_counts_that_take_no_memory_work():
    assert solved(channels=10**308).W == 1
    assert pytest.approx(2) == solved(capacity=10**30).W
    net = one_station([0, 1], service=2, channels=10**30, batch=qnet.Batch(10**30, timeout=3))
    assert qnet.simulate(net).W == 4.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qnet.Lognormal(5, 2), r"^Lognormal takes .*; write Lognormal\(mean=5, sd=2\)"),
        (lambda: qnet.Lognormal(mu=1, sigma=2), "write mean= and sd=, which are those of"),
        (lambda: qnet.Erlang(3, 2.5), r"write Erlang\(3, mean=2.5\)"),
        (lambda: qnet.Triangular(1, 2), r"needs high; write Triangular\(low, mode, high\)"),
        (lambda: qnet.Uniform(1, 2, 3), r"too many; write Uniform\(low, high\)"),
        (lambda: qnet.Uniform(1, low=2), "given low twice"),
        (lambda: Exponential(scale=2), "write mean="),
        (lambda: Breakdown(100, 5), r"write Breakdown\(up=100, repair=5\)"),
        (lambda: Shifts({0: 1}, 24), r"write Shifts\(\{0: 1\}, period=24\)"),
        (lambda: qnet.Pool("nurses"), r"write Pool\(name, size\)"),
        (lambda: qnet.Network().add_station("a", 5), r"write add_station\('a', service=5\)"),
        (lambda: qnet.Network().route("a", "b", p=0.5), r"write route\(name, \{node: p"),
        (lambda: qnet.solve(qnet.Network(), until=5), "an option of simulate"),
        (lambda: qnet.plot.histogram([1], bins=10**9), "chooses its own"),
        (lambda: qnet.plot.fit([1, 2], title="x"), r"call set_title\(...\)"),
        (lambda: qnet.plot.timeline(None), r"write timeline\(result, station\)"),
    ],
)
def test_a_wrong_call_is_answered_with_the_right_one(call, message):
    with pytest.raises(TypeError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qnet.simulte, "did you mean 'simulate'"),
        (lambda: qnet.Deterministic, "write the plain number"),
        (lambda: qnet.plot.gant, "did you mean 'gantt'"),
        (lambda: qnet.Network().add_staton, "did you mean 'add_station'"),
        (lambda: qnet.Network().simulate, r"write qnet.simulate\(net"),
        (lambda: ONE.rvs, "write sim.draw"),
        (lambda: solved()["a"].Wq, "did you mean 'WQ'"),
        (lambda: solved()["a"].by_kind["in"].Lq, "did you mean 'LQ'"),
        (lambda: solved().WQ, r"write solution\[station\].WQ"),
    ],
)
def test_a_wrong_attribute_is_answered_with_the_right_one(call, message):
    with pytest.raises(AttributeError, match=message):
        call()


def test_what_prints_as_a_table_or_an_address_is_shown_by_its_type():
    net = one_station([0], service=1)
    things = [qnet.simulate(net), net, pd.DataFrame(), np.eye(2), 10**5000]
    assert (
        shown(things) == "[a Result, a Network, a DataFrame, an array of shape (2, 2), 1.000e+5000]"
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: qnet.HyperExponential([1e-3, 1e3], [1, 1]),
        lambda: qnet.Gamma(mean=1, sd=41),
        lambda: qnet.Weibull(0.012, 1e-200),
        lambda: qnet.Lognormal(mean=1e-290, sd=1e-260),
        lambda: qnet.Discrete([1e-200, 2e-200], [1e-200, 1e200]),
        lambda: qnet.Empirical([1e-200, 2e-200]),
        lambda: stats.weibull_min(0.005),
    ],
)
def test_distributions_work_when_numpy_raises_on_underflow(make):
    def draws():
        sim, distribution = qnet.Simulation(seed=1), make()
        return [sim.draw(distribution) for _ in range(300)]

    with np.errstate(all="raise"):
        strict = draws()
    assert strict == draws()


def test_solve_works_when_numpy_raises_on_underflow():
    with np.errstate(all="raise"):
        assert pytest.approx(2) == solved(capacity=5000).W
        assert pytest.approx(1) == solved(1, patience=ONE).L  # as with no queue at all
        assert pytest.approx(1000) == solve_ring(2000, 1000)["a"].L
        assert math.isclose(solve_ring(3, 1)["a"].util, 0.75)


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs scipy's newer distributions")
@pytest.mark.parametrize("option", ["service", "patience", "retry"])
def test_a_class_of_scipys_is_told_to_be_called(option):
    with pytest.raises(ModelError, match=f"{option} is the class Normal; call it with its param"):
        check(**{option: stats.Normal})


def test_a_type_error_from_inside_a_sound_call_is_left_as_it_is():
    with pytest.raises(TypeError, match="has no len"):
        qnet.replicate(lambda sim: len(1), 2)
