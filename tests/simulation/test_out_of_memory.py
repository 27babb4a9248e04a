"""A runaway model that fills the memory before any limit is passed says what filled it."""

import sys

import pytest
from support import run_python

import qnet

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not qnet.COMPILED, reason="needs RLIMIT_AS and a quick engine"
)

PROGRAM = """
import os, resource, warnings
import qnet

warnings.simplefilter("ignore")

def station(rate, setup=None, **options):
    net = qnet.Network(setup=setup) if setup else qnet.Network()
    net.add_source("in", rate=rate)
    net.add_station("a", service=1, **options)
    net.route("in", "a")
    return net

def breed(sim):
    sim.schedule(1.0, breed, sim)
    sim.schedule(1.5, breed, sim)

def hoard(sim):
    for _ in range(20):
        sim.queue("q").enqueue(None)
    sim.schedule(1.0, hoard, sim)

def simulate(net, **run):
    qnet.simulate(net, until=1e12, seed=1, **run)

def run(net, **options):
    qnet.Simulation(net, seed=1, **options).run(until=1e12)

def replicate(net, **options):
    def model(sim):
        if "setup" not in net.graph:
            return run(net, **options)
        net.graph["setup"](sim)
        sim.run(until=1e12)
    qnet.replicate(model, 2, seed=1)

qnet.simulate(station(0.5), until=10, record=True)  # makes the imports
for start in (simulate, run, replicate):
    if os.fork() == 0:  # so that each starts with its memory unused
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (size + {megabytes} * 10**6,) * 2)
        try:
            start({arguments})
        except qnet.SimulationError as error:
            print(str(error).splitlines()[0], flush=True)
        os._exit(0)
    os.wait()
"""


@pytest.mark.parametrize(
    ("arguments", "megabytes", "cause"),
    [
        ("station(0.5), record=True", 40, "rows recorded"),
        ("station(100, patience=1e9)", 100, "customers in the network"),
        ("station(0.5, breed)", 40, "events to come"),
        ("station(0.5, hoard)", 40, "items in your own queues"),
    ],
)
def test_a_runaway_ends_in_an_error_that_names_its_cause(arguments, megabytes, cause):
    program = PROGRAM.format(arguments=arguments, megabytes=megabytes)
    done = run_python(program, OPENBLAS_NUM_THREADS="1")
    messages = done.stdout.splitlines()
    assert len(messages) == 3, done.stderr
    for message in messages:
        assert message.startswith("memory ran out at time")
        assert cause in message
