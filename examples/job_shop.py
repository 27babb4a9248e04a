"""Which machines hold up a job shop in which each product takes its own way?

Times are in hours. A group's known utilisation is the work sent to it each hour, per machine.
"""

import sys

import qnet

MACHINES = {"saw": 1, "lathe": 3, "mill": 2, "grinder": 2}
# Jobs an hour, and each step with its mean time. A shaft comes back to the lathe.
PRODUCTS = {
    "gears": (1.0, [("saw", 0.3), ("lathe", 0.8), ("mill", 1.1), ("grinder", 0.5)]),
    "shafts": (0.8, [("saw", 0.4), ("lathe", 1.0), ("grinder", 0.7), ("lathe", 0.4)]),
    "housings": (0.5, [("mill", 1.2), ("lathe", 0.6)]),
}
KNOWN_UTILISATION = {"saw": 0.62, "lathe": 0.74, "mill": 0.85, "grinder": 0.53}


def job_shop() -> qnet.Network:
    net = qnet.Network()
    for group, machines in MACHINES.items():
        net.add_station(group, channels=machines)
    for product, (rate, steps) in PRODUCTS.items():
        itinerary = [(group, qnet.Erlang(2, mean=hours)) for group, hours in steps]
        net.add_source(product, rate=rate, itinerary=itinerary)
    return net


if __name__ == "__main__":
    net = job_shop()
    result = qnet.simulate(net, until=5000, warmup=200, replications=10, seed=1)
    for group, known in KNOWN_UTILISATION.items():
        print(
            f"{group}: wait {result[group].WQ}, utilisation {result[group].util} (known: {known})"
        )
    for product in PRODUCTS:
        print(f"{product} take {result.by_kind[product].W} hours")
    print(f"The longest waits are at the {max(MACHINES, key=lambda group: result[group].WQ)}.")
    for path in sys.argv[1:]:
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
