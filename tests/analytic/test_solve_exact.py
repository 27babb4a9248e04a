import itertools
import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from solve_networks import exp, line, loop, merging
from support import poisson_station, with_idle_parts

import qnet
from qnet import Discrete, Erlang, Gamma, HyperExponential, Normal, Uniform, Weibull


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-300, nan_ok=True)


def station(rate, **options):
    return qnet.solve(poisson_station(rate, **options))["a"]


def chain_of_states(births, deaths):
    """The steady state of a birth-and-death process, in decimals, which do not overflow."""
    weights = [Decimal(1)]
    for birth, death in zip(births, deaths, strict=True):
        weights.append(weights[-1] * Decimal(birth) / Decimal(death))
    total = sum(weights)
    return np.array([float(weight / total) for weight in weights])


def test_mm1():
    solution = qnet.solve(poisson_station(0.8, service=exp(1)))
    a = solution["a"]
    assert (a.LQ, a.WQ, a.L, a.W, a.util, a.pk, a.throughput) == close((3.2, 4, 4, 5, 0.8, 0, 0.8))
    assert (solution.W, solution.L, solution.throughput) == close((5, 4, 0.8))
    assert (solution.exact, solution.method) == (True, "M/M/1")


@pytest.mark.parametrize("discipline", ["fifo", "lifo", "siro", "priority"])
@with_idle_parts
def test_the_order_of_service_leaves_the_mean_wait_alone(discipline):
    assert close(4 / 9) == station(2, service=exp(1), channels=3, discipline=discipline).WQ
    assert close(0.5) == station(0.5, service=1, discipline=discipline).WQ


@pytest.mark.parametrize(
    "service",
    [
        Erlang(1, mean=1),
        Gamma(mean=1, sd=1),
        Weibull(1, 1),
        HyperExponential([1, 1], [1, 2]),
        stats.expon(),
    ],
)
def test_an_exponential_is_known_under_any_name(service):
    assert close(4 / 9) == station(2, service=service, channels=3).WQ


@pytest.mark.parametrize(
    ("channels", "rate", "capacity", "patience"),
    [
        (1, 1, 4, None),
        (3, 2, 0, None),
        (3, 50, 2000, None),
        (13, 10, math.inf, 5 / 3),
        (10_000, 9_900, math.inf, None),
        (10_000, 9_000, math.inf, None),
        (10_000, 10_000, 0, None),
        (10_000, 30_000, 0, None),
        (10_000, 10_050, 300, None),
        (10_000, 10_500, math.inf, 2),
        (10_000, 9_950, 40, 0.5),
    ],
)
def test_markov_stations_match_their_state_probabilities(channels, rate, capacity, patience):
    present = np.arange(channels + min(capacity, 6000) + 1)
    busy, waiting = np.minimum(present, channels), np.maximum(present - channels, 0)
    deaths = (busy + waiting / (patience or math.inf))[1:].tolist()
    chances = chain_of_states([rate] * len(deaths), deaths)
    options = {"channels": channels, "capacity": capacity, "patience": patience and exp(patience)}
    a = station(rate, service=exp(1), **options)
    assert (a.LQ, a.L, a.throughput) == close(
        (chances @ waiting, chances @ present, chances @ busy)
    )
    assert a.util == close(chances @ busy / channels)
    assert a.pk == close(chances[-1] if capacity < math.inf else 0)
    if not patience:
        assert close(a.LQ / a.throughput) == a.WQ


def test_erlang_b_holds_for_any_service():
    a = station(2, service=Uniform(0, 2), channels=3, capacity=0)
    assert (a.pk, a.WQ, a.W, a.L) == close((4 / 19, 0, 1, 30 / 19))


def test_a_vast_waiting_room_acts_as_an_endless_one():
    assert close(4) == station(0.8, service=exp(1), capacity=10**12).WQ


def test_erlang_a_gives_the_reference_call_centre():
    a = station(100 / 30, service=exp(3), channels=13, patience=exp(5))
    abandoning = 1 - a.throughput * 30 / 100
    assert (round(abandoning, 3), round(a.util, 3)) == (0.025, 0.750)
    assert a.pk == 0


def test_with_reneging_the_wait_covers_only_the_served():
    # States 0, 1, 2 have the weights 1, 1, 1/2. One who waits is served half the time, after 1/2.
    solution = qnet.solve(poisson_station(1, service=exp(1), patience=exp(1), capacity=1))
    a = solution["a"]
    assert (a.pk, a.LQ, a.throughput, a.WQ) == close((0.2, 0.2, 0.6, 0.2 * 0.5 / 0.6))
    assert close((7 / 6, 7 / 6, 0.8)) == (a.W, solution.W, solution.L)


def test_balking_is_not_loss_and_can_make_a_station_stable():
    # The weights are 1, 2, 1, 1/2 and so on.
    a = station(2, service=exp(1), balk=0.75)
    assert (a.pk, a.util, a.L) == close((0, 0.8, 1.6))


def test_pollaczek_khinchine_gives_the_reference_values():
    a = station(1, service=Erlang(3, mean=0.8))
    assert (a.WQ, a.W, a.util) == pytest.approx((2.1333, 2.9333, 0.8), abs=5e-5)
    assert pytest.approx(3.0913, abs=5e-5) == station(1 / 1.6, service=Uniform(0.27, 2.29)).WQ


def test_a_normal_service_is_conditioned_on_being_positive():
    with pytest.warns(UserWarning, match="cut off"):
        a = station(1, service=Normal(0, 1))
    mean = math.sqrt(2 / math.pi)
    assert (a.util, a.WQ) == close((mean, 1 / (2 * (1 - mean))))


def test_rework_at_one_general_channel_has_takacs_sojourn():
    net = poisson_station(0.25, service=1)
    net.route("a", {"a": 0.5})
    assert close((0.25 * 1 + 2 * 1 * (1 - 0.25)) / (2 * (0.5 - 0.25))) == qnet.solve(net).W


@with_idle_parts
def test_infinitely_many_channels_take_any_arrivals_and_have_no_utilisation():
    ample = {"service": stats.pareto(1.5), "channels": math.inf, "capacity": 0, "balk": 1}
    a = qnet.solve(line({"interarrival": Uniform(0, 1)}, ample))["a"]
    assert (a.L, a.W, a.WQ, a.pk, a.util) == close((6, 3, 0, 0, math.nan))


def test_under_sharing_nobody_waits_and_a_stay_grows_with_the_work():
    sources = {"x": {"rate": 0.25}, "y": {"rate": 0.25}}
    a = qnet.solve(merging(sources, service={"x": 1, "y": Uniform(0, 4)}, discipline="ps"))["a"]
    assert close((0, 0, 3, 4, 8)) == (a.LQ, a.WQ, a.L, a.by_kind["x"].W, a.by_kind["y"].W)


URGENT_AND_ROUTINE = {"x": {"rate": 0.2, "priority": 1}, "y": {"rate": 0.2, "priority": 5}}


def test_cobhams_waits():
    net = merging(URGENT_AND_ROUTINE, service={"x": 1, "y": exp(2)}, discipline="priority")
    kinds = qnet.solve(net)["a"].by_kind
    assert close((0.9 / 0.8, 0.9 / 0.8 / 0.4)) == (kinds["x"].WQ, kinds["y"].WQ)


def test_under_preemption_a_wait_ends_at_the_first_start():
    options = {"service": {"x": 1, "y": exp(2)}, "discipline": "priority", "preempt": "resume"}
    kinds = qnet.solve(merging(URGENT_AND_ROUTINE, **options))["a"].by_kind
    wait = 0.9 / 0.8 / 0.4
    assert close((0.125, 1.125)) == (kinds["x"].WQ, kinds["x"].W)
    assert close((wait, 0.2 * wait, wait + 2.5)) == (kinds["y"].WQ, kinds["y"].LQ, kinds["y"].W)


@pytest.mark.parametrize("priority", [Discrete([5, 1, 5], [1, 2, 1]), qnet.Empirical([1, 5])])
def test_a_drawn_priority_splits_a_source(priority):
    options = {"service": 1, "discipline": "priority", "preempt": "resume"}
    solution = qnet.solve(line({"rate": 0.4, "priority": priority}, options))
    assert close((1.125 + 0.2 / 0.8 / 0.6 + 1 / 0.8) / 2) == solution.W


def test_a_jackson_network_given_as_a_plain_graph():
    graph = nx.DiGraph()
    graph.add_node("in", rate=np.float32(1))
    graph.add_node(1, service=exp(0.25))
    graph.add_node((2, "b"), service=exp(1), channels=np.int64(2))
    graph.add_edges_from([("in", 1), (1, (2, "b"), {"p": 0.5}), ((2, "b"), 1, {"delay": 3})])
    solution = qnet.solve(graph)
    assert (solution[1].throughput, solution[1].L, solution[2, "b"].L) == close((2, 1, 4 / 3))
    assert close((16 / 3, 16 / 3)) == (solution.L, solution.W)
    assert solution.method == "Jackson network"


def test_flows_stay_exact_when_few_ever_leave():
    net = poisson_station(2**-21, service=exp(1))
    net.route("a", {"a": 1 - 2**-20})
    assert close(1) == qnet.solve(net)["a"].L


@with_idle_parts
def test_an_itinerary_brings_its_own_times_and_skips_the_edges():
    net = qnet.Network()
    net.add_source("in", rate=0.1, itinerary=[("a", 2), "b", ("a", 3)])
    net.add_station("a", discipline="ps")
    net.add_station("b", service=exp(5))
    net.route("a", "b", delay=100)
    assert close(5 / 0.5 + 10) == qnet.solve(net).W


def test_a_kinds_sojourn_covers_those_who_leave_as_that_kind():
    net = line({"rate": 1}, *[{"service": time, "channels": math.inf} for time in (1, 4)])
    net.route("a", {"b": 0.25}, becomes="faulty", delay=2)
    kinds = qnet.solve(net).by_kind
    assert (kinds["in"].W, kinds["in"].L, kinds["in"].throughput) == close((1, 1, 0.75))
    assert close((7, 1.5)) == (kinds["faulty"].W, kinds["faulty"].L)


def test_the_networks_sojourn_leaves_out_the_lost():
    ample = {"service": 3, "channels": math.inf}
    solution = qnet.solve(line({"rate": 1}, ample, {"service": 1, "capacity": 0}, ample))
    assert (solution.W, solution.L, solution.throughput) == close((7, 5, 0.5))


def test_independent_parts_are_solved_each_in_its_own_way():
    parts = [poisson_station(0.5, service=1), loop(2, {"service": exp(1)}, {"service": exp(1)})]
    net = nx.union(*parts, rename=("open ", "closed "))
    net.add_node("idle", service=1)
    net.add_node("off", rate=0)
    net.add_edge("off", "idle")
    solution = qnet.solve(net)
    assert (solution["open a"].WQ, solution["closed a"].util) == close((0.5, 2 / 3))
    assert close((1.5, 2.75)) == (solution.W, solution.L)
    idle = solution["idle"]
    assert (idle.L, idle.util, idle.WQ, idle.pk) == close((0, 0, math.nan, math.nan))


def test_a_large_network_with_a_source_at_each_station():
    net = qnet.Network()
    for number in range(200):
        net.add_source(("in", number), rate=0.25)
        net.add_station(number, service=exp(1))
        net.route(("in", number), number)
        net.route(number, {number + 1 - 2 * (number % 2): 0.5})
    solution = qnet.solve(net)
    assert close((200, 4, 4)) == (solution.L, solution.W, solution.by_kind["in", 7].W)
    assert close(2 / 3) == solution[0].by_kind["in", 0].L


@pytest.mark.parametrize(
    ("machines", "repairers", "uptime"), [(5, 1, 4), (300, 40, 7), (30_000, 10_000, 2)]
)
def test_machine_repair(machines, repairers, uptime):
    down = np.arange(machines + 1)
    busy = np.minimum(down, repairers)
    chances = chain_of_states(((machines - down) / uptime)[:-1], busy[1:].tolist())
    running = {"service": Uniform(0, 2 * uptime), "channels": math.inf}
    solution = qnet.solve(loop(machines, running, {"service": exp(1), "channels": repairers}))
    b = solution["b"]
    assert (b.L, b.throughput) == close((chances @ down, chances @ busy))
    assert close(chances @ (down - busy) / b.throughput) == b.WQ
    assert (solution.L, solution.W, solution.throughput) == close((machines, math.nan, 0))


def test_two_large_closed_stations_keep_their_digits():
    at_b = np.arange(2001)
    rates_a, rates_b = np.minimum(2000 - at_b, 700), np.minimum(at_b, 1000) / 1.42
    chances = chain_of_states(rates_a[:-1].tolist(), rates_b[1:])
    stations = {"service": exp(1), "channels": 700}, {"service": exp(1.42), "channels": 1000}
    b = qnet.solve(loop(2000, *stations))["b"]
    assert close((chances @ at_b, chances @ np.maximum(at_b - 1000, 0))) == (b.L, b.LQ)


def test_several_chains_match_the_recursion_of_mean_value_analysis():
    demands = {"x": [1, 2, 3], "y": [2, 1, 0], "z": [5, 0, 1]}
    sizes = {"x": 3, "y": 4, "z": 2}
    lengths = {(0, 0, 0): np.zeros((3, 3), int)}
    for counts in list(itertools.product(*(range(n + 1) for n in sizes.values())))[1:]:
        lengths[counts] = np.zeros((3, 3), object)
        for chain, own in enumerate(demands.values()):
            if counts[chain]:
                fewer = tuple(n - (each == chain) for each, n in enumerate(counts))
                stays = own * (1 + lengths[fewer].sum(axis=0))
                lengths[counts][chain] = stays * Fraction(counts[chain]) / (sum(stays) + 2)

    net = qnet.Network()
    for number in range(3):
        service = {kind: own[number] for kind, own in demands.items()}
        net.add_station(number, service=service, discipline="ps")
        net.route(number, (number + 1) % 3, delay=None if number else exp(2))
    for kind, size in sizes.items():
        net.add_source(kind, population=size)
        net.route(kind, 0)
    solution = qnet.solve(net)
    found = [[solution[number].by_kind[kind].L for number in range(3)] for kind in sizes]
    assert np.array(found) == close(lengths[3, 4, 2].astype(float))


def test_a_lone_customer_never_queues_whatever_the_service():
    solution = qnet.solve(loop(1, {"service": 1, "capacity": 0}, {"service": Uniform(0, 6)}))
    assert (solution["a"].util, solution["b"].WQ, solution["b"].throughput) == close(
        (0.25, 0, 0.25)
    )
