"""The figures of one sort of member, with a column for each member, worked out when asked for."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from qnet.results.definitions import squares_about_the_mean
from qnet.results.estimate import Estimate
from qnet.results.figures import Figure
from qnet.results.grid import Grid
from qnet.results.pooling import Method, Observed, PooledColumns, Variances, WeightedValues
from qnet.results.tracing import Term
from qnet.values import Floats


class FigureTable:
    """`path` says which table of a sample this is, and `members` what its columns stand for."""

    def __init__(
        self,
        path: tuple[Any, ...],
        members: Sequence[Hashable],
        names: Sequence[Any],
        observe: Callable[[Any], WeightedValues],
        method: Method,
    ) -> None:
        self.path = path
        self.members = members
        self.names = names
        self._observe = observe
        self._method = method
        self._observed: dict[Any, WeightedValues] = {}
        self._pooled: dict[Any, PooledColumns] = {}
        self._terms: dict[tuple[Any, int], Term] = {}

    def observed(self, name: Any) -> WeightedValues:
        if name not in self._observed:
            with np.errstate(all="ignore"):
                self._observed[name] = self._observe(name)
        return self._observed[name]

    def pooled(self, name: Any) -> PooledColumns:
        if name not in self._pooled:
            self._pooled[name] = PooledColumns(self.observed(name), self._method)
        return self._pooled[name]

    def estimate(self, name: Any, column: int) -> Estimate:
        if isinstance(self.observed(name), Variances):
            return self._one(name, column).estimate(self._method)
        return self.pooled(name).estimate(column)

    def term(self, name: Any, column: int) -> Term:
        if (term := self._terms.get((name, column))) is None:
            key = self.path, self.members[column], name
            term = self._terms[name, column] = Term(key, self._one(name, column))
        return term

    def _one(self, name: Any, column: int) -> Observed:
        return self.observed(name).column(column)


def observe(figure: Figure, grid: Grid, possible: Mapping[str, Any]) -> WeightedValues:
    """`possible` is 1 for the columns in which an event can happen, and 0 for the others."""

    def whole_grid(values: Any) -> Floats:
        return np.broadcast_to(values, grid.shape)

    values = whole_grid(figure.value(grid))
    weights = None if figure.weight is None else whole_grid(figure.weight(grid))
    if figure.event is None:
        return WeightedValues(values, weights, figure.share)
    trials = figure.trials(grid) if figure.trials else 1.0 if weights is None else weights
    trials = whole_grid(trials * possible.get(figure.event, 0.0))
    return WeightedValues(values, weights, figure.share, trials)


def observe_variance(figures: Mapping[str, Figure], grid: Grid) -> Variances:
    return Variances(
        figures["variance"].value(grid),
        weights=grid["weight"],
        means=figures["mean"].value(grid),
        squares=squares_about_the_mean(grid),
        of_sample="count" in figures,
    )
