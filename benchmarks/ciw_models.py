"""The benchmark models in Ciw. Each returns (visits, mean wait)."""

import ciw


def single_queue(until: float) -> tuple[int, float]:
    return run([0.8], 1.0, [[0.0]], until)


def ring(size: int, until: float) -> tuple[int, float]:
    routing = [[0.25 * ((to - at) % size in (1, 3, 7)) for to in range(size)] for at in range(size)]
    return run([0.25] * size, 1.25, routing, until)


def run(
    arrival_rates: list[float], service_rate: float, routing: list[list[float]], until: float
) -> tuple[int, float]:
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(rate) for rate in arrival_rates],
        service_distributions=[ciw.dists.Exponential(service_rate) for _ in arrival_rates],
        number_of_servers=[1] * len(arrival_rates),
        routing=routing,
    )
    ciw.seed(1)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(until)
    waits = [record.waiting_time for record in simulation.get_all_records()]
    return len(waits), sum(waits) / len(waits)
