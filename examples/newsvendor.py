"""What does a newsvendor earn in a day, for each size of order?

The model is from Kelton, Sadowski and Sturrock's Simulation with Arena.
"""

import sys

import qnet

COST, PRICE, SCRAP = 0.55, 1.00, 0.03
DEMAND = qnet.Normal(135.7, 27.1)


def profit(order: int, demand: float) -> float:
    sold = min(max(round(demand), 0), order)
    return PRICE * sold + SCRAP * (order - sold) - COST * order


def day(sim: qnet.Simulation) -> dict[int, float]:
    demand = sim.draw(DEMAND)  # one demand for all orders, so that they compare fairly
    return {order: profit(order, demand) for order in (100, 120, 133, 140, 160)}


if __name__ == "__main__":
    profits = qnet.replicate(day, 10_000, seed=1)
    known = {133: " (known: 50.62, the best)", 140: " (known: 50.30)"}
    for order, estimate in profits.items():
        print(f"Order {order}: {estimate}{known.get(order, '')}")
    for path in sys.argv[1:]:
        ax = qnet.plot.histogram(profits[133])
        ax.set_xlabel("a day's profit from 133 papers")
        ax.figure.savefig(path, dpi=150)
