"""Sources that keep a station busy, arrivals from before time 0, and the last batches of a run."""

import math

import pytest
from support import add_source, column, line, one_station

import qnet
from qnet import EXIT, Batch, Breakdown, Pool, Shifts, SimulationError, Skill, Trace


def saturated(source=None, **station):
    return one_station(source={"saturated": True, **(source or {})}, **station)


def test_a_saturated_source_fills_every_channel_up_to_its_limit():
    net = saturated({"limit": 5}, service=3, channels=2)
    assert column(net, "arrived") == column(net, "started") == [0, 0, 3, 3, 6]
    assert column(net, "customer") == [0, 1, 2, 3, 4]


def test_a_saturated_source_ends_with_a_trace_of_attributes():
    net = saturated({"attributes": {"size": Trace([2, 5])}}, service=lambda sim, c: c["size"])
    assert column(net, "left") == [2, 7]


def test_two_saturated_sources_take_turns():
    net = saturated(service=2, changeover=1)
    net.add_source("other", saturated=True)
    net.route("other", "a")
    assert column(net, "kind", until=10) == ["in", "other", "in", "other"]
    assert column(net, "arrived", until=10) == [0, 2, 5, 8]


def test_a_saturated_source_gives_way_to_those_who_wait():
    net = add_source(saturated({"limit": 3}, service=4), "urgent", "a", [1, 2])
    assert column(net, "started") == [0, 4, 8, 12, 16]
    assert column(net, "kind") == ["in", "urgent", "urgent", "in", "in"]


@pytest.mark.parametrize("use", ["channels", "needs"])
def test_a_saturated_source_takes_a_pool_only_when_no_other_station_waits_for_it(use):
    team = {use: Pool("team", 1)}
    net = saturated({"limit": 3}, service=4, **team)
    net.add_station("b", service=1, **team)
    add_source(net, "calls", "b", [1, 2])
    assert column(net, "arrived", "a") == column(net, "started", "a") == [0, 6, 10]


def test_saturated_sources_at_two_stations_of_a_pool_take_turns():
    team = Pool("team", 1)
    net = saturated(service=1, channels=team)
    net.add_station("b", service=1, channels=team)
    net.add_source("other", saturated=True)
    net.route("other", "b")
    assert column(net, "station", until=4) == ["a", "b", "a", "b"]


def test_a_saturated_source_makes_whole_batches():
    net = saturated(service=2, batch=Batch(3))
    assert column(net, "arrived", until=3) == column(net, "started", until=3) == [0, 0, 0, 2, 2, 2]


def test_a_saturated_source_fills_a_station_that_shares_up_to_its_capacity():
    net = saturated({"limit": 4}, service=1, discipline="ps", capacity=1)
    assert column(net, "arrived") == [0, 0, 2, 2]


@pytest.mark.parametrize(
    ("station", "arrived"),
    [
        ({"channels": Shifts({0: 0, 5: 1, 8: 0}, period=10)}, [5, 7, 15]),
        ({"breakdown": Breakdown(up=Trace([1]), repair=4)}, [0, 5, 7]),
        ({"wrap_up": 1}, [0, 3, 6]),
        ({"channels": 3, "units": 2}, [0, 2, 4]),
    ],
)
def test_a_saturated_source_waits_until_a_customer_could_start(station, arrived):
    assert column(saturated({"limit": 3}, service=2, **station), "arrived") == arrived


def test_a_saturated_source_waits_while_its_station_is_blocked():
    slow = {"service": 5, "capacity": 0, "when_full": "block"}
    net = line(("a", {"service": 1}), ("b", slow), saturated=True, limit=4)
    assert column(net, "arrived", "a") == [0, 1, 6, 11]


def test_a_drain_closes_a_saturated_source():
    cards = {"channels": 2, "hold_until": EXIT}
    net = line(("cards", cards), ("a", {"service": 3}), saturated=True)
    result = qnet.simulate(net, until=7, drain=True, replications=2)
    assert (result.entered, result.completed, result.end_time) == (4, 4, 12)


def test_a_backlog_is_served_in_order_of_arrival_whatever_its_source():
    net = add_source(one_station([-5, 0], service=10), "older", "a", [-20, -1])
    assert sorted(zip(column(net, "started"), column(net, "arrived"), strict=True)) == [
        (0, -20),
        (10, -5),
        (20, -1),
        (30, 0),
    ]


def test_a_backlog_counts_in_times_but_not_in_time_averages():
    result = qnet.simulate(one_station([-20, -5], service=10))
    station = result["a"]
    assert (result.W, station.W, result.L, station.L) == (27.5, 27.5, 1.5, 1.5)
    assert (station.by_kind["in"].L, station.by_kind["in"].LQ) == (1.5, 0.5)
    assert result.by_kind["in"].L == 1.5


def test_a_warm_up_treats_a_backlog_as_it_does_those_who_came_at_time_0():
    late, prompt = (
        qnet.simulate(one_station([*first, 12], service=10), warmup=5, until=40)["a"]
        for first in ([-20, -5], [0, 0])
    )
    for figure in ("L", "LQ", "util", "arrived", "served"):
        assert getattr(late, figure) == getattr(prompt, figure)
    assert late.by_kind["in"].LQ == late.LQ == pytest.approx((5 + 8) / 35)
    assert late.WQ == (15 + 8) / 2


def test_a_backlogs_patience_runs_from_time_0():
    net = one_station([-30, -20, -5], service=10, patience=8)
    assert column(net, "outcome") == ["served", "reneged", "reneged"]
    assert column(net, "left") == [10, 8, 8]


def test_a_backlogs_wait_counts_towards_opening_a_pool():
    channels = [Pool("expert", 1), Skill(Pool("team", 1), after=5)]
    assert column(one_station([-9, -2], service=20, channels=channels), "started") == [0, 3]


def test_a_backlog_belongs_to_the_first_slot():
    result = qnet.simulate(one_station([-20, -5, 12], service=10), every=10, until=30)
    first = result.during(0)
    assert (first["a"].arrived, first["a"].WQ, first["a"].LQ, first.W) == (2, 17.5, 1, 27.5)
    assert (first["a"].by_kind["in"].L, first.completed) == (2, 2)
    assert result.over_time("a").index.tolist() == [0, 10, 20]
    assert result.during(10)["a"].WQ == 8


def test_a_backlog_belongs_to_the_first_slot_of_a_period():
    net = one_station([-25, -5], service=4)
    result = qnet.simulate(net, every=10, period=20, until=40)
    assert result.during(0)["a"].WQ == 17


def batches(*stations, times):
    named = [(name, {"service": 1, **each}) for name, each in zip("abc", stations, strict=False)]
    return line(*named, times=times)


def test_a_short_batch_waits_for_the_short_batches_before_it():
    net = batches({"batch": Batch(2)}, {"batch": Batch(4)}, times=[0, 2, 4])
    assert column(net, "started", "b", until=10, drain=True) == [11, 11, 11]


def test_a_short_batch_waits_for_those_who_are_still_on_their_way():
    net = batches({"service": 8}, {"batch": Batch(4)}, times=[0, 1, 2])
    net.route("a", "b", delay=5)
    assert column(net, "started", "b", until=10, drain=True) == [29, 29, 29]


def test_a_short_batch_does_not_wait_for_those_who_cannot_reach_it():
    net = batches({"batch": Batch(2)}, {"service": 50, "channels": math.inf}, times=[0, 2, 4])
    assert column(net, "left", "a", until=10, drain=True) == [3, 3, 11]


def test_a_hook_that_only_watches_does_not_delay_a_short_batch():
    net = one_station([0], service=1, batch=Batch(2), customer_leaving=lambda sim, at, who: None)
    net.add_station("elsewhere", service=50)
    add_source(net, "other", "elsewhere", [0])
    assert column(net, "left", "a", until=10, drain=True) == [11]


def test_a_short_batch_waits_for_a_free_channel():
    net = batches({"batch": Batch(2), "service": 20}, times=[0, 2, 4])
    assert column(net, "started", until=10, drain=True) == [2, 2, 22]


def test_a_short_batch_waits_for_the_next_shift():
    shifts = Shifts({0: 1, 8: 0}, period=24)
    net = batches({"batch": Batch(2), "channels": shifts}, times=[0, 2, 4])
    assert column(net, "started", until=10, drain=True) == [2, 2, 24]


def test_a_batch_with_a_timeout_keeps_it_in_a_drain():
    net = batches({"batch": Batch(2, timeout=30)}, times=[0, 2, 4])
    assert column(net, "started", until=10, drain=True) == [2, 2, 34]


def test_every_replication_fills_its_batches_until_its_own_drain():
    net = batches({"batch": Batch(2)}, times=[0, 2, 4])
    result = qnet.simulate(net, until=10, drain=True, replications=3)
    assert result.W.values.tolist() == pytest.approx([11 / 3] * 3)


def test_without_a_drain_a_batch_that_never_fills_is_an_error():
    with pytest.raises(SimulationError, match="a batch never fills"):
        qnet.simulate(batches({"batch": Batch(2)}, times=[0, 2, 4]))
