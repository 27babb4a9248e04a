"""How likely is a project of five activities to take longer than 5?

The model is from B. L. Nelson's Foundations and Methods of Stochastic Simulation.
"""

import sys
from collections import Counter

import qnet

# Each activity leads from one milestone to another, and starts once all into the first are done.
ACTIVITIES = [("a", "b"), ("a", "c"), ("b", "c"), ("b", "d"), ("c", "d")]
DURATION = qnet.Exponential(mean=1)


def project(sim: qnet.Simulation) -> dict[str, float]:
    unfinished = Counter(end for _, end in ACTIVITIES)

    def reach(milestone: str) -> None:
        unfinished[milestone] -= 1
        if unfinished[milestone] <= 0:
            for start, end in ACTIVITIES:
                if start == milestone:
                    sim.schedule(sim.draw(DURATION), reach, end)

    reach("a")
    sim.run()
    return {"time": sim.now, "late": sim.now > 5}


if __name__ == "__main__":
    answer = qnet.replicate(project, 10_000, seed=1)
    print(f"Chance of taking longer than 5: {answer['late']} (known: 0.16533)")
    for path in sys.argv[1:]:
        ax = qnet.plot.ecdf(answer["time"])
        ax.set_xlabel("time to finish")
        ax.figure.savefig(path, dpi=150)
