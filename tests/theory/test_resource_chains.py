"""Shared resources against exact Markov chains. Every station has a few waiting places."""

import math

import pytest
from markov_chains import Chain, changed
from support import assert_near

import qnet
from qnet import Breakdown, Exponential, Pool, Skill

RUN = {"until": 3000, "warmup": 50, "replications": 20, "seed": 1}


def network(arrivals, **stations):
    """`arrivals` gives each kind's station and rate."""
    net = qnet.Network()
    for name, options in stations.items():
        net.add_station(name, **options)
    for kind, (station, rate) in arrivals.items():
        net.add_source(kind, rate=rate)
        net.route(kind, station)
    return net


def check(chain, *pairs):
    for estimate, figure in pairs:
        assert_near(estimate, chain.long_run_mean(figure))


def test_beds_held_through_a_nurse_and_a_rest():
    beds, room = 3, 2

    def moves(state):
        waiting, at_nurse, resting = state
        if at_nurse + resting < beds:
            yield changed(state, {1: 1}), 1.0
        elif waiting < room:
            yield changed(state, {0: 1}), 1.0
        yield changed(state, {1: -1, 2: 1}), 1.5 * (at_nurse > 0)
        yield changed(state, {0: -1, 1: 1, 2: -1} if waiting else {2: -1}), 0.7 * resting

    net = network(
        {"in": ("bed", 1)},
        bed={"channels": beds, "capacity": room, "hold_until": "rest"},
        nurse={"service": Exponential(rate=1.5)},
        rest={"service": Exponential(rate=0.7), "channels": math.inf},
        home={"service": Exponential(rate=1), "channels": math.inf},
    )
    net.add_edges_from([("bed", "nurse"), ("nurse", "rest"), ("rest", "home")])
    result = qnet.simulate(net, **RUN)
    check(
        Chain((0, 0, 0), moves),
        (result["bed"].LQ, lambda s: s[0]),
        (result["bed"].pk, lambda s: s[0] == room),
        (result["bed"].time_split.held, lambda s: (s[1] + s[2]) / beds),
        (result["nurse"].L, lambda s: s[1]),
    )


@pytest.mark.parametrize("rank", [-1, 0, 1])
def test_a_slower_generalist_helps_a_specialist(rank):
    room, speed, rates = 2, 0.6, {"x": 1.0, "y": 1.5}

    def next_for_generalist(queue):
        return min(queue, key=lambda kind: rank * (kind == "x"), default="")

    def moves(state):
        specialist, generalist, queue = state  # one queue, in order of arrival
        for kind, rate in (("x", 1.2), ("y", 0.6)):
            if kind == "x" and not specialist:
                yield ("x", generalist, queue), rate
            elif not generalist:
                yield (specialist, kind, queue), rate
            elif queue.count(kind) < room:
                yield (specialist, generalist, queue + kind), rate
        if specialist:
            yield ("x" * ("x" in queue), generalist, queue.replace("x", "", 1)), rates["x"]
        if generalist:
            kind = next_for_generalist(queue)
            rate = rates[generalist] * (speed if generalist == "x" else 1)
            yield (specialist, kind, queue.replace(kind, "", 1)), rate

    generalist = Pool("generalist", 1)
    helper = Skill(generalist, speed=speed, rank=rank)
    net = network(
        {"to x": ("x", 1.2), "to y": ("y", 0.6)},
        x={
            "service": Exponential(rate=1),
            "capacity": room,
            "channels": [Pool("expert", 1), helper],
        },
        y={"service": Exponential(rate=rates["y"]), "capacity": room, "channels": generalist},
    )
    result = qnet.simulate(net, **RUN)
    helped = result["x"].by_pool["generalist"]
    check(
        Chain(("", "", ""), moves),
        (result["x"].LQ, lambda s: s[2].count("x")),
        (result["y"].LQ, lambda s: s[2].count("y")),
        (helped.reff, lambda s: s[1] == "x"),
        (helped.served, lambda s: (s[1] == "x") * speed * (RUN["until"] - RUN["warmup"])),
        (result["expert"].util, lambda s: s[0] == "x"),
        (result["generalist"].util, lambda s: s[1] != ""),
    )


def test_machines_that_need_one_or_two_of_two_operators():
    needs, rates, room = {"a": 1, "b": 1, "c": 2}, {"a": 1.0, "b": 0.8, "c": 2.0}, 2

    def settled(running, queue):
        for name in queue:
            if name not in running and sum(needs[each] for each in running + name) <= 2:
                running, queue = running + name, queue.replace(name, "", 1)
        return "".join(sorted(running)), queue

    def moves(state):
        running, queue = state
        for name in needs:
            if (following := settled(running, queue + name))[1].count(name) <= room:
                yield following, 0.5
        for name in running:
            yield settled(running.replace(name, ""), queue), rates[name]

    operators = Pool("operators", 2)
    machines = {
        name: {"service": Exponential(rate=rates[name]), "needs": {operators: n}, "capacity": room}
        for name, n in needs.items()
    }
    net = network({f"to {name}": (name, 0.5) for name in needs}, **machines)
    result = qnet.simulate(net, **RUN)
    check(
        Chain(("", ""), moves),
        (result["operators"].reff, lambda s: sum(needs[each] for each in s[0])),
        *[(result[name].LQ, lambda s, name=name: s[1].count(name)) for name in needs],
        *[(result[name].util, lambda s, name=name: name in s[0]) for name in needs],
    )


def test_customers_who_take_one_or_three_of_four_channels():
    units, arrivals, rates, room = {"s": 1, "w": 3}, {"s": 1.2, "w": 0.4}, {"s": 1, "w": 0.8}, 3

    def taken(kinds):
        return sum(units[each] for each in kinds)

    def settled(serving, queue):
        while queue and taken(serving + queue[0]) <= 4:
            serving, queue = serving + queue[0], queue[1:]
        return "".join(sorted(serving)), queue

    def moves(state):
        serving, queue = state
        for kind in units if len(queue) < room else ():
            yield settled(serving, queue + kind), arrivals[kind]
        for kind in serving:
            yield settled(serving.replace(kind, "", 1), queue), rates[kind]

    service = {kind: Exponential(rate=rate) for kind, rate in rates.items()}
    net = network(
        {kind: ("a", rate) for kind, rate in arrivals.items()},
        a={"service": service, "channels": 4, "units": units, "capacity": room},
    )
    station = qnet.simulate(net, **RUN)["a"]
    check(
        Chain(("", ""), moves),
        (station.reff, lambda s: taken(s[0])),
        (station.L, lambda s: len(s[0] + s[1])),
        (station.by_kind["s"].LQ, lambda s: s[1].count("s")),
        (station.by_kind["w"].LQ, lambda s: s[1].count("w")),
    )


def test_two_machines_and_a_chore_share_one_repairer():
    room, failure, repair, chores = 2, 0.2, 0.8, 0.3

    def settled(jobs, broken, doing, chores_waiting):
        if not doing and broken:
            doing = "repair"
        elif not doing and chores_waiting:
            doing, chores_waiting = "chore", chores_waiting - 1
        return jobs, broken, doing, chores_waiting

    def moves(state):
        """Only machine a has jobs: so many that wait, and whether one has been started."""
        (waiting, begun), broken, doing, chores_waiting = state
        jobs, rest = state[0], state[1:]
        if "a" not in broken and not begun:
            yield ((0, 1), *rest), 0.6
        elif waiting < room:
            yield ((waiting + 1, begun), *rest), 0.6
        if "a" not in broken and begun:
            yield ((waiting - 1, 1) if waiting else (0, 0), *rest), 1.2
        for name in "ab":
            if name not in broken:
                yield settled(jobs, broken + name, doing, chores_waiting), failure
        if chores_waiting < room:
            yield settled(jobs, broken, doing, chores_waiting + 1), chores
        if doing == "chore":
            yield settled(jobs, broken, "", chores_waiting), 1.0
        if doing == "repair":
            if broken[0] == "a" and waiting and not begun:
                jobs = waiting - 1, 1
            yield settled(jobs, broken[1:], "", chores_waiting), repair

    repairer = Pool("repairer", 1)
    breakdown = Breakdown(
        up=Exponential(rate=failure),
        repair=Exponential(rate=repair),
        interrupt="resume",
        crew=repairer,
    )
    machine = {"service": Exponential(rate=1.2), "breakdown": breakdown, "capacity": room}
    net = network(
        {"jobs": ("a", 0.6), "rare jobs": ("b", 0.01), "chores": ("chore", chores)},
        a=machine,
        b=machine,
        chore={"service": Exponential(rate=1), "channels": repairer, "capacity": room},
    )
    result = qnet.simulate(net, **RUN)
    check(
        Chain(((0, 0), "", "", 0), moves),
        (result["a"].L, lambda s: sum(s[0])),
        (result["a"].time_split.stopped, lambda s: "a" in s[1]),
        (result["b"].availability, lambda s: "b" not in s[1]),
        (result["a"].by_pool["repairer"].reff, lambda s: s[2] == "repair" and s[1][0] == "a"),
        (result["chore"].LQ, lambda s: s[3]),
        (result["repairer"].util, lambda s: s[2] != ""),
    )


@pytest.mark.parametrize("discipline", ["fifo", "same_kind"])
def test_changeovers_that_depend_on_their_direction(discipline):
    room, arrivals, changeover_to = 4, {"x": 0.6, "y": 0.4}, {"x": 2.0, "y": 0.7}

    def next_start(last, queue):
        if not queue:
            return last, "idle", ""
        kind = last if discipline == "same_kind" and last in queue else queue[0]
        return kind, "serving" if kind == last else "changeover", queue.replace(kind, "", 1)

    def moves(state):
        last, phase, queue = state
        for kind, rate in arrivals.items():
            if phase == "idle":
                yield next_start(last, kind), rate
            elif len(queue) < room:
                yield (last, phase, queue + kind), rate
        if phase == "changeover":
            yield (last, "serving", queue), changeover_to[last]
        if phase == "serving":
            yield next_start(last, queue), 2.0

    times = {"x": {"y": Exponential(rate=0.7)}, "y": {"x": Exponential(rate=2)}}
    options = {"changeover": times, "discipline": discipline, "capacity": room}
    net = network(
        {kind: ("a", rate) for kind, rate in arrivals.items()},
        a={"service": Exponential(rate=2), **options},
    )
    station = qnet.simulate(net, **RUN)["a"]
    phases = ("serving", "changeover", "idle")
    check(
        Chain(("x", "idle", ""), moves),
        (station.L, lambda s: len(s[2]) + (s[1] != "idle")),
        *[(station.by_kind[kind].LQ, lambda s, kind=kind: s[2].count(kind)) for kind in "xy"],
        *[(station.time_split[phase], lambda s, phase=phase: s[1] == phase) for phase in phases],
    )


def test_agents_wrap_up_while_callers_lose_patience():
    agents, room = 2, 3

    def moves(state):
        waiting, talking, wrapping = state
        if talking + wrapping < agents:
            yield changed(state, {1: 1}), 1.2
        elif waiting < room:
            yield changed(state, {0: 1}), 1.2
        yield changed(state, {0: -1}), 0.3 * waiting
        yield changed(state, {1: -1, 2: 1}), 1.0 * talking
        yield changed(state, {0: -1, 1: 1, 2: -1} if waiting else {2: -1}), 2.0 * wrapping

    times = {"service": 1, "wrap_up": 2, "patience": 0.3}
    options = {name: Exponential(rate=rate) for name, rate in times.items()}
    net = network({"in": ("a", 1.2)}, a={"channels": agents, "capacity": room, **options})
    result = qnet.simulate(net, **RUN)
    check(
        Chain((0, 0, 0), moves),
        (result.L, lambda s: s[0] + s[1]),
        (result["a"].LQ, lambda s: s[0]),
        (result["a"].util, lambda s: (s[1] + s[2]) / agents),
        (result["a"].time_split.wrap_up, lambda s: s[2] / agents),
    )
