"""Whitt's queueing network analyser: every flow is known by its rate and its variability.

Variability is the squared coefficient of variation of a time, so 1 for an exponential one.
"""

import math
from collections.abc import Hashable, Mapping

import networkx as nx
import numpy as np

from qnet.analytic.formulas import erlang_c_wait
from qnet.analytic.queues import Queue
from qnet.model.traffic_equations import balance

_SMOOTHEST_SERVICE = 0.2  # departures are less regular than a constant service suggests


def mean_waits(
    flows: nx.DiGraph, sources: Mapping[Hashable, float], queues: Mapping[Hashable, Queue]
) -> dict[Hashable, float]:
    """The mean wait of a visit to each of `queues`, in order of arrival.

    `flows` has a `rate` on each edge and a rate of `departures` at each node. `sources` gives
    the variability of their gaps. Any other node passes customers on as they come.
    """
    flows = flows.copy()
    for node in [node for node in flows if node not in sources and node not in queues]:
        _bypass(flows, node)
    # A customer who comes straight back is taken to have one long service.
    repeats = {node: _remove_loop(flows, node) for node in queues}
    services = {node: p + (1 - p) * _service(queues[node]) for node, p in repeats.items()}

    number = {node: position for position, node in enumerate(queues)}
    constants, tails, heads, weights = np.zeros(len(queues)), [], [], []
    for node, queue in queues.items():
        inflows = {before: edge["rate"] for before, edge in flows.pred[node].items()}
        total = sum(inflows.values())
        streams = 1 / sum((rate / total) ** 2 for rate in inflows.values()) if total else 1
        # The more streams merge, and the lighter the load, the more they act as a Poisson one.
        memory = 1 / (1 + 4 * (1 - min(queue.load, 1)) ** 2 * (streams - 1))
        for before, rate in inflows.items():
            weight = memory * (rate / total) * (rate / flows.nodes[before]["departures"])
            if before in sources:
                constants[number[node]] += weight * (sources[before] - 1)
                continue
            busy = min(queues[before].load, 1) ** 2
            excess = max(services[before], _SMOOTHEST_SERVICE) - 1
            constants[number[node]] += weight * busy * excess / math.sqrt(queues[before].channels)
            tails.append(number[before])
            heads.append(number[node])
            weights.append(weight * (1 - busy))
    arrivals = 1 + balance(constants, np.array(tails, int), np.array(heads, int), np.array(weights))
    return {
        node: queue.mean * wait(queue.channels, queue.load, max(arrival, 0), services[node])
        for (node, queue), arrival in zip(queues.items(), arrivals.tolist(), strict=True)
        if queue.has_line and not queue.drops
    }


def wait(channels: float, load: float, arrival: float, service: float) -> float:
    """The mean wait in G/G/c, in mean service times, from the two variabilities."""
    both = arrival + service
    if both <= 0:
        return 0.0
    plain = erlang_c_wait(channels, load * channels) * both / 2
    light = 2 * (1 - load) / (3 * load)
    if channels == 1:  # Kraemer and Langenbach-Belz
        return plain * math.exp(-light * max(1 - arrival, 0) ** 2 / both)
    # Whitt's interpolation between M/D/c, D/M/c and the queue whose variabilities are equal.
    gap = (1 - load) * (channels - 1) * (math.sqrt(4 + 5 * channels) - 2) / (16 * channels * load)
    gap = min(gap, 0.24)
    even_service, even_arrivals = 1 + gap, (1 - 4 * gap) * math.exp(-light)
    alike: float = min(1, (even_service + even_arrivals) / 2) ** max(2 - both, 0)
    if arrival >= service:
        share = service / (4 * arrival - 3 * service)
        return plain * (share * alike + (1 - share) * even_service)
    share = (service + 3 * arrival) / (2 * both)
    return plain * (share * alike + (1 - share) * even_arrivals)


def _service(queue: Queue) -> float:
    """Without a line, Poisson arrivals leave much the same whatever the service times are."""
    return max(queue.variability, 0) if queue.has_line else 1.0


def _remove_loop(flows: nx.DiGraph, node: Hashable) -> float:
    """Gives the share of departures that came straight back."""
    if not flows.has_edge(node, node):
        return 0.0
    rate, departures = flows[node][node]["rate"], flows.nodes[node]["departures"]
    flows.remove_edge(node, node)
    flows.nodes[node]["departures"] = departures - rate
    return float(rate / departures)


def _bypass(flows: nx.DiGraph, node: Hashable) -> None:
    _remove_loop(flows, node)
    for before, inward in flows.pred[node].items():
        for after, outward in flows.succ[node].items():
            rate = inward["rate"] * (outward["rate"] / flows.nodes[node]["departures"])
            known = flows.get_edge_data(before, after, {"rate": 0.0})["rate"]
            flows.add_edge(before, after, rate=known + rate)
    flows.remove_node(node)
