"""How likely is a project of five activities to take longer than 5?

This is activity_network.py as a graph: a fork starts activities together, and a join waits for all.
"""

import sys

import qnet


def project() -> qnet.Network:
    net = qnet.Network()
    net.add_source("start", population=1)
    net.add_fork("a")
    net.add_fork("b")
    net.add_join("c")
    net.add_join("d")
    net.add_sink("done", target=5)
    net.route("start", "a")
    for before, after in ["ab", "ac", "bc", "bd", "cd"]:
        activity = f"{before} to {after}"
        net.add_station(activity, service=qnet.Exponential(mean=1))
        net.add_edges_from([(before, activity), (activity, after)])
    net.route("d", "done")
    return net


if __name__ == "__main__":
    net = project()
    in_time = qnet.simulate(net, replications=1500, seed=1)["done"].service_level
    print(f"Chance of taking longer than 5: {qnet.Estimate(1 - in_time.values)} (known: 0.16533)")
    for path in sys.argv[1:]:
        qnet.plot.network(net).figure.savefig(path, dpi=150)
