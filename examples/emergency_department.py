"""How long do patients wait for a doctor, where the critical go first and nurses do two jobs?

Times are in minutes from midnight. The known values are the work that comes in a day, over the
staff's time on duty.
"""

import sys

import qnet
from qnet import Lognormal, Pool, Rates, Shifts, Triangular

HOUR, DAY = 60, 24 * 60


def emergency_department() -> qnet.Network:
    walk_ins = Rates({0: 2 / HOUR, 8 * HOUR: 8 / HOUR, 16 * HOUR: 5 / HOUR}, period=DAY)
    nurses = Pool("nurses", Shifts({0: 2, 8 * HOUR: 4, 16 * HOUR: 3}, period=DAY))
    net = qnet.Network()
    net.add_source("ambulance", rate=0.5 / HOUR, kind="critical", priority=0)
    net.add_source("door", rate=walk_ins, kind="minor", priority=1)
    net.add_station("triage", service=Triangular(3, 5, 10), channels=nurses)
    net.add_station(
        "doctors",
        service={"critical": Lognormal(mean=45, sd=20), "minor": Lognormal(mean=18, sd=9)},
        channels=Shifts({0: 2, 8 * HOUR: 4, 16 * HOUR: 3}, period=DAY),
        discipline="priority",
        preempt="resume",
        target=30,
    )
    net.add_station(
        "treatment", service=Triangular(10, 20, 45), channels=nurses, discipline="priority"
    )
    net.add_sink("home", target=2 * HOUR)
    net.add_sink("ward")
    net.route("ambulance", "doctors")
    net.route("door", "triage")
    net.route("triage", "doctors")
    net.route("doctors", {"treatment": {"critical": 1, "minor": 0.5}, "home": {"minor": 0.5}})
    net.add_edge("treatment", "home", p={"minor": 1})
    net.add_edge("treatment", "ward", p={"critical": 1}, delay=15)
    return net


if __name__ == "__main__":
    net = emergency_department()
    result = qnet.simulate(net, until=101 * DAY, warmup=DAY, replications=10, seed=1)
    print(result, end="\n\n")
    for kind, patients in result["doctors"].by_kind.items():
        print(f"A {kind} patient waits {patients.WQ} minutes for a doctor.")
    # A day brings 12 critical and 120 minor patients, and 4,320 minutes of each kind of staff.
    print(f"Doctors' utilisation: {result['doctors'].util} (known: 0.625)")  # 12 * 45 + 120 * 18
    print(f"Nurses' utilisation: {result['nurses'].util} (known: 0.5833)")  # 120 * 6 + 72 * 25
    for path in sys.argv[1:]:
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
