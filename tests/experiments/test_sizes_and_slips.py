import itertools

import numpy as np
import pytest
from decision_models import mm1
from support import poisson_station

import qnet
from qnet import compare, ggck, optimize, replicate, simulate, sweep

NET = mm1()
TWO = {"a": NET, "b": NET}
LOADS = {"load": [0.2, 0.4]}


def one(sim):
    return 1


def parabola(x, **others):
    return lambda sim: (x - 3) ** 2


TOO_LARGE = [
    (lambda: simulate(NET, until=1, replications=10**12), "replications can be at most 10,000,000"),
    (lambda: replicate(one, 10**5000), "replications can be at most"),
    (lambda: simulate(NET, until=1, batches=10**9), "batches can be at most 100,000"),
    (lambda: simulate(NET, until=1, seed=10**5000), "seed is too large"),
    (lambda: simulate(NET, until=1, quantiles=[0.5] * 10_001), "at most 10,000 values"),
    (lambda: compare(dict.fromkeys(range(11), one), replications=10**7), "100,000,000 in all"),
    (lambda: sweep(parabola, {"x": range(1000)}, replications=10**6), "100,000,000 in all"),
    (lambda: sweep(parabola, {"x": range(10**12)}), "'x' can hold at most"),
    (lambda: sweep(parabola, dict.fromkeys("xyz", range(1000))), "100,000 combinations"),
    (lambda: optimize(parabola, {"x": itertools.count()}), "'x' can hold at most"),
    (lambda: optimize(parabola, {"x": range(10**30)}), "a range can hold at most"),
    (lambda: optimize(parabola, {"x": (-1e308, 1e308)}), "too wide"),
    (lambda: optimize(parabola, {f"x{i}": [1] for i in range(501)}), "at most 500 parameters"),
    (lambda: optimize(parabola, {"x": [1]}, constraints=itertools.repeat(min)), "at most 10,000"),
]


@pytest.mark.parametrize(("call", "message"), TOO_LARGE)
def test_a_size_beyond_its_limit_is_refused(call, message):
    with pytest.raises(qnet.ModelError, match=message):
        call()


@pytest.mark.parametrize("bound", [10**12, 10**400], ids=["large", "beyond floats"])
def test_an_upper_bound_may_be_of_any_size(bound):
    assert replicate(lambda sim: 2, precision=0.1, max_replications=bound).n == 10
    best = optimize(parabola, {"x": range(9)}, budget=bound, max_replications=bound)
    assert best.params == {"x": 3}


def test_an_upper_bound_does_not_lift_the_limit_on_replications(monkeypatch):
    monkeypatch.setattr("qnet.experiments.options.MOST_REPLICATIONS", 50)
    with pytest.warns(UserWarning, match="not reached"):
        assert replicate(lambda sim: 0, precision=0.1, max_replications=10**12).n == 50


def test_a_very_long_range_is_searched_without_being_listed():
    best = optimize(lambda x: lambda sim: x, {"x": range(10**12)}, replications=2, seed=1)
    assert best.params == {"x": 0}


def test_experiments_work_where_numpy_raises_on_everything():
    def build(slow):
        service = qnet.HyperExponential(means=[0.001, slow], weights=[1, 1])
        return poisson_station(0.1, service=service, patience=qnet.Gamma(mean=1, sd=20))

    def all_figures():
        run = {"until": 200, "seed": 1, "quantiles": [0.5]}
        return [
            str(simulate(build(1), replications=3, **run)),
            str(compare({1: build(1), 2: build(2)}, **run)),
            str(sweep(build, {"slow": [1, 2]}, **run)),
            str(optimize(build, {"slow": (1.0, 2.0)}, replications=2, budget=200, **run)),
            float(replicate(lambda sim: 1e-200 * sim.replication, 5)),
            str(ggck([1e-200, 1e-200], [1e-200, 1e-200])),
        ]

    with np.errstate(all="raise"):
        strict = all_figures()
        assert np.geterr()["under"] == "raise"
        with pytest.raises(FloatingPointError):  # the user's own mistakes are still caught
            replicate(lambda sim: np.float64(1) / 0, 2)
    assert strict == all_figures()


WRONG_CALLS = [
    (lambda: simulate(NET, 100), r"call it as in simulate\(net, until=1000"),
    (lambda: simulate(NET, time=100), "did you mean 'until'"),
    (lambda: simulate(NET, until=1, n_jobs=2), "did you mean 'workers'"),
    (lambda: replicate(one, n=5), "did you mean 'replications'"),
    (lambda: replicate(one, 5, until=1), r"sim.run\(until="),
    (lambda: compare(NET, NET), r'compare\({"old": net'),
    (lambda: compare(TWO, metrc=None), "did you mean 'metric'"),
    (lambda: sweep(mm1, load=[0.1]), r'sweep\(build, {"clerks"'),
    (lambda: optimize(mm1, LOADS, metric=min), "did you mean 'objective'"),
    (lambda: optimize(mm1, LOADS, maximize=True), "return its negative"),
    (lambda: ggck([1], [1], servers=2), "did you mean 'c'"),
]
WRONG_VALUES = [
    (lambda: simulate(mm1, until=1), "function mm1; call it"),
    (lambda: simulate(NET, until=1, quantiles=0.9), r"write \[0.9\]"),
    (lambda: simulate(NET, until=1, warmup=True), '"auto"'),
    (lambda: simulate(NET, until=1, antithetic=True), "write replications=2"),
    (lambda: simulate(NET, until=1, precision=0.1, max_replications=5), "start with 10"),
    (lambda: replicate(NET, 10), r"write simulate\(net"),
    (lambda: compare([NET, NET]), 'write {"old": net'),
    (lambda: compare(TWO, metric="WQ"), "write metric=lambda result: result"),
    (lambda: optimize(mm1, LOADS, objective="W"), "write objective=lambda result, params:"),
    (lambda: sweep(NET, LOADS), "without calling it"),
    (lambda: sweep(mm1, {"load": 0.5}), "square brackets"),
    (lambda: sweep(lambda params: NET, LOADS), "one argument for each parameter"),
    (lambda: ggck(qnet.Exponential(mean=1), [1]), "build a Network"),
]


@pytest.mark.parametrize(("call", "advice"), WRONG_CALLS)
def test_a_call_that_does_not_fit_says_what_to_write(call, advice):
    with pytest.raises(TypeError, match=advice):
        call()


@pytest.mark.parametrize(("call", "advice"), WRONG_VALUES)
def test_a_wrong_value_says_what_to_write(call, advice):
    with pytest.raises(qnet.ModelError, match=advice):
        call()
