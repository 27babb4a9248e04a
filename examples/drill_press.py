"""What happens in the first 20 minutes at a drill press?

The times are those of the hand simulation in Kelton, Sadowski and Sturrock's Simulation with Arena.
"""

import sys

import qnet


def run() -> qnet.Result:
    net = qnet.Network()
    net.add_source("parts", times=[0, 1.73, 3.08, 3.79, 4.41, 18.69, 19.39, 34.91])
    net.add_station("drill", service=qnet.Trace([2.90, 1.76, 3.39, 4.52, 4.46, 4.36, 2.07, 3.36]))
    net.route("parts", "drill")
    return qnet.simulate(net, until=20, record=True)


if __name__ == "__main__":
    result = run()
    known = {
        "served": 5,
        "WQ": 2.53,
        "WQmax": 8.16,
        "LQ": 0.79,
        "LQmax": 3,
        "util": 0.92,
        "W": 6.44,
    }
    for name, value in known.items():
        print(f"{name}: {getattr(result['drill'], name):.3g} (known: {value})")
    for path in sys.argv[1:]:
        qnet.plot.timeline(result, "drill").figure.savefig(path, dpi=150)
