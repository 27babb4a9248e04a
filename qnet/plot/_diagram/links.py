"""The ways that customers go from node to node, by edge or by itinerary, with their labels."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from qnet.model.options import wording
from qnet.model.options.edge import EDGE
from qnet.model.paths import Paths
from qnet.model.specs import Model, Routing, SourceSpec
from qnet.names import EXIT, Exit, Name
from qnet.plot._wording import probability

_MOST_WAYS_OUT = 3


class Link(NamedTuple):
    tail: Name
    head: Name | Exit
    p: float  # the greatest of any kind
    label: tuple[str, ...]
    itinerary: Name | None = None  # the source whose customers go this way


def links_of(model: Model) -> list[Link]:
    routed, guided = _visitors(model)
    links: list[Link] = []
    for name, routing in model.routes.items():
        source = model.sources.get(name)
        if source is not None and source.itinerary:
            links += [Link(name, to, 0, ("unused",)) for to in routing.successors]
            links += _itinerary(model, source)
        elif routing.successors or name in routed or name not in guided:
            links += _edges(routing, name, routed.get(name))
    return links


class Hold(NamedTuple):
    """From a station whose channel is held to a place where it is given back."""

    station: Name
    release: Name | None  # None where there are too many ways out to point at them all
    at_exit: bool = False  # of the node `release`, and not at that node itself


def holds_of(model: Model) -> list[Hold]:
    holding = {n: s.hold_until for n, s in model.stations.items() if s.hold_until is not None}
    paths, holds = Paths(model), []
    for name, releases in holding.items():
        holds += [Hold(name, release) for release in releases] or _ways_out(paths, name)
    return holds


def _ways_out(paths: Paths, station: Name) -> list[Hold]:
    later = paths.reached((at for at in paths.moves if at.node == station), lambda at: True)
    last = {at.node: None for at in later if any(to is None and p > 0 for to, p in paths.moves[at])}
    if not 0 < len(last) <= _MOST_WAYS_OUT or station in last:
        return [Hold(station, None)]
    return [Hold(station, node, at_exit=node not in paths.model.sinks) for node in last]


def _visitors(model: Model) -> tuple[dict[Name, set[Name | None]], set[Name]]:
    """The kinds that follow each node's edges, and the nodes on itineraries."""
    routed: dict[Name, set[Name | None]] = defaultdict(set)
    guided = set()
    for state in Paths(model).moves:
        if state.stop is None:
            routed[state.node].add(state.kind)
        else:
            guided.add(state.node)
    return routed, guided


def _edges(routing: Routing, name: Name, comers: set[Name | None] | None) -> Iterator[Link]:
    """`comers` is None where only a hook can bring anyone."""
    kinds: list[Name | None] = [*routing.by_kind]
    # The kinds that no edge names would get an exit of their own, even if there are none.
    if not kinds or (routing.branches and (comers is None or comers.difference(kinds))):
        kinds.append(None)
    shares = {kind: dict(routing.of(kind)) for kind in kinds}
    heads: list[Name | Exit] = [*routing.successors]
    heads += [EXIT] * any(EXIT in each for each in shares.values())
    for head in heads:
        p = {kind: shares[kind].get(head, 0.0) for kind in kinds}
        label = []
        if routing.rule == "random" and len(heads) > 1:
            label = _chances(p, routing.kind_rules)
        if not isinstance(head, Exit) and head in routing.passages:
            label += EDGE.notes(routing.passages[head])
        yield Link(name, head, max(p.values()), tuple(label))


def _chances(p: dict[Name | None, float], ruled: Container[Name]) -> list[str]:
    """The kinds that are `ruled` choose by a rule of their own, and not by chance."""
    if len(set(p.values())) == 1 and not any(kind in ruled for kind in p):
        return [probability(max(p.values()))]
    return wording.listed(
        [
            f"{'others' if kind is None else wording.brief(kind)}: "
            + ("by its rule" if kind in ruled else probability(share))
            for kind, share in p.items()
            if share > 0
        ]
    )


def _itinerary(model: Model, source: SourceSpec) -> Iterator[Link]:
    """A link for each pair of nodes, however often the itinerary goes between them."""
    labels: dict[tuple[Name, Name], list[str]] = defaultdict(list)
    here = source.name
    for step, (node, service) in enumerate(source.itinerary or (), start=1):
        labels[here, node].append(f"{wording.brief(source.name)}, step {step}")
        labels[here, node] += wording.of_service(service) if service else []
        here = node
    for (tail, head), label in labels.items():
        yield Link(tail, head, 1, tuple(wording.listed(label, 6)), source.name)
    if here not in model.sinks:
        yield Link(here, EXIT, 1, (wording.brief(source.name),), source.name)


def merged(links: Sequence[Link]) -> Link:
    """One link for several that have the same ends. It is an edge if any of them is."""
    links = sorted(links, key=lambda link: link.itinerary is not None)
    label = wording.listed([line for link in links for line in link.label], 8)
    return links[0]._replace(p=max(link.p for link in links), label=tuple(label))
