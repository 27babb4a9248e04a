"""The ways that customers go from node to node, by edge or by itinerary, with their labels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qnet.model.options import wording
from qnet.model.options.edge import EDGE
from qnet.model.paths import Paths
from qnet.model.specs import Model, Routing, SourceSpec
from qnet.names import EXIT, Exit, Name
from qnet.plot._wording import probability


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
        label = _chances(p) if routing.rule == "random" and len(heads) > 1 else []
        if not isinstance(head, Exit) and head in routing.passages:
            label += EDGE.notes(routing.passages[head])
        yield Link(name, head, max(p.values()), tuple(label))


def _chances(p: dict[Name | None, float]) -> list[str]:
    if len(set(p.values())) == 1:
        return [probability(max(p.values()))]
    return wording.listed(
        [
            f"{'others' if kind is None else wording.brief(kind)}: {probability(share)}"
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
