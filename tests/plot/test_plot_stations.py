import itertools
import math

import pytest
from plot_measures import words
from plot_networks import parallel, single

import qnet


def three_desks():
    """Over 10 time units `a` is busy for 2 and `b` for 5; `c` has infinite channels."""
    net = qnet.Network()
    net.add_source("in", population=1)
    net.add_station("a", service=2)
    net.add_station("b", service=5)
    net.add_station("c", service=1, channels=math.inf)
    net.add_edges_from(itertools.pairwise(["in", "a", "b", "c"]))
    return qnet.simulate(net, until=10)


def bars(ax):
    names = [label.get_text() for label in ax.get_yticklabels()]
    return {names[round(bar.get_center()[1])]: bar.get_width() for bar in ax.patches}


@pytest.mark.parametrize("metric", [(), ("utilization",)])
def test_bars_show_utilisation_and_a_nan_is_called_undefined(metric):
    ax = qnet.plot.stations(three_desks(), *metric)
    assert bars(ax) == pytest.approx({"a": 0.2, "b": 0.5})
    assert [(text.get_text(), text.get_position()[1]) for text in ax.texts] == [("undefined", 2)]
    assert ax.get_xlim() == (0, 1)


def test_each_bar_has_its_own_name_where_stations_were_not_declared_in_name_order():
    net = single("saw", service=1)
    net.nodes["in"].update(rate=None, times=[0])
    net.add_station("mill", service=4)
    net.route("saw", "mill")
    assert list(bars(qnet.plot.stations(qnet.simulate(net), "W")).items()) == [
        ("saw", 1),
        ("mill", 4),
    ]


def test_any_station_figure_can_be_shown():
    ax = qnet.plot.stations(three_desks(), "W")
    assert bars(ax) == {"a": 2, "b": 5, "c": 1}
    assert words(ax) == []


def test_whisker_spans_the_confidence_interval():
    services = iter([1, 3])
    net = single(service=lambda sim, customer: next(services))
    net.nodes["in"].update(rate=None, population=1)
    ax = qnet.plot.stations(qnet.simulate(net, replications=2, confidence=0.5), "W")
    # The mean is 2, its standard error 1, and t for 50% with one degree of freedom is 1.
    (whisker,) = ax.collections[0].get_segments()
    assert whisker[:, 0] == pytest.approx([1, 3])
    assert "50% intervals" in ax.get_xlabel()


def test_one_replication_has_no_whiskers():
    ax = qnet.plot.stations(three_desks())
    assert (len(ax.collections), ax.get_xlabel()) == (0, "utilisation")


def test_hundreds_of_stations_all_get_a_bar_and_their_names_stay_apart():
    net = parallel(300)
    net.nodes[7]["channels"] = math.inf
    ax = qnet.plot.stations(qnet.simulate(net, until=2, replications=2, seed=1))
    ax.figure.draw_without_rendering()
    heights = ax.patches[0].get_data().values
    assert [math.isnan(height) for height in heights] == [row == 7 for row in range(300)]
    assert list(ax.lines[-1].get_ydata()) == [7]
    labels = ax.get_yticklabels()
    assert [label.get_text() for label in labels] == [str(row) for row in ax.get_yticks()]
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) > 20
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))


def test_unknown_metric_is_refused_with_the_nearest_name():
    with pytest.raises(qnet.ModelError, match="'utilisation'; did you mean 'utilization'"):
        qnet.plot.stations(three_desks(), "utilisation")


def test_result_without_stations_is_refused():
    with pytest.raises(qnet.ModelError, match="no stations"):
        qnet.plot.stations(qnet.Simulation().result())
