"""How many papers should the newsvendor order?

The model is from Kelton, Sadowski and Sturrock's Simulation with Arena.
"""

import sys
from collections.abc import Callable

import qnet

if __package__:
    from .newsvendor import DEMAND, profit
else:
    from newsvendor import DEMAND, profit


def day(order: int) -> Callable[[qnet.Simulation], float]:
    return lambda sim: profit(order, sim.draw(DEMAND))


if __name__ == "__main__":
    best = qnet.optimize(
        day,
        {"order": range(100, 171)},
        objective=lambda earned, params: -earned,  # the least loss is the most profit
        antithetic=True,
        seed=1,
    )
    print(f"Order {best.params['order']} (known: 133)")
    print(f"A day's profit: {-best.value:.1f} ± {best.value.half_width:.1f} (known: 50.62)")
    for path in sys.argv[1:]:
        table = qnet.sweep(day, {"order": range(100, 171, 5)}, replications=300, seed=1)
        ax = qnet.plot.sweep(table)
        ax.set_title("a day's profit")
        ax.figure.savefig(path, dpi=150)
