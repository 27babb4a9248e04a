"""One setting of the parameters, and what its replications show so far."""

import math
from dataclasses import dataclass
from typing import Any

from qnet.errors import SimulationError
from qnet.experiments.running.plans import Plan
from qnet.experiments.running.series import Series
from qnet.experiments.search.space import Point
from qnet.results.estimate import Estimate, PooledEstimate

# The search looks at many candidates many times, so it asks more than a reported interval does.
SEARCH_CONFIDENCE = 0.99


class Candidate:
    """Column 0 of its series is the objective, and the others are the constraints."""

    series: Series  # of one that could be built

    def __init__(self, point: Point, params: dict[str, Any]) -> None:
        self.point = point
        self.params = params
        self.count = 0
        self.estimates: list[Estimate] = []
        self.fault = ""  # why it cannot win, whatever its figures
        self.model_error: str | None = None  # the message, if its model is invalid
        self.violation = 0.0  # by how much the constraints' means fall short, in all
        self.may_hold = self.surely_holds = self.holds_as_seen = False
        self._objectives: dict[int, Estimate] = {}
        self.confirmed = False

    def review(self) -> None:
        """Take in the replications that were added to its series."""
        self.count = self.series.count
        self.estimates = self.series.estimates(SEARCH_CONFIDENCE)
        self.fault = undefined(self.estimates)
        constraints = self.estimates[1:]
        self.violation = sum(max(-each, 0.0) for each in constraints)
        self.may_hold = not any(each.ci[1] < 0 for each in constraints)
        self.surely_holds = all(map(surely_holds, constraints))
        self.holds_as_seen = all(surely_holds(each) or unseen(each) for each in constraints)

    def objective_after(self, count: int) -> Estimate:
        """From its first `count` replications."""
        if count not in self._objectives:
            self._objectives[count] = self.series.estimates(SEARCH_CONFIDENCE, count)[0]
        return self._objectives[count]

    @property
    def reason(self) -> str:
        """Why it counts as infeasible; empty if it does not."""
        return "" if self.confirmed else self.fault or unmet(self.estimates)


def surely_holds(constraint: Estimate) -> bool:
    return constraint == math.inf or constraint.ci[0] >= 0


def unseen(constraint: Estimate) -> bool:
    """Whether it would surely hold, if what never happened were taken for impossible."""
    if not isinstance(constraint, PooledEstimate) or not constraint._spread.has_unseen:
        return False
    return constraint.ci[0] < 0 <= constraint - constraint._students_reach()


def undefined(estimates: list[Estimate]) -> str:
    for column, estimate in enumerate(estimates):
        if not (math.isfinite(estimate) or (column and estimate == math.inf)):
            return f"{f'constraint {column - 1}' if column else 'the objective'} is {estimate}"
    return ""


def unmet(estimates: list[Estimate]) -> str:
    short = ((i, each) for i, each in enumerate(estimates[1:]) if each < 0)
    return "; ".join(f"constraint {i} averages {float(each):.3g}" for i, each in short)


@dataclass(frozen=True)
class Aborted:
    """Stands for the output of a replication that could not be completed."""

    message: str


class Attempt:
    """A plan whose deadlocks and passed limits rule out a candidate, and not the search."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._failed: tuple[int, Aborted] | None = None

    def __call__(self, numbers: range) -> list[Any]:
        if self._failed is None or numbers.start < self._failed[0]:
            try:
                return self._plan(numbers)
            except SimulationError as error:
                self._failed = numbers.start, Aborted(str(error))
        return [self._failed[1]]
