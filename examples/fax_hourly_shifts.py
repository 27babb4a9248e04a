"""How few people does the fax centre need if a four-hour shift may start on any hour?

This is exercise 9 on the fax centre in B. L. Nelson's Foundations and Methods of Stochastic
Simulation. The last shift starts at noon, and stays until the last fax is done.
"""

from typing import Any

import qnet

if __package__:
    from .fax_centre import fax_centre
    from .fax_staffing import DAY, TARGETS
else:
    from fax_centre import fax_centre
    from fax_staffing import DAY, TARGETS

STARTS, LENGTH = range(8, 13), 4
RANGES = {
    **{f"agents_{hour}": range(4) for hour in STARTS},
    **{f"specialists_{hour}": range(2) for hour in STARTS},
    "agents_8": range(10, 18),
    "agents_12": range(3, 10),
    "specialists_8": range(3, 8),
    "specialists_12": range(1, 5),
}


def on_duty(starting: dict[str, int], role: str) -> qnet.Shifts:
    def working_at(hour: int) -> int:
        return sum(starting[f"{role}_{start}"] for start in STARTS if 0 <= hour - start < LENGTH)

    return qnet.Shifts({60 * (hour - 8): working_at(hour) for hour in range(8, 16)})


def centre(**starting: int) -> qnet.Network:
    net = fax_centre()
    net.nodes["entry"]["channels"] = on_duty(starting, "agents")
    net.nodes["specialists"]["channels"] = on_duty(starting, "specialists")
    return net


def people(result: qnet.Result, starting: dict[str, int]) -> int:
    return sum(starting.values())


def best_shifts(**run: Any) -> qnet.Optimum:
    return qnet.optimize(centre, RANGES, objective=people, constraints=TARGETS, **DAY, **run)


if __name__ == "__main__":
    # A quick search. Without these two options it takes far longer and finds fewer people.
    best = best_shifts(seed=1, replications=4, budget=600)
    print(best)
    print(f"\nPeople: {best.value} (best known with a change at noon only: 32)")
