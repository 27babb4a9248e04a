"""`from_log`: the network that a log describes."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx
import numpy as np

from qnet.data.building.closed_periods import Closed
from qnet.data.building.logged_visits import READING_ADVICE, LoggedVisits
from qnet.data.calls import data_function
from qnet.data.fitting.best_fit import fit_quietly
from qnet.data.reading.tables.files import File
from qnet.data.reading.tables.table import Mask, Positions, listed
from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Empirical
from qnet.errors import DataError, ModelError, warn
from qnet.model.network import Network
from qnet.model.parameters import Pool, Shifts
from qnet.names import Name, as_name, hint
from qnet.values import Floats, Number, flag, is_series, shown, whole_or_infinite

if TYPE_CHECKING:
    import pandas as pd

Channels: TypeAlias = Number | Shifts | Pool

_MOST_NAMED = 5
_MOST_STATIONS_FITTED = 2000


@data_function(
    "from_log(log, fit=True, channels=2)",
    READING_ADVICE | {"servers staff c": "write channels="},
)
def from_log(
    log: "File | pd.DataFrame",
    *,
    fit: bool = False,
    channels: Channels | Mapping[Any, Channels] | None = None,
    closed: Closed = None,
) -> Network:
    """Build a network from a log, as `read_log` gives it.

    Routes follow the observed transitions, and a station has as many channels as services ever
    overlapped there, unless `channels` gives a number for all or by station. Gaps and services are
    resampled, or with `fit` drawn from the best family. Closed periods are found and left out;
    `closed` gives instead the shortest quiet time that counts as one, or a list of `(from, to)`.
    """
    fit = flag("fit", fit)
    logged = LoggedVisits(log, closed)
    services = {name: logged.services(name) for name in logged.visits}
    stations = [name for name, sample in services.items() if sample.size]
    if not stations:
        raise DataError("the log has no service with both a start and an end")
    if fit and len(stations) > _MOST_STATIONS_FITTED:
        raise DataError(
            f"the log has {len(stations):,} stations, and the limit with fit=True is "
            f"{_MOST_STATIONS_FITTED:,}; leave fit out, so that the times are resampled"
        )
    if idle := [repr(name) for name, sample in services.items() if not sample.size]:
        places = listed(idle, _MOST_NAMED)
        warn(f"no service was completed at {places}, so the network leaves that out")
    staff = _channels(logged, stations, channels)

    def distribution(sample: Floats, what: str) -> Distribution:
        if not fit:
            return Empirical(sample)
        found = fit_quietly(sample)
        for doubt in found._doubts:
            warn(f"{what}: {doubt}")
        return found.best

    net = Network(closed_periods=tuple(map(tuple, logged.closed.tolist())))
    source = "arrivals"
    while source in services:
        source += "_"
    if (gaps := logged.gaps()).any():
        net.add_source(source, interarrival=distribution(gaps, "the gaps between arrivals"))
    else:
        net.add_source(source, population=round(logged.entering.sum() / len(logged.opens)))
    for name in stations:
        service = distribution(services[name], f"the service at {name!r}")
        net.add_station(name, service=service, channels=staff[name])

    stop = _next_stops(logged, np.array([services[name].size > 0 for name in logged.stations]))
    first_stops = stop[np.flatnonzero(logged.entering)]
    net.route(source, _shares(logged, first_stops[first_stops >= 0]))
    for name in stations:
        # Where a customer would have gone after a visit that never ended is not known.
        visits = logged.visits[name][logged.ended[logged.visits[name]]]
        net.route(name, _shares(logged, stop[logged.next_visit[visits]]))
    _join_unreached(net, source, logged, stop)
    _warn_of_unserved(logged, stations)
    return net


def _next_stops(logged: LoggedVisits, in_network: Mask) -> Positions:
    """For each visit, itself or the case's next one at a station of the network; -1 for leaving.

    One more entry at the end makes -1 lead to -1.
    """
    itself = np.arange(len(logged.station))
    stop = np.r_[np.where(in_network[logged.station], itself, logged.next_visit), -1]
    while ((further := stop[stop]) != stop).any():
        stop = further
    return np.asarray(stop)


def _join_unreached(net: Network, source: str, logged: LoggedVisits, stop: Positions) -> None:
    """A station that cases came to only after unfinished visits gets those edges, with p = 0."""
    reached = nx.descendants(net, source)
    unfinished = np.flatnonzero(~logged.ended)
    onward = stop[logged.next_visit[unfinished]]
    moves = np.c_[unfinished, onward][onward >= 0]
    for before, after in np.unique(logged.station[moves], axis=0):
        tail, head = logged.stations[before], logged.stations[after]
        if tail in net and tail != head and head not in reached and not net.has_edge(tail, head):
            net.add_edge(tail, head, p=0.0)


def _shares(logged: LoggedVisits, visits: Positions) -> dict[Name, float]:
    codes, counts = np.unique(logged.station[visits[visits >= 0]], return_counts=True)
    return {logged.stations[c]: int(n) / len(visits) for c, n in zip(codes, counts, strict=True)}


def _channels(logged: LoggedVisits, stations: list[Name], given: Any) -> dict[Name, Any]:
    if not hasattr(given, "items"):
        if is_series(given):
            raise ModelError(
                f"channels must be one number for all stations, or a dictionary such as "
                f"{{{stations[0]!r}: 2}}, not {shown(given)}"
            )
        given = {} if given is None else dict.fromkeys(stations, given)
    staff, known = {}, set(stations)
    for key, value in given.items():
        if (name := as_name(key)) is None or name not in known:
            raise ModelError(
                f"channels names the unknown station {shown(key)}; {hint(key, stations)}"
            )
        if not isinstance(value, Shifts | Pool):
            value = whole_or_infinite(f"channels at {name!r}", value, minimum=1)
            value = int(value) if value < math.inf else value
        staff[name] = value
    doubts = []
    for name in stations:
        if name not in staff:
            staff[name], usual = _overlap(logged, name)
            if 0 < usual < staff[name]:
                doubts.append(f"{name!r} (up to {staff[name]}, but usually {usual})")
    if doubts:
        warn(
            "a station gets as many channels as services ever overlapped, but fewer were at work "
            f"while customers waited at {listed(doubts, _MOST_NAMED)}; "
            "if the staff varied, pass channels="
        )
    return staff


def _overlap(logged: LoggedVisits, station: Name) -> tuple[int, int]:
    """The most services at once, and their median number while somebody waited (or 0)."""
    visits = logged.visits[station][logged.served[logged.visits[station]]]
    arrival, start, end = (t[visits] for t in (logged.arrival, logged.start, logged.end))
    # A service that starts as another ends does not overlap it, whatever the rounding.
    slack = 1e-12 * np.abs(end).max()
    arrivals, starts, ends = np.sort(arrival), np.sort(start), np.sort(end)
    moments = np.unique(np.r_[arrival, start, end])
    arrived, begun, done = (
        t.searchsorted(moments + slack, "right") for t in (arrivals, starts, ends)
    )
    busy = begun - done
    waited = np.bincount(busy[:-1], np.diff(moments) * (arrived > begun)[:-1], minlength=1).cumsum()
    return max(int(busy.max()), 1), int(waited.searchsorted(waited[-1] / 2))


def _warn_of_unserved(logged: LoggedVisits, stations: list[Name]) -> None:
    counts = {name: int((~logged.started[logged.abandoned(name)]).sum()) for name in stations}
    places = [
        f"{count:,} of {len(logged.visits[name]):,} at {name!r}"
        for name, count in counts.items()
        if count
    ]
    if places:
        warn(
            f"some visits were never served: {listed(places, _MOST_NAMED)}. In the network they "
            "arrive and all wait, so give the station a capacity, balk or patience"
        )
