"""Finds the station that each saturated source keeps busy."""

import math
from dataclasses import replace

from qnet.distributions.tabulated import Constant
from qnet.errors import ModelError
from qnet.model.options.attributes import Diagnostics
from qnet.model.specs import Model, SourceSpec, StationSpec
from qnet.names import Name


def with_first_stations(
    model: Model, unreadable: dict[Name, tuple[str, ...]], diagnostics: Diagnostics
) -> Model:
    sources = dict(model.sources)
    for name, source in model.sources.items():
        if source.arrivals == "saturated" and name not in unreadable:
            try:
                sources[name] = replace(source, first_station=_first_station(model, source))
            except ModelError as error:
                diagnostics.errors.append(f"{model.label(name)}: saturated=True {error}")
    return replace(model, sources=sources)


def _first_station(model: Model, source: SourceSpec) -> Name | None:
    routing = model.routes[source.name]
    if source.itinerary:
        nodes = [stop.node for stop in source.itinerary if model.roles.get(stop.node) != "router"]
        del nodes[1:]
    else:
        nodes = list(routing.successors)
        if routing.runs_user_code:
            raise ModelError("and a routing= function cannot go together: it feeds one station")
    if any(node not in model.roles for node in nodes):
        return None  # that node has an error of its own
    if len(nodes) != 1 or nodes[0] not in model.stations:
        found = " and ".join(map(model.label, nodes)) or "no station"
        raise ModelError(
            f"needs exactly one first station to keep busy, but the source leads to {found}; "
            "route it straight to one station, and give any other a source of its own"
        )
    first, edge = nodes[0], routing.passages.get(nodes[0])
    if not source.itinerary and edge and edge.delay is not None:
        raise ModelError(
            f"and a delay= on the edge to {first!r} cannot go together: "
            "a customer is made at the moment when it can start"
        )
    if not source.is_finite and (remedy := _unlimited(model.stations[first])):
        raise ModelError(
            f"would make customers without end, since any number can start at station {first!r}; "
            f"give that station {remedy}"
        )
    if not source.is_finite and _takes_no_time(model, model.stations[first]):
        raise ModelError(
            f"would make customers without end, since station {first!r} takes no time; "
            "give that station a service time, or hold_until="
        )
    return first


def _takes_no_time(model: Model, station: StationSpec) -> bool:
    if station.service is None or station.service.distribution != Constant(0):
        return False
    if station.hold_until is not None or station.wrap_up or station.changeover:
        return False
    others = [*(each.itinerary for each in model.sources.values()), model.runs_user_code]
    others += [each.blocks for each in model.stations.values()]
    return not any(others)  # which could bring a time, or keep the channel


def _unlimited(station: StationSpec) -> str | None:
    """What the station lacks, if it has no bound on the number in service."""
    if any(each.staff.levels.peak == math.inf for each in station.servers):
        return "a finite number of channels"
    return "a capacity=" if station.discipline == "ps" and station.capacity == math.inf else None
