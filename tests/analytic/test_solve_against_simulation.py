import contextlib
import math

import pytest
from solve_networks import LAST_STATIONS, exp, line, random_closed, random_line, random_open
from support import with_idle_parts

import qnet

# Some thousands of figures are compared, so each gets a little over four standard errors.
STANDARD_ERRORS = 4.5
STATION_FIGURES = ("LQ", "WQ", "L", "W", "util", "pk", "throughput", "p_wait", "p_abandon")


def pairs(solution, result):
    for figure in ("L", "W", "throughput"):
        yield figure, getattr(solution, figure), getattr(result, figure)
        for kind, figures in solution.by_kind.items():
            yield (kind, figure), getattr(figures, figure), getattr(result.by_kind[kind], figure)
    for name in result.stations:
        for figure in STATION_FIGURES:
            yield (name, figure), getattr(solution[name], figure), getattr(result[name], figure)
        for present in range(4):
            with contextlib.suppress(qnet.ModelError):  # no formula covers it
                yield (
                    (name, present),
                    *(each[name].probability(present) for each in (solution, result)),
                )
        for kind, figures in solution[name].by_kind.items():
            for figure, value in figures._asdict().items():
                yield (name, kind, figure), value, getattr(result[name].by_kind[kind], figure)


def assert_agree(net, seed):
    solution = qnet.solve(net)
    result = qnet.simulate(
        net, until=8000, warmup=300, replications=50, seed=seed, probabilities=True
    )
    assert solution.exact
    assert result.L.half_width < 0.03 * result.L
    for label, truth, estimate in pairs(solution, result):
        if math.isnan(truth):
            assert math.isnan(estimate), label
        else:
            # The constant is for queues so rare that the runs hardly see one.
            tolerance = STANDARD_ERRORS * estimate.sd / math.sqrt(estimate.n) + 1e-4
            assert abs(estimate - truth) <= tolerance, f"{label}: {estimate} is not {truth}"


@pytest.mark.parametrize("seed", range(10))
@with_idle_parts
def test_random_open_networks_agree_with_simulation(seed):
    assert_agree(random_open(seed), seed)


@pytest.mark.parametrize("seed", range(8))
def test_random_closed_networks_agree_with_simulation(seed):
    assert_agree(random_closed(seed), seed)


@pytest.mark.parametrize(("seed", "last"), list(enumerate(LAST_STATIONS)))
@with_idle_parts
def test_each_sort_of_station_agrees_with_simulation_behind_a_queue(seed, last):
    assert_agree(random_line(seed, last), seed)


def test_rework_at_one_general_channel_agrees_with_simulation():
    net = line({"rate": 0.4}, {"service": qnet.Uniform(0.5, 1.5), "discipline": "lifo"})
    net.route("a", {"a": 0.4})
    assert_agree(net, 1)


def test_losses_at_the_end_of_a_line_with_no_overtaking_agree_with_simulation():
    stations = {"service": exp(1.4), "channels": 2}, {"service": exp(0.6)}
    assert_agree(line({"rate": 1}, *stations, {"service": 1, "capacity": 0}), 1)


def test_a_population_on_its_way_to_its_loop_agrees_with_simulation():
    stations = {"service": 3}, {"service": exp(1)}, {"service": 2, "channels": 4}
    net = line({"times": [0, 1, 5], "batch": 2, "limit": 4}, *stations)
    net.route("c", "b", delay=0.5)
    assert_agree(net, 1)


@pytest.mark.parametrize("seed", range(8, 12))
def test_cycles_in_random_closed_networks_agree_with_simulation(seed):
    net = random_closed(seed)
    net.nodes["x"]["cycle_at"], net.nodes["y"]["cycle_at"] = 0, 1
    assert qnet.solve(net).W > 0
    assert_agree(net, seed)


def test_unlimited_channels_shared_by_open_and_closed_customers_agree_with_simulation():
    net = line({"rate": 1}, {"service": 0.8, "channels": math.inf})
    net.add_source("members", population=3, cycle_at="b")
    net.add_station("b", service=exp(0.5))
    net.route("members", "b")
    net.route("b", "a")
    net.route("a", {"b": {"members": 1}})
    assert qnet.solve(net)["a"].probability(1) > 0
    assert_agree(net, 1)
