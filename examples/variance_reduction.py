"""How many runs does each technique of variance reduction save, on an M/M/1 queue at load 0.5?

A factor of 2 means that half as many runs give as narrow an interval.
"""

import qnet

RUN = {"until": 1000, "warmup": 50, "replications": 400}


def queue(mean_service: float) -> qnet.Network:
    net = qnet.Network()
    net.add_source("in", rate=0.5)
    net.add_station("desk", service=qnet.Exponential(mean=mean_service))
    net.route("in", "desk")
    return net


def report(name: str, estimate: qnet.Estimate, plain: qnet.Estimate, known: float) -> None:
    factor = (plain.half_width / estimate.half_width) ** 2
    print(f"{name:24}{estimate:16} (known: {known:.3f})   factor {factor:.1f}")


if __name__ == "__main__":
    result = qnet.simulate(queue(1), seed=1, **RUN)
    plain = result.L
    print("The number of customers present")
    report("plain", plain, plain, 1)
    report("antithetic pairs", qnet.simulate(queue(1), antithetic=True, seed=1, **RUN).L, plain, 1)
    report("control variate", plain.controlled(by=result["desk"].util, mean=0.5), plain, 1)

    print("\nHow many fewer with a server that takes 10% less time")
    known = 1 - 0.45 / 0.55
    apart = qnet.Estimate(plain.values - qnet.simulate(queue(0.9), seed=2, **RUN).L.values)
    both = qnet.compare({"now": queue(1), "quick": queue(0.9)}, metric=lambda r: r.L, seed=1, **RUN)
    report("independent runs", apart, apart, known)
    report("common random numbers", both.difference("now", "quick"), apart, known)
