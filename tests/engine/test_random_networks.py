"""Set QNET_EXAMPLES to try more networks than CI does."""

import contextlib
import random
import warnings

import pytest
from hypothesis import event, given
from hypothesis import strategies as st
from invariants import Audit
from random_networks import random_network
from support import run_python, with_idle_parts

import qnet

pytestmark = pytest.mark.filterwarnings("ignore::qnet.UnstableWarning")
LIMITS = qnet.Limits(events_at_once=20_000)
# What a valid random model may run into by its own fault.
EXCUSES = ("deadlock", "never empty", "no way out", "without the clock moving")
networks = st.integers(0, 2**32).map(lambda seed: random_network(random.Random(seed)))


def attempt(net, **run):
    try:
        return qnet.simulate(net, until=40, seed=1, record=True, limits=LIMITS, **run)
    except qnet.QnetError as error:
        excuse = next((excuse for excuse in EXCUSES if excuse in str(error)), None)
        if excuse is None:
            raise
        event(excuse)
        return None


def fingerprint(result):
    return result and (result.records.to_csv(), result.to_frame().to_csv())


@given(networks, st.sampled_from([0, 0, 7, 10]), st.booleans())
@with_idle_parts
def test_every_figure_agrees_with_the_records(net, warmup, drain):
    result = attempt(net, warmup=warmup, drain=drain)
    if result is not None:
        Audit(net, result).run()
        assert not drain or (
            result.unfinished == 0 and "unfinished" not in set(result.records.outcome)
        )


@given(networks)
@with_idle_parts
def test_splitting_a_shift_or_pausing_changes_nothing(net):
    result = attempt(net)
    if result is None:
        return
    for name in result.stations:
        channels = net.nodes[name]["channels"]
        if not isinstance(channels, qnet.Pool | qnet.Shifts):
            net.nodes[name]["channels"] = qnet.Shifts(
                {0: channels, 5: channels}, interrupt="restart"
            )
    sim = qnet.Simulation(net, seed=1, record=True)
    for time in (3, 3.5, 20, 40):
        sim.run(until=time)
        paused = sim.result()
    assert fingerprint(paused) == fingerprint(result)


@given(networks)
@with_idle_parts
def test_a_network_that_is_said_never_to_empty_does_not(net):
    sim = qnet.Simulation(net, seed=1, limits=LIMITS)
    try:
        qnet.simulate(net, until=40, seed=1, drain=True, limits=LIMITS)
    except qnet.QnetError as error:
        if "can never empty:" in str(error):
            sim.run(until=40)
            for source in sim._run.nodes.sources:
                sim._run.calendar.cancel(source)
            with contextlib.suppress(qnet.SimulationError):  # it may deadlock later
                sim.run(until=2000)
            assert not sim._run.traffic.is_empty()


def digest(count):
    with warnings.catch_warnings(action="ignore"):
        networks = (random_network(random.Random(seed)) for seed in range(count))
        results = (qnet.Simulation(net, seed=1, record=True, limits=LIMITS) for net in networks)
        return "".join(map(outcome, results))


def outcome(sim):
    try:
        sim.run(until=60)
    except qnet.SimulationError as error:
        return str(error)
    return "".join(fingerprint(sim.result()))


@pytest.mark.skipif(not qnet.COMPILED, reason="needs both engines")
def test_compiled_and_interpreted_runs_agree_exactly():
    code = (
        "import sys; sys.path[:0] = ['tests', 'tests/engine']; "
        "from test_random_networks import digest; print(digest(150), end='')"
    )
    assert run_python(code, QNET_PURE_PYTHON="1").stdout == digest(150)
