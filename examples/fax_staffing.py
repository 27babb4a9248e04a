"""What is the least staff, and the cheapest, with which the fax centre meets both its targets?

These are exercises 7 and 8 on the fax centre in B. L. Nelson's Foundations and Methods of
Stochastic Simulation. A specialist earns twice what an agent does.
"""

from typing import Any

import qnet

if __package__:
    from .fax_centre import DAY, fax_centre
else:
    from fax_centre import DAY, fax_centre

RANGES = {
    "agents_am": range(10, 21),
    "agents_pm": range(5, 13),
    "specialists_am": range(3, 10),
    "specialists_pm": range(1, 7),
}
TARGETS = [
    lambda result, staff: result["simple"].service_level - 0.96,
    lambda result, staff: result["special"].service_level - 0.80,
]


def centre(
    agents_am: int, agents_pm: int, specialists_am: int, specialists_pm: int
) -> qnet.Network:
    return fax_centre((agents_am, agents_pm), (specialists_am, specialists_pm))


def best_staff(specialist_wage: float, **run: Any) -> qnet.Optimum:
    def wages(result: qnet.Result, staff: dict[str, int]) -> float:
        specialists = staff["specialists_am"] + staff["specialists_pm"]
        return staff["agents_am"] + staff["agents_pm"] + specialist_wage * specialists

    return qnet.optimize(centre, RANGES, objective=wages, constraints=TARGETS, **DAY, **run)


if __name__ == "__main__":
    # A quick search. Without these two options it takes longer and is surer of its answer.
    quick = {"replications": 4, "budget": 2000}
    for question, wage, known in (("Fewest people", 1, 32), ("Least cost", 2, 41)):
        best = best_staff(wage, seed=1, **quick)
        print(f"{question}: {best.value} (best known: {known})\n\n{best}\n")
