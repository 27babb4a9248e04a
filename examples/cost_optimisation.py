"""Which arrival and service speeds make a single queue cheapest to run?

The model is example 3 of J. Sklenar's MDESim guide. Gaps are uniform up to x and services up to
y; waiting, turning work away and fast service all cost. Give a file name to save the surface.
"""

import sys
from typing import Any

import numpy as np

import qnet

RUN = {"customers": 3000, "warmup": 100}


def queue(x: float, y: float) -> qnet.Network:
    net = qnet.Network()
    net.add_source("in", interarrival=qnet.Uniform(0, x))
    net.add_station("server", service=qnet.Uniform(0, y))
    net.route("in", "server")
    return net


def cost(result: qnet.Result, params: dict[str, float]) -> float:
    return 10 * result["server"].LQ + params["x"] + 30 / params["y"]


def cheapest(**run: Any) -> qnet.Optimum:
    return qnet.optimize(queue, {"x": (6.0, 8.0), "y": (3.0, 5.0)}, objective=cost, **RUN, **run)


if __name__ == "__main__":
    best = cheapest(seed=1)
    print(best)
    print(f"\nThe least cost is {best.value} (known: 16.76, near x=7.28 and y=4.12).")
    for path in sys.argv[1:]:
        grid = {"x": np.linspace(6, 8, 9), "y": np.linspace(3, 5, 9)}
        table = qnet.sweep(queue, grid, metric=cost, replications=4, seed=1, **RUN)
        ax = qnet.plot.sweep(table)
        ax.set_title("cost")
        ax.figure.savefig(path, dpi=150)
