"""A network too large or too dense for boxes, drawn as a dot for each station."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array

from qnet.model.specs import Model
from qnet.names import Name
from qnet.plot._diagram import colours
from qnet.plot._diagram.canvas import Canvas
from qnet.plot._diagram.curves import Point
from qnet.plot._diagram.folding import PAGE_ASPECT
from qnet.plot._diagram.key import HOLD_LINE, Key, junction_sign
from qnet.plot._diagram.links import Link
from qnet.plot._diagram.scene import JUNCTIONS
from qnet.plot._diagram.shapes import LABEL, LOOKS
from qnet.plot._results import channel_utilisation
from qnet.plot._wording import counted, shortened
from qnet.results.result import Result
from qnet.values import Floats

_MOST_NAMED = 100
_MOST_ROUTES = 40_000
_WIDTH = 760.0


class _Dots(NamedTuple):
    centres: dict[Name, Point]
    diameter: float
    width: float
    height: float


def draw(model: Model, links: Sequence[Link], result: Result | None, ax: Axes | None) -> Axes:
    junctions = {name: role for name, role in model.roles.items() if role in JUNCTIONS}
    graph = nx.DiGraph()
    graph.add_nodes_from([*model.stations, *junctions])
    for link in sorted(links, key=lambda link: link.itinerary is None):  # an edge has the last word
        if link.tail in graph and link.head in graph and link.head != link.tail:
            graph.add_edge(link.tail, link.head, link=link)
    every_route = (link for _, _, link in graph.edges(data="link"))
    routes = heapq.nlargest(_MOST_ROUTES, every_route, key=lambda link: link.p)
    guided = [link.itinerary is not None for link in routes]
    on_circle = len(graph) <= _MOST_NAMED
    entrances = [link.head for link in links if link.tail in model.sources and link.head in graph]
    dots = _circle(graph) if on_circle else _rows(_columns(graph, entrances))

    utils = (
        [] if result is None else [channel_utilisation(s, result) for s in model.stations.values()]
    )
    which = "routes" if len(routes) == graph.size() else f"{len(routes):,} likeliest routes"
    caption = f"{counted(len(model.stations), 'station')} and the {which} between them"
    caption += "; sources and exits are left out"
    holds = [(n, to) for n, s in model.stations.items() for to in s.hold_until or () if to in graph]
    roles = set(junctions.values())
    key = Key(dots.width, utils, caption, roles=roles, itineraries=any(guided), holds=bool(holds))
    canvas = Canvas(ax, dots.width, dots.height + key.height, least_width=key.width)
    if routes:
        ends = np.array([(dots.centres[tail], dots.centres[head]) for tail, head, *_ in routes])
        _draw_routes(canvas, _bowed(ends, dots.width / 2) if on_circle else ends, guided, dots)
    if holds:
        # Straight, so that on a circle they lie apart from the routes.
        spans = [(dots.centres[station], dots.centres[release]) for station, release in holds]
        style = {"colors": colours.HOLD, "linestyles": [HOLD_LINE["linestyle"]]}
        canvas.collection(LineCollection(spans, zorder=1.5, gid="hold", **style), 1)
    _draw_junctions(canvas, junctions, dots)
    discs = EllipseCollection(
        *(dots.diameter, dots.diameter, 0),
        units="xy",
        offsets=np.reshape([dots.centres[name] for name in model.stations], (-1, 2)),
        offset_transform=canvas.ax.transData,
        facecolors=[colours.of_utilisation(util) for util in utils] or LOOKS["station"].fill,
        edgecolors=LOOKS["station"].border,
        zorder=2,
    )
    canvas.collection(discs, dots.diameter / 20)
    if on_circle:
        _name_around(canvas, dots)
    key.draw(canvas, dots.width / 2, dots.height)
    return canvas.finish()


def _draw_routes(canvas: Canvas, lines: Floats, guided: list[bool], dots: _Dots) -> None:
    # Routes fade as they grow in number and in length, or they would bury the dots.
    lengths = np.linalg.norm(lines[:, -1] - lines[:, 0], axis=1)
    overall = min(0.25 * dots.width * dots.height / lengths.sum(), 0.8)
    alphas = np.clip(overall * np.sqrt(np.median(lengths) / lengths), 0.03, 0.8)
    tints = to_rgba_array([colours.ROUTE, colours.ITINERARIES[0]])[np.array(guided, dtype=int)]
    tints[:, 3] = alphas
    canvas.collection(LineCollection(list(lines), colors=tints, zorder=1), 0.5)


def _draw_junctions(canvas: Canvas, junctions: Mapping[Name, str], dots: _Dots) -> None:
    for role in sorted(set(junctions.values())):
        corners, look = junction_sign(role, dots.diameter).vertices, LOOKS[role]
        places = [dots.centres[name] for name in junctions if junctions[name] == role]
        signs = PolyCollection([np.add(corners, place) for place in places], zorder=2, gid=role)
        signs.set(facecolor=look.fill, edgecolor=look.border)
        canvas.collection(signs, dots.diameter / 12)


def _circle(graph: nx.DiGraph) -> _Dots:
    radius = max(120, 3 * len(graph))
    middle = radius + 16 + max((LABEL.width_of(_label(name)) for name in graph), default=0)
    angles = np.linspace(0, 2 * math.pi, len(graph), endpoint=False)
    points = zip(middle - radius * np.cos(angles), middle - radius * np.sin(angles), strict=True)
    return _Dots(dict(zip(graph, points, strict=True)), 13, 2 * middle, 2 * middle)


def _bowed(ends: Floats, middle: float) -> Floats:
    """Chords drawn in towards the centre, since a short straight one would graze other dots."""
    t = np.linspace(0, 1, 17)[:, np.newaxis]
    chords = (1 - t) * ends[:, :1] + t * ends[:, 1:]
    return np.asarray(middle + (chords - middle) * (1 - 0.8 * t * (1 - t)))


def _label(name: Name) -> str:
    return shortened(name, 24)


def _name_around(canvas: Canvas, dots: _Dots) -> None:
    for name, (x, y) in dots.centres.items():
        angle = math.atan2(y - dots.height / 2, x - dots.width / 2)
        away = dots.diameter + LABEL.width_of(_label(name)) / 2
        upright = (90 - math.degrees(angle)) % 180 - 90
        at = x + away * math.cos(angle), y + away * math.sin(angle)
        canvas.text(_label(name), LABEL, *at, degrees=upright)


def _columns(graph: nx.DiGraph, entrances: Sequence[object]) -> list[list[Name]]:
    """Nodes by their distance from the first entrance that reaches them."""
    unplaced = graph.copy()
    by_depth: dict[int, list[Name]] = defaultdict(list)
    for root in (*entrances, *graph):
        if root in unplaced:
            for depth, layer in enumerate(list(nx.bfs_layers(unplaced, [root]))):
                by_depth[depth] += layer
                unplaced.remove_nodes_from(layer)
    tallest = math.ceil(math.sqrt(len(graph) / PAGE_ASPECT))
    return [
        layer[first : first + tallest]
        for layer in by_depth.values()
        for first in range(0, len(layer), tallest)
    ]


def _rows(columns: list[list[Name]]) -> _Dots:
    """The columns run left to right and wrap like text."""
    area = sum(len(column) + 1 for column in columns)
    per_row = min(len(columns), math.ceil(math.sqrt(area * PAGE_ASPECT)))
    cell = min(_WIDTH / per_row, 30)
    centres, top = {}, 0.0
    for first in range(0, len(columns), per_row):
        row = columns[first : first + per_row]
        tallest = max(map(len, row))
        for x, column in enumerate(row):
            for y, name in enumerate(column):
                centres[name] = (x + 0.5) * cell, top + (y + (tallest - len(column) + 1) / 2) * cell
        top += (tallest + 1) * cell
    return _Dots(centres, 0.72 * cell, per_row * cell, top - cell)
