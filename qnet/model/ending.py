"""Refuses, before it starts, a run that could never start or never end."""

import collections
from collections.abc import Iterable

from qnet.errors import ModelError
from qnet.model.paths import Paths, Place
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
    stopping = {place for place in paths.moves if not _serves(model, paths, place)}
    settled = _leading_out(model, paths, stopping)
    trapped = [place.node for place in paths.moves if place not in settled]
    if trapped:
        name = next((node for node in trapped if node in model.stations), trapped[0])
        raise ModelError(
            f"the run would never end: customers at {model.label(name)} have no way out; "
            + ("leave drain=True out" if timed else "give until=")
        )


def _serves(model: Model, paths: Paths, place: Place) -> bool:
    if place.node not in model.stations:
        return True
    service = paths.service(place)
    endless = service is not None and service.distribution == FOR_EVER
    return model.stations[place.node].staff.levels.peak > 0 and not endless


def _leading_out(model: Model, paths: Paths, ends: Iterable[Place] = ()) -> set[Place]:
    """The places from which a customer can get out, or to one of `ends`.

    From a fork, all of its pieces must be able to.
    """
    before: dict[Place | None, list[Place]] = collections.defaultdict(list)
    needed = {}
    for place, moves in paths.moves.items():
        needed[place] = len(moves) if model.roles[place.node] == "fork" else 1
        if place.node in model.routes and model.redirects(place.node):
            before[None].append(place)  # its function may return EXIT
        for to, _ in moves if _serves(model, paths, place) else ():
            before[to].append(place)
    found: list[Place | None] = [None, *ends]
    for to in found:
        for place in before[to]:
            needed[place] -= 1
            if needed[place] == 0:
                found.append(place)
    return {place for place in found if place is not None}
