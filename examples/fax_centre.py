"""Does a fax centre finish 96% of simple faxes and 80% of special ones within ten minutes?

The model is from B. L. Nelson's Foundations and Methods of Stochastic Simulation. Times are in
minutes from 8 in the morning. The staff changes at noon, and stays until the last fax is done.
"""

import sys

import qnet
from qnet import Normal, Rates, Shifts

NOON, CLOSING = 240, 480
# The targets and the known values are means of each day's own share.
DAY = {"until": CLOSING, "drain": True, "average": "replications"}
FAXES_A_MINUTE = [4.37, 6.24, 5.29, 2.97, 2.03, 2.79, 2.36, 1.04]  # hour by hour


def fax_centre(
    agents: tuple[int, int] = (15, 9), specialists: tuple[int, int] = (6, 3)
) -> qnet.Network:
    """The centre with this staff in the morning and in the afternoon."""
    net = qnet.Network()
    net.add_source("faxes", rate=Rates({60 * hour: r for hour, r in enumerate(FAXES_A_MINUTE)}))
    net.add_station(
        "entry", service=Normal(2.5, 1), channels=Shifts({0: agents[0], NOON: agents[1]})
    )
    net.add_station(
        "specialists",
        service=Normal(4, 1),
        channels=Shifts({0: specialists[0], NOON: specialists[1]}),
    )
    net.add_sink("simple", target=10)
    net.add_sink("special", target=10)
    net.route("faxes", "entry")
    net.route("entry", {"simple": 0.8, "specialists": 0.2})
    net.route("specialists", "special")
    return net


if __name__ == "__main__":
    net = fax_centre()
    result = qnet.simulate(net, replications=200, seed=1, **DAY)
    print(result)
    print(f"\nSimple faxes in time: {result['simple'].service_level} (known: 0.9819)")
    print(f"Special faxes in time: {result['special'].service_level} (known: 0.8072)")
    for path in sys.argv[1:]:
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
