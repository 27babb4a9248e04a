"""Set QNET_EXAMPLES to try more networks than CI does."""

import contextlib
import math
import os
import random
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from invariants import QUANTILES, Audit
from journeys import Journeys
from random_networks import random_network
from resource_invariants import ResourceAudit
from resource_networks import resource_network
from support import run_python, with_idle_parts, with_left_waiting

import qnet
from qnet.model.ending import require_end
from qnet.model.from_graph import read_model

pytestmark = [
    with_idle_parts,
    with_left_waiting,
    pytest.mark.filterwarnings("ignore::qnet.UnstableWarning"),
    pytest.mark.filterwarnings("ignore:.*ended before the warm-up did"),
]
SEEDS = [range(n, n + 25) for n in range(0, int(os.environ.get("QNET_EXAMPLES", 150)), 25)]
LIMITS = qnet.Limits(events_at_once=20_000)
# What a valid random model may run into by its own fault.
EXCUSES = ("deadlock", "never empty", "no way out", "without the clock moving")


def network_of(seed, rng):
    """Every other one has shared resources too."""
    return resource_network(rng) if seed % 2 else random_network(rng)


networks = st.integers(0, 2**32).map(lambda seed: network_of(seed, random.Random(seed)))


def excused(run, *arguments, **options):
    """None if the model fails by its own fault."""
    try:
        return run(*arguments, **{"until": 40, "seed": 1, "limits": LIMITS, **options})
    except qnet.QnetError as error:
        if not any(excuse in str(error) for excuse in EXCUSES):
            raise
        return None


def attempt(net, **run):
    return excused(qnet.simulate, net, record=True, **run)


def fingerprint(result):
    return result and (result.records.to_csv(), result.to_frame().to_csv())


def random_case(seed):
    """A generator of random numbers, a network, how to run it, and its slots."""
    rng = random.Random(seed)
    net = network_of(seed, rng)
    run = {"warmup": rng.choice([0, 0, 7, 10]), "drain": rng.random() < 0.5}
    every = rng.choice([2.5, 5, 7, 10, 25])
    return rng, net, run, {"every": every, "period": rng.choice([None, None, every, 3 * every])}


@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_every_figure_agrees_with_the_records(seeds):
    audited = 0
    for seed in seeds:
        rng, net, run, slots = random_case(seed)
        slots = slots if rng.random() < 0.85 else {}
        result = attempt(net, **run, **slots, quantiles=QUANTILES, probabilities=True)
        if result is not None:
            print("seed", seed, run, slots)
            if seed % 2:
                ResourceAudit(net, result, run["drain"], **slots).run(rng)
            else:
                journeys = excused(Journeys, net, drain=run["drain"])
                Audit(net, result, journeys, run["drain"], **slots).run(rng)
                assert not run["drain"] or (
                    result.unfinished == 0 and "unfinished" not in set(result.records.outcome)
                )
            audited += 1
    assert audited


def counts_of(result, run=0):
    """Every count and recorded row of one replication, to be compared exactly."""
    counts = result._sample["counts"]
    found = {"kinds": counts["names"]["kind"]}
    for part in ("whole", "by_slot"):
        for name, columns in counts[part].items():
            own = columns["run"] == run
            for key in columns.keys() - {"run"} if own.any() else ():
                found[part, name, key] = repr(columns[key][own].tolist())
    for table in ("visits", "spells") if counts["recordings"] else ():
        found["recorded", "replication"] = counts["recordings"][run]["replication"]
        for key, values in counts["recordings"][run][table].items():
            found["recorded", table, key] = repr(values.tolist())
    return found


@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_keeping_more_changes_no_figure_of_the_whole_run(seeds):
    for seed in seeds:
        rng, net, run, slots = random_case(seed)
        more = [slots, {"quantiles": QUANTILES}, {"probabilities": True}, {"record": True}]
        more = {key: value for each in rng.sample(more, 3) for key, value in each.items()}
        if (plain := excused(qnet.simulate, net, **run)) is not None:
            fuller = excused(qnet.simulate, net, **run, **more)
            assert counts_of(plain).items() <= counts_of(fuller).items(), seed


def one_replication(net, number, kept, seed, limits, until, drain=False, customers=math.inf):
    if drain:
        require_end(read_model(net), timed=True, drain=True, counted=False)
    sim = qnet.Simulation(net, seed=seed, limits=limits, replication=number, **kept)
    sim._run.run_to_end(until, drain, customers)
    return sim.result()


@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_a_replication_is_the_same_whatever_ran_before_it(seeds):
    """`simulate` resets one set of engine objects, so this fails if any keeps a trace of a run."""
    for seed in seeds:
        rng, net, run, slots = random_case(seed)
        kept = {"warmup": run["warmup"], "antithetic": rng.random() < 0.2}
        if rng.random() < 0.8:
            kept |= {**slots, "quantiles": QUANTILES, "probabilities": True, "record": True}
        # A run that ends at a count of customers leaves events of that instant undone.
        end = rng.choice([{}, {"until": 17.5}, {"drain": True}, {"customers": rng.randint(1, 15)}])
        many = excused(qnet.simulate, net, replications=4, **kept, **end)
        fresh = [excused(one_replication, net, number, kept, **end) for number in range(4)]
        assert (many is None) == (None in fresh), seed
        for number, alone in enumerate(fresh if many is not None else ()):
            assert counts_of(many, number) == counts_of(alone), (seed, number)


def test_workers_change_no_count():
    compared = 0
    for seed in range(12):
        _, net, run, slots = random_case(seed)
        run |= {**slots, "quantiles": QUANTILES, "probabilities": True, "replications": 5}
        if (alone := attempt(net, **run)) is not None:
            shared = attempt(net, workers=2, **run)
            for number in range(5):
                assert counts_of(shared, number) == counts_of(alone, number), (seed, number)
            compared += 1
    assert compared >= 5


def test_what_a_hook_has_kept_is_not_changed_by_later_replications():
    def readings(sim, customers):
        states = [(c.id, c.kind, c.created, c.arrived, c.outcome, c.get("n")) for c in customers]
        return repr([sim.now, sim.replication, sim.tally("t").stats(), states])

    def keep(sim, station, customer):
        customer["n"] = sim.replication
        sim.tally("t").add(sim.now)
        kept.setdefault(sim.replication, (sim, []))[1].append(customer)

    compared = 0
    for seed in range(25):
        _, net, _, slots = random_case(seed)
        net.graph["customer_arriving"], kept = keep, {}
        if attempt(net, replications=3, **slots) is None:
            continue
        from_simulate, kept = kept, {}
        for number, (sim, customers) in from_simulate.items():
            run = {"seed": 1, "limits": LIMITS, "record": True, **slots}
            alone = qnet.Simulation(net, replication=number, **run)
            alone.run(until=40)
            assert readings(sim, customers) == readings(*kept[number]), seed
            assert counts_of(sim.result()) == counts_of(alone.result()), seed
            compared += 1
    assert compared >= 30


@given(networks)
def test_splitting_a_shift_or_pausing_changes_nothing(net):
    result = attempt(net)
    if result is None:
        return
    for name in result.stations:
        channels = net.nodes[name]["channels"]
        if not isinstance(channels, qnet.Pool | qnet.Shifts | tuple):
            net.nodes[name]["channels"] = qnet.Shifts(
                {0: channels, 5: channels}, interrupt="restart"
            )
    sim = qnet.Simulation(net, seed=1, record=True)
    for time in (3, 3.5, 20, 40):
        sim.run(until=time)
        paused = sim.result()
    assert fingerprint(paused) == fingerprint(result)


@given(networks)
def test_a_network_that_is_said_never_to_empty_does_not(net):
    sim = qnet.Simulation(net, seed=1, limits=LIMITS)
    try:
        qnet.simulate(net, until=40, seed=1, drain=True, limits=LIMITS)
    except qnet.QnetError as error:
        if "can never empty:" in str(error):
            sim.run(until=40)
            for source in sim._run.nodes.sources:
                source.close()
            with contextlib.suppress(qnet.SimulationError):  # it may deadlock later
                sim.run(until=2000)
            assert not sim._run.traffic.is_empty()


@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_a_circle_of_holds_that_is_called_a_deadlock_never_opens(seeds):
    for seed in seeds:
        net = resource_network(random.Random(seed))
        watched, unwatched = (qnet.Simulation(net, seed=1, limits=LIMITS) for _ in range(2))
        error = outcome_of(watched, 40)
        if "are held by" in error and "setup" not in net.graph:  # a hook can break a circle
            for name, station in unwatched._run.nodes.stations.items():
                if net.nodes[name]["discipline"] != "ps":
                    station.deadlocks = None
            if not outcome_of(unwatched, watched.now + 1e-9):
                for source in unwatched._run.nodes.sources:
                    source.close()
                outcome_of(unwatched, 1000)
                assert not unwatched._run.traffic.is_empty(), seed


def outcome_of(sim, until):
    """The text of its error, if any."""
    try:
        sim.run(until=until)
    except qnet.SimulationError as error:
        return str(error)
    return ""


def digest(count):
    with warnings.catch_warnings(action="ignore"):
        networks = (network_of(seed, random.Random(seed)) for seed in range(count))
        results = (qnet.Simulation(net, seed=1, record=True, limits=LIMITS) for net in networks)
        return "".join(map(outcome, results))


def outcome(sim):
    return outcome_of(sim, 60) or "".join(fingerprint(sim.result()))


@pytest.mark.skipif(not qnet.COMPILED, reason="needs both engines")
def test_compiled_and_interpreted_runs_agree_exactly():
    code = (
        "import sys; sys.path[:0] = ['tests', 'tests/engine']; "
        "from test_random_networks import digest; print(digest(150), end='')"
    )
    assert run_python(code, QNET_PURE_PYTHON="1").stdout == digest(150)
