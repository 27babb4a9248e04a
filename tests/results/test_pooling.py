import math
import pickle

import numpy as np
import pytest
from decision_models import everything, mm1
from scipy import stats
from support import assert_near, one_station

import qnet
from benchmarks.exact_day import ExactDay

DAY = {"until": 480, "drain": True, "seed": 1}
EXACT = ExactDay(0.05, 16, 480)
WAYS = {
    "replications": {**DAY, "replications": 40},
    "batches": {"until": 2_000_000, "batches": 40, "seed": 1},
    "pairs": {**DAY, "replications": 40, "antithetic": True},
}


def day(**station):
    return mm1(0.05, 16, **station)


def wait(result):
    return result["a"].WQ


def jackknife(totals, counts):
    """The standard error of total over total, from leaving out each run in turn."""
    without = (totals.sum() - totals) / (counts.sum() - counts)
    return math.sqrt((len(totals) - 1) * without.var())


def half_width(error, degrees):
    return stats.t.ppf(0.975, degrees) * error


@pytest.fixture(scope="module")
def many_days():
    return qnet.simulate(day(target=20), replications=20_000, quantiles=[0.5, 0.95, 0.99], **DAY)


@pytest.fixture(scope="module")
def days():
    return qnet.simulate(day(target=20), replications=40, quantiles=[0.5], record=True, **DAY)


def test_the_chain_of_a_day_gives_its_known_values():
    found = [EXACT.mean_wait, EXACT.share_within(20), *map(EXACT.quantile, (0.5, 0.95, 0.99))]
    assert found == pytest.approx([35.005, 0.5244, 17.43, 130.0, 202.9], rel=4e-4)
    assert ExactDay(0.05, 16, 480, room=4).share_lost == pytest.approx(0.1041, abs=5e-5)


def test_the_figures_of_short_days_are_those_of_a_customer(many_days):
    assert_near(many_days["a"].WQ, EXACT.mean_wait)
    assert_near(many_days.W, EXACT.mean_wait + 16)
    assert_near(many_days["a"].service_level, EXACT.share_within(20))
    assert_near(qnet.simulate(day(capacity=3), replications=10_000, **DAY)["a"].pk, 0.1041)


@pytest.mark.parametrize("level", [0.5, 0.95, 0.99])
def test_a_quantile_of_short_days_is_that_of_all_their_waits(many_days, level):
    assert_near(many_days["a"].wait.quantile(level), EXACT.quantile(level))


def test_a_ratio_is_total_over_total_and_keeps_each_runs_own_value(days):
    visits = days.records.assign(wait=days.records.started - days.records.arrived)
    waits, found = visits.groupby("replication").wait, wait(days)
    assert found == pytest.approx(visits.wait.mean())
    assert found.values == pytest.approx(waits.mean().to_numpy())
    error = jackknife(waits.sum().to_numpy(), waits.count().to_numpy())
    assert found.half_width == pytest.approx(half_width(error, 39))
    assert days["a"].wait.quantile(0.5) == pytest.approx(visits.wait.median(), rel=0.01)


@pytest.mark.parametrize("way", WAYS)
def test_batches_and_pairs_are_pooled_like_replications(way):
    station = qnet.simulate(day(), **WAYS[way])["a"]
    counts = station.served.values
    totals = station.W.values * counts
    if way == "pairs":
        totals, counts = totals.reshape(-1, 2).sum(axis=1), counts.reshape(-1, 2).sum(axis=1)
    assert float(station.W) == pytest.approx(totals.sum() / counts.sum())
    assert (station.W.n, len(station.W.values)) == (len(counts), 40)
    expected = half_width(jackknife(totals, counts), len(counts) - 1)
    # A pair's influence is the sum of its runs', which is the jackknife's to first order.
    assert station.W.half_width == pytest.approx(expected, rel=0.05 if way == "pairs" else 1e-9)


@pytest.mark.parametrize("way", WAYS)
def test_averaging_replications_gives_the_plain_mean_and_students_interval(way):
    result = qnet.simulate(day(), average="replications", quantiles=[0.9], **WAYS[way])
    for found in (wait(result), result["a"].wait.quantile(0.9), result.estimate(wait)):
        units = found.values.reshape(-1, 2 if way == "pairs" else 1).mean(axis=1)
        assert found == pytest.approx(units.mean())
        assert found.half_width == pytest.approx(half_width(stats.sem(units), len(units) - 1))


def test_an_unknown_average_is_refused():
    with pytest.raises(qnet.ModelError, match=r"customers.*replications"):
        qnet.simulate(day(), average="days", **DAY)


def test_a_tally_pools_its_observations():
    observations = [[1], [2, 3, 10], []]
    net = one_station([0], service=1)
    net.graph["setup"] = lambda sim: [sim.tally("t").add(x) for x in observations[sim.replication]]
    tally = qnet.simulate(net, replications=3).tallies["t"]
    assert (tally.mean, tally.mean.n, tally.count) == (4, 2, pytest.approx(4 / 3))
    assert tally.variance == pytest.approx(50 / 3)
    assert qnet.simulate(net, replications=3, average="replications").tallies["t"].mean == 3


def test_a_controlled_ratio_is_the_regression_of_its_jackknife_values(days):
    counts = days["a"].arrived.values
    totals = wait(days).values * counts
    without = (totals.sum() - totals) / (counts.sum() - counts)
    line = stats.linregress(
        counts - 24, totals.sum() / counts.sum() + 39 * (without.mean() - without)
    )
    found = wait(days).controlled(by=days["a"].arrived, mean=24)
    assert found == pytest.approx(line.intercept)
    assert found.half_width == pytest.approx(half_width(line.intercept_stderr, 38))


def test_a_controlled_ratio_estimates_the_same_truth(many_days):
    station = many_days["a"]
    assert_near(station.WQ.controlled(by=station.arrived, mean=24), EXACT.mean_wait)
    assert_near(station.WQ.controlled(by=station.W, mean=EXACT.mean_wait + 16), EXACT.mean_wait)


def test_a_difference_of_ratios_has_the_jackknife_interval_of_the_pairs():
    nets, run = {"now": day(), "small": day(capacity=2)}, WAYS["replications"]
    centres, without = [], []
    for net in nets.values():
        station = qnet.simulate(net, **run)["a"]
        totals, counts = station.WQ.values * station.served.values, station.served.values
        centres.append(totals.sum() / counts.sum())
        without.append((totals.sum() - totals) / (counts.sum() - counts))
    gap = qnet.compare(nets, metric=wait, **run).difference("now", "small")
    assert gap == pytest.approx(centres[0] - centres[1])
    error = math.sqrt(39 * (without[0] - without[1]).var())
    assert gap.half_width == pytest.approx(half_width(error, 39))


SUMS = {
    "a figure": (wait, 1, 0),
    "a margin": (lambda r: 40 - wait(r), -1, 40),
    "a quotient": (lambda r: (wait(r) + 6) / 60, 1 / 60, 0.1),
    "numpy's floats": (lambda r: np.float64(3) - np.float64(2) * wait(r), -2, 3),
    "numpy's integers": (lambda r: np.int64(2) * wait(r) - np.int32(1), 2, -1),
    "sum": (lambda r: sum(r[name].WQ for name in ["a", "a"]), 2, 0),
    "float": (lambda r: float(wait(r)), 1, 0),
}


@pytest.mark.parametrize(("metric", "factor", "constant"), SUMS.values(), ids=SUMS)
def test_a_sum_of_multiples_of_figures_is_pooled(days, metric, factor, constant):
    found = days.estimate(metric)
    assert found == pytest.approx(factor * wait(days) + constant)
    assert found.half_width == pytest.approx(abs(factor) * wait(days).half_width)
    assert found.values == pytest.approx(factor * wait(days).values + constant)


def test_a_sum_allows_for_how_its_figures_move_together(days):
    service = days.records.finished - days.records.started
    each = service.groupby(days.records.replication)
    found = days.estimate(lambda r: r["a"].W - r["a"].WQ)
    assert found == pytest.approx(service.mean())
    error = jackknife(each.sum().to_numpy(), each.count().to_numpy())
    assert found.half_width == pytest.approx(half_width(error, 39))


def test_a_margin_on_a_quantile_has_the_quantiles_interval_turned_round(days):
    low, high = days["a"].wait.quantile(0.5).ci
    margin = days.estimate(lambda r: 30 - r["a"].wait.quantile(0.5))
    assert margin.ci == pytest.approx((30 - high, 30 - low))


def test_a_sum_has_no_interval_if_one_figure_rests_on_one_run():
    net = mm1()
    net.graph["setup"] = lambda sim: sim.replication == 0 and sim.tally("rare").add(1)
    result = qnet.simulate(net, until=50, replications=5, seed=1)
    assert math.isnan(result.estimate(lambda r: r.W + r.tallies["rare"].mean).half_width)


OTHERS = {
    "a bool": (lambda r: wait(r) > 30, lambda waits: waits > 30),
    "a max": (lambda r: max(wait(r), 30), lambda waits: np.maximum(waits, 30)),
    "a max that never binds": (lambda r: max(wait(r), -1), lambda waits: waits),
    "a product": (lambda r: wait(r) * wait(r), np.square),
    "a quotient": (lambda r: 1 / (1 + wait(r)), lambda waits: 1 / (1 + waits)),
}


@pytest.mark.parametrize(("metric", "of_waits"), OTHERS.values(), ids=OTHERS)
def test_any_other_metric_is_the_mean_over_the_replications(days, metric, of_waits):
    values, found = of_waits(wait(days).values), days.estimate(metric)
    assert found == pytest.approx(values.mean())
    assert found.half_width == pytest.approx(half_width(stats.sem(values), 39))


def test_arithmetic_outside_a_metric_gives_plain_floats(days):
    kept = []
    days.estimate(lambda r: kept.append(wait(r)) or 0)
    assert {type(each) for each in (wait(days) + 1, 2 * wait(days), kept[0] - 1)} == {float}


@pytest.mark.parametrize("average", ["customers", "replications"])
def test_compare_and_sweep_average_as_simulate_does(average):
    run = {**WAYS["replications"], "average": average}
    level = qnet.simulate(day(target=20), **run)["a"].service_level
    run["metric"] = lambda r: r["a"].service_level - 0.8
    compared = qnet.compare({1: day(target=20), 2: day(target=9)}, **run).estimates[1]
    [swept] = qnet.sweep(day, {"target": [20]}, **run).itertuples()
    expected = pytest.approx((level - 0.8, level.half_width))
    assert (compared, compared.half_width) == expected
    assert (swept.mean, swept.half_width) == expected


@pytest.mark.parametrize(("average", "allowed"), [("customers", 40), ("replications", 33.5)])
def test_optimize_holds_a_design_to_the_chosen_average(average, allowed):
    # A customer waits 35.0, and a day's mean wait is 31.9.
    best = qnet.optimize(
        lambda allowed: day(),
        {"allowed": [25, 33.5, 40]},
        objective=lambda r, p: p["allowed"],
        constraints=[lambda r, p: p["allowed"] - wait(r)],
        replications=100,
        average=average,
        **DAY,
    )
    assert best.params == {"allowed": allowed}


def test_rounds_of_runs_pool_as_one_round_does():
    def metric(result):
        return result["a"].wait.quantile(0.9) + 2 * result.W

    run = {"quantiles": [0.9], **DAY}
    result = qnet.simulate(day(), metric=metric, precision=0.1, **run)
    whole = result.estimate(metric)
    assert result.replications > 40
    assert whole.half_width <= 0.1 * whole
    both = qnet.compare({1: day(), 2: day()}, metric=metric, precision=0.1, **run)
    assert (both.estimates[1], *both.estimates[1].ci) == pytest.approx((whole, *whole.ci))


def test_the_number_of_workers_changes_no_pooled_figure():
    run = {"replications": 30, "quantiles": [0.9], **DAY}
    alone, shared = (qnet.simulate(day(capacity=20), workers=n, **run) for n in (1, 3))
    assert everything(alone) == everything(shared)
    run["metric"] = lambda r: r["a"].wait.quantile(0.9) - wait(r)
    alone, shared = (qnet.sweep(day, {"capacity": [3, 9]}, workers=n, **run) for n in (1, 2))
    assert alone.equals(shared)


def test_every_kind_of_estimate_survives_pickling(days):
    paired = qnet.simulate(day(capacity=50), quantiles=[0.999], **WAYS["pairs"])
    compared = qnet.compare({1: day(), 2: day(capacity=2)}, metric=wait, **DAY)
    given = []
    days.estimate(lambda r: given.append(wait(r)) or 0)
    for before in (
        *(wait(days), wait(paired), paired["a"].pk, days.sojourn.variance, given[0]),
        *(days["a"].wait.quantile(0.5), paired["a"].wait.quantile(0.999)),
        *(days.estimate(lambda r: 1 - wait(r)), days.estimate(lambda r: wait(r) < 0)),
        *(wait(days).controlled(by=days["a"].arrived, mean=24), compared.difference(1, 2)),
    ):
        after = pickle.loads(pickle.dumps(before))
        assert repr(after) == repr(before)
        for part in ("real", "ci", "sd", "n", "values"):
            np.testing.assert_array_equal(getattr(after, part), getattr(before, part))
    assert str(pickle.loads(pickle.dumps(compared))) == str(compared)


def test_what_quantiles_keep_does_not_grow_with_the_run():
    # Every sojourn is from 1 to 2, so both runs fill the same bins.
    net = one_station(source={"rate": 1}, service=qnet.Uniform(1, 2), channels=math.inf)
    short, long = (
        len(pickle.dumps(qnet.simulate(net, until=until, quantiles=[0.5], seed=1)))
        for until in (3000, 300_000)
    )
    assert long < 1.1 * short


def test_checking_against_a_log_shows_the_pooled_wait_under_either_average(days):
    log = days.records[days.records.replication == 0]
    run = {**WAYS["replications"]}
    for average in ("customers", "replications"):
        row = qnet.check(day(), log, average=average, **run).loc["a", "WQ"]
        assert row.simulated == pytest.approx(wait(days))
