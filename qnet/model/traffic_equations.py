"""The traffic equations: long-run flows through a network."""

import math

import numpy as np
from numpy.typing import NDArray

from qnet.model.paths import Paths
from qnet.model.specs import SourceSpec
from qnet.values import Floats

_LARGEST_DENSE_SYSTEM = 300  # below this, importing scipy.sparse costs more than it saves
_LEAK = 1e-13  # keeps the equations solvable where a loop has no exit


def _long_run_rate(source: SourceSpec) -> float:
    """Customers a unit of time; 0 for a source that stops, or has no known long-run rate."""
    if source.is_finite or source.rate_function is not None:
        return 0.0
    if source.rates is not None:
        rate = source.rates.long_run_mean
    else:
        rate = 1 / source.times.mean if source.times.mean > 0 else math.nan
    rate *= source.batch.mean
    return rate if math.isfinite(rate) else 0.0


class Flows:
    """Flows between `states`, leaving out those that user code or queue lengths steer."""

    def __init__(self, paths: Paths) -> None:
        model = paths.model
        self.states = list(paths.moves)
        index = {state: position for position, state in enumerate(self.states)}
        self.outside = np.zeros(len(index))
        for name, start in paths.starts.items():
            self.outside[index[start]] = _long_run_rate(model.sources[name])
        edges = []
        for state, moves in paths.moves.items():
            node = state.node
            if node in model.sinks or model.redirects(node):
                continue
            if len(moves) > 1 and model.routes[node].rule.startswith("shortest"):
                continue
            pieces = len(model.joins.get(node, (node,)))
            edges += [(index[state], index[to], p / pieces) for to, p in moves if to is not None]
        table = np.array(edges).reshape(-1, 3)
        self.tails: NDArray[np.intp] = table[:, 0].astype(np.intp)
        self.heads: NDArray[np.intp] = table[:, 1].astype(np.intp)
        self.shares: Floats = table[:, 2]

    def arrivals_from(self, departures: Floats) -> Floats:
        moved = departures[self.tails] * self.shares
        return self.outside + np.bincount(self.heads, moved, minlength=len(self.outside))

    def arrivals(self, passed: Floats) -> Floats:
        """Arrival rates if each state passes on that share of what it gets."""
        shares = self.shares * passed[self.tails] * (1 - _LEAK)
        return np.abs(balance(self.outside, self.tails, self.heads, shares))


def balance(
    inflow: Floats, tails: NDArray[np.intp], heads: NDArray[np.intp], shares: Floats
) -> Floats:
    """What reaches each state: its `inflow`, and each edge's share of what reaches its tail.

    `inflow` may have a column for each of several flows. Every loop must lose something.
    """
    size = len(inflow)
    if size <= _LARGEST_DENSE_SYSTEM:
        matrix = np.eye(size)
        matrix[heads, tails] -= shares
        return np.asarray(np.linalg.solve(matrix, inflow))
    from scipy.sparse import csc_array, identity
    from scipy.sparse.linalg import spsolve

    routing = csc_array((shares, (heads, tails)), shape=(size, size))
    return np.reshape(spsolve(identity(size, format="csc") - routing, inflow), inflow.shape)
