"""The traffic equations: long-run flows through a network."""

import math

import numpy as np
from numpy.typing import NDArray

from qnet.model.junctions import join_shares, uncertain_assemblies
from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import SourceSpec, of_kind
from qnet.values import Floats

_LARGEST_DENSE_SYSTEM = 300  # below this, importing scipy.sparse costs more than it saves
_LEAK = 1e-13  # keeps the equations solvable where a loop has no exit
_JUST_BELOW = 1 - 1e-6  # a saturated station is always busy, and yet it is not overloaded


def long_run_rate(paths: Paths, source: SourceSpec) -> float:
    """Customers a unit of time; 0 for a source that stops, or has no known long-run rate."""
    if source.is_finite or source.rate_function is not None:
        return 0.0
    if source.first_station is not None:
        rate = _JUST_BELOW * _saturated_rate(paths, source)
    elif source.rates is not None:
        rate = source.rates.long_run_mean * (source.rate_scale.mean if source.rate_scale else 1)
    else:
        rate = 1 / source.times.mean if source.times.mean > 0 else math.nan
    rate *= source.batch.mean
    return rate if math.isfinite(rate) else 0.0


def _saturated_rate(paths: Paths, source: SourceSpec) -> float:
    """It is known where nothing but the source's own customers holds up its first station."""
    model, first = paths.model, source.first_station
    coming = [to for moves in paths.moves.values() for to, _ in moves if to and to.node == first]
    if len(coming) != 1 or model.runs_user_code or first in model.blockable:
        return 0.0
    station, service = model.stations[coming[0].node], paths.service(coming[0])
    stops = station.breakdowns or station.batch or station.changeover or station.staff.interrupt
    if stops or station.pools or station.units != 1 or station.hold_until is not None:
        return 0.0
    times = [service and service.distribution, of_kind(station.wrap_up, coming[0].kind)]
    time = sum(each.mean for each in times if each)
    return station.staff.levels.long_run_mean / time if time > 0 else 0.0


class Flows:
    """Flows between `states`, leaving out those that user code or queue lengths steer.

    An assembly passes on what its parts would make on average; see `assembled`.
    """

    def __init__(self, paths: Paths) -> None:
        model = paths.model
        self.states = list(paths.moves)
        index = {state: position for position, state in enumerate(self.states)}
        self.outside = np.zeros(len(index))
        for name, start in paths.starts.items():
            self.outside[index[start]] = long_run_rate(paths, model.sources[name])
        of_node = join_shares(paths) | dict.fromkeys(uncertain_assemblies(paths), 0.0)
        # For each assembly, its parts' states and how many it takes of each.
        self._kits: list[tuple[list[int], Floats]] = []
        for name, assembly in model.assemblies.items():
            parts = [index.get(CustomerState(name, kind), -1) for kind in assembly.parts]
            if -1 in parts:
                of_node[name] = 0.0
            else:
                self._kits.append((parts, np.array([*assembly.parts.values()], float)))
        edges = []
        for state, moves in paths.moves.items():
            if state.node in model.sinks or paths.is_steered(state):
                continue
            share = of_node.get(state.node, 1.0)
            if state.node in model.assemblies:
                kit = model.assemblies[state.node].parts
                share /= len(kit) * kit.get(state.kind, math.inf)  # type: ignore[arg-type]
            if model.roles[state.node] == "fork":
                moves = [(to, _mean_pieces(paths, state, to)) for to, _ in moves]
            edges += [(index[state], index[to], p * share) for to, p in moves if to is not None]
        table = np.array(edges).reshape(-1, 3)
        self.tails: NDArray[np.intp] = table[:, 0].astype(np.intp)
        self.heads: NDArray[np.intp] = table[:, 1].astype(np.intp)
        self.shares: Floats = table[:, 2]

    def assembled(self, arrivals: Floats) -> Floats:
        """The share of each state's arrivals that is used. The scarcest part sets the pace."""
        used = np.ones(len(arrivals))
        for states, counts in self._kits:
            kits = arrivals[states] / counts
            used[states] = np.divide(kits.min(), kits, out=np.zeros(len(kits)), where=kits > 0)
        return used

    def arrivals_from(self, departures: Floats) -> Floats:
        moved = departures[self.tails] * self.shares
        return self.outside + np.bincount(self.heads, moved, minlength=len(self.outside))

    def arrivals(self, passed: Floats) -> Floats:
        """Arrival rates if each state passes on that share of what it gets."""
        shares = self.shares * passed[self.tails] * (1 - _LEAK)
        return np.abs(balance(self.outside, self.tails, self.heads, shares))


def _mean_pieces(paths: Paths, fork: CustomerState, to: CustomerState | None) -> float:
    pieces = paths.edge(fork, to).pieces
    return 1.0 if pieces is None else 0.0 if pieces._runs_out else pieces.mean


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
