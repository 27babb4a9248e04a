"""How much more does a line of three unreliable machines make with buffers between them?

Times are in minutes. A machine keeps a finished part until the next has room, and wears only while
it works. The known values solve the Markov chain in tests/theory/test_real_reference_models.py.
"""

import sys

import qnet
from qnet import Breakdown, Exponential

JAMS = Breakdown(
    up=Exponential(mean=40), repair=Exponential(mean=5), clock="busy", interrupt="resume"
)
KNOWN_PARTS_A_MINUTE = {0: 0.5122, 2: 0.6266, 5: 0.6887}


def production_line(buffer: int = 2) -> qnet.Network:
    net = qnet.Network()
    net.add_source("blanks", rate=1)
    net.add_station("cut", service=Exponential(mean=0.9), capacity=3, breakdown=JAMS)
    for machine, minutes in [("drill", 1.0), ("polish", 0.8)]:
        net.add_station(
            machine,
            service=Exponential(mean=minutes),
            capacity=buffer,
            when_full="block",
            breakdown=JAMS,
        )
    net.route("blanks", "cut")  # a blank that finds no room is turned away
    net.route("cut", "drill")
    net.route("drill", "polish")
    return net


if __name__ == "__main__":
    for buffer, known in KNOWN_PARTS_A_MINUTE.items():
        net = production_line(buffer)
        result = qnet.simulate(net, until=10_000, warmup=200, replications=10, seed=1)
        print(f"Buffers of {buffer}: {result.throughput} parts a minute (known: {known})")
    for path in sys.argv[1:]:
        hour = qnet.simulate(production_line(), until=60, seed=1, record=True)
        qnet.plot.gantt(hour).figure.savefig(path, dpi=150)
