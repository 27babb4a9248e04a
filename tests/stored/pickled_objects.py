"""One of everything that a user can pickle, and what each shows to its user.

To store a release's pickles, run this file where `import qnet` finds that release:

    python tests/stored/pickled_objects.py tests/stored/format_1.gz
    QNET_PURE_PYTHON=1 python tests/stored/pickled_objects.py tests/stored/format_1_interpreted.gz
"""

import dataclasses
import enum
import gzip
import math
import pickle
import sys
from collections.abc import Mapping

import networkx as nx
import numpy as np
import pandas as pd
from scipy import stats

import qnet

LEVELS = (0.5, 0.9)
HAS_SLOTS = hasattr(qnet.Result, "during")  # and all else that came with format 2


def distributions():
    return [
        qnet.Exponential(mean=2),
        qnet.Exponential(rate=0.5),
        qnet.Uniform(1, 3),
        qnet.Triangular(1, 2, 4),
        qnet.Erlang(3, mean=2),
        qnet.Gamma(mean=2, sd=1.5),
        qnet.Normal(5, 1),
        qnet.Lognormal(mean=2, sd=1),
        qnet.Weibull(1.5, 2),
        qnet.HyperExponential([1, 4], [3, 1]),
        qnet.Discrete([1, 2, 5], [1, 2, 1]),
        qnet.Discrete([1, 2]),
        qnet.Empirical([0.5, 1.5, 4]),
        qnet.Trace([1, 2, 3]),
    ]


def network():
    """Every role and every type of parameter. A function is stored by its name, so it is math's."""
    shifts = qnet.Shifts({0: 2, 20: 3}, period=50, interrupt="resume")
    staff = qnet.Pool("staff", shifts)
    jams = qnet.Breakdown(up=qnet.Exponential(mean=30), repair=2, interrupt="restart", clock="busy")
    net = qnet.Network(title="everything")
    net.add_source(
        "door",
        rate=qnet.Rates({0: 0.3, 25: 0.6}, period=50),
        kind="walk-in",
        priority=qnet.Discrete([0, 1]),
        attributes={"size": qnet.Uniform(0, 1), "origin": "street"},
        routing=qnet.ShortestOf(2),
    )
    net.add_source(("van", 1), times=[1, 5, 9], batch=2, itinerary=[(7, 0.5), "oven", "out"])
    net.add_source("wave", rate=math.tanh, max_rate=1, limit=20)
    net.add_source("regulars", population=2)
    net.add_source("post", interarrival=qnet.Erlang(2, mean=9))
    net.add_station(
        "left", service=qnet.Gamma(mean=2, sd=1), channels=staff, discipline="priority", target=1
    )
    net.add_station(
        "right", service=qnet.Lognormal(mean=2, sd=1), channels=staff, patience=3, balk=0.1
    )
    net.add_station(7, service=1, capacity=2, retry=qnet.Uniform(1, 2), breakdown=[jams])
    net.add_station(
        "oven", service=3, batch=qnet.Batch(2, timeout=4), capacity=3, when_full="block"
    )
    net.add_station("cpu", service={"wave": 0.2, "regulars": 1}, discipline="ps")
    net.add_station(
        "ink", service=qnet.Triangular(1, 2, 3), discipline="priority", preempt="resume"
    )
    net.add_station("paper", service=qnet.Weibull(2, 1), channels=math.inf, color="red")
    net.add_router("hall", routing="round_robin")
    net.add_fork("split")
    net.add_join("gather")
    net.add_sink("out", target=6)
    net.route("door", ["left", "right"])
    net.route("left", {7: {"walk-in": 0.5}, "out": 0.25})
    net.route("right", "out", delay=qnet.Uniform(0, 1), becomes="served")
    net.route(7, {"oven": 0.5, qnet.EXIT: 0.5})
    net.route("wave", "hall")
    net.route("regulars", "hall")
    net.route("hall", "cpu")
    net.route("post", "split")
    net.route("split", ["ink", "paper"])
    net.route("ink", "gather")
    net.route("paper", "gather")
    return net


def queue(channels=1, mean=1.0):
    net = qnet.Network()
    net.add_source("in", rate=0.7)
    net.add_station("desk", service=qnet.Exponential(mean=mean), channels=channels)
    net.route("in", "desk")
    return net


def count_leavers(sim, station, customer):
    sim.tally("wait").add(customer.wait)
    sim.accumulator("left", 1).add(1)


def results():
    net = network()
    net.graph["customer_leaving"] = count_leavers
    full = qnet.simulate(net, until=60, replications=3, seed=1, record=True, quantiles=LEVELS)
    paired = qnet.simulate(queue(), until=100, replications=6, seed=1, antithetic=True)
    yield "result", full
    yield "paired result", paired
    yield "result in batches", qnet.simulate(queue(mean=0.1), until=2000, batches=4, seed=1)
    yield "piloted result", qnet.simulate(queue(mean=0.1), until=2000, warmup="auto", seed=1)
    yield "station", full["left"]
    yield "station not yet read", pickle.loads(pickle.dumps(full))["right"]
    yield "waits", full["left"].wait
    yield "kinds at a station", full["left"].by_kind
    yield "sink", full["out"]
    yield "pool", full["staff"]
    yield "kinds", full.by_kind
    yield "sojourn", full.sojourn
    yield "population", full.population
    yield "tallies", full.tallies
    yield "accumulators", full.accumulators
    yield "estimate", full.W
    yield "estimate with a gap", qnet.Estimate([1, math.nan, 3, 4], 0.9)
    yield "paired estimate", paired.W
    yield "controlled estimate", paired.W.controlled(by=paired["desk"].lambda_, mean=0.7)
    yield "quantile of an estimate", qnet.Estimate(range(40)).quantile(0.5)


def use_the_event_layer(sim, station, customer):
    count_leavers(sim, station, customer)
    sim.tally("waited").add(customer.wait > 0)
    if not sim.queue("forms", capacity=3).enqueue(customer.id):
        sim.queue("forms").remove()
    if not sim.resource("trays", 2).seize():
        sim.resource("trays").free(2)


def results_of_format_2():
    net = network()
    net.graph["customer_leaving"] = use_the_event_layer
    run = {"until": 60, "replications": 3, "seed": 1, "quantiles": LEVELS}
    full = qnet.simulate(net, every=25, period=50, probabilities=True, record=True, **run)
    yield "result with slots", full
    yield "slot", full.during(25)
    yield "station in a slot", full.during(25)["left"]
    yield "kind in a slot", full.during(25)["left"].by_kind["walk-in"]
    yield "waits of a kind", full["left"].by_kind["walk-in"].wait
    yield "kinds at a sink", full["out"].by_kind
    yield "join", full["gather"]
    yield "queues", full.queues
    yield "resources", full.resources
    yield "probability", full["left"].probability(1)
    yield "pooled quantile", full.sojourn.quantile(0.9)
    yield "pooled metric", full.estimate(lambda result: result.W - result["left"].WQ)
    yield "mean over replications", qnet.simulate(queue(), average="replications", **run)
    in_batches = {"until": 2000, "batches": 4, "every": 5, "period": 10, "seed": 1}
    yield "slots in batches", qnet.simulate(queue(mean=0.1), **in_batches)
    roomy = queue(mean=0.1)
    roomy.nodes["desk"]["capacity"] = 20
    yield "event never seen", qnet.simulate(roomy, **run)["desk"].pk
    closed = qnet.Network(unit="min", opens="08:00")
    closed.add_source("fleet", population=2, cycle_at="desk")
    closed.add_station("desk", service=qnet.Exponential(mean=1))
    closed.route("fleet", "desk")
    closed.route("desk", "desk")
    yield "network with cycles", closed
    yield "result with cycles", qnet.simulate(closed, every=30, **run)


def running_figures():
    net = queue()
    net.graph["customer_leaving"] = count_leavers
    sim = qnet.Simulation(net, seed=1)
    sim.run(50)
    yield "queue statistics", sim.questat("desk")
    yield "tally statistics", sim.tally("wait").stats()
    yield "accumulator statistics", sim.accumulator("left").stats()
    yield "result so far", sim.result()
    yield "arrival", sim.arrive("desk")
    yield "channel state", sim.stop("desk")


def decisions():
    run = {"until": 100, "seed": 1, "replications": 4}
    yield "comparison", qnet.compare({n: queue(n) for n in (1, 2, 3)}, **run)
    cheapest = qnet.optimize(
        queue,
        {"channels": [1, 2, 3]},
        objective=lambda result, params: params["channels"],
        constraints=lambda result, params: 0.5 - result["desk"].WQ,
        **run,
    )
    yield "optimum", cheapest
    two_kinds = queue(2)
    two_kinds.add_source("also", rate=0.2)
    two_kinds.route("also", "desk")
    solution = qnet.solve(two_kinds)
    yield "solution", solution
    yield "solution at a station", solution["desk"]
    yield "solution by kind", solution.by_kind
    many = queue(2)
    for kind in range(60):
        many.add_source(kind, rate=0.01)
        many.route(kind, "desk")
    yield "solution with many kinds", qnet.solve(many)
    yield "fit", qnet.fit(np.random.default_rng(1).exponential(2, 60))


def everything():
    yield "network", network()
    with_scipy = queue()
    with_scipy.nodes["desk"]["service"] = stats.gamma(2, scale=0.25)
    yield "network with scipy", with_scipy
    yield "distributions", distributions()
    yield "limits", qnet.Limits(customers=5)
    yield "exit", qnet.EXIT
    errors = (qnet.QnetError, qnet.ModelError, qnet.SimulationError, qnet.DataError)
    yield "errors", [kind("why") for kind in (*errors, qnet.UnstableWarning)]
    try:
        qnet.simulate(queue())
    except qnet.ModelError as error:
        yield "error for a missing end", error
    yield from results()
    if HAS_SLOTS:
        yield from results_of_format_2()
    yield from running_figures()
    yield from decisions()


def shown(thing):
    """All that a user can read from `thing`, in dicts, lists, numbers and text."""
    if isinstance(thing, enum.Enum | BaseException):
        return repr(thing)
    if isinstance(thing, qnet.Estimate):
        return [float(thing), *thing.ci, thing.sd, thing.n, thing.confidence, shown(thing.values)]
    if isinstance(thing, pd.DataFrame):
        columns = {name: shown(values.tolist()) for name, values in thing.items()}
        return {"index": shown(thing.index.tolist()), **columns}
    if isinstance(thing, nx.Graph):
        return shown([thing.graph, dict(thing.nodes), dict(thing.edges)])
    if isinstance(thing, Mapping):
        return {name: shown(value) for name, value in thing.items()}
    if type(thing).__module__.startswith("qnet"):
        return members(thing)
    if isinstance(thing, list | tuple | np.ndarray):
        return [shown(each) for each in thing]
    if hasattr(thing, "ppf"):
        return float(thing.ppf(0.3))
    if isinstance(thing, np.generic):
        return thing.item()
    return thing if isinstance(thing, int | float | str | None) else repr(thing)


def members(thing):
    found = {}
    names = {name for name in dir(thing) if name[0] != "_"}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing) if field.name[0] != "_"}
    for name in sorted(names):
        try:
            value = getattr(thing, name)
            if name == "quantile":
                value = [value(level) for level in LEVELS]
            elif name == "probability":
                value = [value(present) for present in range(3)]
            elif name == "over_time":
                value = [value(node, half_widths=True) for node in (None, *thing)]
        except qnet.ModelError:  # the run did not keep it
            continue
        if not callable(value):
            found[name] = shown(value)
    if isinstance(thing, qnet.Result | qnet.Solution):
        found["nodes"] = {
            name: shown(thing[name]) for name in (*thing, *getattr(thing, "joins", ()))
        }
        found["frame"] = shown(thing.to_frame())
    if isinstance(thing, qnet.Comparison):
        found["difference"] = shown(thing.difference(*list(thing.estimates)[:2]))
    return found


if __name__ == "__main__":
    # Only the engine's own classes can have another module when it runs interpreted.
    things = everything() if qnet.COMPILED else running_figures()
    pickles = {name: pickle.dumps(thing) for name, thing in things}
    stored = {name: (data, shown(pickle.loads(data))) for name, data in pickles.items()}
    with gzip.open(sys.argv[1], "wb") as file:
        pickle.dump(stored, file)
