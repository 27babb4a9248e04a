import math
import pickle

import pytest
from decision_models import NOISE, mm1
from support import one_station

import qnet
from examples import cost_optimisation, fax_staffing


def noise(**params):
    return lambda sim: sim.draw(NOISE)


def test_the_least_cost_of_mdesims_queue_is_found_within_five_hundredths():
    params = cost_optimisation.cheapest(seed=2).params
    long = qnet.simulate(cost_optimisation.queue(**params), until=1e7, warmup=1000, seed=99)
    assert abs(cost_optimisation.cost(long, params) - 16.76) <= 0.05


def test_a_fax_policy_of_at_most_32_people_meets_both_service_levels():
    best = fax_staffing.best_staff(1, replications=4, seed=2)
    assert best.feasible
    assert best.value == sum(best.params.values()) <= 32
    days = qnet.simulate(
        fax_staffing.centre(**best.params), replications=200, seed=99, **fax_staffing.DAY
    )
    assert days["simple"].service_level >= 0.96
    assert days["special"].service_level >= 0.80


def test_the_fewest_channels_for_a_wait_are_erlangs_and_the_rest_have_reasons():
    # Erlang C at an offered load of 3: WQ is 0.509 with 4 channels and 0.118 with 5.
    best = qnet.optimize(
        lambda c: mm1(3, channels=c),
        {"c": range(-1, 9)},
        objective=lambda r, p: p["c"],
        constraints=[lambda r, p: 0.25 - r["a"].WQ],
        until=500,
        warmup=20,
        seed=1,
    )
    assert (best.params, best.value, best.feasible) == ({"c": 5}, 5, True)
    wait = best.constraints[0]
    assert abs(wait - (0.25 - 0.118)) < 4 * wait.sd / math.sqrt(wait.n)
    history = best.history.set_index("c")
    assert history.reason[-1].startswith("invalid: ")
    assert history.reason[3] == "unstable: station 'a' has a long-run load of 1"
    assert history.reason[4].startswith("constraint 0 averages -0.")
    assert list(history.feasible) == [False] * 6 + [True] * 4
    assert history.replications[3] == 0 < history.replications[8] < history.replications[5]


def test_a_candidate_whose_run_fails_is_infeasible():
    best = qnet.optimize(
        lambda late: one_station([0, 5], service=1, channels=qnet.Shifts({0: 1, 2: late})),
        {"late": [0, 1]},
        objective=lambda r, p: p["late"],
    )
    assert best.params == {"late": 1}
    assert best.history.reason[0].startswith("failed: the network can never empty")


def test_an_error_of_the_users_own_is_not_taken_for_infeasibility():
    with pytest.raises(ZeroDivisionError) as caught:
        qnet.optimize(lambda k: lambda sim: 1 / k, {"k": [0, 1]})
    assert caught.value.__notes__[-1] == "qnet: with k=0"


def test_replications_go_to_the_close_contenders():
    means = {"far": 5, "close": 0.3, "best": 0}
    best = qnet.optimize(
        lambda name: lambda sim: means[name] + sim.draw(NOISE, name), {"name": list(means)}, seed=1
    )
    spent = best.history.set_index("name").replications
    assert best.params == {"name": "best"}
    assert spent["far"] == 10
    assert spent["close"] >= 40


def test_a_tie_goes_to_the_wider_margin():
    best = qnet.optimize(
        noise,
        {"a": range(7), "b": range(7)},
        objective=lambda x, p: 0.1 * p["a"] + 0.1 * p["b"],
        constraints=[
            lambda x, p: p["a"] + p["b"] - 6 + 10 * (p["a"] + p["b"] >= 6),
            lambda x, p: 5 - abs(p["a"] - 4) + 0.1 * x,
        ],
        seed=1,
    )
    assert best.params == {"a": 4, "b": 2}


def test_a_winner_that_fails_on_fresh_seeds_gives_way_to_the_next():
    best = qnet.optimize(
        lambda k: lambda sim: sim.seed,
        {"k": range(5)},
        objective=lambda seed, p: p["k"] + (seed != 1) / 2,
        constraints=lambda seed, p: 1 if seed == 1 else p["k"] - 2,
        seed=1,
    )
    assert (best.params, best.value, best.constraints) == ({"k": 2}, 2.5, [0])
    assert best.history.reason[1] == "not confirmed: constraint 0 averages -1"


def test_after_many_failed_confirmations_the_safest_candidate_is_tried():
    best = qnet.optimize(
        lambda k: lambda sim: sim.seed,
        {"k": range(20)},
        objective=lambda seed, p: p["k"],
        constraints=lambda seed, p: p["k"] - 15 * (seed != 1),
        replications=2,
        max_replications=2,
        seed=1,
    )
    assert (best.params, best.feasible) == ({"k": 19}, True)


def test_if_nothing_is_feasible_it_says_so_and_gives_the_nearest_miss():
    with pytest.warns(UserWarning, match="none of the 4 candidates tried proved feasible"):
        best = qnet.optimize(noise, {"k": range(4)}, constraints=[lambda x, p: p["k"] - 9], seed=1)
    assert (best.feasible, best.params, best.constraints) == (False, {"k": 3}, [-6])
    assert "Nothing feasible was found" in str(pickle.loads(pickle.dumps(best)))


@pytest.mark.parametrize("loads", [[1, 2], (1.0, 2.0)])
def test_if_nothing_can_be_run_it_says_why(loads):
    with pytest.warns(UserWarning, match="proved feasible.*unstable"):
        best = qnet.optimize(mm1, {"load": loads}, until=10, seed=1, budget=200)
    assert not best.feasible
    assert math.isnan(best.value)


def test_a_margin_too_narrow_to_prove_is_given_with_a_warning():
    with pytest.warns(UserWarning, match="too narrowly to be sure"):
        best = qnet.optimize(
            lambda k: lambda sim: (-1) ** sim.replication + 0.001,
            {"k": [1]},
            constraints=[lambda x, p: x],
        )
    assert best.feasible


def test_real_parameters_end_just_inside_a_noisy_constraint():
    # The least x + y with xy >= 4 is at (2, 2).
    best = qnet.optimize(
        noise,
        {"x": (0.5, 5.0), "y": (0.5, 5.0)},
        objective=lambda z, p: p["x"] + p["y"],
        constraints=[lambda z, p: p["x"] * p["y"] - 4 + 0.2 * z],
        max_replications=160,
        seed=1,
    )
    assert best.params["x"] * best.params["y"] >= 4
    assert best.value < 4.1


def test_a_minimum_near_the_end_of_a_wide_interval_is_found():
    best = qnet.optimize(
        noise,
        {"x": (0.01, 1000.0)},
        objective=lambda z, p: p["x"] + 4 / p["x"],
        replications=2,
        seed=1,
    )
    assert best.value == pytest.approx(4, abs=0.02)


def test_real_whole_and_named_parameters_are_searched_together():
    def objective(z, p):
        return (p["x"] - p["k"] / 10) ** 2 + (p["k"] - 7) ** 2 / 10 + (p["way"] != "b") + 1

    space = {"x": (0.0, 2.0), "k": range(20), "way": ["a", "b", None]}
    best = qnet.optimize(noise, space, objective=objective, replications=2, seed=1)
    assert best.params == {"x": pytest.approx(0.7, abs=0.02), "k": 7, "way": "b"}


def test_a_long_range_is_searched_without_trying_it_all():
    best = qnet.optimize(
        noise,
        {"k": range(10**6)},
        objective=lambda z, p: abs(p["k"] - 123_456),
        replications=2,
        seed=1,
    )
    assert best.params == {"k": 123_456}
    assert len(best.history) < 1000


def test_the_search_keeps_to_its_budget_and_repeats_with_its_seed():
    space, run = (
        {"a": range(50), "b": range(50)},
        {"objective": lambda z, p: p["a"] * z, "budget": 300},
    )
    best = qnet.optimize(noise, space, **run)
    assert 200 < best.history.replications.sum() <= 300
    assert "the budget ended the search" in str(best)
    assert qnet.optimize(noise, space, seed=best.seed, **run).history.equals(best.history)


def test_precision_applies_to_the_winners_value():
    run = {"objective": lambda z, p: p["k"] + z, "precision": 0.02, "seed": 1}
    best = qnet.optimize(noise, {"k": [5, 9]}, **run)
    assert best.value.half_width <= 0.02 * best.value


@pytest.mark.parametrize(
    ("space", "run", "cause"),
    [
        ({"k": (6, 8)}, {}, r"ambiguous; write \(6.0, 8.0\).*range\(6, 9\)"),
        ({"k": (8.0, 6.0)}, {}, "low < high"),
        ({"k": (1, 2, 3)}, {}, "as a list"),
        ({"k": (0.0, math.inf)}, {}, "finite ends"),
        ({"k": range(0)}, {}, "has no values"),
        ({"reason": [1]}, {}, "name of a result column"),
        ({"k": [1]}, {"objective": lambda result: 1}, r"f\(result, params\)"),
        ({"k": [1]}, {"constraints": [lambda x, p: x < 5]}, "return a margin"),
        ({"k": [1]}, {"replications": 1}, "2 or more"),
        ({"k": [1]}, {"budget": 5}, "10 or more"),
        ({"k": [1]}, {"batches": 5}, "cannot take batches"),
        ({"k": [1]}, {"until": 5}, "cannot take until="),
    ],
)
def test_what_cannot_be_optimised_is_refused(space, run, cause):
    with pytest.raises(qnet.ModelError, match=cause):
        qnet.optimize(noise, space, **run)


def test_downtime_that_overlaps_service_does_not_rule_a_candidate_out():
    def build(channels):
        breakdown = qnet.Breakdown(up=qnet.Exponential(mean=40), repair=5)
        net = qnet.Network()
        net.add_station("a", service=10, channels=channels, breakdown=breakdown)
        net.add_source("in", interarrival=11, itinerary=["a"])
        return net

    best = qnet.optimize(
        build,
        {"channels": [1, 2]},
        objective=lambda result, params: params["channels"],
        constraints=[lambda result, params: 20 - result["a"].WQ],
        until=5000,
        seed=1,
    )
    assert best.params == {"channels": 1}


@pytest.mark.parametrize("limits", [[math.inf], [5, math.inf]])
def test_a_network_with_no_ending_is_refused_as_simulate_refuses_it(limits):
    def build(limit):
        return one_station(source={"rate": 1, "limit": limit}, service=0.5)

    with pytest.raises(qnet.ModelError, match="never stops; give until= or customers="):
        qnet.optimize(build, {"limit": limits}, seed=1)


def test_the_commonest_error_is_raised_if_no_candidate_is_valid():
    def build(c):
        return one_station([0], service=1, channels=c, servers=2)

    with pytest.raises(qnet.ModelError, match=r"^station 'a': unknown parameter 'servers'"):
        qnet.optimize(build, {"c": range(-1, 4)}, seed=1)
