"""How long is the queue at a bank with three clerks, over a day of seven hours?

The model is from H. C. Tijms's Operationele analyse. Times are in hours.
"""

import sys

import qnet


def bank() -> qnet.Network:
    net = qnet.Network()
    net.add_source("door", rate=60)
    net.add_station("clerks", service=qnet.Uniform(0, 1 / 15), channels=3)
    net.route("door", "clerks")
    return net


if __name__ == "__main__":
    open_hours = qnet.simulate(bank(), until=7, replications=2000, seed=1)["clerks"]
    print(f"Queue length: {open_hours.LQ} (known: 0.608)")
    print(f"Utilisation: {open_hours.util} (known: 0.6635)")
    # The doors close at 7, but those inside are still served.
    days = qnet.simulate(
        bank(), until=7, drain=True, replications=2000, seed=1, average="replications"
    )
    print(f"A day's mean wait: {days['clerks'].WQ} hours (known: 0.01007)")
    for path in sys.argv[1:]:
        ax = qnet.plot.histogram(open_hours.LQ)
        ax.set_xlabel("a day's mean queue length")
        ax.figure.savefig(path, dpi=150)
