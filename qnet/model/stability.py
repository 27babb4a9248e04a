"""Finds the stations that get more work than they can do."""

import math

import numpy as np

from qnet.collector import collecting_seldom
from qnet.model.paths import Paths
from qnet.model.sharing import FULL_LOAD
from qnet.model.specs import FOR_EVER, Model, StationSpec, of_any_kind
from qnet.model.traffic_equations import Flows
from qnet.model.workload import Workload
from qnet.names import Name
from qnet.values import Floats

_ENDLESS_LOAD = 1e9  # from a loop with no exit, or from no staff
_MOST_ROUNDS = 2000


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
    states = [flows.states[i] for i in visits]
    work = Workload(paths, states, certain)
    station_of = work.station_of
    room = np.array([station.capacity for station in stations])
    losing = np.array([station.turns_away_for_good for station in stations])
    unlimited = np.array([each.capacity == math.inf or bool(each.retry) for each in stations])
    impatient = np.array([model.stations[at.node].is_impatient(at.kind) for at in states])
    patient = ~impatient & unlimited[station_of]
    unknown = impatient | np.array([_losses_are_unknown(each) for each in stations])[station_of]

    # Full and saturated stations pass on less than they get, so work down from the upper bound.
    shares = np.ones(len(flows.states))
    with np.errstate(all="ignore"):
        arrivals = flows.arrivals(shares)
        for _ in range(_MOST_ROUNDS):
            of_visit = work.loads(np.where(patient, arrivals[visits], 0))
            overloaded = (
                work.by_station(np.where(patient & (arrivals[visits] > 0), of_visit, 0))
                >= FULL_LOAD
            )
            if not overloaded.any():
                return {}
            own = work.own_loads(np.where(impatient, 0, arrivals[visits]))
            passed = np.fmin(1, 1 / np.fmax(own, work.by_station(of_visit)))
            if losing.any():
                admitted = _admitted_share(own[losing], work.channels[losing], room[losing])
                passed[losing] = np.fmin(passed[losing], admitted)
            shares = flows.assembled(arrivals)
            shares[visits] = np.where(unknown, 0, passed[station_of])
            before, arrivals = arrivals, flows.arrivals_from(arrivals * shares)
            if np.allclose(arrivals, before, rtol=1e-11, atol=0):
                break
        # Report what the overloaded stations would have to do to keep up.
        shares[visits[overloaded[station_of] & patient]] = 1
        loads = work.by_station(work.loads(np.where(patient, flows.arrivals(shares)[visits], 0)))
    loads[loads > _ENDLESS_LOAD] = math.inf
    return {stations[i].name: float(loads[i]) for i in np.flatnonzero(overloaded)}


def may_grow(station: StationSpec) -> bool:
    """Whether nothing bounds the station's queue."""
    reneges = any(each != FOR_EVER for each in of_any_kind(station.patience))
    return station.capacity == math.inf and not reneges and not any(of_any_kind(station.balk))


def is_steady(model: Model, duration: float) -> bool:
    """Whether arrivals and staff go on for ever as they do in a run of that length."""
    sources = [each for each in model.sources.values() if each.arrivals != "population"]
    if not sources or any(s.is_finite or s.rate_function or s.rate_scale for s in sources):
        return False
    staffs = [*(each.staff for each in model.stations.values()), *model.pools.values()]
    tables = [each.rates for each in sources if each.rates]
    tables += [each.levels for each in staffs if each.levels.varies]
    return all(3 * (table.period or math.inf) <= duration for table in tables)


def _losses_are_unknown(station: StationSpec) -> bool:
    """Whether it loses customers, and may be far busier than the least work would make it."""
    waits_for_crew = any(each.crew for each in station.breakdowns)
    waits = station.needs or station.skills or station.units != 1 or waits_for_crew
    lingers = station.hold_until is not None or station.changeover
    return station.turns_away_for_good and bool(waits or lingers)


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
