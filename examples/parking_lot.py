"""How many places does a parking lot need, to be large enough on 99 days in 100?

The model is from B. L. Nelson's Foundations and Methods of Stochastic Simulation. Times are in
hours. The lot starts each day empty, and has no limit so that the whole demand shows.
"""

import math
import sys

import numpy as np

import qnet


def cars_an_hour(time: float) -> float:
    return 100 + 10 * math.sin(math.pi * time / 12)


def parking_lot() -> qnet.Network:
    net = qnet.Network()
    net.add_source("cars", rate=cars_an_hour, max_rate=110)
    net.add_station("lot", service=qnet.Exponential(mean=2), channels=math.inf)
    net.route("cars", "lot")
    return net


if __name__ == "__main__":
    cars = qnet.simulate(parking_lot(), until=24, replications=300, seed=1).population
    print(f"Cars in the lot on average: {cars.mean} (known: 184.018)")
    print(f"Places needed: about {np.quantile(cars.max.values, 0.99):.0f} (known: 264)")
    for path in sys.argv[1:]:
        ax = qnet.plot.ecdf(cars.max)
        ax.set_xlabel("most cars at once in a day")
        ax.figure.savefig(path, dpi=150)
