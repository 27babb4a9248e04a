"""Finds the populations that can never end a cycle at their `cycle_at`."""

from collections.abc import Iterator

from qnet.model.paths import CustomerState, Paths
from qnet.names import Name


def uncounted_cycles(paths: Paths) -> Iterator[tuple[str, str]]:
    model = paths.model
    if model.runs_user_code:
        return
    for name, source in model.sources.items():
        if source.cycle_at is None:
            continue
        forks = {fork for at, fork in _visits(paths, name) if at.node == source.cycle_at}
        if None in forks:
            continue
        cause = "no edge or itinerary leads its members there; name a station on their route"
        if forks:
            cause = (
                f"only pieces from fork {min(forks, key=str)!r} come there, and no whole member; "
                "name a station before the fork or after its join"
            )
        yield model.label(name), f"cycle_at={source.cycle_at!r} counts no cycles, since {cause}"


def _visits(paths: Paths, source: Name) -> set[tuple[CustomerState, Name | None]]:
    """The states of a source's customers, each with the fork that split them, or None if whole."""
    frontier: list[tuple[CustomerState, Name | None]] = [(paths.starts[source], None)]
    found = set(frontier)
    for state, fork in frontier:
        is_split_here = fork is None and paths.model.roles[state.node] == "fork"
        split_at = state.node if is_split_here else fork
        for to, _ in paths.moves[state]:
            if to is not None:
                is_whole = split_at is None or to.node in paths.meetings(split_at)
                if (visit := (to, None if is_whole else split_at)) not in found:
                    found.add(visit)
                    frontier.append(visit)
    return found
