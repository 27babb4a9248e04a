"""How many callers must a phone desk be able to keep on hold, to lose under 5% of a day's calls?

The model is from B. L. Nelson's Foundations and Methods of Stochastic Simulation. Times are in
minutes. One caller in ten hangs up rather than hold, and does not count as lost.
"""

import sys

import qnet

DAY = 480
# The question is about each day's own share, so a quiet day counts as much as a busy one.
DAYS = {"until": DAY, "replications": 1500, "seed": 1, "average": "replications"}
KNOWN_SHARE_LOST = {2: 0.0916, 3: 0.0476, 4: 0.0256}


def phone_desk(on_hold: int = 3) -> qnet.Network:
    net = qnet.Network()
    net.add_source("calls", rate=6 / 60)
    net.add_station("operator", service=qnet.Uniform(5, 12), capacity=on_hold, balk=0.1)
    net.route("calls", "operator")
    return net


if __name__ == "__main__":
    enough = []
    for on_hold, known in KNOWN_SHARE_LOST.items():
        desk = qnet.simulate(phone_desk(on_hold), **DAYS)["operator"]
        print(f"{on_hold} on hold: utilisation {desk.util}, lost {desk.pk} (known: {known})")
        if desk.pk < 0.05:
            enough.append(on_hold)
    print(f"The fewest that will do: {min(enough)} (known: 3)")
    for path in sys.argv[1:]:
        day = qnet.simulate(phone_desk(min(enough)), until=DAY, seed=1, record=True)
        qnet.plot.timeline(day, "operator").figure.savefig(path, dpi=150)
