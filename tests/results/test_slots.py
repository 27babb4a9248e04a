"""Figures by slot of time, in cases worked by hand."""

import math
import pickle
import tracemalloc

import pytest
from pytest import approx  # noqa: PT013
from support import one_station, poisson_station

import qnet
from qnet import Exponential, ModelError, simulate

NAN = math.nan


def same(values):
    return approx(values, nan_ok=True)


def three_customers(**run):
    """They are served from 0 to 40, from 40 to 80 and from 100 to 140."""
    return simulate(one_station([0, 10, 100], service=40), **{"until": 180, "every": 60, **run})


def busy_desk(**run):
    return simulate(poisson_station(0.8, service=Exponential(mean=1)), seed=1, **run)


def test_a_customer_counts_where_it_arrived_and_time_where_it_passed():
    result = three_customers()
    table = result.over_time("a")
    assert list(table.index) == [0, 60, 120]
    assert list(table.util) == same([1, 2 / 3, 1 / 3])
    assert list(table.LQ) == same([0.5, 0, 0])
    assert list(table.WQ) == same([15, 0, NAN])
    assert list(table.served) == [2, 1, 0]
    assert list(result.over_time().W) == same([55, 40, NAN])
    assert [result.during(time)["a"].WQ for time in (0, 59.9, 60, 179)] == same([15, 15, 0, NAN])


def test_a_period_folds_the_slots():
    result = three_customers(period=120)
    table = result.over_time("a")
    assert list(table.duration) == [120, 60]
    assert list(table.util) == same([80 / 120, 40 / 60])
    assert result.during(120_000)["a"].arrived == 2


def test_a_slot_that_the_run_never_reached_is_undefined():
    table = three_customers(until=100, period=180).over_time("a")
    assert list(table.util) == same([1, 0.5, NAN])
    assert list(table.duration) == [60, 40, 0]


def test_one_who_came_during_the_warm_up_counts_in_no_slot():
    result = three_customers(warmup=30)
    table = result.over_time("a")
    assert result["a"].WQ == 15
    assert list(table.WQ) == same([NAN, 0, NAN])
    assert list(table.LQ) == same([10 / 30, 0, 0])


def test_clearing_the_statistics_acts_as_a_warm_up():
    sim = qnet.Simulation(one_station([0, 10, 100], service=40), every=60)
    sim.run(until=30)
    sim.clear_stats()
    sim.run(until=180)
    assert sim.result().over_time("a").equals(three_customers(warmup=30).over_time("a"))


def test_reading_the_slots_in_a_pause_changes_nothing():
    sim = qnet.Simulation(one_station([0, 10, 100], service=40), every=60)
    for time in (5, 60, 60, 100, 110, 180):
        sim.run(until=time)
        table = sim.result().over_time("a")
    assert table.to_numpy() == same(three_customers().over_time("a").to_numpy())


def test_the_table_shows_the_staff_on_duty():
    net = one_station([0], service=1, channels=qnet.Shifts({0: 1, 15: 3}))
    assert list(simulate(net, until=30, every=10).over_time("a").channels) == [1, 2, 3]


def test_an_event_on_an_edge_belongs_to_the_slot_that_starts_there():
    table = simulate(one_station([0, 10, 10], service=10), until=40, every=10).over_time("a")
    assert list(table.arrived) == [1, 2, 0, 0]
    assert list(table.LQ) == [0, 1, 0, 0]


@pytest.mark.parametrize("per_unit", [10, 3, 60])
@pytest.mark.parametrize("period", [None, 2])
def test_edges_that_binary_numbers_cannot_hold_are_where_the_user_wrote_them(per_unit, period):
    times = [number / per_unit for number in range(2 * per_unit)]
    net = one_station(times, service=0)
    result = simulate(net, until=2, every=1 / per_unit, period=period, record=True)
    assert list(result.over_time("a").arrived) == [1] * len(times)
    assert list(result.over_time("a").index) == approx(times)
    for time in times:
        assert result.during(time)["a"].arrived == 1
        assert list(result.during(time).records.arrived) == [time]


def test_rounding_adds_no_slot_at_the_end():
    assert len(simulate(one_station([0], service=1), until=0.9, every=0.3).over_time()) == 3


def test_a_run_that_ends_on_an_edge_adds_no_slot_and_loses_no_time():
    net = one_station([0], service=10)
    assert list(simulate(net, every=5).over_time("a").L) == [1, 1]
    folded = simulate(net, every=5, period=10)
    assert [folded.during(time)["a"].by_kind["in"].L for time in (0, 5)] == [1, 1]


def test_one_who_comes_and_goes_on_the_last_edge_has_a_slot():
    table = simulate(one_station([0, 5], service=0), every=5).over_time()
    assert table[["entered", "completed", "unfinished"]].to_numpy().tolist() == [[1, 1, 0]] * 2


def test_a_slot_has_the_records_that_began_in_it():
    result = three_customers(record=True)
    assert [list(result.during(t).records.arrived) for t in (0, 60, 120)] == [[0, 10], [100], []]
    assert list(result.during(0).activity.start) == [0, 40]
    assert list(three_customers(record=True, period=60).during(0).records.arrived) == [0, 10, 100]


def test_slots_pool_their_customers_over_the_replications():
    result = busy_desk(until=30, every=10, drain=True, replications=20, record=True)
    visits = result.records.query("10 <= arrived < 20")
    waits = visits.started - visits.arrived
    wait = result.during(10)["a"].WQ
    assert wait == approx(waits.mean())
    assert list(wait.values) == approx(list(waits.groupby(visits.replication).mean()))
    row = result.over_time("a", half_widths=True).loc[10]
    assert [row.WQ, row.WQ_half_width] == approx([wait, wait.half_width])


def test_a_slot_works_inside_a_metric():
    result = busy_desk(until=30, every=10, drain=True, replications=20)
    first, last = (result.during(time)["a"].WQ for time in (0, 20))
    growth = result.estimate(lambda r: r.during(20)["a"].WQ - r.during(0)["a"].WQ)
    assert growth == approx(last - first)
    assert list(growth.values) == approx(list(last.values - first.values))
    worst = result.estimate(lambda r: r.over_time("a").arrived.max())
    arrivals = [result.during(time)["a"].arrived.values for time in (0, 10, 20)]
    assert list(worst.values) == list(map(max, *arrivals))


def test_precision_can_be_asked_of_one_slot():
    def late_queue(result):
        return result.during(20)["a"].LQ

    result = busy_desk(until=30, every=10, precision=0.1, metric=late_queue)
    assert result.replications > 50
    assert late_queue(result).half_width <= 0.1 * late_queue(result)


@pytest.mark.parametrize("until", [4000, 4060])
@pytest.mark.filterwarnings("ignore:the run is too short")
def test_batches_share_out_a_slot_without_changing_its_figures(until):
    run = {"until": until, "warmup": 40, "every": 10, "period": 40}
    whole, batched = busy_desk(**run).over_time("a"), busy_desk(batches=6, **run).over_time("a")
    for figure in ("WQ", "W", "LQ", "util", "p_wait", "throughput"):
        assert list(batched[figure]) == approx(list(whole[figure])), figure
    assert list(batched.arrived * 6) == approx(list(whole.arrived))


def test_memory_grows_with_the_slots_and_not_with_the_customers():
    def peak(rate, every, **run):
        net = poisson_station(rate, service=0.5 / rate)
        tracemalloc.start()
        try:
            simulate(net, until=1000, every=every, seed=1, **run)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1, 100)  # makes the imports
    few = peak(40, 100)  # the blocks of random numbers reach their full size
    assert peak(80, 100) < few + 40_000  # a byte for each further customer
    assert peak(40, 0.5, period=5) < few + 40_000
    assert peak(40, 0.5) > few + 400_000


@pytest.mark.parametrize(
    ("run", "message"),
    [
        ({"every": 0}, "every must be a finite number above 0"),
        ({"every": "30min"}, "every must be a finite number above 0"),
        ({"every": None, "period": 60}, "give every="),
        ({"period": 100}, "whole number of slots of every=60, not 1.667"),
        ({"period": 30}, "whole number of slots"),
        ({"every": 1e-4}, "1,800,000 slots.*fold them with period="),
        ({"every": 1e-9, "period": 1}, "at most 1,000,000 slots"),
        ({"every": 1e-9, "period": 1e-8}, "make the slots longer"),
        ({"batches": 3}, "give period= too"),
    ],
)
def test_slots_that_cannot_be_kept_are_refused(run, message):
    with pytest.raises(ModelError, match=message):
        three_customers(**run)


def test_a_run_of_unknown_length_stops_at_too_many_slots(monkeypatch):
    monkeypatch.setattr("qnet.sizes.MOST_SLOTS", 100)
    with pytest.raises(qnet.SimulationError, match=r"over 100 slots by time 101.*period="):
        three_customers(until=None, every=1)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda r: r.during(180), "slots cover 0 up to 180"),
        (lambda r: r.during(-1), "0 or more"),
        (lambda r: r.during(0).over_time(), "already that of one slot"),
        (lambda r: three_customers(every=None).during(0), "run with every="),
        (lambda r: r["a"].probability(1), "run with probabilities=True"),
    ],
)
def test_asking_for_what_was_not_kept_says_so(ask, message):
    with pytest.raises(ModelError, match=message):
        ask(three_customers())


def test_a_slot_pickles_without_the_others():
    result = busy_desk(until=1000, every=1, replications=2)
    stored = pickle.dumps(result.during(500))
    assert len(stored) < len(pickle.dumps(result)) / 20
    assert str(pickle.loads(stored)) == str(result.during(500))
    assert "from time 500 to 501" in str(result.during(500))
