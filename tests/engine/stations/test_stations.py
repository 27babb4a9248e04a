import math

import pytest
from support import bare_stations, column, one_station

import qnet
from qnet import Breakdown, ChannelState, Discrete, Trace


def test_capacity_counts_waiting_places_only():
    net = one_station([1, 2, 3, 4], service=10, channels=2, capacity=1)
    assert column(net, "finished") == [11, 12, 21, None]
    assert qnet.simulate(net)["a"].pk == 0.25


def test_lifo_serves_the_latest_arrival_next():
    net = one_station([0, 1, 2, 3], service=5, discipline="lifo")
    assert column(net, "started") == [0, 15, 10, 5]


def test_priority_serves_the_lowest_number_and_equals_in_order():
    priorities = {"priority": Trace([9, 2, -1, 2, -1])}
    net = one_station([0, 1, 2, 3, 4], source=priorities, service=5, discipline="priority")
    assert column(net, "started") == [0, 15, 5, 20, 10]


def test_fifo_keeps_its_order_while_the_queue_grows_and_shrinks():
    net = one_station([time / 4 for time in range(200)], service=1)
    assert column(net, "started") == list(range(200))


def test_an_arrival_takes_the_lowest_free_channel():
    net = one_station([0, 0, 0, 5, 5, 5], service=[9, 4, 2, 1, 1, 1], channels=math.inf)
    assert column(net, "channel") == [0, 1, 2, 1, 2, 3]


def test_infinite_channels_have_no_utilisation():
    a = qnet.simulate(one_station([0, 0], service=5, channels=math.inf), until=10)["a"]
    assert (a.reff, a.WQ, a.availability) == (1, 0, 1)
    assert math.isnan(a.util)


def test_a_station_with_no_channels_serves_nobody():
    a = qnet.simulate(one_station([0], service=5, channels=0), until=10)["a"]
    assert (a.LQ, a.served) == (1, 0)
    assert math.isnan(a.util)
    assert math.isnan(a.availability)


def test_a_billion_channels_cost_nothing():
    assert qnet.simulate(one_station([0], service=5, channels=10**9))["a"].util == 1e-9


def test_a_customer_turned_away_uses_up_its_service_time():
    net = one_station([0, 1, 5], service=[3, 100, 2], capacity=0)
    assert column(net, "finished") == [3, None, 7]


def test_a_service_function_is_called_when_service_starts():
    net = one_station([0, 1], service=lambda sim, customer: sim.now + customer.wait + 4)
    assert column(net, "finished") == [4, 15]


@pytest.mark.parametrize("value", [-1, math.nan, "3", None, True])
def test_a_bad_time_from_a_service_function_names_the_station(value):
    with pytest.raises(qnet.SimulationError, match=f"station 'a'.*(not|returned) {value!r}"):
        qnet.simulate(one_station([0], service=lambda sim, customer: value))


def test_a_service_trace_that_runs_out_is_an_error():
    with pytest.raises(
        qnet.SimulationError, match="station 'a': service: its Trace ran out after 2"
    ):
        qnet.simulate(one_station([0, 1, 2], service=[1, 1]))


@pytest.mark.parametrize(
    "source",
    [
        {"interarrival": Trace([1, 1])},
        {"interarrival": 1, "limit": 2},
        {"interarrival": 1, "priority": Trace([0, 0])},
        {"interarrival": 1, "attributes": {"size": Trace([5, 6])}},
        {"interarrival": Trace([1, 1, math.inf, 1])},
    ],
)
def test_a_source_ends_with_its_trace_or_limit(source):
    assert column(one_station(source=source, service=0.5), "arrived") == [1, 2]


@pytest.mark.parametrize("source", [{"rate": 0}, {"population": 0}, {"rate": 1, "limit": 0}])
def test_a_source_may_give_nobody(source):
    assert qnet.simulate(one_station(source=source, service=1)).entered == 0


def test_a_population_arrives_at_time_zero():
    assert column(one_station(source={"population": 3}, service=2), "started") == [0, 2, 4]


def test_a_negative_draw_from_scipy_names_the_station():
    from scipy import stats

    with pytest.raises(qnet.SimulationError, match="station 'a': service drew -"):
        qnet.simulate(one_station(range(100), service=stats.norm(0.1, 1)), seed=1)


def test_an_infinite_service_never_ends():
    a = qnet.simulate(one_station([2], service=math.inf), until=10)["a"]
    assert (a.util, a.served, a.in_service) == (0.8, 0, 1)


def test_stopped_channel_finishes_its_current_service():
    sim = qnet.Simulation(one_station([0, 1], service=4), record=True)
    sim.run(until=2)
    assert sim.stop("a") is ChannelState.BUSY
    assert sim.stop("a") is ChannelState.SUSPENDED
    sim.run(until=7)
    assert sim.resume("a") is ChannelState.SUSPENDED
    sim.run(until=20)
    assert list(sim.result().records.left) == [4, 11]
    assert sim.result()["a"].availability == 0.75


def test_resuming_before_the_service_ends_starts_no_second_one():
    sim = qnet.Simulation(one_station([0, 0], service=4))
    sim.run(until=1)
    sim.stop("a"), sim.resume("a")
    assert (sim.busy("a"), sim.waiting("a")) == (1, 1)


def test_resuming_a_channel_that_was_not_stopped_warns():
    sim = qnet.Simulation(bare_stations("a", service=1))
    with pytest.warns(UserWarning, match="station 'a'.*channel 0"):
        assert sim.resume("a") is ChannelState.IDLE


def test_arrivals_pass_over_a_stopped_channel():
    net = one_station([1, 1, 1, 3], service=9, channels=math.inf)
    sim = qnet.Simulation(net, record=True)
    assert sim.stop("a", 1) is ChannelState.IDLE
    sim.stop("a", 7), sim.resume("a", 7)
    sim.schedule(2, sim.resume, "a", 1)
    sim.run()
    assert list(sim.result().records.channel) == [0, 2, 3, 1]


def test_repair_runs_from_the_moment_of_failure():
    net = one_station([0, 1], service=4, breakdown=Breakdown(up=Trace([2]), repair=5))
    assert column(net, "left") == [4, 11]
    a = qnet.simulate(net, until=20)["a"]
    assert (a.availability, a.util) == (0.75, 0.4)


def test_a_channel_works_only_when_no_cause_holds_it():
    breakdowns = [Breakdown(up=Trace([1]), repair=3), Breakdown(up=Trace([2]), repair=4)]
    sim = qnet.Simulation(one_station([1], service=1, breakdown=breakdowns), record=True)
    sim.run(until=5)
    assert sim.stop("a") is ChannelState.SUSPENDED
    sim.schedule_at(8, sim.resume, "a")
    sim.run(until=10)
    assert list(sim.result().records.started) == [8]
    assert sim.result()["a"].availability == pytest.approx(0.3)


def test_resume_does_not_repair_a_broken_channel():
    sim = qnet.Simulation(one_station([1], service=1, breakdown=Breakdown(up=1, repair=5)))
    sim.run(until=2)
    with pytest.warns(UserWarning, match="had not stopped"):
        sim.resume("a")
    assert sim.busy("a") == 0


def test_each_channel_fails_on_its_own():
    breakdown = Breakdown(up=qnet.Exponential(mean=5), repair=1)
    net = one_station([], service=1, channels=2, breakdown=breakdown)
    spells = qnet.simulate(net, until=100, record=True, seed=1).activity
    assert set(spells.channel) == {0, 1}
    assert spells.start.is_unique


def test_failures_end_with_the_repair_trace():
    net = one_station([], service=1, breakdown=Breakdown(up=1, repair=Trace([2])))
    assert qnet.simulate(net, until=10)["a"].availability == 0.8


@pytest.mark.parametrize("shares", [(0.33, 0.56, 0.11), (0.1,) * 10, (0.5, 0.5 - 9e-10)])
def test_probabilities_that_sum_to_one_leak_nobody(shares):
    net = one_station(source={"population": 2000}, service=1)
    for sink in range(len(shares)):
        net.add_sink(sink)
    net.route("a", dict(enumerate(shares)))
    result = qnet.simulate(net, seed=1)
    assert sum(result[sink].count for sink in result.sinks) == 2000
    for sink, p in enumerate(shares):
        assert abs(result[sink].count - 2000 * p) < 4 * math.sqrt(2000 * p * (1 - p))


def test_a_sink_has_its_own_sojourn_times():
    net = one_station([0, 0], service=2)
    net.add_sink("done")
    net.route("a", "done")
    done = qnet.simulate(net)["done"]
    assert (done.count, done.W, done.sojourn.max) == (2, 3, 4)


def test_sources_give_each_customer_its_own_attributes():
    seen = []

    def look(sim, station, customer):
        seen.append((customer.kind, customer.priority, customer["size"], customer["ward"]))
        customer["ward"] = "changed"

    attributes = {"size": Trace([5, 6]), "ward": "east"}
    source = {"attributes": attributes, "priority": Discrete([3])}
    qnet.simulate(one_station([0, 1], source=source, service=1, customer_arriving=look))
    assert seen == [("in", 3, 5, "east"), ("in", 3, 6, "east")]


def test_records_and_activity_hold_every_visit_and_spell():
    breakdown = Breakdown(up=Trace([5]), repair=9)
    net = one_station([0, 1, 2, 4], service=4, capacity=1, breakdown=breakdown)
    result = qnet.simulate(net, until=10, record=True, replications=2)
    assert result.records.to_csv(index=False).split()[:5] == [
        "replication,customer,kind,station,channel,arrived,started,finished,left,outcome",
        "0,0,in,a,0,0.0,0.0,4.0,4.0,served",
        "0,1,in,a,0,1.0,4.0,8.0,8.0,served",
        "0,2,in,a,,2.0,,,2.0,lost",
        "0,3,in,a,,4.0,,,,unfinished",
    ]
    assert result.activity.to_csv(index=False).split()[:5] == [
        "replication,station,channel,state,start,end,customer",
        "0,a,0,busy,0.0,4.0,0",
        "0,a,0,busy,4.0,8.0,1",
        "0,a,0,stopped,5.0,10.0,",
        "1,a,0,busy,0.0,4.0,0",
    ]
