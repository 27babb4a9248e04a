import pickle

import networkx as nx
import pytest
from support import ROOT, one_station, with_idle_parts

import qnet
from examples.workshop import workshop


@pytest.fixture(scope="module")
def result():
    return qnet.simulate(workshop(), until=1000, warmup=10, replications=3, seed=1, record=True)


def test_the_printed_table_has_a_row_per_station_with_intervals(result):
    header, first, second, *_, footer = str(result).splitlines()
    assert header.split()[:4] == ["station", "util", "LQ", "WQ"]
    assert (first.split()[0], second.split()[0]) == ("O1", "O2")
    assert str(result["O1"].WQ) in first
    assert footer.startswith("3 replications to time 1000, warm-up 10, seed 1; ± is a 95%")


@pytest.mark.parametrize(("capacity", "shown"), [(0, True), (9, False)])
def test_losses_are_printed_only_where_there_are_some(capacity, shown):
    text = str(qnet.simulate(one_station([0, 0], service=1, capacity=capacity)))
    assert ("pk" in text, "dropped" in text) == (shown, shown)


def test_names_stay_text_in_html():
    net = nx.relabel_nodes(one_station([0], service=1), {"a": "<b>&"})
    net.graph["setup"] = lambda sim: sim.tally("<i>").add(1)
    page = qnet.simulate(net)._repr_html_()
    assert "&lt;b&gt;&amp;" in page
    assert "&lt;i&gt;" in page


def test_the_frame_holds_means_and_optionally_half_widths(result):
    frame = result.to_frame(half_widths=True)
    assert list(result.to_frame().columns[:15]) == list(qnet.QueueStats._fields)
    assert frame.loc["O2", "WQ"] == result["O2"].WQ
    assert frame.loc["O2", "WQ_half_width"] == result["O2"].WQ.half_width


def test_tuple_names_stay_whole_in_tables():
    net = nx.relabel_nodes(one_station([0], service=1), {"a": ("ward", 1)})
    result = qnet.simulate(net, record=True)
    assert list(result.to_frame().index) == list(result.records.station) == [("ward", 1)]


def test_a_result_survives_pickling(result):
    twin = pickle.loads(pickle.dumps(result))
    assert (str(twin), twin["O1"].utilization.ci) == (str(result), result["O1"].util.ci)
    assert twin.records.equals(result.records)


def test_an_unknown_station_gets_a_hint(result):
    with pytest.raises(KeyError, match="did you mean 'O1'"):
        result["o1"]
    assert (list(result), "O1" in result, "in" in result) == (["O1", "O2"], True, False)


def test_records_must_be_asked_for():
    with pytest.raises(qnet.ModelError, match="record=True"):
        _ = qnet.simulate(one_station([0], service=1)).records


def test_a_run_with_nobody_has_empty_records():
    result = qnet.simulate(one_station([], service=1), until=1, record=True)
    assert (result.records.shape, result.activity.shape) == ((0, 10), (0, 7))


def test_statistics_that_some_replications_never_touch_are_not_biased():
    def setup(sim):
        if sim.replication == 0:
            sim.tally("faults").add(4)
            sim.accumulator("stock", initial=2).set(10)

    result = qnet.simulate(qnet.Network(setup=setup), until=1, replications=2)
    faults, stock = result.tallies["faults"], result.accumulators["stock"]
    assert (faults.count, faults.mean, faults.mean.n, stock.mean) == (0.5, 4, 1, 6)


@with_idle_parts
def test_what_the_first_format_stored_opens_whole():
    # The network is one desk on which arrivals at 0 and 1 need 4 each.
    net, result, estimate = pickle.loads(
        (ROOT / "tests/stored/result_format_1.pickle").read_bytes()
    )
    desk = result["desk"]
    assert (desk.WQ, desk.by_kind["in"].W, result["staff"].util, result["out"].count) == (
        1.5,
        5.5,
        0.8,
        2,
    )
    assert (list(result.records.left), result.sojourn.quantile(1)) == (
        [4, 8] * 2,
        pytest.approx(7, 0.01),
    )
    assert (result.tallies["t"].mean, len(result.activity), estimate.n) == (3, 4, 2)
    assert "desk" in str(result)
    assert qnet.simulate(net, until=10)["desk"].WQ == 1.5
