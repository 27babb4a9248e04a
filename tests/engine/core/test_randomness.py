import copy
import random

import networkx as nx
import numpy as np
from support import column, poisson_station, with_left_waiting

import qnet
from examples.workshop import workshop
from qnet import Exponential, Uniform


def figures(net, **run):
    result = qnet.simulate(net, **{"until": 500, "seed": 5, **run})
    return result["O1"], result["O2"]


@with_left_waiting
def test_the_reported_seed_repeats_an_unseeded_run():
    first = qnet.simulate(workshop(), until=500)
    assert qnet.simulate(workshop(), until=500, seed=first.seed).W == first.W
    assert qnet.simulate(workshop(), until=500).seed != first.seed


def test_a_simulation_equals_the_replication_of_its_number():
    values = qnet.simulate(workshop(), until=500, seed=5, replications=3).W.values
    sim = qnet.Simulation(workshop(), seed=5, replication=2)
    sim.run(until=500)
    assert values[2] == sim.result().W
    assert len(set(values)) == 3


def test_the_order_of_declaration_does_not_matter():
    net, backwards = workshop(), nx.DiGraph()
    backwards.add_nodes_from(reversed(list(net.nodes(data=True))))
    backwards.add_edges_from(reversed(list(net.edges(data=True))))
    assert figures(backwards) == figures(net)


def test_unrelated_nodes_do_not_matter():
    net = workshop()
    net.add_source("A", rate=1)
    net.add_station("B", service=Exponential(mean=0.5))
    net.route("A", "B")
    assert figures(net) == figures(workshop())


def test_changing_the_service_leaves_the_arrivals_alone():
    slow, fast = (poisson_station(1, service=Uniform(0, high)) for high in (1.5, 0.5))
    assert column(slow, "arrived", until=50, seed=1) == column(fast, "arrived", until=50, seed=1)


def test_a_numpy_name_has_the_streams_of_the_plain_one():
    def run(name):
        return qnet.simulate(nx.relabel_nodes(workshop(), {"O1": name}), until=500, seed=5).W

    assert run(np.int64(7)) == run(7) != run("7")
    assert run((np.str_("x"), np.uint8(1))) == run(("x", 1))


def test_a_run_touches_neither_the_graph_nor_global_generators():
    net = workshop()
    before = copy.deepcopy(net), random.getstate(), np.random.get_state()[1:3]
    figures(net)
    assert nx.utils.graphs_equal(net, before[0])
    assert random.getstate() == before[1]
    np.testing.assert_equal(np.random.get_state()[1:3], before[2])


def test_named_streams_are_independent_and_repeatable():
    one, other = qnet.Simulation(seed=1), qnet.Simulation(seed=1)
    chance = Uniform(0, 1)
    draws = np.array([[one.draw(chance, name) for name in "ab"] for _ in range(2500)])
    assert [other.draw(chance, "b") for _ in range(2500)] == list(draws[:, 1])
    assert abs(np.corrcoef(draws.T)[0, 1]) < 4 / 50
    assert one.rng("a") is one.rng("a")
    assert one.rng("a").random() == other.rng("a").random() != other.rng("b").random()


def test_a_stream_gives_each_draw_the_same_uniform_whatever_is_drawn():
    one, other = qnet.Simulation(seed=1), qnet.Simulation(seed=1)
    for width in range(1, 200):
        assert one.draw(Uniform(0, width)) == width * other.draw(Uniform(0, 1))
