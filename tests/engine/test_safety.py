import contextlib
import copy
import gc
import math
import signal
import subprocess
import sys
import tracemalloc

import pytest
from support import ROOT, bare_stations, one_station, poisson_station, with_left_waiting

import qnet
from qnet import Limits, SimulationError


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda sim: sim.arrive("A"), "no station is called 'A'; did you mean 'a'"),
        (lambda sim: sim.waiting(True), "no station is called True"),
        (lambda sim: sim.busy([]), r"no station is called \[\]"),
        (lambda sim: sim.stop("a", 2), "station 'a': channel 2 does not exist"),
        (lambda sim: sim.stop("a", 10**30), "does not exist"),
        (lambda sim: sim.resume("a", -1), "station 'a': channel.*not -1"),
        (lambda sim: sim.stop("a", 0.5), "station 'a': channel.*not 0.5"),
        (lambda sim: sim.arrive("a"), "station 'a' has no service="),
        (lambda sim: sim.arrive("a", service=-1.0), "station 'a': service.*not -1"),
        (lambda sim: sim.arrive("a", service=math.nan), "station 'a': service.*not nan"),
        (lambda sim: sim.arrive("a", service=1, priority="high"), "priority.*not 'high'"),
        (lambda sim: sim.arrive("a", "Ann", service=1), "takes a customer"),
        (lambda sim: sim.arrive("a", qnet.Simulation().customer(), 1), "another simulation"),
        (lambda sim: sim.queue("a"), "a station has that name"),
        (lambda sim: sim.customer(kind=[]), "kind must be"),
        (lambda sim: setattr(sim.customer(), "priority", None), "priority.*not None"),
        (lambda sim: qnet.Customer(), r"sim.customer\(\)"),
    ],
)
def test_a_refused_call_does_no_harm(call, message):
    sim = qnet.Simulation(bare_stations("a", 1, channels=2))
    with pytest.raises(SimulationError, match=message):
        call(sim)
    sim.arrive("a", service=3)
    sim.run()
    assert (sim.result().entered, sim.result().W) == (1, 3)


@pytest.mark.parametrize("field", ["id", "created", "arrived", "wait", "service", "channel", "due"])
def test_a_customers_facts_cannot_be_overwritten(field):
    with pytest.raises(AttributeError):
        setattr(qnet.Simulation().customer(), field, 1)


def test_a_simulation_stops_for_good_after_a_hook_broke_off_a_move():
    sim = qnet.Simulation(one_station([0, 5], service=1, customer_leaving=lambda *_: 1 / 0))
    with pytest.raises(ZeroDivisionError):
        sim.run()
    with pytest.raises(SimulationError, match="cannot go on: ZeroDivisionError"):
        sim.run()
    assert sim.result()["a"].served == 1


def test_swallowing_a_hooks_exception_does_not_hide_the_lost_customer():
    sim = qnet.Simulation(bare_stations("a", service=1, customer_arriving=lambda *_: 1 / 0))

    def careless():
        with contextlib.suppress(ZeroDivisionError):
            sim.arrive("a")

    sim.schedule(1, careless)
    with pytest.raises(SimulationError, match="cannot go on"):
        sim.run()


def test_endless_recursion_in_a_hook_is_a_python_error():
    net = one_station([0], service=1, customer_arriving=lambda sim, *_: sim.arrive("a"))
    with pytest.raises(RecursionError) as caught:
        qnet.simulate(net)
    assert len(caught.value.__notes__) == 1


def zero_time_loop():
    net = one_station([1], service=0)
    net.route("a", "a")
    return net


def overflow_loop():
    return one_station([0, 0], service=1, capacity=0, customer_lost=lambda *_: "a")


@pytest.mark.parametrize("net", [zero_time_loop(), overflow_loop()])
def test_a_loop_that_takes_no_time_hits_the_limit(net):
    with pytest.raises(SimulationError, match=r"without the clock moving.*events_at_once"):
        qnet.simulate(net, until=5, limits=Limits(events_at_once=100_000))


def test_the_limit_on_customers_is_exact():
    net = one_station(source={"population": 10}, service=1)
    assert qnet.simulate(net, limits=Limits(customers=10)).completed == 10
    with pytest.raises(SimulationError, match=r"over 9 customers.*Limits\(customers"):
        qnet.simulate(net, limits=Limits(customers=9))


def test_the_limit_on_records_counts_visits_and_spells():
    net = one_station([0, 1], service=1)
    assert len(qnet.simulate(net, record=True, limits=Limits(records=4)).records) == 2
    with pytest.raises(SimulationError, match=r"over 3 rows.*Limits\(records"):
        qnet.simulate(net, record=True, limits=Limits(records=3))


@with_left_waiting
def test_a_long_queue_is_freed_without_a_crash():
    result = qnet.simulate(one_station(source={"population": 300_000}, service=1), until=0.5)
    gc.collect()
    assert result["a"].waiting == 299_999


def test_memory_does_not_grow_with_the_run():
    sim = qnet.Simulation(poisson_station(0.5, service=1, discipline="priority"), seed=1)
    tracemalloc.start()
    try:
        sim.run(until=60_000)  # by now the blocks of random numbers have their full size
        before = tracemalloc.get_traced_memory()[0]
        sim.run(until=80_000)
        grown = tracemalloc.get_traced_memory()[0] - before
    finally:
        tracemalloc.stop()
    assert grown < 10_000  # less than a byte for each further customer


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("service", [0, 1])
def test_ctrl_c_stops_a_run(service):
    code = f"""
import math, signal, qnet
signal.signal(signal.SIGINT, signal.default_int_handler)
net = qnet.Network()
net.add_source("in", times=[0])
net.add_station("a", service={service})
net.add_edges_from([("in", "a"), ("a", "a")])
sim = qnet.Simulation(net, limits=qnet.Limits(events_at_once=math.inf))
print("running")
sim.run(until=1e300)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-u", "-c", code], cwd=ROOT, text=True, **pipes
    ) as child:
        try:
            child.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(timeout=0.3)
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_a_customer_cannot_be_copied():
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.copy(qnet.Simulation().customer())


def keep_sampling(sim):
    sim.schedule(1, keep_sampling, sim)


CLOSES = qnet.Shifts({0: 1, 10: 0})


@pytest.mark.parametrize(
    ("net", "run"),
    [
        (
            poisson_station(2, service=1, channels=CLOSES, graph={"setup": keep_sampling}),
            {"until": 10, "drain": True},
        ),
        (poisson_station(0.5, service=1, channels=CLOSES, capacity=5), {"customers": 100}),
        (one_station(source={"rate": 1, "batch": 0, "limit": 3}, service=1), {}),
    ],
)
def test_a_run_that_gets_no_nearer_its_end_is_stopped(net, run):
    with pytest.raises(SimulationError, match="never end"):
        qnet.simulate(net, seed=1, limits=Limits(events_at_once=1000), **run)


def test_terminate_lets_the_rest_of_a_batch_leave():
    station = {"batch": qnet.Batch(4), "customer_leaving": lambda sim, *_: sim.terminate()}
    assert qnet.simulate(one_station([0] * 4, service=1, **station)).completed == 4
