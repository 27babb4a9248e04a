"""Finds the stations that get more work than they can do."""

import math

import numpy as np

from qnet.collector import collecting_seldom
from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import FOR_EVER, Model, StationSpec
from qnet.model.traffic_equations import Flows
from qnet.names import Name
from qnet.values import Floats

_FULL_LOAD = 1 - 1e-9
_ENDLESS_LOAD = 1e9  # from a loop with no exit, or from no staff
_MOST_ROUNDS = 2000
_NO_STAFF = 1e-300  # in place of 0, so that any work at all is an overload


@collecting_seldom()
def overloads(model: Model, certain: bool = False) -> dict[Name, float]:
    """The stations that shed no customers and have a long-run load of 1 or more, and the loads.

    `certain` leaves out the downtime that a service being finished may overlap.
    """
    paths = Paths(model)
    flows = Flows(paths)
    visits = np.array([i for i, at in enumerate(flows.states) if at.node in model.stations], int)
    if not flows.outside.any() or not visits.size:
        return {}
    stations = list(model.stations.values())
    position = {name: index for index, name in enumerate(model.stations)}
    station_of = np.array([position[flows.states[i].node] for i in visits])
    work = np.array([_work(paths, flows.states[i]) for i in visits])
    channels = np.array([_working_channels(station, certain) for station in stations])
    room = np.array([station.capacity for station in stations])
    impatient = np.array([_is_impatient(station) for station in stations])
    losing = np.array([_loses(station) for station in stations])
    patient = ~impatient & np.array([s.capacity == math.inf or bool(s.retry) for s in stations])
    staffs: dict[Name, int] = {}
    owners = (
        station.name if station.staff.pool is None else station.staff.pool for station in stations
    )
    staff_of = np.array([staffs.setdefault(owner, len(staffs)) for owner in owners])

    def loads_from(arrivals: Floats) -> tuple[Floats, Floats]:
        """Each station's own load, and that of its staff, who may serve other stations too."""
        offered = np.where(arrivals[visits] > 0, arrivals[visits] * work, 0)
        own = np.bincount(station_of, offered, minlength=len(stations)) / channels
        return own, np.bincount(staff_of, np.where(patient, own, 0))[staff_of]

    # Full and saturated stations pass on less than they get, so work down from the upper bound.
    shares = np.ones(len(flows.states))
    with np.errstate(all="ignore"):
        arrivals = flows.arrivals(shares)
        for _ in range(_MOST_ROUNDS):
            own, loads = loads_from(arrivals)
            overloaded = (loads >= _FULL_LOAD) & patient & (own > 0)
            if not overloaded.any():
                return {}
            passed = np.fmin(1, 1 / np.fmax(own, loads))
            if losing.any():
                admitted = _admitted_share(own[losing], channels[losing], room[losing])
                passed[losing] = np.fmin(passed[losing], admitted)
            passed[impatient] = 0  # how many stay is not known
            shares[visits] = passed[station_of]
            before, arrivals = arrivals, flows.arrivals_from(arrivals * shares)
            if np.allclose(arrivals, before, rtol=1e-11, atol=0):
                break
        # Report what the overloaded stations would have to do to keep up.
        shares[visits[overloaded[station_of]]] = 1
        loads = loads_from(flows.arrivals(shares))[1]
    loads[loads > _ENDLESS_LOAD] = math.inf
    return {stations[i].name: float(loads[i]) for i in np.flatnonzero(overloaded)}


def may_grow(station: StationSpec) -> bool:
    """Whether nothing bounds the station's queue."""
    return station.capacity == math.inf and not _is_impatient(station)


def is_steady(model: Model, duration: float) -> bool:
    """Whether arrivals and staff go on for ever as they do in a run of that length."""
    sources = [each for each in model.sources.values() if each.arrivals != "population"]
    if not sources or any(each.is_finite or each.rate_function for each in sources):
        return False
    tables = [each.rates for each in sources if each.rates]
    tables += [each.staff.levels for each in model.stations.values() if each.staff.levels.varies]
    return all(3 * (table.period or math.inf) <= duration for table in tables)


def _is_impatient(station: StationSpec) -> bool:
    return bool(station.balk) or station.patience not in (None, FOR_EVER)


def _loses(station: StationSpec) -> bool:
    return station.capacity < math.inf and not station.blocks and station.retry is None


def _work(paths: Paths, state: CustomerState) -> float:
    """The channel time that one visit takes at least, on average; 0 where it is not known."""
    service, batch = paths.service(state), paths.model.stations[state.node].batch
    mean = service.distribution.mean if service and service.distribution else 0.0
    return mean / (batch.size if batch else 1) if mean > 0 else 0.0


def _working_channels(station: StationSpec, certain: bool) -> float:
    """The long-run mean, net of downtime; infinite for shifts that have none."""
    channels = station.staff.levels.long_run_mean
    if not channels < math.inf:
        return math.inf
    for breakdown in station.breakdowns:
        up, repair = breakdown.up, breakdown.repair
        ends = up._runs_out or repair._runs_out or up.mean == math.inf
        if not ends and repair.mean > 0 and not (certain and breakdown.interrupt is None):
            channels *= up.mean / (up.mean + repair.mean)
    return max(channels, _NO_STAFF)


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
