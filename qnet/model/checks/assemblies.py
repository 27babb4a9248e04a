"""Finds the assemblies that get the wrong customers, or not all of their parts."""

from collections.abc import Iterator, Mapping

from qnet.model.checks.dead_ends import certain_states, real_kind
from qnet.model.junctions import splits
from qnet.model.paths import Paths
from qnet.names import Name, hint


def assembly_errors(paths: Paths, unreadable: Mapping[Name, tuple[str, ...]]) -> Iterator[str]:
    model = paths.model
    if not model.assemblies:
        return
    for split in splits(paths):
        for name in filter(split.nodes.__contains__, model.assemblies):
            yield (
                f"{model.label(name)}: it takes whole customers, but pieces from fork "
                f"{split.fork.node!r} come to it; bring them together first with add_join"
            )
    doubts = {"kind", "itinerary", "routing", "parts", "becomes"}
    if not any(map(doubts.intersection, unreadable.values())):
        yield from _strangers(paths)
        if model.sources and not model.runs_user_code:
            yield from _missing_parts(paths)


def _strangers(paths: Paths) -> Iterator[str]:
    model = paths.model
    for state, before in certain_states(paths).items():
        assembly = model.assemblies.get(state.node)
        if assembly is not None and state.kind not in assembly.parts:
            yield (
                f"{model.label(state.node)}: kind {real_kind(paths, state)!r} comes to it from "
                f"{before.node!r}, but its parts= are {', '.join(map(repr, assembly.parts))}; "
                "add that kind to them, or route it elsewhere"
            )


def _missing_parts(paths: Paths) -> Iterator[str]:
    model = paths.model
    coming = {(state.node, state.kind) for state in paths.moves}
    known = model.kinds()
    for name, assembly in model.assemblies.items():
        for kind in assembly.parts:
            if (name, kind) in coming:
                continue
            cause = f"no customer has that kind; {hint(kind, known)}"
            if kind in known:
                cause = "no edge leads that kind here; add a route to the assembly"
            yield f"{model.label(name)}: its part {kind!r} never comes, since {cause}"
