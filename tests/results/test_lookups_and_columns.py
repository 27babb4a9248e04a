import math
import pickle

import numpy as np
import pytest
from support import add_source, bare_stations, poisson_station

import qnet
from benchmarks.qnet_models import ring_network
from qnet.results.pooling import Method, PooledColumns, WeightedValues


def keep_statistics(sim):
    sim.tally("urgent").add(1)
    sim.accumulator("urgent")


@pytest.mark.parametrize(
    "expression",
    [
        "result.by_kind",
        "result['a'].by_kind",
        "result.tallies",
        "result.accumulators",
        "solution.by_kind",
        "solution['a'].by_kind",
        "comparison.estimates",
    ],
)
def test_an_unknown_name_gets_a_hint_wherever_figures_are_looked_up(expression):
    net = poisson_station(0.5, service=qnet.Exponential(mean=1))
    net.nodes["in"]["kind"] = "urgent"
    found = {"solution": qnet.solve(net)}
    net.graph["setup"] = keep_statistics
    found["result"] = qnet.simulate(net, until=20, seed=1)
    found["comparison"] = qnet.compare({"urgent": lambda sim: 1, "other": lambda sim: 2})
    figures = eval(expression, found)
    for each in (figures, pickle.loads(pickle.dumps(figures))):
        with pytest.raises(KeyError, match="is called 'urgnet'; did you mean 'urgent'"):
            each["urgnet"]
        assert (each.get("urgnet"), "urgnet" in each, "urgent" in each) == (None, False, True)


@pytest.mark.parametrize("replications", [1, 2, 9, 300])
def test_with_equal_weights_whole_columns_give_what_plain_estimates_do(replications):
    rng = np.random.default_rng(1)
    table = rng.exponential(size=(replications, 60))
    table[rng.random(table.shape) < np.linspace(-0.5, 1, 60)] = math.nan
    table[:, 0], table[0, 1:3], table[-1, 2] = 0.1, math.inf, -math.inf
    estimates = [qnet.Estimate(column, 0.9) for column in table.T]
    pooled = PooledColumns(WeightedValues(table, np.full_like(table, 7)), Method(0.9, False, True))
    np.testing.assert_allclose(pooled.centres, estimates, rtol=1e-13)
    half_widths = [each.half_width for each in estimates]
    np.testing.assert_allclose(pooled.half_widths(), half_widths, rtol=1e-12)


@pytest.mark.parametrize("antithetic", [False, True])
def test_every_cell_of_the_frame_is_the_stations_own_figure(antithetic):
    result = qnet.simulate(ring_network(12), until=5, replications=6, antithetic=antithetic, seed=1)
    frame = result.to_frame(half_widths=True)
    for figure in result.to_frame():
        estimates = [getattr(result[name], figure) for name in result.stations]
        np.testing.assert_array_equal(frame[figure], estimates)
        half_widths = [each.half_width for each in estimates]
        np.testing.assert_array_equal(frame[f"{figure}_half_width"], half_widths)


def test_a_pools_stations_share_out_its_work_but_each_shows_its_whole_overtime():
    net = bare_stations("a", "b", channels=qnet.Pool("crew", qnet.Shifts({0: 2, 4: 0})))
    for name, service in (("a", 8), ("b", 2)):
        net.nodes[name]["service"] = service
        add_source(net, f"to {name}", name, [0])
    result = qnet.simulate(net, until=10)
    assert [result[name].util for name in ("a", "b", "crew")] == [1, 0.25, 1.25]
    assert [result[name].overtime for name in ("a", "b", "crew")] == [0.4] * 3
