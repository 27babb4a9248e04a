import gc
import sys

import pytest

import qnet
from examples.emergency_department import emergency_department
from examples.workshop_with_hooks import workshop


@pytest.mark.parametrize("build", [emergency_department, workshop])
def test_a_thousand_runs_leak_nothing(build):
    net = build()

    def blocks_after(runs):
        qnet.simulate(net, until=60, replications=runs, seed=1, record=True, quantiles=[0.5])
        gc.collect()
        sys._clear_type_cache()  # it keeps some thousands of attribute names alive
        return sys.getallocatedblocks()

    before = blocks_after(20)
    assert blocks_after(1000) - before < 500  # a leak would keep a block or more per run
