"""What is an option on a share's average price over a year worth?

The model is from B. L. Nelson's Foundations and Methods of Stochastic Simulation.
"""

import math
import sys

import qnet

START, STRIKE, INTEREST, VOLATILITY, STEPS = 50, 55, 0.05, 0.3, 32
LOG_RETURN = qnet.Normal((INTEREST - VOLATILITY**2 / 2) / STEPS, VOLATILITY / math.sqrt(STEPS))


def payoff(sim: qnet.Simulation) -> float:
    price, prices = START, sim.tally("price")
    for _ in range(STEPS):
        price *= math.exp(sim.draw(LOG_RETURN))
        prices.add(price)
    return math.exp(-INTEREST) * max(prices.stats().mean - STRIKE, 0)


if __name__ == "__main__":
    value = qnet.replicate(payoff, 10_000, seed=1)
    print(f"Value: {value} (known: 2.126)")
    for path in sys.argv[1:]:
        ax = qnet.plot.histogram(value)
        ax.set_xlabel("discounted payoff")
        ax.figure.savefig(path, dpi=150)
