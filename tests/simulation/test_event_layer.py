import math
import random

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import qnet
from qnet import SimulationError


@pytest.fixture
def sim():
    return qnet.Simulation(seed=1)


def test_events_fire_by_time_and_then_as_scheduled(sim):
    log = []
    for name, time in [("c", 2), ("a", 1), ("b", 1)]:
        sim.schedule_at(time, log.append, name)
    sim.schedule(1, lambda: sim.schedule(0, log.append, "b2"))
    assert sim.pending == 4
    sim.run()
    assert (log, sim.now, sim.pending) == (["a", "b", "b2", "c"], 2, 0)


def test_cancelling_any_events_leaves_the_rest_in_order(sim):
    rng, log = random.Random(1), []
    planned = [(rng.randrange(50), number) for number in range(2000)]
    events = {plan: sim.schedule(plan[0], log.append, plan) for plan in planned}
    for plan in rng.sample(planned, 1200):
        assert sim.cancel(events.pop(plan))
    sim.run()
    assert log == sorted(events)


def test_cancelling_twice_or_too_late_does_nothing(sim):
    log = []
    done, cancelled = sim.schedule(1, log.append, 1), sim.schedule(2, log.append, 2)
    sim.cancel(cancelled)
    sim.run()
    sim.schedule(1, log.append, 3)
    assert (sim.cancel(done), sim.cancel(cancelled), done.time) == (False, False, 1)
    sim.run()
    assert log == [1, 3]


def test_an_event_at_infinity_never_happens(sim):
    sim.schedule(math.inf, pytest.fail)
    sim.run()
    assert (sim.now, sim.pending) == (0, 0)


def test_run_stops_before_an_event_at_until(sim):
    log = []
    sim.schedule(5, log.append, "x")
    sim.run(until=5)
    assert (log, sim.now) == ([], 5)
    assert (sim.step(), sim.step(), log) == (True, False, ["x"])


def test_terminate_is_final(sim):
    sim.schedule(1, sim.terminate)
    sim.schedule(1, pytest.fail)
    sim.run(until=5)
    sim.run(until=9)
    assert (sim.now, sim.pending, sim.step()) == (1, 0, False)


def test_a_run_goes_on_after_a_user_event_raised(sim):
    sim.schedule(1, lambda: 1 / 0)
    sim.schedule(2, len, "")
    with pytest.raises(ZeroDivisionError, match="at time 1 in the event <lambda>"):
        sim.run()
    sim.run()
    assert sim.now == 2


def test_a_tally_gives_the_sample_variance(sim):
    assert sim.tally("x").stats() == approx((*[math.nan] * 4, 0), nan_ok=True)
    for value in (np.float32(2), np.int64(4), 9):
        sim.tally("x").add(value)
    assert sim.tally("x").stats() == (5, 2, 9, 13, 3)


def test_a_tally_of_bools_gives_a_share(sim):
    for value in (True, np.False_, np.True_, True):
        sim.tally("late").add(value)
    assert sim.tally("late").stats().mean == 0.75


def test_variances_survive_a_large_offset(sim):
    for time, value in enumerate((1, 2, 3)):
        sim.tally("x").add(1e9 + value)
        sim.accumulator("x").set(1e9 + value)
        sim.run(until=time + 1)
    assert sim.tally("x").stats().variance == approx(1)
    assert sim.accumulator("x").stats().variance == approx(2 / 3)


def test_an_accumulator_holds_its_initial_value_from_the_start(sim):
    sim.run(until=2)
    sim.accumulator("stock", initial=5).add(-4)
    sim.run(until=8)
    assert sim.accumulator("stock").stats() == approx((2, 1, 5, 3, 1))


def test_extremes_count_values_held_for_no_time(sim):
    level = sim.accumulator("level")
    level.set(100), level.set(1)
    sim.run(until=4)
    assert (level.stats(), level.value) == ((1, 0, 100, 0, 1), 1)


def test_the_warmup_restarts_tallies_and_accumulators():
    sim = qnet.Simulation(warmup=4)
    tally, level = sim.tally("t"), sim.accumulator("a")
    for time, value in [(1, 50), (3, 2), (6, 8)]:
        sim.schedule(time, tally.add, value)
        sim.schedule(time, level.set, value)
    sim.run(until=3.5)
    assert (tally.stats().count, level.value) == (0, 2)
    assert math.isnan(level.stats().mean)
    sim.run(until=8)
    assert (tally.stats()[:3], level.stats()) == ((8, 8, 8), (5, 2, 8, 9, 8))


def test_a_queue_keeps_the_figures_of_a_station(sim):
    queue = sim.queue("q", capacity=2)
    queue.nowait()
    assert [queue.enqueue(item) for item in "abc"] == [True, True, False]
    sim.run(until=3)
    assert (queue.remove(), len(queue)) == (("a", 3), 1)
    sim.run(until=6)
    expected = (1.5, 1.5, 3, 2, 3, 4 / 6, 3 / 6, 1 / 6, 0.25, 4, 1, 1, math.nan, math.nan, 6)
    assert sim.questat("q") == approx(expected, nan_ok=True)


@pytest.mark.parametrize(("discipline", "order"), [("lifo", "cba"), ("priority", "bac")])
def test_a_queue_follows_its_discipline(sim, discipline, order):
    for item, priority in zip("abc", (2, 1, 2), strict=True):
        sim.queue("q", discipline=discipline).enqueue(item, priority=priority)
    assert "".join(sim.queue("q").remove()[0] for _ in range(3)) == order


def test_a_resource_grants_only_free_units(sim):
    staff = sim.resource("staff", units=3)
    assert (staff.seize(2), staff.seize(2), staff.busy) == (True, False, 2)
    sim.run(until=1)
    staff.units = 1
    staff.free()
    assert (staff.seize(), sim.resource("staff", units=3).units) == (False, 1)
    sim.run(until=4)
    assert staff.stats() == approx((1.25, 0, 2, 0.1875, 1))


def process():
    yield


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda sim: sim.schedule(-1, print), "in the past: delay is -1"),
        (lambda sim: sim.schedule_at(4, print), "in the past: time is 4.0.*now 5"),
        (lambda sim: sim.schedule(math.nan, print), "delay must be a number, not nan"),
        (lambda sim: sim.schedule("1", print), "delay must be a number, not '1'"),
        (lambda sim: sim.schedule(qnet.Uniform(0, 1), print), r"sim.draw\(Uniform"),
        (lambda sim: sim.schedule(1, None), "needs a function"),
        (lambda sim: (sim.schedule(1, process), sim.run()), "uses yield"),
        (lambda sim: (sim.schedule(1, sim.run), sim.run()), "cannot be called from a hook"),
        (lambda sim: sim.run(until=4), "until is 4, in the past"),
        (lambda sim: sim.cancel(3), "what schedule returned"),
        (lambda sim: sim.cancel(qnet.Simulation().schedule(1, print)), "another simulation"),
        (lambda sim: sim.tally("x").add(math.nan), "tally 'x'.*not nan"),
        (lambda sim: sim.tally("x").add("2"), "tally 'x'.*not '2'"),
        (lambda sim: sim.tally("x").add(10**400), "tally 'x'"),
        (lambda sim: sim.accumulator("x").set(None), "accumulator 'x'.*not None"),
        (lambda sim: sim.queue("q").remove(), "queue 'q' is empty"),
        (lambda sim: sim.queue("q", discipline="fifi"), "did you mean 'fifo'"),
        (lambda sim: sim.queue("q", capacity=1.5), "queue 'q': capacity.*not 1.5"),
        (lambda sim: (sim.queue("q"), sim.queue("q", capacity=2)), "made with capacity=inf"),
        (lambda sim: sim.queue("q").enqueue(1, math.nan), "priority must be a number"),
        (lambda sim: sim.resource("r").free(), "resource 'r': cannot free 1 with 0 busy"),
        (lambda sim: sim.resource("r").seize(-1), "resource 'r': n.*not -1"),
        (lambda sim: sim.resource("r", units=0.5), "resource 'r': units.*not 0.5"),
        (lambda sim: (sim.resource("r"), sim.resource("r", units=2)), "made with units=1"),
        (lambda sim: sim.questat("q"), "no station or queue is called 'q'"),
        (lambda sim: sim.draw([1, 2]), "Trace.*Empirical"),
        (lambda sim: sim.draw(1, stream=0.5), "stream's name"),
        (lambda sim: sim.draw(qnet.Trace([])), "Trace ran out"),
    ],
)
def test_misuse_gets_a_clear_error(sim, call, message):
    sim.run(until=5)
    with pytest.raises(SimulationError, match=message):
        call(sim)
