"""`ggck`: one station fed by two arrays."""

import math

from qnet.distributions.coercion import is_distribution
from qnet.distributions.tabulated import Trace
from qnet.errors import ModelError
from qnet.experiments.calling import experiment
from qnet.model.network import Network
from qnet.results.figures import QueueStats
from qnet.simulation.simulation import Simulation
from qnet.values import Floats, Number, Numbers, floats, whole_or_infinite


@experiment("ggck([0, 2, 1], [3, 1, 2], c=1, K=5)")
def ggck(intervals: Numbers, services: Numbers, c: Number = 1, K: Number = math.inf) -> QueueStats:
    """The figures of a G/G/c/K queue, run until its last customer has left.

    Customer i comes `intervals[i]` after the one before and needs `services[i]`.
    `K` is the most customers present, those in service included.
    """
    gaps, times = _times("intervals", intervals), _times("services", services)
    if len(gaps) != len(times) or not len(gaps):
        raise ModelError(
            "intervals and services must have the same length, at least 1, "
            f"not {len(gaps)} and {len(times)}; give one of each for every customer"
        )
    channels, places = whole_or_infinite("c", c, minimum=1), whole_or_infinite("K", K)
    if places < channels:
        raise ModelError(
            f"K ({K}) counts those in service too, so it cannot be less than c ({c}); "
            "write K = c + the number of places to wait"
        )
    room = math.inf if places == math.inf else places - channels
    net = Network()
    net.add_source("intervals", interarrival=Trace(gaps))
    net.add_station("queue", service=Trace(times), channels=channels, capacity=room)
    net.route("intervals", "queue")
    sim = Simulation(net, seed=0)
    sim._run.run_to_end(math.inf, drain=False, customers=math.inf)
    return sim.questat("queue")


def _times(label: str, values: Numbers) -> Floats:
    if is_distribution(values):
        raise ModelError(
            f"{label} must be a flat list or array of numbers, one for each customer; "
            "to draw them from a distribution, build a Network and simulate it"
        )
    return floats(label, values, minimum=0)
