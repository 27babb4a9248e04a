"""Tallies, accumulators, queues and resources in a Result, whole and by slot."""

import math

import pytest
from pytest import approx  # noqa: PT013
from support import one_station

import qnet

NAN = math.nan


def same(values):
    return approx(values, nan_ok=True)


def scripted(script, only_in=None, **run):
    """Runs to time 30 in slots of 10, and calls `script[time](sim)` at each of its times."""

    def setup(sim):
        for time, action in script.items():
            if only_in in (None, sim.replication):
                sim.schedule_at(time, action, sim)

    net = one_station([0], service=1, graph={"setup": setup})
    return qnet.simulate(net, **{"until": 30, "every": 10, **run})


def slots(result, count=3):
    return [result.during(10 * slot) for slot in range(count)]


def observing(value):
    return lambda sim: sim.tally("t").add(value)


def setting(value, initial=2):
    return lambda sim: sim.accumulator("stock", initial).set(value)


OBSERVATIONS = {1: observing(4), 9: observing(8), 20: observing(3)}


def test_an_observation_counts_in_the_slot_in_which_it_is_made():
    first, second, third = (each.tallies["t"] for each in slots(scripted(OBSERVATIONS)))
    assert list(first) == [6, 4, 8, 8, 2]
    assert list(second) == same([NAN, NAN, NAN, NAN, 0])
    assert list(third) == same([3, 3, 3, NAN, 1])


def test_a_tally_folds_and_leaves_out_the_warm_up():
    assert list(scripted(OBSERVATIONS, period=20).during(0).tallies["t"]) == same([5, 3, 8, 7, 3])
    assert scripted(OBSERVATIONS, warmup=5).during(0).tallies["t"].mean == 8


def test_a_slots_variance_survives_a_large_mean():
    script = {time: observing(1e9 + time) for time in (1, 11, 12, 13)}
    assert scripted(script).during(10).tallies["t"].variance == approx(1)


def test_a_replication_that_never_makes_a_tally_has_no_observations():
    result = scripted(OBSERVATIONS, only_in=1, replications=3)
    for tally, mean, count in ((result.tallies["t"], 5, 3), (result.during(0).tallies["t"], 6, 2)):
        assert list(tally.mean.values) == same([NAN, mean, NAN])
        assert list(tally.count.values) == [0, count, 0]


def test_an_accumulator_holds_its_initial_value_in_the_slots_before_it_is_made():
    result = scripted({15: setting(6), 28: setting(1)})
    first, second, third = (each.accumulators["stock"] for each in slots(result))
    assert list(first) == [2, 2, 2, 0, 2]
    assert list(second) == approx([4, 2, 6, 4, 6])
    assert list(third) == approx([5, 1, 6, 4, 1])
    assert result.accumulators["stock"].mean == approx(11 / 3)


def test_an_accumulator_made_on_a_later_day_folds_with_the_earlier_ones():
    first, second = slots(scripted({25: setting(6)}, period=20), 2)
    assert list(first.accumulators["stock"]) == approx([3, 2, 6, 3, 6])
    assert list(second.accumulators["stock"]) == [2, 2, 2, 0, 2]


def test_an_accumulator_is_undefined_in_a_slot_of_the_warm_up():
    first, second, _ = slots(scripted({5: setting(4), 18: setting(9)}, warmup=15))
    assert list(first.accumulators["stock"]) == same([NAN] * 5)
    assert list(second.accumulators["stock"]) == approx([6, 4, 9, 6, 9])


def test_a_replication_that_never_makes_an_accumulator_holds_its_initial_value():
    result = scripted({15: setting(6)}, only_in=1, replications=3)
    assert list(result.accumulators["stock"].mean.values) == approx([2, 4, 2])
    assert list(result.during(20).accumulators["stock"].mean.values) == [2, 6, 2]
    assert result.during(10).accumulators["stock"].variance == approx(20 / 9)


def test_each_replication_has_its_own_initial_value_in_every_slot():
    result = scripted({15: lambda sim: sim.accumulator("stock", sim.replication)}, replications=3)
    for slot in slots(result):
        assert list(slot.accumulators["stock"].mean.values) == [0, 1, 2]


def enqueue(sim):
    sim.queue("q", capacity=2).enqueue("item")


def remove(sim):
    sim.queue("q").remove()


def test_a_queues_wait_counts_in_the_slot_in_which_it_began():
    script = {4: enqueue, 8: enqueue, 9: enqueue, 12: remove, 15: enqueue, 26: remove}
    result = scripted(script | {29: lambda sim: sim.queue("q").nowait()})
    whole = result.queues["q"]
    assert [whole.arrived, whole.lost, whole.waiting, whole.LQmax] == [5, 1, 1, 2]
    assert [float(each) for each in (whole.WQ, whole.WQQ, whole.LQ)] == same([26 / 3, 13, 41 / 30])
    queues = [each.queues["q"] for each in slots(result)]
    assert [each.WQ for each in queues] == same([13, NAN, 0])
    assert [each.LQ for each in queues] == approx([0.8, 1.7, 1.6])
    assert [each.pk for each in queues] == approx([1 / 3, 0, 0])
    assert [each.waiting for each in queues] == [2, 2, 1]


def test_a_queue_is_empty_until_it_is_made():
    result = scripted({15: enqueue}, only_in=0, replications=2)
    assert list(result.queues["q"].LQ.values) == [0.5, 0]
    assert [each.queues["q"].LQ for each in slots(result)] == [0, 0.25, 0.5]


def seize(sim):
    sim.resource("beds", 4).seize(2)


def test_a_resources_utilisation_is_its_busy_time_over_its_units_time():
    script = {0: seize, 15: lambda sim: setattr(sim.resource("beds"), "units", 2)}
    result = scripted(script | {25: lambda sim: sim.resource("beds").free()})
    assert result.resources["beds"].util == approx(55 / 90)
    assert [each.resources["beds"].util for each in slots(result)] == approx([0.5, 2 / 3, 0.75])
    assert [each.resources["beds"].mean for each in slots(result)] == approx([2, 2, 1.5])


def test_a_resource_is_idle_until_it_is_first_used():
    result = scripted({15: seize})
    assert [each.resources["beds"].mean for each in slots(result)] == [0, 1, 2]
    assert [each.resources["beds"].util for each in slots(result)] == [0, 0.25, 0.5]
    assert scripted({25: seize}, period=20).during(0).resources["beds"].util == 0.125
    beds = scripted({15: seize}, only_in=1, replications=2).resources["beds"]
    assert list(beds.util.values) == [0, 0.25]
    assert [beds.util, beds.mean] == [0.125, 0.5]


@pytest.mark.parametrize("units", [0, math.inf])
def test_a_resource_with_no_units_or_no_limit_has_no_utilisation(units):
    result = scripted({15: lambda sim: sim.resource("beds", units).seize()})
    for each in (result, *slots(result)):
        assert math.isnan(each.resources["beds"].util)
    assert result.resources["beds"].mean == (0.5 if units else 0)
