import math
import pickle

import numpy as np
import pytest
from solve_networks import exp, merging
from support import poisson_station, with_idle_parts

import qnet


@pytest.fixture
def solution():
    return qnet.solve(poisson_station(0.8, service=exp(1)))


def test_a_solution_prints_as_a_table_with_its_method(solution):
    assert [row.split() for row in str(solution).splitlines() if row] == [
        ["station", "util", "LQ", "WQ", "L", "W", "throughput"],
        ["a", "0.8", "3.2", "4", "4", "5", "0.8"],
        ["L", "W", "throughput"],
        ["network", "4", "5", "0.8"],
        ["exact:", "M/M/1"],
    ]


def test_losses_and_kinds_are_shown_where_there_are_any():
    text = str(qnet.solve(merging({"x": {"rate": 1}, "y": {"rate": 2}}, service=1, capacity=0)))
    rows = [row.split() for row in text.splitlines() if row]
    assert (rows[0][-1], rows[1][-1]) == ("pk", "0.75")
    assert ["y", "0.5", "1", "0.5"] in rows


@with_idle_parts
def test_names_stay_text_in_html():
    net = poisson_station(0.5, service=1)
    net.add_station("<b>&", service=1)
    html = qnet.solve(net)._repr_html_()
    assert "&lt;b&gt;&amp;" in html
    assert "<b>" not in html


@with_idle_parts
def test_the_frame_lines_up_with_a_simulated_one():
    net = poisson_station(0.8, service=exp(1))
    net.add_station(("b", 1), service=1, channels=math.inf)
    frame, simulated = qnet.solve(net).to_frame(), qnet.simulate(net, until=1).to_frame()
    assert frame.index.equals(simulated.index)
    assert set(frame) == {"LQ", "WQ", "L", "W", "util", "pk", "throughput", "p_wait", "p_abandon"}
    assert set(frame) <= set(simulated)
    assert frame.loc["a", "WQ"] == pytest.approx(4)


def test_stations_are_looked_up_as_in_a_result(solution):
    assert (list(solution), solution.stations) == (["a"], ("a",))
    assert np.str_("a") in solution
    assert "in" not in solution
    assert solution["a"].utilization == pytest.approx(0.8)
    with pytest.raises(KeyError, match="no station is called 'A'; did you mean 'a'"):
        solution["A"]


def test_figures_are_plain_floats_that_cannot_be_changed(solution):
    figures = [solution.W, solution.L, *(getattr(solution["a"], f) for f in solution.to_frame())]
    assert set(map(type, figures)) == {float}
    with pytest.raises(AttributeError):
        solution["a"].WQ = 0


@pytest.mark.parametrize("sources", [2, 20])
def test_a_solution_pickles_with_its_kinds(sources):
    net = merging({n: {"rate": 0.5 / sources} for n in range(sources)}, service=exp(1))
    copy = pickle.loads(pickle.dumps(qnet.solve(net)))
    assert pytest.approx((2, 1 / sources)) == (copy.W, copy["a"].by_kind[1].L)


def test_stations_print_as_declared_but_are_listed_by_name():
    net = qnet.Network()
    net.add_source("in", rate=1, itinerary=["a", "c", "b"])
    for name, mean in (("c", 0.3), ("a", 0.1), ("b", 0.2)):
        net.add_station(name, service=exp(mean))
    solution = qnet.solve(net)
    rows = [row.split()[:2] for row in str(solution).splitlines()[1:4]]
    assert rows == [["c", "0.3"], ["a", "0.1"], ["b", "0.2"]]
    assert list(solution.to_frame().index) == list(solution.stations) == ["a", "b", "c"]


def test_a_station_prints_as_a_table_with_labels(solution):
    rows = [row.split(maxsplit=2) for row in str(solution["a"]).splitlines() if row]
    assert (rows[0], rows[-1]) == (["a", "value"], ["exact:", "M/M/1"])
    assert ["WQ", "4", "mean wait"] in rows
    assert ["p_wait", "0.8", "share who could not start at once"] in rows
    assert "<td>3.2</td>" in solution["a"]._repr_html_()
