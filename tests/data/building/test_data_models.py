"""From a log to a network, and back."""

import inspect
import math

import numpy as np
import pytest
from data_logs import desk, log_of, records, working_days

import qnet
from qnet import DataError, ModelError

ROUTES = {
    "in": {"cut": 0.7, "weld": 0.3},
    "cut": {"cut": 0.1, "weld": 0.5, 3: 0.2},
    "weld": {3: 0.6},
    3: {"cut": 0.25},
}
STATIONS = {"cut": (2, 1.2), "weld": (3, 2.5), 3: (1, 0.8)}  # channels, mean service


def shop():
    net = qnet.Network()
    net.add_source("in", rate=1)
    for name, (channels, mean) in STATIONS.items():
        net.add_station(name, service=qnet.Erlang(2, mean=mean), channels=channels)
    for name, routes in ROUTES.items():
        net.route(name, routes)
    return net


def assert_mean(distribution, mean, cv, count):
    assert abs(distribution.mean - mean) <= 4 * cv * mean / math.sqrt(count)


def gaps(net):
    return net.nodes["arrivals"]["interarrival"]


@pytest.mark.parametrize(("replications", "fit"), [(1, False), (8, False), (1, True)])
def test_saved_records_give_back_the_routing_channels_and_means(replications, fit, tmp_path):
    visits = records(shop(), until=16_000 / replications, replications=replications)
    visits.to_csv(tmp_path / "records.csv")
    log = qnet.read_log(tmp_path / "records.csv")
    net = qnet.from_log(log, fit=fit)
    assert len(log) == len(visits)
    assert isinstance(gaps(net), qnet.Empirical) != fit
    assert_mean(gaps(net), 1, 1, 16_000)
    counts = {"in": 16_000, **visits.station.value_counts()}
    for name, (channels, mean) in STATIONS.items():
        assert net.nodes[str(name)]["channels"] == channels
        assert_mean(net.nodes[str(name)]["service"], mean, math.sqrt(0.5), counts[name])
    for name, routes in ROUTES.items():
        edges = net["arrivals" if name == "in" else str(name)]
        assert set(edges) == set(map(str, routes))
        for to, p in routes.items():
            assert abs(edges[str(to)]["p"] - p) <= 4 * math.sqrt(p * (1 - p) / counts[name])


@pytest.mark.parametrize("leaving", [{"capacity": 1}, {"patience": 1}, {"balk": 0.5}])
def test_those_who_left_unserved_count_as_arrivals_but_not_as_exits(leaving, tmp_path):
    known = desk(**leaving)
    known.add_station("till", service=0.1)
    known.route("desk", "till")
    records(known, until=3000, drain=True, replications=3).to_csv(tmp_path / "a.csv", index=False)
    with pytest.warns(UserWarning, match="never served: .* at 'desk'.*capacity, balk or patience"):
        net = qnet.from_log(tmp_path / "a.csv")
    assert_mean(gaps(net), 1, 1, 9000)
    assert (net["desk"]["till"]["p"], net.nodes["desk"]["channels"]) == (1, 2)
    net.nodes["desk"].update(leaving)
    table = qnet.check(net, tmp_path / "a.csv", seed=2, replications=30, confidence=0.9999)
    assert set(table.match) == {"ok"}


def test_a_small_log_gives_the_network_worked_by_hand():
    log = log_of(
        (1, "a", 0, 0, 4),
        (2, "a", 1, 1, 3),
        (3, "a", 3, 3, 6),
        (2, "b", 3, 3, 5),
        (1, "b", 4, 5, 6),
        (4, "b", 7, 7, 8),
        (4, "a", 8, 8, None),
    )
    net = qnet.from_log(log)
    assert isinstance(net, qnet.Network)
    assert {edge[:2]: edge[2] for edge in net.edges(data="p")} == {
        ("arrivals", "a"): 3 / 4,
        ("arrivals", "b"): 1 / 4,
        ("a", "b"): 2 / 3,
        ("b", "a"): 1 / 3,
    }
    assert gaps(net) == qnet.Empirical([1, 2, 4])
    assert net.nodes["a"]["service"] == qnet.Empirical([4, 2, 3])
    assert [net.nodes[name]["channels"] for name in "ab"] == [2, 1]
    observed = qnet.check(net, log, seed=1).observed
    assert observed["a"].to_dict() == {"WQ": 0, "util": pytest.approx(9 / 16), "throughput": 3 / 8}
    assert observed["b"].tolist() == pytest.approx([1 / 3, 4 / 8, 3 / 8])


def test_rounding_noise_makes_no_overlap_and_a_negative_service_is_not_resampled():
    log = log_of((1, "a", 0, 0, 0.1 + 0.2), (2, "a", 0.1, 0.3, 1.3), (3, "a", 2, 2, 1.5))
    station = qnet.from_log(log).nodes["a"]
    assert (station["channels"], len(station["service"].sample)) == (1, 2)


def test_channels_can_be_given_for_all_stations_or_for_some():
    log = log_of((1, "a", 0, 0, 1), (1, "b", 1, 1, 2), (2, "a", 3, 3, 4))
    shifts = qnet.Shifts({0: 1, 5: 2})
    for given, expected in [
        (np.int64(3), [3, 3]),
        ({"b": 4}, [1, 4]),
        ({"a": shifts}, [shifts, 1]),
    ]:
        net = qnet.from_log(log, channels=given)
        assert [net.nodes[name]["channels"] for name in "ab"] == expected
    with pytest.raises(ModelError, match=r"unknown station 'c'.*'a', 'b'"):
        qnet.from_log(log, channels={"c": 1})
    with pytest.raises(ModelError, match="channels at 'a' must be a whole number"):
        qnet.from_log(log, channels=1.5)


def test_an_overlap_that_the_queue_contradicts_is_pointed_out():
    log = log_of((1, "a", 0, 0, 10.1), (2, "a", 1, 10, 20), (3, "a", 2, 20, 30))
    with pytest.warns(UserWarning, match=r"'a' \(up to 2, but usually 1\).*channels="):
        assert qnet.from_log(log).nodes["a"]["channels"] == 2


def test_a_station_that_never_finished_a_service_is_bypassed_with_a_warning():
    log = log_of((1, "a", 0, 0, 1), (1, "x", 1, 1, None), (1, "b", 2, 2, 3), (2, "a", 4, 4, 5))
    with pytest.warns(UserWarning, match="no service was completed at 'x'"):
        assert qnet.from_log(log)["a"] == {"b": {"p": 0.5}}


def test_an_overflow_is_not_read_backwards_as_a_route():
    rows = [(1, "a", 0, 0, 2), (2, "a", 1, None, None), (2, "b", 1, 1, 2), (3, "a", 3, 3, 4)]
    with pytest.warns(UserWarning, match="1 of 3 at 'a'"):
        net = qnet.from_log(qnet.read_log(log_of(*rows)))
    assert list(net.edges(data="p")) == [("arrivals", "a", 1), ("a", "b", 0)]
    net.nodes["a"]["channels"] = 2
    assert qnet.simulate(net, until=20, seed=1)["b"].served == 0


def test_stations_that_follow_only_an_unfinished_visit_are_joined_to_the_network():
    rows = [(1, "a", 0, 0, 1), (2, "a", 4, 4, None), (2, "gone", 5, None, None)]
    rows += [(2, "b", 6, 6, 7), (2, "c", 7, 7, 8), (3, "a", 9, 9, 10)]
    with pytest.warns(UserWarning, match="no service was completed at 'gone'"):
        net = qnet.from_log(log_of(*rows))
    assert list(net.edges(data="p")) == [("arrivals", "a", 1), ("a", "b", 0), ("b", "c", 1)]
    assert qnet.simulate(net, until=20, seed=1)["c"].served == 0


def test_cases_that_all_arrive_at_once_are_a_population():
    log = log_of((1, "arrivals", 0, 0, 1), (2, "arrivals", 0, 1, 2))
    net = qnet.from_log(log)
    assert qnet.simulate(net).end_time == 2
    assert set(qnet.check(net, log).match) == {"ok"}


def test_a_log_with_nothing_to_go_on_is_refused():
    with pytest.raises(DataError, match="no rows"):
        qnet.from_log(log_of())
    with pytest.raises(DataError, match="no service"):
        qnet.from_log(log_of((1, "a", 0, None, None)))


def test_with_fit_a_doubt_names_its_station():
    log = log_of(*[(n, "a", n, n, n + 0.5) for n in range(12)], (0, "b", 0.5, 0.5, 1))
    with pytest.warns(UserWarning, match="the service at 'b': 1 value is too few"):
        qnet.from_log(log, fit=True)


@pytest.mark.parametrize("rate", [1, 0.1])
def test_nights_dilute_neither_the_arrival_rate_nor_the_utilisation(rate):
    log = working_days(desk(rate, 1 / rate), days=20)
    net = qnet.from_log(log)
    assert len(net.graph["closed_periods"]) == 19
    assert_mean(gaps(net), 1 / rate, 1, len(log))
    util = qnet.check(net, log, seed=1).observed["desk", "util"]
    assert abs(util - 0.5) <= 4 * 0.5 * math.sqrt(2 / len(log))


def test_the_time_to_clear_the_queue_after_closing_does_not_dilute_arrivals():
    log = working_days(desk(1, 4), days=10, hours=2)
    assert_mean(gaps(qnet.from_log(log)), 1, 1, len(log))


@pytest.mark.parametrize(
    "interarrival", [60, qnet.Exponential(mean=60), qnet.HyperExponential([5, 200], [3, 1])]
)
def test_the_lulls_of_a_quiet_system_are_not_taken_for_closures(interarrival):
    net = qnet.Network()
    net.add_source("in", interarrival=interarrival, limit=500)
    for name in range(10):
        net.add_station(name, service=0.1)
        net.route(name - 1 if name else "in", name)
    assert qnet.from_log(records(net)).graph["closed_periods"] == ()


def test_closed_periods_can_be_given_by_length_by_list_or_as_none():
    log = log_of(*[(t, "a", t, t, t + 1) for t in [0, 2, 4, 20, 22, 24]])
    assert gaps(qnet.from_log(log, closed=10)) == qnet.Empirical([2, 2, 2, 2])
    assert gaps(qnet.from_log(log, closed=[(5, 20)])) == qnet.Empirical([2, 2, 2, 2])
    assert gaps(qnet.from_log(log, closed=math.inf)) == qnet.Empirical([2, 2, 16, 2, 2])
    net = qnet.from_log(log, closed=10)
    assert qnet.check(net, log, closed=10, seed=1).observed["a", "util"] == pytest.approx(0.6)


def test_a_wait_or_a_service_through_a_closed_period_counts_only_its_open_time():
    log = log_of((1, "a", 0, 0, 103), (2, "a", 1, 103, 104), (3, "a", 105, 105, 106))
    net = qnet.from_log(log, closed=[(2, 102)])
    assert net.nodes["a"]["service"] == qnet.Empirical([3, 1, 1])
    assert gaps(net) == qnet.Empirical([1, 4])


@pytest.mark.parametrize("closed", [0, "night", [(5, 1)], [1, 2], [(0, 5), (4, 6)]])
def test_a_wrong_closed_is_refused(closed):
    with pytest.raises(DataError, match="closed"):
        qnet.from_log(log_of((1, "a", 0, 0, 1)), closed=closed)


def test_check_passes_the_right_network_and_its_figures_are_those_of_theory():
    table = qnet.check(desk(), records(desk(), until=20_000), seed=2, replications=30).loc["desk"]
    assert set(table.match) == {"ok"}
    # M/M/2 at a load of 0.75 waits 27/14 on average.
    for measure, truth in {"WQ": 27 / 14, "util": 0.75, "throughput": 1}.items():
        row = table.loc[measure]
        assert abs(row.simulated - truth) <= 2 * row.half_width
        assert row.low < row.simulated - row.half_width < row.simulated + row.half_width < row.high


def test_check_makes_a_poor_match_plain():
    with pytest.warns(UserWarning, match="poorly in 1 of 3 figures: WQ at 'desk' is"):
        table = qnet.check(desk(channels=3), working_days(desk(), days=10), seed=2)
    assert table.match.tolist() == ["POOR", "ok", "ok"]


def test_a_small_but_sure_difference_is_near():
    log = records(desk(channels=20), until=40_000)
    assert (
        qnet.check(desk(1.05, channels=20), log, seed=2, replications=10).match[
            "desk", "throughput"
        ]
        == "near"
    )


@pytest.mark.filterwarnings("ignore:the network matches the log poorly")
def test_the_right_network_passes_about_as_often_as_the_confidence_says():
    logs = records(desk(), until=200, drain=True, replications=60).groupby("replication")
    tables = [qnet.check(desk(), log, seed=2 + n, replications=40) for n, log in logs]
    failures = sum(set(table.match) != {"ok"} for table in tables)
    assert failures <= 3 + 4 * math.sqrt(60 * 0.05 * 0.95)


def test_many_short_days_are_compared_like_with_like():
    net = desk(1 / 30, 10)
    table = qnet.check(net, working_days(net, days=300), seed=2, replications=1000)
    assert set(table.match) == {"ok"}


def test_check_takes_simulates_options_and_a_seed_repeats_it():
    log = records(desk(), until=2000)
    run = {"until": 5000, "warmup": 100, "replications": 10, "seed": 3}
    table = qnet.check(desk(), log, **run)
    assert table.equals(qnet.check(desk(), log, **run))
    assert table.simulated["desk", "util"] == pytest.approx(
        qnet.simulate(desk(), **run)["desk"].util
    )
    with pytest.raises(ModelError, match="2 replications or more"):
        qnet.check(desk(), log, replications=1)


def test_check_pairs_stations_by_name_and_says_which_it_cannot():
    visits = records(desk(), until=200)
    assert len(qnet.check(desk(), visits.drop(columns="station"), seed=2).loc["desk"]) == 3
    with pytest.raises(ModelError, match="did you mean 'desk'"):
        qnet.check(desk(), visits.assign(station="Desk"))
    visits.loc[0, "station"] = "door"
    with pytest.warns(UserWarning, match="not checked.*'door'"):
        qnet.check(desk(), visits, seed=2)


def test_no_submodule_shadows_a_public_function():
    public = [qnet.read_log, qnet.read_rates, qnet.fit, qnet.from_log, qnet.check, qnet.plot.fit]
    assert all(map(inspect.isfunction, public))


def test_visits_inside_a_given_closed_period_are_pointed_out():
    log = log_of(*[(t, "a", t, t, t + 1) for t in [0, 2, 4, 20, 22, 24]])
    with pytest.warns(UserWarning, match="2 of 6 visits arrive, start or end in a closed period"):
        qnet.from_log(log, closed=[(4.5, 21)])


def test_check_takes_none_for_an_option_as_simulate_does():
    log = records(desk(), until=100)
    given = qnet.check(desk(), log, seed=2, batches=None, precision=None)
    assert given.equals(qnet.check(desk(), log, seed=2))


@pytest.mark.parametrize(
    ("station", "in_service"),
    [
        ({"discipline": "ps"}, 1),  # M/M/1's L at a load of 0.5
        ({"batch": qnet.Batch(3)}, 0.5),  # Little's law
        (
            {
                "breakdown": qnet.Breakdown(
                    up=qnet.Exponential(mean=4), repair=1, interrupt="resume"
                )
            },
            0.625,
        ),
    ],
)
def test_shared_batched_and_interrupted_services_match_their_own_log(station, in_service):
    net = desk(rate=0.5, mean=1, channels=1, **station)
    table = qnet.check(net, records(net, until=6000), replications=60, seed=2)
    assert set(table.match) == {"ok"}
    util = table.loc["desk", "util"]
    assert abs(util.simulated - in_service) < 2 * util.half_width < 0.06 * in_service
