"""What becomes of customers between a fork and its join, and at an assembly."""

import functools
import math
from collections.abc import Iterator

from qnet.distributions.base import Distribution
from qnet.distributions.from_scipy import FromScipy
from qnet.distributions.tabulated import Constant, Discrete, Empirical, Trace
from qnet.model.paths import CustomerState, Paths
from qnet.names import Name

_ONE = Constant(1)


class Split:
    """The pieces that a fork makes of one kind of customer, up to where they are whole again."""

    def __init__(self, paths: Paths, fork: CustomerState) -> None:
        self._paths, self.fork = paths, fork
        self._pieces = {to: paths.edge(fork, to).pieces for to, _ in paths.moves[fork] if to}
        self.states = paths.reached(self._pieces, self._stays_a_piece).keys()
        self.nodes = {state.node for state in self.states}
        self.has_pieces_option = any(each is not None for each in self._pieces.values())

    @functools.cached_property
    def is_simple(self) -> bool:
        """Whether every piece is sure to come to one and the same join."""
        paths, roles = self._paths, self._paths.model.roles
        ends = [name for name in self.nodes if roles[name] not in ("station", "router")]
        if len(ends) != 1 or ends[0] not in paths.meetings(self.fork.node):
            return False
        return not any(
            paths.may_be_lost(state)
            or paths.model.redirects(state.node)
            or any(to is None for to, _ in paths.moves[state])
            for state in self.states
            if state.node != ends[0]
        )

    def pieces(self, join: Name | None = None) -> list[Distribution]:
        """How many go along each edge, or along each from which they can come to `join`."""
        return [
            pieces or _ONE
            for first, pieces in self._pieces.items()
            if join is None
            or any(at.node == join for at in self._paths.reached([first], self._stays_a_piece))
        ]

    def _stays_a_piece(self, state: CustomerState) -> bool:
        model = self._paths.model
        if state.node in self._paths.meetings(self.fork.node):
            return False
        return state.node in model.routes and not model.redirects(state.node)


def splits(paths: Paths) -> list[Split]:
    return [Split(paths, at) for at in paths.moves if paths.model.roles[at.node] == "fork"]


def feeding(every_split: list[Split], join: Name) -> list[Split]:
    """The splits whose pieces come to a join; none if any of their forks splits pieces further."""
    found = [split for split in every_split if join in split.nodes]
    is_nested = any(split.fork in other.states for split in found for other in every_split)
    return [] if is_nested else found


def fewest(pieces: Distribution) -> float:
    if isinstance(pieces, FromScipy):
        return max(_support(pieces)[0], 0)
    return 0 if pieces._runs_out else pieces._lowest  # a Trace may run out


def most(pieces: Distribution) -> float:
    if isinstance(pieces, Discrete | Trace | Empirical):
        listed = pieces.sample if isinstance(pieces, Empirical) else pieces.values
        return float(listed.max(initial=0))
    if isinstance(pieces, FromScipy):
        return _support(pieces)[1]
    return pieces.mean if isinstance(pieces, Constant) else math.inf


def _support(pieces: FromScipy) -> tuple[float, float]:
    support = getattr(pieces.original, "support", None)
    low, high = support() if support else (0, math.inf)
    return float(low), float(high)


def join_shares(paths: Paths) -> dict[Name, float]:
    """The customers that each join passes on for each piece that comes; 0 if it is not known."""
    model = paths.model
    shares = {name: 1 / max(len(feeders), 1) for name, feeders in model.joins.items()}
    edges = (edge for routing in model.routes.values() for edge in routing.passages.values())
    if not model.join_counts and all(edge.pieces is None for edge in edges):
        return shares
    every_split = splits(paths)
    for split in every_split:
        if split.has_pieces_option:
            shares.update(dict.fromkeys(split.nodes & shares.keys(), 0.0))
    for name, count in model.join_counts.items():
        found, needed = feeding(every_split, name), 1 if isinstance(count, str) else count
        shares[name] = 0.0
        if found and all(s.is_simple and sum(map(fewest, s.pieces())) >= needed for s in found):
            shares[name] = 1 / max(sum(each.mean for each in split.pieces()) for split in found)
    return shares


def uncertain_assemblies(paths: Paths) -> Iterator[Name]:
    """Those after which it matters which of the parts entered first, and so gave its kind."""
    model = paths.model
    for name, assembly in model.assemblies.items():
        if assembly.becomes is None and len(assembly.parts) > 1:
            starts = [CustomerState(name, kind) for kind in assembly.parts]
            later = paths.reached(filter(paths.moves.__contains__, starts), lambda at: True)
            if any(_sorts_by_kind(paths, at, name) for at in later if at.kind in assembly.parts):
                yield name


def _sorts_by_kind(paths: Paths, state: CustomerState, after: Name) -> bool:
    model, node = paths.model, state.node
    return bool(
        (node in model.routes and model.routes[node].by_kind)
        or (node in model.stations and model.stations[node].dicts_by_kind)
        or (node in model.assemblies and node != after)
    )
