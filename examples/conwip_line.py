"""How many cards does a CONWIP line need, where a press changes over and one person repairs?

Times are in minutes. A job takes a card to enter the line, and gives it back on leaving. With one
card nothing ever waits, so the known value is an hour over the sum of a job's mean times.
"""

import sys

import qnet
from qnet import EXIT, Breakdown, Exponential, Lognormal, Pool, Triangular

WEEK = 5 * 16 * 60


def conwip_line(cards: int = 9) -> qnet.Network:
    jams = Breakdown(
        up=Exponential(mean=300),
        repair=Lognormal(mean=30, sd=20),
        clock="busy",
        interrupt="resume",
        crew=Pool("repairer", 1),
    )
    net = qnet.Network()
    for product in ("bracket", "hinge", "latch"):
        net.add_source(product, saturated=True)  # these take turns
        net.route(product, "cards")
    net.add_station("cards", channels=cards, hold_until=EXIT)
    net.add_station("cut", service=Triangular(3, 5, 7), breakdown=jams)
    net.add_station(
        "press",
        service={"bracket": 3, "hinge": 4, "latch": 5},
        changeover=6,
        discipline="same_kind",
        breakdown=jams,
    )
    net.add_station("weld", service=Triangular(4, 5, 9), breakdown=jams)
    net.add_edges_from([("cards", "cut"), ("cut", "press"), ("press", "weld")])
    return net


if __name__ == "__main__":
    # A job takes 5 + 4 + 6 minutes, and 6 for a changeover. Repairs add a tenth, so one card
    # gives 60 / 23.1 jobs an hour.
    for cards, note in {1: " (known: 2.597)", 3: "", 6: "", 9: "", 12: "", 18: ""}.items():
        net = conwip_line(cards)
        result = qnet.simulate(net, until=5 * WEEK, warmup=WEEK, replications=10, seed=1)
        output = result.estimate(lambda run: 60 * run.throughput)
        print(f"cards={cards}: {output} jobs an hour{note}, in {result.W} minutes")
    for path in sys.argv[1:]:
        qnet.plot.time_split(result).figure.savefig(path, dpi=150)
