"""Refuses, before it starts, a run that could never start or never end."""

import collections
from collections.abc import Iterable

from qnet.errors import ModelError
from qnet.model.junctions import fewest
from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import FOR_EVER, Model


class EndingNotGiven(ModelError):
    """The fault lies in the run's options, so other parameters for the network are no remedy."""


def require_start(model: Model) -> None:
    if not model.sources and model.setup is None:
        raise ModelError(
            "the network has no source, so no customer would ever come; "
            "add one, or a setup hook that schedules arrivals"
        )


def require_end(model: Model, *, timed: bool, drain: bool, counted: bool) -> None:
    """`timed` is for a run with `until`, and `counted` for one with `customers`."""
    hooked = model.setup or any(station.hooks for station in model.stations.values())
    if (timed and not drain) or hooked:
        return
    paths = Paths(model)
    leads_out = _leading_out(model, paths)
    endless = [name for name, source in model.sources.items() if not source.is_finite]
    if counted and any(paths.starts[name] in leads_out for name in endless):
        return
    if endless and not timed:
        cause = f"the run would never end: source {endless[0]!r} never stops"
        if counted:
            raise ModelError(f"{cause}; none of its customers can complete")
        raise EndingNotGiven(f"{cause}; give until= or customers=")
    if counted and leads_out.intersection(paths.starts.values()):
        return
    # Customers who are never served stay put, and the run itself finds out whether any do.
    stopping = {state for state in paths.moves if not _serves(model, paths, state)}
    stopping.update(state for state in paths.moves if state.node in model.assemblies)
    settled = _leading_out(model, paths, stopping)
    trapped = [state.node for state in paths.moves if state not in settled]
    if trapped:
        name = next((node for node in trapped if node in model.stations), trapped[0])
        raise ModelError(
            f"the run would never end: customers at {model.label(name)} have no way out; "
            + ("leave drain=True out" if timed else "give until=")
        )


def _serves(model: Model, paths: Paths, state: CustomerState) -> bool:
    if state.node not in model.stations:
        return True
    service = paths.service(state)
    endless = service is not None and service.distribution == FOR_EVER
    servers = model.stations[state.node].servers
    return any(skill.staff.levels.peak > 0 for skill in servers) and not endless


def _leading_out(
    model: Model, paths: Paths, ends: Iterable[CustomerState] = ()
) -> set[CustomerState]:
    """The states from which a customer can get out, or to one of `ends`.

    From a fork, all of its pieces must be able to, unless a join or `pieces` may spare some.
    """
    before: dict[CustomerState | None, list[CustomerState]] = collections.defaultdict(list)
    needed = {}
    for state, moves in paths.moves.items():
        needed[state] = len(moves) if _needs_every_edge(model, state) else 1
        if state.node in model.routes and model.redirects(state.node):
            before[None].append(state)  # its function may return EXIT
        for to, _ in moves if _serves(model, paths, state) else ():
            before[to].append(state)
    found: list[CustomerState | None] = [None, *ends]
    for to in found:
        for state in before[to]:
            needed[state] -= 1
            if needed[state] == 0:
                found.append(state)
    return {state for state in found if state is not None}


def _needs_every_edge(model: Model, state: CustomerState) -> bool:
    if model.roles[state.node] != "fork" or set(model.join_counts.values()) - {"all"}:
        return False
    edges = model.routes[state.node].passages.values()
    return all(edge.pieces is None or fewest(edge.pieces) > 0 for edge in edges)
