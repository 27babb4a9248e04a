"""How many cubicles does an emergency department need, to see patients out within four hours?

Times are in minutes from midnight. A patient keeps a cubicle from the call until leaving, even
while boarding, which is waiting for a bed on a ward. The known values are the work that comes in a
day, over the staff's time on duty.
"""

import math
import sys

import qnet
from qnet import EXIT, Exponential, Lognormal, Pool, Rates, Shifts, Triangular

HOUR, DAY = 60, 24 * 60


def department(cubicles: int = 20) -> qnet.Network:
    doctors = Shifts({0: 2, 8 * HOUR: 4, 20 * HOUR: 3}, period=DAY)
    nurses = Pool("nurses", doctors + 1)
    net = qnet.Network()
    for kind, priority, rate in [("major", 1, 1 / HOUR), ("minor", 2, 2 / HOUR)]:
        arrivals = Rates({0: rate, 8 * HOUR: 3 * rate, 20 * HOUR: 2 * rate}, period=DAY)
        net.add_source(kind, rate=arrivals, priority=priority)
        net.route(kind, "triage")
    net.add_station(
        "triage", service=Triangular(3, 5, 10), channels=nurses, priority={"major": 0, "minor": 0}
    )
    net.add_station(
        "cubicle", channels=cubicles, hold_until=EXIT, wrap_up=10, discipline="priority"
    )
    net.add_station(
        "doctor",
        service={"major": Lognormal(mean=30, sd=15), "minor": Lognormal(mean=15, sd=8)},
        channels=doctors,
        discipline="priority",
    )
    net.add_station("tests", service=Triangular(20, 40, 90), channels=math.inf)
    net.add_station(
        "treatment",
        service={"major": Lognormal(mean=30, sd=15), "minor": Lognormal(mean=12, sd=6)},
        channels=nurses,
        discipline="priority",
    )
    net.add_station("boarding", service=Exponential(mean=2 * HOUR), channels=math.inf)
    net.add_sink("out", target=4 * HOUR)
    net.route("triage", "cubicle")
    net.route("cubicle", "doctor")
    net.add_edge("doctor", "tests", p={"major": 0.8, "minor": 0.3})
    net.add_edge("doctor", "treatment")  # an edge without p takes the rest
    net.route("tests", "treatment")
    net.add_edge("treatment", "boarding", p={"major": 0.6, "minor": 0.05})
    net.add_edge("treatment", "out")
    net.route("boarding", "out")
    return net


if __name__ == "__main__":
    for cubicles in (16, 20, 24):
        net = department(cubicles)
        result = qnet.simulate(net, until=52 * DAY, warmup=2 * DAY, replications=10, seed=1)
        print(
            f"{cubicles} cubicles: a share of {result['out'].service_level} leave in four hours, "
            f"and the wait for a cubicle is {result['cubicle'].WQ} minutes."
        )
    # A day brings 52 major and 104 minor patients, 76 hours of doctors and 100 hours of nurses.
    print(f"Doctors' utilisation: {result['doctor'].util} (known: 0.6842)")  # 52 * 30 + 104 * 15
    print(f"Nurses' utilisation: {result['nurses'].util} (known: 0.624)")  # 52 * 36 + 104 * 18
    for path in sys.argv[1:]:
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
