"""How channels spend their time, and which pool does a station's work."""

import math
import pickle

import pytest
from support import add_source, by_kind, one_station, poisson_station

import qnet
from qnet import Breakdown, Exponential, Pool, Shifts, Skill, Trace

SHARES = ["serving", "changeover", "wrap_up", "held", "blocked", "stopped", "idle"]


def shares(**given):
    return pytest.approx(dict.fromkeys(SHARES, 0) | given)


def machine():
    """Serves 0-2, is held until 5, wraps up until 6, changes over until 9, serves until 11, is
    blocked until 15, is held until 18, wraps up until 19, and is stopped from 25 to 30."""
    breakdown = Breakdown(up=Trace([25]), repair=5)
    options = {"changeover": 3, "wrap_up": 1, "hold_until": "b", "breakdown": breakdown}
    net = by_kind({"x": [0], "y": [1]}, service=2, **options)
    net.add_station("b", service={"x": 3, "y": 3, "z": 7}, capacity=0, when_full="block")
    net.route("a", "b")
    return add_source(net, "z", "b", [8])


def test_every_share_of_a_machines_time():
    station = qnet.simulate(machine(), until=40)["a"]
    times = dict(zip(SHARES, [4, 3, 2, 6, 4, 5, 16], strict=True))
    assert list(station.time_split) == SHARES
    assert station.time_split == shares(**{name: time / 40 for name, time in times.items()})
    assert station.util == pytest.approx(15 / 40)


def test_the_shares_start_at_the_warm_up_and_end_in_the_middle_of_a_spell():
    split = qnet.simulate(machine(), warmup=7, until=17)["a"].time_split
    assert split == shares(changeover=0.2, serving=0.2, blocked=0.4, held=0.2)


def test_each_slot_has_its_own_shares():
    result = qnet.simulate(machine(), until=40, every=10)
    assert [result.during(start)["a"].time_split for start in (0, 10, 20)] == [
        shares(serving=0.3, held=0.3, wrap_up=0.1, changeover=0.3),
        shares(serving=0.1, blocked=0.4, held=0.3, wrap_up=0.1, idle=0.1),
        shares(stopped=0.5, idle=0.5),
    ]


def test_a_plain_station_is_serving_blocked_stopped_or_idle():
    breakdown = Breakdown(up=Trace([5]), repair=5)
    net = one_station([0, 0], service=2, breakdown=breakdown)
    net.add_station("b", service=5, capacity=0, when_full="block")
    net.route("a", "b")
    split = qnet.simulate(net, until=20)["a"].time_split
    assert split == shares(serving=0.2, blocked=0.15, stopped=0.15, idle=0.5)


def test_overtime_takes_the_shares_past_1():
    net = one_station([3], service=4, channels=Shifts({0: 1, 5: 0}))
    assert qnet.simulate(net, until=20)["a"].time_split == shares(serving=0.8, idle=0.6)


def test_unlimited_channels_have_no_shares():
    split = qnet.simulate(one_station([0], service=1, channels=math.inf))["a"].time_split
    assert all(math.isnan(share) for share in split.values())


def test_a_station_that_shares_its_channels_is_serving_or_idle():
    net = one_station([0, 0], service=2, discipline="ps")
    assert qnet.simulate(net, until=10)["a"].time_split == shares(serving=0.4, idle=0.6)


def two_desks(**more):
    net, team = qnet.Network(), Pool("team", 1)
    net.add_station("a", service=2, channels=team, **more)
    net.add_station("b", service=3, channels=team)
    add_source(net, "to a", "a", [0, 10])
    return add_source(net, "to b", "b", [0])


@pytest.mark.parametrize("wrap_up", [0, 1])
def test_a_pools_time_at_other_stations_is_idle_time_at_this_one(wrap_up):
    result = qnet.simulate(two_desks(**({"wrap_up": 1} if wrap_up else {})), until=20, every=10)
    wrapping = wrap_up / 10
    assert result["a"].time_split == shares(serving=0.2, wrap_up=wrapping, idle=0.8 - wrapping)
    assert result["team"].time_split == shares(serving=0.35, wrap_up=wrapping, idle=0.65 - wrapping)
    assert result.during(0)["team"].time_split.serving == pytest.approx(0.5)
    for part, served, reff in ((result, 1, 0.15), (result.during(0), 1, 0.3)):
        assert (part["b"].by_pool["team"].served, part["b"].by_pool["team"].reff) == (served, reff)


def skills():
    channels = [Pool("expert", 1), Skill(Pool("novice", 2), speed=0.5)]
    return one_station([0, 1, 12], service=6, channels=channels, needs=Pool("desk", 4))


def test_by_pool_has_the_pools_of_the_channels_and_of_the_needs():
    station = qnet.simulate(skills(), until=20)["a"]
    found = {name: (each.served, each.reff) for name, each in station.by_pool.items()}
    assert found == {"expert": (2, 0.6), "novice": (1, 0.6), "desk": (3, 1.2)}
    assert (station.reff, station.util, station.time_split.idle) == pytest.approx((1.2, 0.4, 0.6))


def test_by_pool_counts_a_customer_in_the_slot_of_its_arrival():
    result = qnet.simulate(skills(), until=20, every=10)
    novice = [result.during(start)["a"].by_pool["novice"] for start in (0, 10)]
    assert [(each.served, each.reff) for each in novice] == [(1, 0.9), (0, 0.3)]


def test_by_pool_starts_at_the_warm_up():
    station = qnet.simulate(skills(), warmup=10, until=20)["a"]
    assert [(each.served, each.reff) for each in station.by_pool.values()][:2] == [
        (1, 0.6),
        (1, 0.3),
    ]
    assert station.served == 2


def test_unknown_shares_and_pools_are_named():
    station = qnet.simulate(skills())["a"]
    with pytest.raises(AttributeError, match=r"no share 'wrapup'.*wrap_up"):
        station.time_split.wrapup  # noqa: B018
    with pytest.raises(KeyError, match="expert"):
        station.by_pool["experts"]
    assert qnet.simulate(one_station([0], service=1))["a"].by_pool == {}


def figures(result):
    station = result["a"]
    found = [*station.time_split.values(), *result["novice"].time_split.values()]
    found += [station.by_pool["novice"].served, result.during(10)["a"].by_pool["novice"].reff]
    return [each.values.tolist() for each in found]


def random_skills():
    channels = [Pool("expert", 1), Skill(Pool("novice", 2), speed=0.5)]
    return poisson_station(0.8, service=Exponential(mean=1), channels=channels, wrap_up=0.2)


RUN = {"until": 40, "every": 10, "replications": 4, "seed": 1}


def test_shares_and_pools_survive_pickling_and_workers():
    result = qnet.simulate(random_skills(), **RUN)
    expected = figures(result)
    assert figures(pickle.loads(pickle.dumps(result))) == expected
    assert figures(qnet.simulate(random_skills(), workers=2, **RUN)) == expected
    split = pickle.loads(pickle.dumps(result["a"].time_split))
    assert split.serving.values.tolist() == expected[0]


def test_shares_and_pools_can_be_used_in_a_metric():
    result = qnet.simulate(random_skills(), **RUN)
    busy = result.estimate(lambda r: r["a"].time_split.serving + r["a"].time_split["wrap_up"])
    assert busy.values == pytest.approx(result["a"].util.values)
    served = result.estimate(lambda r: sum(each.served for each in r["a"].by_pool.values()))
    assert served.values == pytest.approx(result["a"].served.values)


def test_merged_parts_count_in_the_slot_where_they_entered():
    net = qnet.Network()
    net.add_assembly("kit", parts={"x": 2})
    net.add_station("a", service=1)
    net.route("kit", "a")
    result = qnet.simulate(add_source(net, "x", "kit", [0, 12, 14]), until=30, every=10)
    found = [(r.completed, r.merged, r.unfinished) for r in map(result.during, (0, 10))]
    assert found == [(1, 0, 0), (0, 1, 1)]
