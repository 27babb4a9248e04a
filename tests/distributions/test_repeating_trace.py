import pytest
from support import one_station, poisson_station

import qnet
from qnet import ModelError, Trace

PATTERN = Trace([1, 2, 6], repeat=True)


def test_a_source_goes_round_its_gaps_for_as_long_as_the_run_lasts():
    net = one_station(source={"interarrival": PATTERN}, service=Trace([0.25, 0.5], repeat=True))
    station = qnet.simulate(net, until=9000.75)["a"]
    assert station.arrived == 3000
    assert station.util == pytest.approx(3000 * 0.375 / 9000.75)


def test_a_draw_goes_round_the_values_on_each_stream():
    sim = qnet.Simulation()
    assert [sim.draw(PATTERN) for _ in range(7)] == [1, 2, 6, 1, 2, 6, 1]
    assert sim.draw(PATTERN, "other") == 1


def test_a_trace_that_repeats_differs_from_one_that_does_not():
    assert PATTERN != Trace([1, 2, 6]) == Trace([1, 2, 6], repeat=False)


@pytest.mark.parametrize("source", [{"interarrival": PATTERN}, {"rate": 1, "batch": PATTERN}])
def test_a_run_needs_an_end_since_the_source_has_none(source):
    with pytest.raises(ModelError, match="until"):
        qnet.simulate(one_station(source=source, service=0.1))


def test_the_stability_warning_uses_the_mean():
    with pytest.warns(qnet.UnstableWarning, match=r"1\.5"):
        qnet.simulate(one_station(source={"interarrival": PATTERN}, service=4.5), until=50)


def test_the_stability_warning_counts_breakdowns_that_repeat():
    net = poisson_station(1, service=0.75, breakdown=qnet.Breakdown(up=PATTERN, repair=PATTERN))
    with pytest.warns(qnet.UnstableWarning, match=r"1\.5"):
        qnet.simulate(net, until=50, seed=1)


def test_moments_on_the_clock_cannot_repeat():
    with pytest.raises(ModelError, match=r"source 'in'.*cannot repeat; write interarrival="):
        one_station(PATTERN, service=1).validate()
