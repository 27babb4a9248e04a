"""The traffic equations, and the stations that they show to be overloaded."""

import math

import numpy as np
from numpy.typing import NDArray

from qnet.checks import Floats
from qnet.distributions.tabulated import Trace
from qnet.errors import UnstableWarning, warn
from qnet.model.specs import Model, StationSpec
from qnet.names import Name

_LARGEST_DENSE_SYSTEM = 300  # below this, importing scipy.sparse costs more than it saves
_LEAK = 1e-13  # keeps the equations solvable where a loop has no exit
_FULL_LOAD = 1 - 1e-9
_MOST_ROUNDS = 2000


class Flows:
    """Long-run flows between stations, leaving out finite sources and what hooks may redirect."""

    def __init__(self, model: Model) -> None:
        index: dict[object, int] = {name: i for i, name in enumerate(model.stations)}
        self.outside = np.zeros(len(index))
        for name, source in model.sources.items():
            if not source.is_finite and source.times.mean > 0:
                for target, p in model.routes[name]:
                    if target in index:
                        self.outside[index[target]] += p / source.times.mean
        edges = [
            (index[name], index[target], p)
            for name, station in model.stations.items()
            if "customer_leaving" not in station.hooks
            for target, p in model.routes[name]
            if target in index
        ]
        table = np.array(edges).reshape(-1, 3)
        self.tails: NDArray[np.intp] = table[:, 0].astype(np.intp)
        self.heads: NDArray[np.intp] = table[:, 1].astype(np.intp)
        self.shares: Floats = table[:, 2]

    def arrivals_from(self, departures: Floats) -> Floats:
        moved = departures[self.tails] * self.shares
        return self.outside + np.bincount(self.heads, moved, minlength=len(self.outside))

    def unhindered_arrivals(self) -> Floats:
        """Arrival rates if every station passed on all that it got."""
        size, kept = len(self.outside), self.shares * (1 - _LEAK)
        if size <= _LARGEST_DENSE_SYSTEM:
            matrix = np.eye(size)
            matrix[self.heads, self.tails] -= kept
            return np.asarray(np.linalg.solve(matrix, self.outside))
        from scipy.sparse import csc_array, identity
        from scipy.sparse.linalg import spsolve

        routing = csc_array((kept, (self.heads, self.tails)), shape=(size, size))
        return np.asarray(spsolve(identity(size, format="csc") - routing, self.outside))


def warn_of_overloads(model: Model) -> None:
    for name, load in overloads(model).items():
        warn(
            f"station {name!r} has a long-run load of {load:.3g}, so its queue grows without end "
            "and its figures depend on the length of the run",
            UnstableWarning,
        )


def overloads(model: Model) -> dict[Name, float]:
    """The stations with unlimited room and a long-run load of 1 or more, and those loads."""
    stations = list(model.stations.values())
    flows = Flows(model)
    if not flows.outside.any():
        return {}
    top_rates = np.array([_top_rate(station) for station in stations])
    channels = np.array([station.channels for station in stations])
    room = np.array([station.capacity for station in stations])
    losing = (room < math.inf) & (top_rates < math.inf) & (top_rates > 0)

    # Full and saturated stations pass on less than they get, so work down from the upper bound.
    arrivals = np.abs(flows.unhindered_arrivals())
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ROUNDS):
            loads = arrivals / top_rates
            overloaded = np.flatnonzero((loads >= _FULL_LOAD) & (room == math.inf))
            if not overloaded.size:
                break
            departures = np.minimum(arrivals, top_rates)
            if losing.any():
                admitted = _admitted_share(loads[losing], channels[losing], room[losing])
                departures[losing] = np.fmin(departures[losing], arrivals[losing] * admitted)
            before, arrivals = arrivals, flows.arrivals_from(departures)
            if np.allclose(arrivals, before, rtol=1e-11, atol=0):
                break
    return {stations[i].name: float(loads[i]) for i in overloaded}


def _top_rate(station: StationSpec) -> float:
    """The most services a unit of time, net of downtime; infinite where it is not known."""
    if station.channels == 0:
        return 0.0
    if station.service is None or not station.service.mean > 0 or station.channels == math.inf:
        return math.inf
    rate = station.channels / station.service.mean
    for breakdown in station.breakdowns:
        up, repair = breakdown.up, breakdown.repair
        ends = isinstance(up, Trace) or isinstance(repair, Trace) or up.mean == math.inf
        if not ends and repair.mean > 0:
            rate *= up.mean / (up.mean + repair.mean)
    return rate


def _admitted_share(loads: Floats, channels: Floats, room: Floats) -> Floats:
    """The share of arrivals that an M/M/c/K station admits; NaN where that overflows."""
    from scipy.special import exprel, gammaln, pdtr

    offered = loads * channels
    all_busy = np.exp(channels * np.log(offered) - offered - gammaln(channels + 1))
    erlang_b = all_busy / pdtr(channels, offered)
    log_load = np.log(loads)
    queue_states = loads * room * exprel(room * log_load) / exprel(log_load)
    share = 1 - erlang_b * loads**room / (1 + erlang_b * queue_states)
    return np.where(share > 1e-6, share, np.nan)
