"""How many fewer callers hang up if four of fourteen agents are trained for both kinds of call?

Times are in minutes. A cross-trained agent is slower than a specialist, and answers a sales call
before a support call. The known values solve the Markov chain in tests/test_examples.py.
"""

import sys

import qnet
from qnet import Exponential, Pool, Skill

KNOWN_SHARES_LOST = {
    0: {"sales": 0.1095, "support": 0.0564},
    4: {"sales": 0.0805, "support": 0.0436},
}


def call_centre(cross_trained: int = 4) -> qnet.Network:
    both = Pool("cross-trained", cross_trained)
    net = qnet.Network()
    for skill, rate, talk, patience, agents, rank in [
        ("sales", 1.2, 4, 2, 6, 0),
        ("support", 1.0, 6, 5, 8, 1),
    ]:
        specialists = Pool(f"{skill} team", agents - cross_trained // 2)
        net.add_source(f"{skill} calls", rate=rate)
        net.add_station(
            skill,
            service=Exponential(mean=talk),
            channels=[specialists, Skill(both, speed=0.9, rank=rank)],
            patience=Exponential(mean=patience),
            target=20 / 60,
        )
        net.route(f"{skill} calls", skill)
    return net


if __name__ == "__main__":
    for cross_trained, shares in KNOWN_SHARES_LOST.items():
        net = call_centre(cross_trained)
        result = qnet.simulate(net, until=10_000, warmup=100, replications=10, seed=1)
        print(f"With {cross_trained} cross-trained:")
        for skill, known in shares.items():
            calls = result[skill]
            print(
                f"  {skill}: a share of {calls.p_abandon} hang up (known: {known}), "
                f"and {calls.service_level} are answered in 20 seconds"
            )
    for path in sys.argv[1:]:
        qnet.plot.network(net, result).figure.savefig(path, dpi=150)
