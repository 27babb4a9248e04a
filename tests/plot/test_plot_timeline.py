import numpy as np
import pytest
from plot_networks import single, workshop

import qnet


def scripted(times, name="desk", **station):
    net = single(name, service=3, **station)
    net.nodes["in"].update(rate=None, times=times)
    return net


def curves(ax):
    return [[tuple(point) for point in line.get_xydata().tolist()] for line in ax.lines]


def test_lost_customers_never_count_and_unfinished_ones_count_to_the_end():
    # The first is served from 1 and the second from 4. The third is lost; the fourth waits on.
    result = qnet.simulate(scripted([1, 2, 3, 5], capacity=1), until=6, record=True)
    ax = qnet.plot.timeline(result, "desk")
    waiting, busy = curves(ax)
    assert waiting == [(0, 0), (2, 1), (4, 0), (5, 1), (6, 1)]
    assert busy == [(0, 0), (1, 1), (6, 1)]
    assert {line.get_drawstyle() for line in ax.lines} == {"steps-post"}
    assert ax.get_xlim() == (0, 6)


def test_changes_at_one_moment_make_one_step():
    result = qnet.simulate(scripted([0, 0, 0, 3], channels=2), record=True)
    waiting, busy = curves(qnet.plot.timeline(result, "desk"))
    assert waiting == [(0, 1), (3, 0), (6, 0)]
    assert busy == [(0, 2), (6, 0)]


def test_station_that_nobody_visited_is_flat():
    result = qnet.simulate(scripted([9]), until=5, record=True)
    assert curves(qnet.plot.timeline(result, "desk")) == [[(0, 0), (5, 0)]] * 2


def test_station_may_have_a_tuple_for_a_name():
    result = qnet.simulate(scripted([1], ("cell", 2)), record=True)
    assert curves(qnet.plot.timeline(result, ("cell", 2)))[1] == [(0, 0), (1, 1), (4, 0)]


def test_warm_up_is_shaded():
    result = qnet.simulate(scripted([1]), until=8, warmup=2, record=True)
    ax = qnet.plot.timeline(result, "desk")
    (shade,) = ax.patches
    assert shade.get_window_extent().transformed(ax.transData.inverted()).intervalx == (
        pytest.approx([0, 2])
    )
    assert shade.get_label() == "warm-up"


@pytest.mark.parametrize(("chosen", "index"), [({}, 0), ({"replication": 2}, 2)])
def test_curves_average_to_the_figures_of_their_own_replication(chosen, index):
    result = qnet.simulate(workshop(), customers=60, replications=3, seed=1, record=True)
    ax = qnet.plot.timeline(result, "O1", **chosen)
    end = result.end_time.values[index]
    waiting, busy = (np.diff(c.get_xdata()) @ c.get_ydata()[:-1] / end for c in ax.lines)
    assert waiting == pytest.approx(result["O1"].LQ.values[index])
    assert waiting + busy == pytest.approx(result["O1"].L.values[index])


def test_default_is_the_first_replication_recorded_whatever_its_number():
    sim = qnet.Simulation(scripted([1]), record=True, replication=4)
    sim.run()
    assert curves(qnet.plot.timeline(sim.result(), "desk"))[1] == [(0, 0), (1, 1), (4, 0)]


@pytest.mark.parametrize(
    ("record", "station", "replication", "message"),
    [
        (False, "desk", None, "record=True"),
        (True, "dsk", None, "no station is called 'dsk'; did you mean 'desk'"),
        (True, ["desk"], None, "no station is called"),
        (True, "desk", 2, "replication 2 was not recorded; the result has 0 to 1"),
        (True, "desk", 0.5, "replication must be a whole number"),
    ],
)
def test_what_cannot_be_shown_is_refused_with_its_cause(record, station, replication, message):
    result = qnet.simulate(scripted([1]), replications=2, record=record)
    with pytest.raises(qnet.ModelError, match=message):
        qnet.plot.timeline(result, station, replication=replication)
