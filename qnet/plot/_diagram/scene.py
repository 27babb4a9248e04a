"""What to show of a model: nodes with their text, and arrows with their labels."""

import enum
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import networkx as nx

from qnet.distributions.tabulated import Trace
from qnet.model.specs import Model, SourceSpec, StationSpec
from qnet.names import EXIT, Name, as_name
from qnet.plot import _wording as wording
from qnet.results.result import Result
from qnet.results.summaries import StationSummary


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


class Arrow(NamedTuple):
    tail: int  # a position in Scene.nodes
    head: int
    p: float
    label: str


@dataclass(frozen=True)
class Scene:
    nodes: list[Node]  # by kind and name, so the order in which they were added is forgotten
    arrows: list[Arrow]
    caption: str


def details_for(model: Model) -> list[Detail]:
    """The levels that the model is small enough for, the richest first."""
    nodes = len(model.routes) + len(model.sinks)
    counts = len(model.stations), nodes, sum(len(r.branches) for r in model.routes.values())
    return [
        detail
        for detail in Detail
        if all(count <= most for count, most in zip(counts, detail.value, strict=True))
    ]


def describe(graph: nx.DiGraph, model: Model, result: Result | None, detail: Detail) -> Scene:
    attributes = {as_name(key): data for key, data in graph.nodes(data=True)}
    named: dict[Name, Node] = {}
    for name, source in model.sources.items():
        named[name] = _source(source, attributes[name])
    for name, station in model.stations.items():
        named[name] = _station(station, None if result is None else result[name])
    for name in model.sinks:
        figures = () if result is None else (("W", wording.estimated(result[name].W)),)
        named[name] = Node("sink", _title(name), figures=figures)

    nodes = list(named.values())
    position = {name: index for index, name in enumerate(named)}
    arrows = []
    for name in named:
        branches = model.routes[name].branches if name in model.routes else ()
        for target, p in branches:
            if target is EXIT:  # an exit for each station: a shared one would need long arrows
                nodes.append(Node("exit", ("exit",)))
            head = len(nodes) - 1 if target is EXIT else position[target]
            labelled = detail is Detail.FULL and len(branches) > 1
            arrows.append(Arrow(position[name], head, p, wording.probability(p) * labelled))

    if detail is Detail.FULL:
        return Scene(nodes, arrows, "")
    caption = f"{wording.counted(len(model.stations), 'station')}; only names and routes are shown"
    return Scene([replace(node, notes=(), figures=()) for node in nodes], arrows, caption)


def _title(name: Name) -> tuple[str, ...]:
    return wording.wrapped(name, width=18, lines=3)


def _source(source: SourceSpec, attributes: Mapping[str, Any]) -> Node:
    if attributes.get("rate") is not None:
        notes = [f"Poisson, rate {float(attributes['rate']):.4g}"]
    elif attributes.get("population") is not None:
        notes = [f"{wording.amount(source.batch.mean)} at time 0"]
    elif source.absolute and isinstance(source.times, Trace):
        notes = [wording.counted(len(source.times.values), "set time")]
    else:
        notes = [f"every {wording.as_typed(source.times)}"]
    if source.limit < math.inf:
        notes.append(f"at most {wording.amount(source.limit)}")
    return Node("source", _title(source.name), tuple(notes))


def _station(station: StationSpec, summary: StationSummary | None) -> Node:
    is_acronym = len(station.discipline) <= 4
    discipline = station.discipline.upper() if is_acronym else station.discipline
    notes = [
        f"{wording.counted(station.staff.levels.peak, 'channel')}, {discipline}",
        f"capacity {wording.amount(station.capacity)}",
    ]
    if station.service is not None and station.service.distribution is not None:
        service = wording.as_typed(station.service.distribution)
        notes.insert(0, service if "(" in service else f"service {service}")
    if station.hooks.keys() & {"customer_leaving", "customer_lost"}:
        notes.append("a hook may reroute")
    node = Node("station", _title(station.name), tuple(notes), breaks_down=bool(station.breakdowns))
    if summary is None:
        return node
    figures = (
        ("util", wording.UNDEFINED if math.isnan(summary.util) else f"{summary.util:.0%}"),
        ("LQ", wording.estimated(summary.LQ)),
        ("WQ", wording.estimated(summary.WQ)),
    )
    return replace(node, figures=figures, util=float(summary.util))
