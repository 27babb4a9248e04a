"""How likely a customer is to leave by each sink, going by the declared edges."""

import numpy as np

from qnet.model.paths import Paths
from qnet.model.specs import Model
from qnet.model.traffic_equations import balance
from qnet.names import Name

_LEAK = 1e-13  # keeps the equations solvable where a loop has no exit


class SinkChances:
    def __init__(self, model: Model, sinks: list[Name]) -> None:
        paths = Paths(model)
        self._rows = {state: row for row, state in enumerate(paths.moves)}
        self._first_rows = {
            (at.node, at.kind, at.stop): row for at, row in reversed(self._rows.items())
        }
        self._sinks = sinks
        ends, edges = np.zeros((len(self._rows), len(sinks))), []
        for state, moves in paths.moves.items():
            if state.node in sinks:
                ends[self._rows[state], sinks.index(state.node)] = 1
            # Pieces that meet again share one way out.
            pieces = len(moves) if model.joins and model.roles[state.node] == "fork" else 1
            if state.node in model.assemblies:  # and so do parts
                pieces = sum(model.assemblies[state.node].parts.values())
            edges += [(self._rows[to], self._rows[state], p / pieces) for to, p in moves if to]
        tails, heads, shares = np.array(edges).reshape(-1, 3).T
        found = balance(ends, tails.astype(np.intp), heads.astype(np.intp), shares * (1 - _LEAK))
        self._chances = np.clip(found.round(9), 0, 1)

    def of(self, node: Name, kind: Name | None) -> list[float]:
        """For a customer of that kind at that node; all 0 where no declared customer comes."""
        for state in ((node, kind, None), (node, None, None)):
            if node not in self._sinks and state in self._first_rows:
                return list(self._chances[self._first_rows[state]].tolist())
        return [float(node == sink) for sink in self._sinks]
