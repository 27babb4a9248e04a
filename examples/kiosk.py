"""Do patients wait longer at a kiosk than with a receptionist?

The kiosk is from B. L. Nelson's Foundations and Methods of Stochastic Simulation. The
receptionist's times are made up: as quick on average, but more even. Times are in minutes.
"""

import sys

import qnet

SERVICES = {"receptionist": qnet.Uniform(0.5, 1.1), "kiosk": qnet.Erlang(3, mean=0.8)}


def reception(service: qnet.Distribution) -> qnet.Network:
    net = qnet.Network()
    net.add_source("patients", rate=1)
    net.add_station("desk", service=service)
    net.route("patients", "desk")
    return net


def known_wait(service: qnet.Distribution) -> float:
    """The Pollaczek-Khinchine formula, for one arrival a minute."""
    return (service.variance + service.mean**2) / (2 * (1 - service.mean))


if __name__ == "__main__":
    desks = {name: reception(service) for name, service in SERVICES.items()}
    waits = qnet.compare(
        desks, metric=lambda result: result["desk"].WQ, until=55_000, warmup=5000, seed=1
    )
    print(waits)
    known = known_wait(SERVICES["kiosk"]) - known_wait(SERVICES["receptionist"])
    print(f"\nThe kiosk adds {waits.difference('kiosk', 'receptionist')} (known: {known:.3f}).")
    for path in sys.argv[1:]:
        ax = qnet.plot.comparison(waits)
        ax.set_title("mean wait in minutes")
        ax.figure.savefig(path, dpi=150)
