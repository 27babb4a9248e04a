"""What to show of a model: nodes with their text, and arrows with their labels."""

import enum
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from qnet.model.options.edge import ROUTING
from qnet.model.options.sink import SINK
from qnet.model.options.source import SOURCE
from qnet.model.options.station import STATION
from qnet.model.specs import Model, StationSpec
from qnet.names import Exit, Name
from qnet.plot import _wording as wording
from qnet.plot._diagram.colours import ITINERARIES
from qnet.plot._diagram.links import Link, merged
from qnet.results.estimate import Estimate
from qnet.results.result import Result

JUNCTIONS = ("router", "fork", "join")


class Detail(enum.Enum):
    """A level of detail, with the most stations, nodes and routes that it can show."""

    FULL = (40, 100, 200)
    NAMES = (150, 400, 700)


@dataclass(frozen=True)
class Node:
    kind: str  # a key of shapes.LOOKS
    title: tuple[str, ...]
    notes: tuple[str, ...] = ()
    figures: tuple[tuple[str, str], ...] = ()  # each a name and its value
    util: float | None = None  # None without a result
    breaks_down: bool = False
    pool: int | None = None  # a position in Scene.pools
    itinerary: str | None = None  # the colour of a source's itinerary


class Arrow(NamedTuple):
    tail: int  # a position in Scene.nodes
    head: int
    p: float
    label: tuple[str, ...]
    itinerary: str | None = None  # its colour; None for an edge


@dataclass(frozen=True)
class Scene:
    nodes: list[Node]  # by kind and name, so the order in which they were added is forgotten
    arrows: list[Arrow]
    pools: tuple[Name, ...]
    caption: str


def details_for(model: Model, links: Sequence[Link]) -> list[Detail]:
    """The levels that the model is small enough for, the richest first."""

    def fits(detail: Detail) -> bool:
        counts = len(model.stations), len(model.roles), len(_bundles(links, detail))
        return all(count <= most for count, most in zip(counts, detail.value, strict=True))

    return list(filter(fits, Detail))


def describe(model: Model, links: Sequence[Link], result: Result | None, detail: Detail) -> Scene:
    guides = [name for name, source in model.sources.items() if source.itinerary]
    # Itineraries share arrows where there are no labels, and so must share a colour.
    tints = itertools.cycle(ITINERARIES if detail is Detail.FULL else ITINERARIES[:1])
    colours: dict[Name | None, str] = dict(zip(guides, tints, strict=False))
    named = dict(_nodes(model, result))
    for name in guides:
        named[name] = replace(named[name], itinerary=colours[name])

    nodes = list(named.values())
    position = {name: index for index, name in enumerate(named)}
    arrows = []
    for link in sorted(map(merged, _bundles(links, detail)), key=lambda link: position[link.tail]):
        if isinstance(link.head, Exit):  # an exit for each: a shared one would need long arrows
            nodes.append(Node("exit", ("exit",)))
        head = len(nodes) - 1 if isinstance(link.head, Exit) else position[link.head]
        label = link.label if detail is Detail.FULL else ()
        arrows.append(Arrow(position[link.tail], head, link.p, label, colours.get(link.itinerary)))

    if detail is Detail.FULL:
        return Scene(nodes, arrows, tuple(model.pools), "")
    caption = f"{wording.counted(len(model.stations), 'station')}; only names and routes are shown"
    nodes = [replace(node, notes=(), figures=()) for node in nodes]
    return Scene(nodes, arrows, tuple(model.pools), caption)


def _bundles(links: Sequence[Link], detail: Detail) -> list[list[Link]]:
    """The links that share an arrow. A node has room for only one loop."""
    bundles = defaultdict(list)
    for link in links:
        is_apart = detail is Detail.FULL and link.tail != link.head
        bundles[link.tail, link.head, link.itinerary if is_apart else None].append(link)
    return list(bundles.values())


def _nodes(model: Model, result: Result | None) -> Iterator[tuple[Name, Node]]:
    def node(name: Name, *lines: str) -> Node:
        rule = ROUTING.lines(model.routes[name]) if name in model.routes else []
        return Node(model.roles[name], wording.wrapped(name, width=18, lines=3), (*lines, *rule))

    for name, source in model.sources.items():
        yield name, node(name, *SOURCE.notes(source))
    for name, station in model.stations.items():
        pool = station.staff.pool
        among_figures = [] if result is None else ["target"]
        card = replace(
            node(name, *STATION.notes(station, leaving_out=among_figures)),
            breaks_down=bool(station.breakdowns),
            pool=None if pool is None else list(model.pools).index(pool),
        )
        if result is not None:
            figures = tuple(_figures(station, name in model.blockable, result))
            # A station's share of a pool says little of how hard it is to get a channel.
            card = replace(card, figures=figures, util=result[name if pool is None else pool].util)
        yield name, card
    for name, role in model.roles.items():
        if role in JUNCTIONS:
            yield name, node(name)
    for name, sink in model.sinks.items():
        if result is None:
            yield name, node(name, *SINK.notes(sink))
        else:
            stay = ("W", wording.estimated(result[name].W))
            in_time = _in_time("within", sink.target, result[name].service_level)
            yield name, replace(node(name), figures=(stay, *in_time))


def _figures(station: StationSpec, blockable: bool, result: Result) -> Iterator[tuple[str, str]]:
    summary = result[station.name]
    yield "util", _percent(summary.util, 0)
    if station.staff.pool is not None:
        yield "pool's util", _percent(result[station.staff.pool].util, 0)
    yield "LQ", wording.estimated(summary.LQ)
    yield "WQ", wording.estimated(summary.WQ)
    yield from _in_time("wait ≤", station.target, summary.service_level)
    if summary.pk > 0:
        yield "turned away", _percent(summary.pk, 1)
    for figure, applies in (
        ("balked", station.balk is not None),
        ("reneged", station.patience is not None),
        ("blocked", blockable),
    ):
        if applies:
            yield figure, wording.estimated(getattr(summary, figure))


def _in_time(words: str, target: float | None, share: Estimate) -> list[tuple[str, str]]:
    return [] if target is None else [(f"{words} {wording.number(target)}", _percent(share, 1))]


def _percent(share: float, decimals: int) -> str:
    return wording.UNDEFINED if math.isnan(share) else f"{share:.{decimals}%}"
