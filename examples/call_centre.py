"""How many cross-trained agents serve callers as well as two teams of four and three do?

The model is from B. L. Nelson's Foundations and Methods of Stochastic Simulation. Times are in
minutes, and a cross-trained agent takes 5% longer. The known values solve a Markov chain of the
day, in tests/theory/test_real_reference_models.py.
"""

import sys

import qnet
from qnet import Erlang

DAY = 480
CALLS_A_MINUTE = {"financial": 0.59, "contacts": 0.41}
KNOWN_ON_HOLD = {"two teams": 1.67, 6: 3.06, 7: 0.83}


def two_teams() -> qnet.Network:
    net = qnet.Network()
    net.add_station("financial team", service=Erlang(2, mean=5), channels=4)
    net.add_station("contacts team", service=Erlang(3, mean=5), channels=3)
    for product, rate in CALLS_A_MINUTE.items():
        net.add_source(product, rate=rate)
        net.route(product, f"{product} team")
    return net


def cross_trained(agents: int = 7) -> qnet.Network:
    net = qnet.Network()
    # A customer's kind is the name of its source.
    talk = {"financial": Erlang(2, mean=5.25), "contacts": Erlang(3, mean=5.25)}
    net.add_station("agents", service=talk, channels=agents)
    for product, rate in CALLS_A_MINUTE.items():
        net.add_source(product, rate=rate)
        net.route(product, "agents")
    return net


def on_hold(net: qnet.Network, days: int = 300) -> qnet.Estimate:
    """The mean number of callers on hold. At a call a minute, it is about the wait in minutes."""
    result = qnet.simulate(net, until=DAY, replications=days, seed=1)
    return result.estimate(lambda day: sum(day[team].LQ for team in day.stations))


if __name__ == "__main__":
    today = on_hold(two_teams())
    print(f"Two teams: {today} callers on hold (known: {KNOWN_ON_HOLD['two teams']})")
    for agents in (6, 7):
        held = on_hold(cross_trained(agents))
        verdict = "as good" if held <= today else "worse"
        print(
            f"{agents} cross-trained: {held} (known: {KNOWN_ON_HOLD[agents]}), which is {verdict}"
        )
    for path in sys.argv[1:]:
        net = cross_trained()
        result = qnet.simulate(net, until=DAY, replications=100, seed=1)
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
