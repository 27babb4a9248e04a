import warnings

import pytest
from decision_models import mm1
from support import one_station, poisson_station

import qnet
from qnet import Exponential, Lognormal, simulate

UNIT = Exponential(mean=1)
LEFT = r"arrivals at station 'a' were still waiting.*drain=True"


def rush(**station):
    return mm1(qnet.Rates({0: 0.5, 360: 1.5}), **station)


def crowd(waiting, earlier=0):
    """So many are waiting at time 1000, after `earlier` have come and gone."""
    times = [*range(earlier), *[999.9] * (waiting + 1)]
    return one_station(times, service=0.5)


def test_those_left_waiting_are_printed_and_warned_of():
    with pytest.warns(UserWarning, match=LEFT):
        result = simulate(rush(), until=480, replications=20, seed=1)
    note = (
        f"still waiting at the end of an average run, and so not in WQ: {result['a'].waiting:.0f}"
    )
    assert note in str(result)
    assert note in result._repr_html_()
    assert "still waiting" not in str(simulate(rush(), until=480, drain=True, seed=1))


def test_the_warning_needs_ten_and_over_5_percent_of_the_arrivals():
    with pytest.warns(UserWarning, match="10 of 199 " + LEFT):
        simulate(crowd(10, earlier=188), until=1000, replications=3)
    for net in (crowd(9), crowd(10, earlier=189)):
        assert "still waiting" in str(simulate(net, until=1000, replications=3))


def test_compare_and_sweep_name_the_model_that_left_them():
    with pytest.warns(UserWarning, match="alternative 1: .*" + LEFT):
        qnet.compare({1: rush(), 3: rush(channels=3)}, until=480, seed=1)
    with pytest.warns(UserWarning, match="channels=1: .*" + LEFT):
        qnet.sweep(rush, {"channels": [1, 3]}, until=480, seed=1)


def test_optimize_warns_if_its_winner_left_them():
    def fewest(longest_wait, **run):
        return qnet.optimize(
            rush,
            {"channels": [1, 2]},
            objective=lambda r, p: p["channels"],
            constraints=[lambda r, p: longest_wait - r["a"].WQ],
            until=480,
            seed=1,
            **run,
        ).params["channels"]

    # With one server, the wait is 8.8 without those left and 16.7 with them.
    with pytest.warns(UserWarning, match="channels=1: .*" + LEFT):
        assert fewest(12) == 1
    assert fewest(12, drain=True) == fewest(5) == 2


def test_a_closed_network_is_not_told_to_drain():
    net = one_station(source={"population": 30}, service=1)
    net.route("a", "a")
    with pytest.warns(UserWarning, match="too low; make the run longer"):
        simulate(net, until=50)


def test_one_who_has_waited_past_the_target_counts_against_the_service_level():
    # At time 10, the first is in service, and the others have waited 9, 5 and 1.
    net = one_station([0, 1, 5, 9], service=100, target=5)
    assert simulate(net, until=10)["a"].service_level == 1 / 2
    assert simulate(net, until=10.5)["a"].service_level == 1 / 3


@pytest.mark.filterwarnings("ignore:the run is too short")
def test_one_who_is_overdue_through_several_batches_counts_once():
    net = one_station([0, 1], service=100, target=2)
    assert simulate(net, until=40, batches=4)["a"].service_level == 1 / 2


@pytest.mark.parametrize(("until", "level"), [(14, 1), (15.5, 1 / 2), (17, 1 / 3), (99, 1 / 3)])
def test_one_who_is_already_late_counts_against_a_sinks_service_level(until, level):
    # The first leaves at 3. From 12, the second is on the edge for 2 and then in service again.
    net = one_station([0, 10, 11], service=[0.5, 2, 50])
    net.add_station("b", service=qnet.Trace([0.5, 50, 50]))
    net.add_sink("out", target=5)
    net.add_edge("a", "b", delay=2)
    net.route("b", "out")
    assert simulate(net, until=until)["out"].service_level == pytest.approx(level)


def test_a_late_customer_counts_only_at_the_sink_of_its_kind():
    net = one_station([0, 10], source={"kind": "x"}, service=[1, 1, 100])
    net.add_source("other", times=[2], kind="y")
    net.route("other", "a")
    for kind in "xy":
        net.add_sink(f"{kind} out", target=5)
        net.add_edge("a", f"{kind} out", p={kind: 1})
    result = simulate(net, until=50)
    assert (result["x out"].service_level, result["y out"].service_level) == (1 / 2, 1)


def test_a_late_customer_counts_at_each_sink_by_its_chance_of_going_there():
    net = one_station(range(21), service=[0.5] * 20 + [100])
    net.add_sink("out", target=5)
    net.route("a", {"out": 0.25})
    sink = simulate(net, until=50, seed=1)["out"]
    assert sink.service_level == pytest.approx(sink.count / (sink.count + 0.25))


@pytest.mark.parametrize("when_full", [{"retry": 3}, {"when_full": "block"}], ids=str)
def test_a_late_customer_counts_while_it_retries_or_is_blocked(when_full):
    net = one_station([0, 10, 11], service=1)
    net.add_station("b", service=qnet.Trace([1] + [100] * 50), capacity=0, **when_full)
    net.add_sink("out", target=5)
    net.route("a", "b")
    net.route("b", "out")
    assert simulate(net, until=50)["out"].service_level == pytest.approx(1 / 3)


def test_a_late_customer_in_pieces_counts_once():
    net = qnet.Network()
    net.add_source("in", times=[0, 10])
    net.add_fork("split")
    net.add_join("meet")
    net.add_sink("out", target=5)
    net.route("in", "split")
    for name in "ab":
        net.add_station(name, service=qnet.Trace([1, 100]))
        net.add_edge("split", name)
        net.route(name, "meet")
    net.route("meet", "out")
    assert simulate(net, until=50)["out"].service_level == 1 / 2


def blocking_line(rate):
    """Two exponential stages with no room between them pass at most 2/3 per unit of time."""
    net = mm1(rate)
    net.add_station("b", service=UNIT, capacity=0, when_full="block")
    net.route("a", "b")
    return net


def two_queues(rate, service=UNIT, source=None, **station):
    net = qnet.Network()
    net.add_source("in", rate=rate, routing="shortest_queue", **(source or {}))
    for name in "ab":
        net.add_station(name, service=service, **station)
        net.add_edge("in", name)
    return net


@pytest.mark.parametrize("net", [blocking_line(0.8), two_queues(2.4)], ids=["blocking", "shortest"])
@pytest.mark.parametrize(
    "run", [{}, {"replications": 5}, {"warmup": 2000}, {"batches": 5}], ids=str
)
@pytest.mark.filterwarnings("ignore:the run is too short")
def test_a_queue_that_grows_all_through_the_run_is_warned_of(net, run):
    with pytest.warns(qnet.UnstableWarning, match="'[ab]' grew all through the run"):
        simulate(net, until=5000, seed=1, **run)


def test_an_overload_that_is_known_beforehand_is_warned_of_once():
    with pytest.warns(qnet.UnstableWarning, match="load of 1.5.*drain=True") as caught:
        simulate(mm1(1.5), until=1000, seed=1)
    assert len(caught) == 1


STABLE = {
    "plain": mm1(0.95),
    "variable": poisson_station(0.95, service=Lognormal(mean=1, sd=3)),
    "blocking": blocking_line(0.63),
    "shortest": two_queues(1.9),
    "shortest, variable": two_queues(1.8, Lognormal(mean=1, sd=3)),
    "groups": two_queues(0.19, source={"batch": qnet.Empirical([1] * 9 + [91])}),
    "batches": two_queues(1.9, Exponential(mean=100), batch=qnet.Batch(100)),
    "breakdowns": two_queues(
        1.5, breakdown=qnet.Breakdown(up=Exponential(mean=400), repair=Exponential(mean=100))
    ),
    "ending in a rush": two_queues(qnet.Rates({0: 0.4, 500: 3.2}, period=1000)),
}


@pytest.mark.parametrize("net", STABLE.values(), ids=STABLE)
@pytest.mark.parametrize("run", [{}, {"replications": 4}, {"warmup": 1000}], ids=str)
def test_a_stable_queue_at_a_high_load_is_not_called_unstable(net, run):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed in range(10):
            simulate(net, until=3000, seed=seed, **run)
    assert qnet.UnstableWarning not in {each.category for each in caught}
