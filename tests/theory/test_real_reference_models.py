import math

import numpy as np
import pytest
from markov_chains import Chain, changed
from scipy import stats
from support import assert_near, poisson_station

import qnet
from examples import (
    activity_network_with_forks,
    call_centre,
    emergency_department,
    fax_centre,
    job_shop,
    parking_lot,
    phone_desk,
    production_line,
    retrial_queue,
)
from qnet import Estimate, Exponential


def test_the_parking_lot():
    days = 1000
    cars = qnet.simulate(parking_lot.parking_lot(), until=24, replications=days, seed=1).population
    assert_near(cars.mean, 184.018)
    # If 264 is the 0.99 quantile, at most 1% of days pass it and at least 1% reach it.
    too_unlikely = 1e-4
    assert stats.binom.sf(np.sum(cars.max.values > 264) - 1, days, 0.01) > too_unlikely
    assert stats.binom.cdf(np.sum(cars.max.values >= 264), days, 0.01) > too_unlikely


@pytest.mark.parametrize(
    ("agents", "simple", "special"), [((15, 9), 0.9819, 0.8072), ((16, 7), 0.989, 0.841)]
)
def test_the_fax_centre(agents, simple, special):
    net = fax_centre.fax_centre(agents, (6, 3))
    result = qnet.simulate(net, until=480, drain=True, replications=600, seed=1)
    assert_near(result["simple"].service_level, simple, 0.0003)
    assert_near(result["special"].service_level, special, 0.0008)
    assert_near(result.completed, 60 * 27.09)


@pytest.mark.parametrize(("on_hold", "lost"), [(2, 0.0916), (3, 0.0476), (4, 0.0256)])
def test_the_phone_desk(on_hold, lost):
    days = round(120 / lost)  # a rarer loss takes longer to measure as well
    net = phone_desk.phone_desk(on_hold)
    # The published figure is the mean of each day's own share.
    result = qnet.simulate(net, until=480, replications=days, seed=1, average="replications")
    assert_near(result["operator"].pk, lost, 0.0002)


def test_the_activity_network_declared_with_forks():
    result = qnet.simulate(activity_network_with_forks.project(), replications=2000, seed=1)
    assert_near(result["done"].service_level, 1 - 0.165329707)
    assert set(result.completed.values) == {1}


@pytest.mark.parametrize("load", [0.3, 0.7])
def test_a_fork_into_two_queues_has_nelson_and_tantawis_response_time(load):
    net = qnet.Network()
    net.add_source("in", rate=load)
    net.add_fork("split")
    net.add_join("merge")
    net.route("in", "split")
    for name in "ab":
        net.add_station(name, service=Exponential(mean=1))
        net.add_edges_from([("split", name), (name, "merge")])
    result = qnet.simulate(net, until=15_000, warmup=200, replications=20, seed=1)
    response = (12 - load) / (8 * (1 - load))
    assert_near(result.W, response)
    assert_near(result.L, load * response)


def test_joining_the_shorter_of_two_queues_among_ten():
    net = qnet.Network()
    net.add_source("in", rate=9, routing=qnet.ShortestOf(2))
    for server in range(10):
        net.add_station(server, service=Exponential(mean=1))
    net.route("in", list(range(10)))
    result = qnet.simulate(net, until=10_000, warmup=300, replications=20, seed=1)
    assert_near(result.L, 28.00, 0.01)


def test_impatient_callers_follow_erlang_a():
    rate, agents = 100 / 30, 13

    def moves(calls):
        yield calls + 1, rate * (calls < 80)
        yield calls - 1, min(calls, agents) / 3 + max(calls - agents, 0) / 5

    mean = Chain(0, moves).long_run_mean
    waits = mean(lambda calls: calls >= agents)
    abandons = mean(lambda calls: max(calls - agents, 0)) / 5 / rate
    util = mean(lambda calls: min(calls, agents)) / agents
    assert [round(each, 3) for each in (waits, abandons, util)] == [0.226, 0.025, 0.750]

    net = poisson_station(
        rate, service=Exponential(mean=3), patience=Exponential(mean=5), channels=agents
    )
    desk = qnet.simulate(net, until=10_000, warmup=50, replications=20, seed=1)["a"]
    assert_near(Estimate(1 - desk.nowaits.values / desk.arrived.values), waits)
    assert_near(Estimate(desk.reneged.values / desk.arrived.values), abandons)
    assert_near(desk.util, util)


def retrial_chain(places):
    """A state is the phases of work at the station, three a customer, and the number away."""

    def moves(state):
        phases, away = state
        has_room = math.ceil(phases / 3) < places
        yield ((phases + 3, away), 1) if has_room else ((phases, away + 1), away < 200)
        yield (phases + 3, away - 1), has_room * away / 2
        yield (phases - 1, away), (phases > 0) * 3 / 0.8

    return Chain((0, 0), moves)


@pytest.mark.parametrize("places", retrial_queue.KNOWN_TIME)
def test_the_retrial_queue_follows_its_markov_chain(places):
    mean = retrial_chain(places).long_run_mean
    at_the_station, away = mean(lambda s: math.ceil(s[0] / 3)), mean(lambda s: s[1])
    assert retrial_queue.KNOWN_TIME[places] == round(at_the_station + away, 3)  # at a rate of 1
    net = retrial_queue.retrial_queue(places)
    result = qnet.simulate(net, until=20_000, warmup=500, replications=20, seed=1)
    assert_near(result.W, at_the_station + away)
    assert_near(result["server"].L, at_the_station)
    assert_near(result["server"].lambda_, 1 + away / 2)
    assert result.dropped == 0


def on_hold_over_a_day(agents, minutes, rates):
    """`rates` maps an Erlang's phases to the rate of such calls.

    A state is the number on hold, then the number of calls in each phase of each kind. A call's
    kind is drawn as it is answered.
    """
    phases = [(k, phase) for k in rates for phase in range(k)]
    total = sum(rates.values())
    firsts = [(1 + phases.index((k, 0)), rate / total) for k, rate in rates.items()]

    def moves(state):
        if sum(state[1:]) < agents:
            yield from ((changed(state, {first: 1}), total * p) for first, p in firsts)
        else:
            yield changed(state, {0: 1}), total * (state[0] < 60)
        for place, (k, phase) in enumerate(phases, start=1):
            rate = state[place] * k / minutes
            if phase < k - 1:
                yield changed(state, {place: -1, place + 1: 1}), rate
            elif state[0] == 0:
                yield changed(state, {place: -1}), rate
            else:
                freed = changed(state, {0: -1, place: -1})
                yield from ((changed(freed, {first: 1}), rate * p) for first, p in firsts)

    return Chain((0,) * (1 + len(phases)), moves).mean_until(480, lambda state: state[0])


def test_the_call_centre_with_two_teams_follows_its_markov_chain():
    exact = on_hold_over_a_day(4, 5, {2: 0.59}) + on_hold_over_a_day(3, 5, {3: 0.41})
    assert call_centre.KNOWN_ON_HOLD["two teams"] == round(exact, 2)
    assert_near(call_centre.on_hold(call_centre.two_teams(), days=1500), exact)


@pytest.mark.parametrize("agents", [6, 7])
def test_the_cross_trained_call_centre_follows_its_markov_chain(agents):
    exact = on_hold_over_a_day(agents, 5.25, {2: 0.59, 3: 0.41})
    assert call_centre.KNOWN_ON_HOLD[agents] == round(exact, 2)
    assert_near(call_centre.on_hold(call_centre.cross_trained(agents), days=1500), exact)


def test_the_job_shop_has_the_utilisations_of_its_traffic():
    result = qnet.simulate(job_shop.job_shop(), until=5000, warmup=200, replications=20, seed=1)
    by_hand = {
        "saw": 0.3 + 0.8 * 0.4,
        "lathe": (0.8 + 0.8 * (1.0 + 0.4) + 0.5 * 0.6) / 3,
        "mill": (1.1 + 0.5 * 1.2) / 2,
        "grinder": (0.5 + 0.8 * 0.7) / 2,
    }
    assert pytest.approx(by_hand) == job_shop.KNOWN_UTILISATION
    for group, util in by_hand.items():
        assert_near(result[group].util, util)
    assert_near(result["lathe"].throughput, 1 + 2 * 0.8 + 0.5)
    # The saw is everyone's first step, so it is M/G/1. An Erlang-2 has E[S²] = 1.5 mean².
    assert_near(result["saw"].WQ, 1.5 * (0.3**2 + 0.8 * 0.4**2) / (2 * (1 - 0.62)))


def test_the_job_shop_with_shared_machines_has_a_product_form():
    net = job_shop.job_shop()
    stretch = {}  # a step's mean time over its work, as in M/M/c
    for group, machines in job_shop.MACHINES.items():
        net.nodes[group]["discipline"] = "ps"
        load = machines * job_shop.KNOWN_UTILISATION[group]
        chain = Chain(0, lambda n, a=load, c=machines: [(n + 1, a * (n < 200)), (n - 1, min(n, c))])
        stretch[group] = chain.long_run_mean(lambda n: n) / load
    result = qnet.simulate(net, until=10_000, warmup=300, replications=20, seed=1)
    for product, (_, steps) in job_shop.PRODUCTS.items():
        assert_near(result.by_kind[product].W, sum(stretch[at] * work for at, work in steps))


def line_chain(buffer):
    """A state is each machine's parts, a held one included, then what each machine is doing."""
    room, means = (4, buffer + 1, buffer + 1), (0.9, 1.0, 0.8)

    def after(state, machine, doing, arrivals=0):
        parts, doings = [state[0][0] + arrivals, *state[0][1:]], list(state[1])
        doings[machine] = doing or doings[machine]
        for m in (2, 1, 0):
            if doings[m] == "blocked" and (m == 2 or parts[m + 1] < room[m + 1]):
                parts[m : m + 2] = [parts[m] - 1, *(n + 1 for n in parts[m + 1 : m + 2])]
                doings[m] = "up"
        return tuple(parts), tuple(doings)

    def moves(state):
        parts, doings = state
        yield after(state, 0, None, arrivals=1), parts[0] < room[0]
        for m in range(3):
            if doings[m] == "down":
                yield after(state, m, "up"), 1 / 5
            elif doings[m] == "up" and parts[m]:
                yield after(state, m, "down"), 1 / 40
                yield after(state, m, "blocked"), 1 / means[m]

    return Chain(((0, 0, 0), ("up",) * 3), moves)


@pytest.mark.parametrize("buffer", production_line.KNOWN_PARTS_A_MINUTE)
def test_the_production_line_follows_its_markov_chain(buffer):
    mean = line_chain(buffer).long_run_mean
    accepted = mean(lambda state: state[0][0] < 4)
    assert production_line.KNOWN_PARTS_A_MINUTE[buffer] == round(accepted, 4)
    net = production_line.production_line(buffer)
    result = qnet.simulate(net, until=20_000, warmup=200, replications=20, seed=1)
    assert_near(result.throughput, accepted)
    assert_near(result.L, mean(lambda state: sum(state[0])))
    assert_near(result["cut"].blocked, mean(lambda state: state[1][0] == "blocked"))
    assert_near(result["drill"].blocked, mean(lambda state: state[1][1] == "blocked"))
    assert_near(result["drill"].interrupted, mean(lambda state: state[1][1] == "down"))


def test_the_emergency_departments_staff_do_the_work_that_comes():
    net, day = emergency_department.emergency_department(), 1440
    result = qnet.simulate(net, until=101 * day, warmup=day, replications=20, seed=1)
    on_duty = 8 * 60 * (2 + 4 + 3)
    assert_near(result["doctors"].util, (12 * 45 + 120 * 18) / on_duty)
    assert_near(result["triage"].util, 120 * 6 / on_duty)
    assert_near(result["nurses"].util, (120 * 6 + (12 + 60) * 25) / on_duty)
    assert_near(result["ward"].count, 100 * 12)
    assert_near(result["home"].count, 100 * 120)


def test_outside_overtime_critical_patients_wait_only_behind_other_critical_ones():
    net = emergency_department.emergency_department()
    result = qnet.simulate(net, until=100 * 1440, seed=1, record=True)
    visits = result.records.query("station == 'doctors' and kind == 'critical'")
    waited = visits[visits.started > visits.arrived]
    work = result.activity.query("station == 'doctors'")
    checked = 0
    for time in waited.arrived:
        on_duty = (2, 4, 3)[int(time % 1440 // 480)]
        if ((work.start <= time) & (work.end > time)).sum() <= on_duty:
            assert ((visits.arrived < time) & ~(visits.finished <= time)).sum() >= on_duty
            checked += 1
    assert checked > 5
