"""scipy caches a formula on first use, which hides the fault, so each test makes new objects."""

import copy
import functools
import math
import pickle
import threading

import cloudpickle
import networkx as nx
import pytest
from scipy import stats
from support import poisson_station, run_python

import qnet

pytestmark = pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs a newer scipy")


def normal():
    return stats.Normal(mu=100, sigma=5)


# Each with its median.
NEW_STYLE = {
    "normal": (normal, 100),
    "scaled": (lambda: 2 * normal() + 1, 201),
    "truncated": (lambda: stats.truncate(normal(), lb=95, ub=105), 100),
    "folded": (lambda: stats.abs(normal()), 100),
    "exp": (lambda: stats.exp(normal() / 100), math.e),
    "order": (lambda: stats.order_statistic(normal(), r=2, n=3), 100),
    "mixture": (lambda: stats.Mixture([normal(), stats.Normal(mu=110, sigma=5)]), 105),
    "made": (lambda: 3 * stats.make_distribution(stats.gamma)(a=1), 3 * math.log(2)),
}
COPIES = {
    "pickle": lambda value: pickle.loads(pickle.dumps(value)),
    "cloudpickle": lambda value: pickle.loads(cloudpickle.dumps(value)),
    "deepcopy": copy.deepcopy,
    "copy": copy.copy,
}
each_copy = pytest.mark.parametrize("copied", COPIES.values(), ids=list(COPIES))


@pytest.mark.parametrize("name", NEW_STYLE)
def test_a_distribution_in_a_closure_means_the_same_in_a_worker(name):
    make, median = NEW_STYLE[name]
    held = make()
    assert qnet.replicate(lambda sim: held.median(), 2, workers=2) == pytest.approx(median)


def test_a_distribution_among_a_models_globals_means_the_same_in_a_worker():
    names = {"X": normal()}
    model = eval("lambda sim: sim.draw(X)", names)
    there = qnet.replicate(model, 20, seed=1, workers=2)
    assert list(there.values) == list(qnet.replicate(model, 20, seed=1).values)
    assert there == pytest.approx(100, abs=5)


@each_copy
def test_a_copy_of_a_network_keeps_its_distributions_at_any_depth(copied):
    net = poisson_station(0.001, service=stats.truncate(normal(), lb=95, ub=105))
    net.graph["x_deep"] = [{"hook": functools.partial(print, normal())}, net]
    twin = copied(net)
    assert twin.nodes["a"]["service"].median() == pytest.approx(100)
    assert twin.graph["x_deep"][0]["hook"].args[0].mean() == 100
    assert twin.graph["x_deep"][1].graph is twin.graph


def test_a_network_with_a_lock_in_a_hook_can_still_be_copied():
    lock = threading.Lock()
    net = poisson_station(0.001, customer_leaving=lambda *_: lock.locked(), service=normal())
    assert copy.deepcopy(net).nodes["a"]["service"].mean() == 100


@pytest.mark.parametrize(
    "copied", [lambda net: net.to_directed(), lambda net: copy.deepcopy(nx.DiGraph(net))]
)
def test_a_graph_that_networkx_copied_runs_as_the_original_does(copied):
    net = poisson_station(0.001, service=normal())
    twin, run = copied(net), {"customers": 20, "seed": 1}
    assert qnet.simulate(twin, **run).W == qnet.simulate(net, **run).W > 90


@each_copy
def test_a_copy_of_a_solution_works_out_its_kinds_from_the_same_model(copied):
    net = qnet.Network()
    net.add_station("a", service=stats.truncate(normal(), lb=90, ub=110), channels=math.inf)
    for kind in range(60):  # so many that their figures are left until they are asked for
        net.add_source(kind, rate=1, kind=kind)
        net.route(kind, "a")
    solution = qnet.solve(net)
    assert callable(solution._given_kinds)
    assert math.isclose(copied(solution).by_kind[7].W, 100)


def test_a_pickled_network_runs_in_a_process_that_has_made_no_such_distribution():
    net = poisson_station(
        1, service=2 * stats.truncate(normal(), lb=90, ub=110) + 1, channels=math.inf
    )
    code = f"import pickle, qnet; print(float(qnet.solve(pickle.loads({pickle.dumps(net)!r})).W))"
    assert float(run_python(code).stdout) == pytest.approx(201)


@pytest.mark.parametrize(
    "make",
    [
        lambda: stats.expon(scale=[2]),
        lambda: stats.expon(scale=[[2]]),
        lambda: stats.expon(scale=[]),
        lambda: stats.poisson([2]),
        lambda: stats.Normal(mu=[100], sigma=5),
    ],
)
def test_an_array_for_a_parameter_is_refused_whatever_its_size(make):
    with pytest.raises(qnet.ModelError, match="arrays for parameters; give each as a single"):
        poisson_station(1, service=make()).validate()
