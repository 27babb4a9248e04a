import pytest
from support import with_idle_parts

import qnet


@pytest.mark.parametrize("when_full", ["reject", "block"])
@with_idle_parts
def test_a_cycle_counts_under_the_kind_that_ended_it(when_full):
    net = qnet.Network()
    net.add_source("in", population=1, cycle_at="a", kind="red")
    net.add_station("a", service=1)
    net.add_station("b", service=1, capacity=0, when_full=when_full)
    net.route("in", "a")
    net.route("a", "b", becomes="blue")
    net.route("b", "a", becomes="red")
    kinds = qnet.simulate(net, until=10).by_kind
    assert (kinds["red"].throughput, kinds["blue"].throughput) == (0.5, 0)
