"""`Optimum`: the parameters that a search chose, and what it tried."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from qnet.results.estimate import Estimate
from qnet.results.tables import Report, Reported, Table, interval_note

if TYPE_CHECKING:
    import pandas as pd


class Optimum(Reported):
    """What `optimize` found. Its figures come from seeds that the search never used."""

    def __init__(
        self,
        params: Mapping[str, Any],
        estimates: Sequence[Estimate],
        *,
        feasible: bool,
        history: Sequence[Mapping[str, Any]],
        seed: int,
        effort: str,
    ) -> None:
        self._params = dict(params)
        self._estimates = list(estimates)
        self._feasible = feasible
        self._history = list(history)
        self._seed = seed
        self._effort = effort

    @property
    def params(self) -> dict[str, Any]:
        """The best parameters; those of the nearest miss if none are feasible."""
        return dict(self._params)

    @property
    def value(self) -> Estimate:
        """The objective at `params`."""
        return self._estimates[0]

    @property
    def constraints(self) -> list[Estimate]:
        """Each constraint at `params`, in the order given."""
        return self._estimates[1:]

    @property
    def feasible(self) -> bool:
        """Whether `params` met every constraint on the fresh seeds."""
        return self._feasible

    @property
    def history(self) -> "pd.DataFrame":
        """A row per candidate, in the order tried, with the `reason` why one is infeasible."""
        import pandas as pd

        return pd.DataFrame(self._history)

    @property
    def seed(self) -> int:
        """The seed that repeats this search, also where none was given."""
        return self._seed

    def _report(self) -> Report:
        settings = [
            [name, f"{value:.5g}" if isinstance(value, float) else str(value)]
            for name, value in self._params.items()
        ]
        figures = [["objective", str(self.value)]]
        figures += [[f"constraint {i}", str(each)] for i, each in enumerate(self.constraints)]
        tables = [
            Table(["parameter", "best" if self._feasible else "nearest miss"], settings),
            Table(["on fresh seeds", "mean"], figures),
        ]
        verdict = "" if self._feasible else "Nothing feasible was found. "
        level = interval_note(self.value.confidence)
        return Report(tables, f"{verdict}{self._effort}, seed {self._seed}; {level}", self._notes())

    def _notes(self) -> list[str]:
        doubts = [
            f"; constraint {number} is not proven, since its interval reaches below 0"
            for number, each in enumerate(self.constraints)
            if each.ci[0] < 0 <= each
        ]
        return ["a constraint is met at 0 or more" + "".join(doubts)] if self.constraints else []
