"""How many customers does an overloaded G/G/2/6 queue turn away? (MDESim's example 1.)"""

import qnet


def model(sim: qnet.Simulation) -> dict[str, float]:
    intervals = sim.rng("intervals").uniform(1, 2, size=10_000)
    services = sim.rng("services").triangular(1, 4, 8, size=10_000)
    return qnet.ggck(intervals, services, c=2, K=6)._asdict()


if __name__ == "__main__":
    figures = qnet.replicate(model, 50, seed=1)
    for name, known in (("pk", 0.3072), ("LQ", 3.4694), ("WQ", 7.518)):
        print(f"{name}: {figures[name]} (known: {known})")
