"""`Comparison`: alternatives that were run on common random numbers."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

from qnet.results.estimate import Estimate
from qnet.results.lookup import ByName
from qnet.results.metrics import difference
from qnet.results.tables import Report, Reported, Table, interval_note


class Comparison(Reported):
    """What `compare` found. The intervals of all differences hold together."""

    def __init__(
        self, estimates: Mapping[Any, Estimate], *, maximize: bool, seed: int, runs: str
    ) -> None:
        self._estimates: dict[Any, Estimate] = dict(estimates)
        self._maximize = maximize
        self._seed = seed
        self._runs = runs

    @property
    def estimates(self) -> dict[Any, Estimate]:
        """The metric of each alternative, by name."""
        return ByName(self._estimates, "alternative")

    @property
    def seed(self) -> int:
        """The seed that repeats this comparison, also where none was given."""
        return self._seed

    @property
    def best(self) -> Any:
        """The name with the smallest mean, or with the largest under `maximize=True`."""
        defined = {name: each for name, each in self._estimates.items() if not math.isnan(each)}
        return (max if self._maximize else min)(defined, key=defined.__getitem__)

    @property
    def contenders(self) -> list[Any]:
        """The names that are not shown to be worse than `best`, which comes first.

        An alternative whose metric is NaN in every replication is not among them.
        """
        verdicts = self._verdicts()
        return [self.best, *(name for name in verdicts if verdicts[name] == "contender")]

    def difference(self, a: Hashable, b: Hashable) -> Estimate:
        """`a` minus `b`, replication by replication, with Bonferroni's correction for all pairs."""
        estimates = self.estimates
        first, second = estimates[a], estimates[b]
        pairs = math.comb(len(self._estimates), 2)
        confidence = first.confidence if pairs == 1 else 1 - (1 - first.confidence) / pairs
        return difference(first, second, confidence)

    def _verdicts(self) -> dict[Any, str]:
        best = self.best
        return {name: self._verdict(name, best) for name in self._estimates}

    def _verdict(self, name: Hashable, best: Hashable) -> str:
        mean, best_mean = float(self._estimates[name]), float(self._estimates[best])
        if name == best:
            return "best"
        if math.isnan(mean):
            return "undefined"
        if math.isinf(mean) or math.isinf(best_mean):  # their difference has no interval
            return "contender" if mean == best_mean else "worse"
        gap = self.difference(best, name) if self._maximize else self.difference(name, best)
        # Two models that differ only in the order of a sum differ by rounding, every time.
        return "worse" if gap.ci[0] > 1e-12 * abs(best_mean) else "contender"

    def _report(self) -> Report:
        best = self.best
        rows = [
            [
                str(name),
                str(self._estimates[name]),
                "" if name == best else str(self.difference(name, best)),
                verdict,
            ]
            for name, verdict in self._verdicts().items()
        ]
        level = interval_note(self._estimates[best].confidence)
        footer = f"{self._runs} each, seed {self._seed}; {level}"
        if len(rows) > 2:
            footer += ", for all differences together"
        return Report([Table(["alternative", "mean", "minus the best", "verdict"], rows)], footer)
