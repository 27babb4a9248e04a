"""Refuses, before it starts, a run that could never start or never end."""

import math
from collections.abc import Iterable

import networkx as nx

from qnet.distributions.tabulated import Constant
from qnet.errors import ModelError
from qnet.model.specs import Model, StationSpec
from qnet.names import EXIT, Name


def require_start(model: Model) -> None:
    if not model.sources and model.setup is None:
        raise ModelError(
            "the network has no source, so no customer would ever come; "
            "add one, or a setup hook that schedules arrivals"
        )


def require_end(model: Model, *, timed: bool, drain: bool, counted: bool) -> None:
    """`timed` is for a run with `until`, and `counted` for one with `customers`."""
    if (timed and not drain) or model.runs_user_code:
        return
    flows = _flows(model)
    leads_out = nx.ancestors(flows, EXIT)
    endless = [name for name, source in model.sources.items() if not source.is_finite]
    if counted and leads_out.intersection(endless):
        return
    if endless and not timed:
        remedy = "none of its customers can complete" if counted else "give until= or customers="
        raise ModelError(f"the run would never end: source {endless[0]!r} never stops; {remedy}")
    fed = _reached(flows, model.sources)
    trapped = [name for name in model.stations if name in fed and name not in leads_out]
    for name in trapped:
        if model.stations[name].capacity == math.inf or _serves(model.stations[name]):
            if counted and leads_out.intersection(model.sources):
                return
            raise ModelError(
                f"the run would never end: customers at station {name!r} have no way out; "
                + ("leave drain=True out" if timed else "give until=")
            )


def _serves(station: StationSpec) -> bool:
    endless = isinstance(station.service, Constant) and station.service.mean == math.inf
    return station.channels > 0 and not endless


def _flows(model: Model) -> nx.DiGraph:
    """The moves that can happen, with every way out leading to EXIT."""
    flows = nx.DiGraph((sink, EXIT) for sink in model.sinks)
    flows.add_nodes_from([EXIT, *model.routes])
    for name, branches in model.routes.items():
        if name in model.sources or _serves(model.stations[name]):
            flows.add_edges_from((name, target) for target, p in branches if p > 0)
    return flows


def _reached(flows: nx.DiGraph, starts: Iterable[Name]) -> set[Name]:
    return {name for layer in nx.bfs_layers(flows, list(starts)) for name in layer}
