import io
import math
import pickle
import sys

import numpy as np
import pytest
from decision_models import NOISE, UNIT, everything, mm1
from support import assert_near, one_station, poisson_station

import qnet
from benchmarks import coverage
from qnet.experiments.running import progress
from qnet.experiments.warmup import mser


def test_precision_adds_replications_until_the_interval_is_narrow_enough():
    result = qnet.simulate(mm1(), until=1000, warmup=50, precision=0.02, seed=1)
    assert 0.012 < result.W.half_width / result.W <= 0.02
    assert_near(result.W, 2)
    same = qnet.simulate(mm1(), until=1000, warmup=50, replications=result.replications, seed=1)
    assert everything(same) == everything(result)


def test_precision_follows_the_metric_and_starts_with_ten():
    run = {"until": 1000, "precision": 0.05, "seed": 1}
    assert qnet.simulate(mm1(), metric=lambda r: r.end_time, **run).replications == 10
    assert qnet.simulate(mm1(), metric=lambda r: r["a"].WQmax, **run).replications > 10


def test_a_precision_out_of_reach_warns_and_keeps_the_runs():
    with pytest.warns(UserWarning, match="not reached in max_replications=25.*needs about"):
        result = qnet.simulate(mm1(), until=100, precision=0.001, max_replications=25, seed=1)
    assert result.replications == 25


def test_ten_alike_values_do_not_pass_for_a_precise_share():
    rare = qnet.replicate(lambda sim: sim.replication % 20 < 19, precision=0.02)
    assert abs(rare - 0.95) < 0.005
    percent = qnet.replicate(lambda sim: 100 * (sim.replication % 20 < 19), precision=0.02)
    assert abs(percent - 95) < 0.5
    with pytest.warns(UserWarning, match="no relative precision"):
        qnet.replicate(lambda sim: 0, precision=0.1, max_replications=50)


def test_precision_applies_to_every_number_that_a_model_returns():
    found = qnet.replicate(lambda sim: {"a": 5, "b": 5 + sim.draw(NOISE)}, precision=0.02, seed=1)
    assert found["b"].half_width <= 0.02 * found["b"]


def test_a_metric_sees_the_result_that_its_replication_alone_gives():
    def note(sim, station, customer):
        sim.tally("wait").add(customer.wait)
        sim.accumulator("seen").add(1)

    net = mm1(customer_leaving=note, channels=qnet.Pool("staff", 1))
    net.add_source("other", rate=0.2)
    net.add_sink("out", target=2)
    net.route("other", "a")
    net.route("a", "out")
    seen, run = [], {"seed": 1, "record": True, "quantiles": [0.5]}
    qnet.simulate(net, until=50, precision=0.5, metric=lambda r: seen.append(r) or 2, **run)
    sim = qnet.Simulation(net, replication=7, **run)
    sim.run(50)
    given, alone = seen[7], sim.result()
    assert str(given) == str(alone)
    assert given.to_frame().equals(alone.to_frame())
    assert given.records.equals(alone.records)
    assert given.activity.equals(alone.activity)
    assert all(given[name] == alone[name] for name in alone)
    assert given["a"].by_kind == alone["a"].by_kind
    assert (given.tallies, given.accumulators) == (alone.tallies, alone.accumulators)


def test_a_tally_that_later_runs_never_touch_is_still_there_for_the_metric():
    net = mm1()
    net.graph["setup"] = lambda sim: sim.replication == 0 and sim.tally("rare").add(1)
    with pytest.warns(UserWarning, match="the estimate is 0.03"):
        qnet.simulate(
            net,
            until=1,
            precision=0.1,
            max_replications=30,
            metric=lambda r: r.tallies["rare"].count,
        )


def test_an_error_in_a_metric_names_the_replication():
    with pytest.raises(qnet.SimulationError, match="the metric returned None") as caught:
        qnet.simulate(mm1(), until=10, precision=0.1, metric=lambda r: None, seed=4)
    assert caught.value.__notes__ == ["qnet: on replication 0, seed 4"]


def test_mser_drops_the_start_that_differs_and_no_more():
    assert mser(np.array([9.0, 7, 5] + [1, 2] * 20)) == 3
    assert mser(np.full(40, 0.1)) == 0


def test_automatic_warmup_waits_for_a_backlog_to_clear():
    # 300 wait at the start, and the queue shrinks by 0.5 per unit of time.
    net = mm1()
    net.add_source("backlog", population=300)
    net.route("backlog", "a")
    result = qnet.simulate(net, until=6000, warmup="auto", replications=20, seed=1)
    assert 550 < result.warmup < 3000
    assert_near(result.L, 1)
    assert f"automatic warm-up {result.warmup:g}" in str(pickle.loads(pickle.dumps(result)))
    same = qnet.simulate(net, until=6000, warmup=result.warmup, replications=20, seed=1)
    assert list(same.L.values) == list(result.L.values)


def test_automatic_warmup_sees_a_closed_network_settle():
    net = qnet.Network()
    net.add_source("all", population=100)
    net.add_station("desk", service=1)
    net.add_station("away", service=200, channels=math.inf)
    net.route("all", "desk")
    net.route("desk", "away")
    net.route("away", "desk")
    assert qnet.simulate(net, until=2000, warmup="auto").warmup == 100


@pytest.mark.parametrize(
    "net",
    [mm1(0.9), one_station(source={"interarrival": 1}, service=80, channels=math.inf)],
    ids=["long memory", "still filling"],
)
def test_too_short_a_run_for_a_warmup_warns(net):
    with pytest.warns(UserWarning, match="too short to find a warm-up"):
        qnet.simulate(net, until=100, warmup="auto", seed=1)


def test_batches_cut_one_run_into_equal_spans():
    run = {"until": 20_100, "warmup": 100, "seed": 1}
    whole, cut = qnet.simulate(mm1(), **run), qnet.simulate(mm1(), batches=20, **run)
    assert (cut.replications, cut.batches, cut.W.n, whole.batches) == (1, 20, 20, None)
    assert (cut["a"].duration, cut.end_time) == (1000, 20_100)
    assert cut["a"].served.values.sum() == whole["a"].served == cut.completed.values.sum()
    assert pytest.approx(whole["a"].LQ) == cut["a"].LQ
    assert list(cut.entered.values) == list(cut.completed.values + cut.unfinished.values)
    assert "20 batches of one run" in str(cut)


def test_batch_means_estimate_the_steady_state():
    assert_near(qnet.simulate(mm1(), until=200_000, warmup="auto", batches=20, seed=1).W, 2)


def test_batches_of_a_run_that_ends_by_count_hold_all_its_customers():
    result = qnet.simulate(mm1(), customers=5000, batches=10, seed=1)
    assert result.completed.values.sum() == 5000
    assert result.end_time == qnet.simulate(mm1(), customers=5000, seed=1).end_time


def test_batches_keep_the_records_once_and_show_a_metric_its_own():
    run = {"until": 4000, "record": True, "seed": 1}
    cut = qnet.simulate(mm1(), batches=4, **run)
    assert cut.records.equals(qnet.simulate(mm1(), **run).records)
    rows = qnet.compare({1: mm1(), 2: mm1()}, metric=lambda r: len(r.records), batches=4, **run)
    assert list(rows.estimates[1].values) == list(cut["a"].arrived.values)


@pytest.mark.parametrize(
    ("net", "cause"), [(mm1(0.9), "depends on the one before"), (mm1(0.02, 0.1), "only about")]
)
def test_too_short_a_run_for_batches_warns(net, cause):
    with pytest.warns(UserWarning, match=f"too short for 20 batches.*{cause}"):
        qnet.simulate(net, until=2000, batches=20, seed=1)


def test_batches_of_whole_days_are_not_blamed_for_the_daily_pattern():
    net = poisson_station(qnet.Rates({0: 5, 50: 0}, period=100), service=UNIT, channels=math.inf)
    assert_near(qnet.simulate(net, until=2000, batches=20, seed=1).L, 1.25)


@pytest.mark.parametrize("run", [{"batches": 10}, {"warmup": "auto"}])
def test_a_run_that_a_hook_ends_early_cannot_be_cut_up(run):
    net = mm1()
    net.graph["setup"] = lambda sim: sim.schedule(950, sim.terminate)
    with pytest.raises(qnet.SimulationError, match=r"after 9 of its 10 batches|terminated before"):
        qnet.simulate(net, until=1000, seed=1, **run)


@pytest.mark.parametrize(
    ("run", "cause"),
    [
        ({"batches": 1}, "batches must be"),
        ({"batches": 5, "replications": 3}, "cannot go with replications=3"),
        ({"batches": 5, "precision": 0.1}, "cannot go with precision"),
        ({"batches": 5, "drain": True}, "cannot go with drain"),
        ({"antithetic": True, "replications": 3}, "even number"),
        ({"precision": 5}, "between 0 and 1"),
        ({"precision": 0.1, "max_replications": 5}, "10 or more"),
        ({"precision": 0.1, "metric": "W"}, "metric must be a function"),
        ({"max_replications": 50}, "precision=, which is not given"),
        ({"metric": len}, "precision= applies to"),
        ({"warmup": "automatic"}, 'or "auto"'),
        ({"workers": 0}, "-1 for all"),
        ({"progress": "yes"}, "True or False"),
    ],
)
def test_options_that_make_no_sense_are_refused(run, cause):
    with pytest.raises(qnet.ModelError, match=cause):
        qnet.simulate(mm1(), until=10, **run)


@pytest.mark.parametrize("method", coverage.METHODS[1:], ids=lambda method: method.__name__)
def test_an_interval_holds_the_truth_about_as_often_as_it_says(method, monkeypatch):
    # The full study is a benchmark. Four standard errors of 30 trials are 0.16.
    monkeypatch.setitem(coverage.LENGTHS, 0.3, {"until": 3000, "warmup": 30})
    assert coverage.coverage(lambda seed: method(0.3, seed), trials=30)["held"] >= 0.95 - 0.16


@pytest.mark.parametrize("case", coverage.CASES_OF_DAYS, ids=lambda case: case.__name__)
def test_an_interval_from_short_days_holds_the_truth_about_as_often_as_it_says(case):
    assert coverage.coverage(case, trials=30)["held"] >= 0.95 - 0.16


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("screen", "quiet", "wanted", "shows"),
    [
        (Terminal, 0, None, True),
        (Terminal, 1000, None, False),
        (io.StringIO, 0, None, False),
        (io.StringIO, 1000, True, True),
        (Terminal, 0, False, False),
    ],
)
def test_a_bar_shows_if_asked_for_or_if_a_person_waits(screen, quiet, wanted, shows, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen())
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet)
    qnet.simulate(mm1(), until=10, replications=7, progress=wanted)
    assert ("/7 " in sys.stderr.getvalue()) == shows
