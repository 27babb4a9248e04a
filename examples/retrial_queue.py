"""How much time do customers lose when a full queue makes them go away and try again?

The M/G/1/c retrial queue is from B. L. Nelson's Foundations and Methods of Stochastic Simulation.
The known values solve its Markov chain, in tests/theory/test_real_reference_models.py.
"""

import sys

import qnet

KNOWN_TIME = {1: 10.933, 2: 3.777, 5: 2.952}


def retrial_queue(places: int = 2, mean_retry: float = 2) -> qnet.Network:
    """`places` counts the one in service too."""
    net = qnet.Network()
    net.add_source("in", rate=1)
    net.add_station(
        "server",
        service=qnet.Erlang(3, mean=0.8),
        capacity=places - 1,
        retry=qnet.Exponential(mean=mean_retry),
    )
    net.route("in", "server")
    return net


if __name__ == "__main__":
    for places, known in KNOWN_TIME.items():
        net = retrial_queue(places)
        result = qnet.simulate(net, until=20_000, warmup=500, replications=10, seed=1)
        print(f"Room for {places}: {result.W} from first try to leaving (known: {known})")
    print("With unlimited room it would be 2.933.")
    for path in sys.argv[1:]:
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
