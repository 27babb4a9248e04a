import pytest
from support import assert_near

import qnet
from examples import (
    activity_network,
    asian_option,
    bank,
    drill_press,
    ggck,
    lindley,
    newsvendor,
    workshop,
    workshop_with_hooks,
)

WORKSHOP_RUN = {"until": 100_000, "warmup": 100, "seed": 1}


def test_the_drill_press():
    result = drill_press.run()
    drill = result["drill"]
    figures = (drill.served, drill.WQ, drill.WQmax, drill.LQ, drill.LQmax, drill.util, result.W)
    assert figures == pytest.approx((5, 15.17 / 6, 8.16, 15.78 / 20, 3, 18.34 / 20, 6.44))
    assert result.sojourn.max == pytest.approx(12.62)


def test_gg26():
    figures = qnet.replicate(ggck.model, 60, seed=1)
    assert_near(figures["LQ"], 3.4694, 0.0001)
    assert_near(figures["pk"], 0.3072, 0.0001)
    assert_near(figures["WQ"], 7.518, 0.001)


@pytest.mark.parametrize(("example", "replications"), [(workshop, 100), (workshop_with_hooks, 25)])
def test_the_workshop(example, replications):
    result = qnet.simulate(example.workshop(), replications=replications, **WORKSHOP_RUN)
    assert_near(result["O1"].LQ, 1.331, 0.002)
    assert_near(result["O2"].LQ, 0.4838, 0.0005)
    assert_near(result["O1"].WQ, 7.48, 0.01)
    assert_near(result["O2"].WQ, 3.002, 0.003)
    assert_near(result["O1"].util, 0.7111)
    assert_near(result["O2"].util, 0.4833)
    assert_near(result.W, 30.09, 0.02)
    assert_near(result.L, 3.009, 0.002)


def test_the_workshops_own_statistics_equal_the_built_in_ones():
    result = qnet.simulate(workshop_with_hooks.workshop(), **WORKSHOP_RUN)
    assert result.tallies["stay"] == result.sojourn
    assert result.accumulators["machines"] == result.population


def test_the_workshop_with_shorter_repairs():
    net = workshop.workshop()
    for station, low, high in [("O1", 5, 25), ("O2", 7, 20)]:
        up = net.nodes[station]["breakdown"].up
        net.nodes[station]["breakdown"] = qnet.Breakdown(up=up, repair=qnet.Uniform(low, high))
    result = qnet.simulate(net, replications=100, **WORKSHOP_RUN)
    assert_near(result["O1"].LQ, 1.142, 0.002)
    assert_near(result["O2"].LQ, 0.3556, 0.0003)
    assert_near(result.W, 26.91, 0.02)


def test_the_bank():
    run = {"until": 7, "replications": 2000, "seed": 1}
    clerks = qnet.simulate(bank.bank(), **run)["clerks"]
    assert_near(clerks.LQ, 0.608, 0.001)
    assert_near(clerks.util, 0.6635, 0.0001)
    assert_near(qnet.simulate(bank.bank(), drain=True, **run)["clerks"].WQ, 0.01007)


def test_waits_equal_lindleys_recursion_exactly():
    simulated, recursed = lindley.both_waits(20_000)
    assert simulated == recursed
    assert max(simulated) > 10


def test_the_activity_network():
    assert_near(qnet.replicate(activity_network.project, 15_000, seed=1)["late"], 0.165329707)


def test_the_asian_option():
    assert_near(qnet.replicate(asian_option.payoff, 15_000, seed=1), 2.126, 0.002)


def test_the_newsvendor():
    profits = qnet.replicate(newsvendor.day, 15_000, seed=1)
    assert_near(profits[133], 50.62)
    assert_near(profits[140], 50.30)
    assert max(profits, key=profits.get) == 133
