"""`Comparison`: alternatives that were run on common random numbers."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from qnet.checks import shown
from qnet.names import hint
from qnet.results.estimate import Estimate
from qnet.results.tables import Report, Table


class Comparison:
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
        return dict(self._estimates)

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
        """The names that are not shown to be worse than `best`, which comes first."""
        best = self.best
        others = (name for name in self._estimates if name != best)
        return [best, *(name for name in others if not self._is_worse(name, best))]

    def difference(self, a: Hashable, b: Hashable) -> Estimate:
        """`a` minus `b`, replication by replication, with Bonferroni's correction for all pairs."""
        first, second = self._estimate(a), self._estimate(b)
        pairs = math.comb(len(self._estimates), 2)
        confidence = first.confidence if pairs == 1 else 1 - (1 - first.confidence) / pairs
        with np.errstate(invalid="ignore"):  # both may be infinite
            return type(first)(first.values - second.values, confidence)

    def __repr__(self) -> str:
        return self._report().as_text()

    def _repr_html_(self) -> str:
        return self._report().as_html()

    def _estimate(self, name: Hashable) -> Estimate:
        if name not in self._estimates:
            raise KeyError(f"no alternative is called {shown(name)}; {hint(name, self._estimates)}")
        return self._estimates[name]

    def _is_worse(self, name: Hashable, best: Hashable) -> bool:
        gap = self.difference(best, name) if self._maximize else self.difference(name, best)
        # Two models that differ only in the order of a sum differ by rounding, every time.
        return gap.ci[0] > 1e-12 * abs(self._estimates[best])

    def _verdicts(self) -> dict[Any, str]:
        best, *close = self.contenders
        verdicts = dict.fromkeys(self._estimates, "worse")
        return verdicts | dict.fromkeys(close, "contender") | {best: "best"}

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
        level = f"{100 * self._estimates[best].confidence:g}%"
        footer = f"{self._runs} each, seed {self._seed}; ± is a {level} confidence interval"
        if len(rows) > 2:
            footer += ", for all differences together"
        return Report([Table(["alternative", "mean", "minus the best", "verdict"], rows)], footer)
