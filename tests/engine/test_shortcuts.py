"""What the engine does for speed must not show."""

import contextlib
import gc
import math
import random
import threading
import tracemalloc
import weakref

import numpy as np
import pytest
from support import assert_near, one_station, poisson_station, with_idle_parts, with_left_waiting

import qnet
from qnet import Exponential, Rates, Shifts


def test_a_customer_whom_a_hook_keeps_is_never_used_again():
    kept = []

    def keep_some(sim, station, customer):
        if customer.id % 3 == 0:
            kept.append(customer)

    net = one_station(range(30), service=0.5, customer_leaving=keep_some)
    qnet.simulate(net)
    assert [(each.id, each.arrived) for each in kept] == [(i, i) for i in range(0, 30, 3)]


def test_a_new_customer_has_nothing_of_one_who_left():
    seen = []

    def mark(sim, station, customer):
        seen.append(("mark" in customer, customer.priority, customer.kind, customer.outcome))
        customer["mark"], customer.priority, customer.kind = 1, 5, "marked"

    qnet.simulate(one_station(range(10), service=0.5, customer_arriving=mark))
    assert seen == [(False, 0, "in", None)] * 10


@pytest.mark.parametrize("channels", [62, 63, 64, 65, 200, math.inf])
@with_idle_parts
def test_the_lowest_free_channel_is_taken_among_any_number(channels):
    rng, count = random.Random(1), 1000
    arrivals = sorted(rng.uniform(0, 10) for _ in range(count))
    services = [rng.uniform(0, 1.6) for _ in range(count)]
    net = one_station(arrivals, service=services, channels=channels, capacity=0)
    ends, expected = [-1.0] * int(min(channels, count)), []
    for arrived, service in zip(arrivals, services, strict=True):
        free = next((number for number, end in enumerate(ends) if end <= arrived), -1)
        expected.append(free)
        if free >= 0:
            ends[free] = arrived + service
    assert max(expected) >= min(channels, 70) - 1
    assert list(qnet.simulate(net, record=True).records.channel.fillna(-1)) == expected


def test_high_channels_go_off_duty_and_return():
    net = one_station([0] * 100 + [6] * 100 + [11] * 100, service=1, capacity=0)
    net.nodes["a"]["channels"] = Shifts({0: 100, 5: 60, 10: 80})
    visits = qnet.simulate(net, record=True).records.dropna(subset="channel")
    assert list(visits.channel) == [*range(100), *range(60), *range(80)]


def test_a_priority_queue_sorts_any_keys_while_it_grows_and_shrinks():
    rng = random.Random(1)
    keys = [-math.inf, -2.5, -0.0, 0.0, 1, math.nextafter(1, 2), 1e300, math.inf]
    queue = qnet.Simulation().queue("q", discipline="priority")
    waiting = []
    for number in range(3000):
        if waiting and rng.random() < (0.3 if number % 1000 < 500 else 0.7):
            first = min(waiting)
            waiting.remove(first)
            assert queue.remove()[0] == first[1]
        else:
            waiting.append((rng.choice(keys), number))
            queue.enqueue(number, priority=waiting[-1][0])
    assert len(queue) == len(waiting)


def test_rare_arrivals_skip_whole_periods():
    net = one_station(source={"rate": Rates({0: 0, 1: 0.01, 2: 0}, period=3)}, service=0)
    result = qnet.simulate(net, until=60_000, replications=20, seed=1, record=True)
    assert (result.records.arrived % 3).between(1, 2, inclusive="left").all()
    assert_near(result.entered, 200)


def test_a_long_rate_table_gives_each_step_its_share():
    rates = Rates({step: (1, 0, 3)[step % 3] for step in range(300)}, period=300)
    net = one_station(source={"rate": rates}, service=0)
    arrived = qnet.simulate(net, until=30_000, seed=1, record=True).records.arrived
    low, closed, high = np.bincount((arrived % 3).astype(int))
    assert closed == 0
    assert abs(low - 10_000) < 4 * 10_000**0.5
    assert abs(high - 30_000) < 4 * 30_000**0.5


def test_a_replication_does_not_depend_on_the_blocks_of_those_before():
    net = poisson_station(Rates({0: 3, 200: 1}), service=qnet.Erlang(2, mean=0.2))
    net.route("a", {"a": 0.3})
    waits = qnet.simulate(net, until=400, replications=12, seed=1)["a"].WQ.values
    alone = qnet.Simulation(net, seed=1, replication=11)
    alone.run(until=400)
    assert waits[11] == alone.result()["a"].WQ


@pytest.fixture
def own_threshold():
    usual = gc.get_threshold()
    gc.set_threshold(901, 11, 12)
    yield
    gc.set_threshold(*usual)


def test_the_garbage_collector_is_left_as_it_was(own_threshold):
    net = poisson_station(0.5, service=Exponential(mean=1))
    threads = [
        threading.Thread(target=qnet.simulate, args=(net,), kwargs={"until": 2e4}) for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    with pytest.raises(qnet.SimulationError, match="ran out"):
        qnet.simulate(one_station([0, 1], service=[1]))
    assert gc.get_threshold() == (901, 11, 12)


def test_a_hook_runs_at_the_collectors_usual_pace(own_threshold):
    seen = []
    hook = lambda sim, station, customer: seen.append(gc.get_threshold()[0])  # noqa: E731
    qnet.simulate(one_station([0], service=1, customer_leaving=hook))
    assert seen == [901]


@with_left_waiting
def test_large_replications_do_not_pile_up(monkeypatch):
    monkeypatch.setattr("qnet.collector._NEW_OBJECTS_PER_COLLECTION", 5000)
    net = one_station(source={"population": 6000}, service=1)

    def peak(replications):
        gc.collect()
        tracemalloc.start()
        try:
            qnet.simulate(net, until=1, replications=replications)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)  # makes the imports
    assert peak(8) < 1.5 * peak(1)


def test_the_attributes_of_those_who_left_are_freed():
    class Parcel:
        pass

    parcels = weakref.WeakSet()

    def give_parcel(sim, station, customer):
        customer["parcel"] = Parcel()
        parcels.add(customer["parcel"])

    sim = qnet.Simulation(one_station([0] * 10, service=1, customer_arriving=give_parcel))
    sim.run(until=4.5)
    assert len(parcels) == 6


def test_events_keep_their_order_and_can_be_cancelled_after_a_burst():
    sim, fired = qnet.Simulation(), []
    late = [sim.schedule(5 + number % 3, fired.append, number) for number in range(9)]
    for _ in range(5000):
        sim.schedule(1, int)

    def tick():
        if sim.now < 4:
            sim.schedule(0.001, tick)

    tick()
    sim.run(until=4.5)
    assert sim.cancel(late[4])
    assert sim.pending == 8
    sim.run()
    assert fired == [0, 3, 6, 1, 7, 2, 5, 8]


def test_counts_are_whole_numbers():
    sim = qnet.Simulation(one_station([0, 0, 0], service=1))
    sim.queue("q").enqueue("item")
    sim.run(until=0.5)
    counts = [sim.waiting("a"), sim.busy("a"), sim.questat("a").LQmax, sim.questat("q").LQmax]
    assert [(type(count), count) for count in counts] == [(int, 2), (int, 1), (int, 2), (int, 1)]


def test_a_finalizer_may_schedule_while_a_failed_event_is_cleared_away():
    sim, fired = qnet.Simulation(), []

    class Farewell:
        def __del__(self):
            sim.schedule(1, fired.append, "farewell")

    sim.schedule(1, int, Farewell())
    with contextlib.suppress(TypeError):
        sim.run()
    sim.run()
    assert fired == ["farewell"]
