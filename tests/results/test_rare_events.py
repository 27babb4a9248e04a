import math

import pytest
from decision_models import listed, mm1
from support import one_station

import qnet
from qnet.results.rounding import written_within

RUN = {"until": 2000, "replications": 10, "seed": 1}
UNSEEN = -math.log(0.025)  # a Poisson count with this mean is 0 in 2.5% of trials


def share_lost(load, room):
    return (1 - load) * load**room / (1 - load ** (room + 1))


def test_a_loss_that_was_never_seen_gets_an_upper_bound_which_is_printed():
    result = qnet.simulate(mm1(capacity=14), **RUN)
    station = result["a"]
    chances = station.nowaits.values.sum()
    assert station.pk == 0
    assert station.pk.ci == pytest.approx((0, 1 - math.exp(-UNSEEN / chances)))
    assert station.pk.ci[1] > share_lost(0.5, 15)
    assert station.lost.ci[1] / station.arrived == pytest.approx(station.pk.ci[1], rel=0.01)
    assert result.to_frame(half_widths=True).pk_half_width["a"] == station.pk.half_width
    assert f"0 (< {station.pk.ci[1]:.2g})" in str(result)
    assert f"0 (&lt; {station.pk.ci[1]:.2g})" in result._repr_html_()
    assert "brackets hold a confidence interval" in str(result)


def test_the_bound_allows_for_losses_coming_in_bursts():
    # 8,000 arrivals lose 4.5 on average, but in bursts of 9, so most trials see no loss.
    run = {"until": 1100, "warmup": 100, "replications": 10}
    shares = [qnet.simulate(mm1(0.8, capacity=25), seed=n, **run)["a"].pk for n in range(10)]
    unseen = [each for each in shares if each == 0]
    assert unseen
    assert all(each.ci[1] > share_lost(0.8, 26) for each in unseen)


def test_what_cannot_happen_is_exactly_0():
    result = qnet.simulate(mm1(), **RUN)
    assert result["a"].pk.ci == result["a"].p_abandon.ci == (0, 0)
    assert "brackets" not in str(result)
    few = one_station(source={"rate": 1, "limit": 3}, service=qnet.Uniform(0, 9), capacity=2)
    fixed = one_station([0, 5, 10, 15], service=1, capacity=1)
    assert [qnet.simulate(net, **RUN)["a"].pk.ci for net in (few, fixed)] == [(0, 0)] * 2


def test_a_target_that_was_never_missed_gets_a_lower_bound():
    net = mm1(target=100)
    net.add_sink("out", target=100)
    net.route("a", "out")
    result = qnet.simulate(net, **RUN)
    for level in (result["a"].service_level, result["out"].service_level):
        assert 0.999 < level.ci[0] < level == level.ci[1] == 1


def test_a_station_that_never_failed_is_not_sure_to_be_available():
    breakdown = qnet.Breakdown(up=qnet.Exponential(mean=1e9), repair=1)
    availability = qnet.simulate(mm1(breakdown=breakdown), **RUN)["a"].availability
    assert availability.ci == pytest.approx((0.025**0.1, 1))  # each of ten runs is one chance


def test_a_bool_that_was_never_true_has_clopper_and_pearsons_bound():
    assert qnet.replicate(lambda sim: False, 100).ci == pytest.approx((0, 1 - 0.025**0.01))
    assert qnet.replicate(lambda sim: True, 100).ci == pytest.approx((0.025**0.01, 1))


def test_seeing_an_event_once_does_not_lower_its_bound():
    never, once = (qnet.replicate(lambda sim, n=n: sim.replication < n, 100) for n in (0, 1))
    assert once.ci[1] == pytest.approx(never.ci[1])


def test_a_control_or_a_difference_keeps_the_bound():
    station = qnet.simulate(mm1(capacity=14), **RUN)["a"]
    controlled = station.pk.controlled(by=station.arrived, mean=1000)
    assert (controlled.ci, repr(controlled)) == (station.pk.ci, repr(station.pk))
    nets = {n: mm1(capacity=n) for n in (14, 20)}
    found = qnet.compare(nets, metric=lambda r: r["a"].pk, **RUN)
    assert found.difference(14, 20).ci == pytest.approx((-station.pk.ci[1], station.pk.ci[1]))
    assert found.contenders == [14, 20]


def test_precision_is_not_reached_while_the_bound_is_wider():
    found = qnet.replicate(lambda sim: True, precision=0.01)
    assert found.half_width <= 0.01


def test_optimize_warns_of_a_constraint_that_rests_on_an_unseen_event():
    def search(most_lost):
        return qnet.optimize(
            lambda capacity: mm1(capacity=capacity),
            {"capacity": [2, 30, 40]},
            objective=lambda r, p: p["capacity"],
            constraints=[lambda r, p: most_lost - r["a"].pk],
            until=200,
            max_replications=100,
            seed=1,
        )

    with pytest.warns(UserWarning, match="constraint 0 rests on an event that was never seen"):
        best = search(1e-9)
    assert best.params == {"capacity": 30}
    assert "1e-09 (> -0.000" in str(best)
    assert "constraint 0 is not proven" in str(best)
    assert "not proven" not in str(search(0.01))


@pytest.mark.parametrize("average", ["customers", "replications"])
@pytest.mark.parametrize("seed", range(5))
def test_no_interval_of_a_share_leaves_0_to_1(average, seed):
    net = mm1(0.9, capacity=4, target=3, patience=qnet.Exponential(mean=20))
    result = qnet.simulate(net, until=15, replications=3, seed=seed, average=average)
    station = result["a"]
    shares = [station.pk, station.service_level, station.p_wait, station.p_abandon, station.util]
    derived = [each.controlled(by=station.arrived, mean=13.5) for each in shares]
    derived += [each.quantile(0.9) for each in shares]
    derived += [result.estimate(lambda r: 1 - r["a"].pk), result.estimate(lambda r: r.W > 2)]
    for each in shares + derived:
        assert 0 <= each.ci[0] <= each <= each.ci[1] <= 1


def test_an_interval_that_was_cut_prints_its_ends():
    # Student's interval is 0.6 ± 0.68, and 0.7 ± 0.35.
    assert repr(qnet.replicate(listed(*[True] * 3, *[False] * 2), 5)) == "0.6 (0 to 1)"
    assert repr(qnet.replicate(listed(*[True] * 7, *[False] * 3), 10)) == "0.7 (0.35 to 1)"


def test_a_quantile_with_too_few_values_beyond_it_has_no_upper_end():
    result = qnet.simulate(mm1(), until=40, replications=3, quantiles=[0.99], seed=1)
    assert result["a"].wait.quantile(0.99).ci[1] == math.inf
    margin = result.estimate(lambda r: 50 - r["a"].wait.quantile(0.99))
    assert margin.ci[0] == -math.inf
    assert "(< " in repr(margin)


def test_a_quantile_whose_tail_lies_in_one_run_has_no_upper_end():
    def service(sim, customer):
        return sim.draw(qnet.Uniform(1, 2)) * (10 if sim.replication == 0 else 1)

    net = one_station(source={"rate": 1, "limit": 100}, service=service, channels=math.inf)
    result = qnet.simulate(net, replications=5, quantiles=[0.9], seed=1)
    assert result.sojourn.quantile(0.9).ci[1] == math.inf


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((0, 0, 0.000371), "0 (< 0.00037)"),
        ((1, 0.99943, 1), "1 (> 0.99943)"),
        ((4.72, 1.51, 14.44), "4.7 (1.5 to 14.4)"),
        ((103.2, 47.1, math.inf), "103 (> 47)"),
        ((3.21, -math.inf, 8.04), "3.2 (< 8)"),
        ((2.5, -math.inf, math.inf), "2.5 (-inf to inf)"),
        ((2.2, 2e-15, 24.1), "2 (0 to 24)"),
        ((0.0012, 0, 0.31), "0.001 (0 to 0.31)"),
    ],
)
def test_a_lopsided_interval_is_written_with_its_ends(numbers, text):
    assert written_within(*map(float, numbers)) == text
