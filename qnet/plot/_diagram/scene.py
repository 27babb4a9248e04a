"""What to show of a model: nodes with their text, and arrows with their labels."""

import enum
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from qnet.model.options.edge import ROUTING
from qnet.model.options.junctions import ASSEMBLY, count_words
from qnet.model.options.sink import SINK
from qnet.model.options.source import SOURCE
from qnet.model.options.station import STATION
from qnet.model.options.wording import brief
from qnet.model.specs import Model, StationSpec
from qnet.names import Exit, Name
from qnet.plot import _wording as wording
from qnet.plot._diagram.colours import ITINERARIES
from qnet.plot._diagram.links import Link, holds_of, merged
from qnet.plot._results import channel_utilisation
from qnet.results.estimate import Estimate
from qnet.results.result import Result

JUNCTIONS = ("router", "fork", "join", "assembly")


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
    pools: tuple[int, ...] = ()  # positions in Scene.pools
    itinerary: str | None = None  # the colour of a source's itinerary


_EXIT = Node("exit", ("exit",))


class Arrow(NamedTuple):
    tail: int  # a position in Scene.nodes
    head: int
    p: float
    label: tuple[str, ...]
    itinerary: str | None = None  # its colour; None for an edge
    is_hold: bool = False  # nobody goes this way: it points to where a channel is given back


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
    arrows, exits = [], {}
    for link in sorted(map(merged, _bundles(links, detail)), key=lambda link: position[link.tail]):
        if isinstance(link.head, Exit):  # an exit for each: a shared one would need long arrows
            exits[link.tail] = len(nodes)
            nodes.append(_EXIT)
        head = len(nodes) - 1 if isinstance(link.head, Exit) else position[link.head]
        label = link.label if detail is Detail.FULL else ()
        arrows.append(Arrow(position[link.tail], head, link.p, label, colours.get(link.itinerary)))
    for station, release, at_exit in holds_of(model):
        ends = exits if at_exit else position
        if release is None or release not in ends:
            head = len(nodes)
            nodes.append(_EXIT)
        else:
            head = ends[release]
        arrows.append(Arrow(position[station], head, 0, (), is_hold=True))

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

    numbers: dict[Name | None, int] = {pool: n for n, pool in enumerate(model.pools)}
    for name, source in model.sources.items():
        yield name, node(name, *SOURCE.notes(source))
    for name, station in model.stations.items():
        is_by_kind = isinstance(station.target, Mapping)
        among_figures = [] if result is None or is_by_kind else ["target"]
        card = replace(
            node(name, *STATION.notes(station, leaving_out=among_figures)),
            breaks_down=bool(station.breakdowns),
            pools=tuple(dict.fromkeys(numbers[each.pool] for each in station.pools)),
        )
        if result is not None:
            figures = tuple(_figures(station, name in model.blockable, result))
            card = replace(card, figures=figures, util=channel_utilisation(station, result))
        yield name, card
    for name, role in model.roles.items():
        if role == "assembly":
            yield name, node(name, *ASSEMBLY.notes(model.assemblies[name]))
        elif role in JUNCTIONS:
            yield name, node(name, *count_words(model.join_counts.get(name)))
    for name, sink in model.sinks.items():
        if result is None:
            yield name, node(name, *SINK.notes(sink))
        else:
            stay = ("W", wording.estimated(result[name].W))
            in_time = _in_time("within", sink.target, result[name].service_level)
            notes = SINK.notes(sink) if isinstance(sink.target, Mapping) else []
            yield name, replace(node(name, *notes), figures=(stay, *in_time))


def _figures(station: StationSpec, blockable: bool, result: Result) -> Iterator[tuple[str, str]]:
    summary = result[station.name]
    yield "util", _percent(summary.util, 0)
    pools = dict.fromkeys(each.pool for each in station.pools if each.pool is not None)
    for pool in pools:
        is_only = len(pools) == 1 and pool == station.staff.pool
        yield "pool's util" if is_only else f"util of {brief(pool)}", _percent(result[pool].util, 0)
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


def _in_time(
    words: str, target: float | Mapping[Name, float] | None, share: Estimate
) -> list[tuple[str, str]]:
    if target is None:
        return []
    limit = "target" if isinstance(target, Mapping) else wording.number(target)
    return [(f"{words} {limit}", _percent(share, 1))]


def _percent(share: float, decimals: int) -> str:
    return wording.UNDEFINED if math.isnan(share) else f"{share:.{decimals}%}"
