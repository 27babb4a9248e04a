"""How long does a machine stay in a workshop whose two stations break down?

The model is example 2 of J. Sklenar's MDESim guide. Give a file name to save the picture.
"""

import sys

import qnet
from qnet import Breakdown, Exponential, Triangular, Uniform


def workshop() -> qnet.Network:
    net = qnet.Network()
    net.add_source("in", interarrival=Uniform(5, 15))
    net.add_station(
        "O1",
        service=Triangular(2, 4, 6),
        breakdown=Breakdown(up=Exponential(mean=180), repair=Uniform(5, 30)),
    )
    net.add_station(
        "O2",
        service=Triangular(1, 3, 5),
        breakdown=Breakdown(up=Exponential(mean=120), repair=Uniform(7, 27)),
    )
    net.route("in", {"O1": 0.6, "O2": 0.4})
    net.route("O1", {"O1": 0.3, "O2": 0.5})  # the other 0.2 leave
    net.route("O2", {"O2": 0.2, "O1": 0.4})
    return net


if __name__ == "__main__":
    net = workshop()
    result = qnet.simulate(net, until=100_000, warmup=100, replications=20, seed=1)
    print(result)
    print(f"\nA machine stays {result.W} minutes (known: 30.09).")
    for path in sys.argv[1:]:
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
        print(f"The picture is in {path}.")
