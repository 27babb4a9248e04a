"""`ggck`: one station fed by two arrays."""

import math

from qnet.distributions.tabulated import Trace
from qnet.errors import ModelError
from qnet.model.network import Network
from qnet.results.figures import QueueStats
from qnet.simulation.simulation import Simulation
from qnet.values import Number, Numbers, floats, whole_or_infinite


def ggck(intervals: Numbers, services: Numbers, c: Number = 1, K: Number = math.inf) -> QueueStats:
    """The figures of a G/G/c/K queue, run until its last customer has left.

    Customer i comes `intervals[i]` after the one before and needs `services[i]`.
    `K` is the most customers present, those in service included.
    """
    gaps = floats("intervals", intervals, minimum=0)
    times = floats("services", services, minimum=0)
    if len(gaps) != len(times) or not len(gaps):
        raise ModelError(
            "intervals and services must have the same length, at least 1, "
            f"not {len(gaps)} and {len(times)}"
        )
    channels, places = whole_or_infinite("c", c, minimum=1), whole_or_infinite("K", K)
    if places < channels:
        raise ModelError(f"K ({K}) counts those in service too, so it cannot be less than c ({c})")
    room = math.inf if places == math.inf else places - channels
    net = Network()
    net.add_source("intervals", interarrival=Trace(gaps))
    net.add_station("queue", service=Trace(times), channels=channels, capacity=room)
    net.route("intervals", "queue")
    sim = Simulation(net, seed=0)
    sim._run.run_to_end(math.inf, drain=False, customers=math.inf)
    return sim.questat("queue")
