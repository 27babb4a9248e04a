"""Reads a node's outgoing edges and its routing rule."""

import functools
import math
from collections.abc import Mapping
from typing import Any, TypeAlias

from qnet.model import readers
from qnet.model.findings import Attributes
from qnet.model.parameters import ShortestOf
from qnet.model.specs import Branch, Function, Passage, Routing
from qnet.model.vocabulary import CHOICE_ARGUMENTS
from qnet.names import EXIT, Name, name_order
from qnet.values import as_float, whole

Share: TypeAlias = float | dict[Name, float] | None  # an edge's p: for all, by kind, or left out

_RULES = ("random", "round_robin", "shortest_queue")


def read_routing(
    role: str,
    name: Name,
    node: Attributes,
    edges: Mapping[Name, Mapping[Any, Any]],
    roles: Mapping[Name, str | None],
) -> Routing:
    successors = tuple(sorted(edges, key=name_order))
    problems_before = len(node.findings.problems)
    shares: dict[Name, Share] = {}
    passages = {}
    for target in successors:
        edge = Attributes(f"edge {name!r} -> {target!r}", edges[target], node.findings)
        edge.look_for_slips("edge")
        shares[target] = edge.read("p", _share, None)
        if edge.given("becomes") or edge.given("delay"):
            becomes = edge.read("becomes", readers.named, None)
            passages[target] = Passage(becomes, edge.read("delay", edge.duration, None))
    rule, function, sampled = ("fork", None, 0) if role == "fork" else _read_rule(node)
    if node.given("itinerary") and rule != "random":
        node.problem("itinerary= and routing= cannot go together: the itinerary decides")

    by_kind = {}
    if len(node.findings.problems) > problems_before:
        branches: tuple[Branch, ...] = ()
    elif rule == "random":
        may_exit = role in ("station", "join")
        mentioned = {kind for p in shares.values() if isinstance(p, dict) for kind in p}
        for kind in sorted(mentioned, key=name_order):
            by_kind[kind] = _branches(node, shares, kind, may_exit)
        branches = _branches(node, shares, None, may_exit)
    else:
        _check_rule(node, rule, shares, roles)
        branches = tuple(Branch(to, 1.0 if role == "fork" else 1 / len(edges)) for to in successors)
    return Routing(rule, branches, by_kind, successors, passages, function, sampled)


def short_of_one(name: Name, edges: Mapping[Any, Mapping[Any, Any]], kind: Name | None) -> str:
    """What is wrong at a node with no exit whose edges do not take every customer of `kind`."""
    if not edges:
        return f"it has no edge, so its customers have nowhere to go; add route({name!r}, ...)"
    shares = {to: _share("p", data["p"]) for to, data in edges.items()}
    return f"{_sum_in_words(shares, kind)}; they must sum to 1"


def _read_rule(node: Attributes) -> tuple[str, Function | None, int]:
    """The `rule`, `function` and `sampled` of its `Routing`."""
    given = node.data.get("routing")
    if isinstance(given, ShortestOf):
        at_least_one = functools.partial(whole, minimum=1)
        return "shortest_of", None, node.convert("ShortestOf: d", given.d, at_least_one, 1)
    if readers.is_function(given):
        return "function", node.function("routing", CHOICE_ARGUMENTS), 0
    return node.choice("routing", _RULES), None, 0


def _share(label: str, value: object) -> Share:
    if isinstance(value, float) or not isinstance(value, Mapping):  # the first test is quicker
        return readers.probability(label, value)
    return {
        readers.named(f"a kind in {label}", kind): readers.probability(f"{label}[{kind!r}]", p)
        for kind, p in value.items()
    }


def _stated(shares: Mapping[Name, Share], kind: Name | None) -> dict[Name, float]:
    return {
        to: p.get(kind, 0.0) if isinstance(p, dict) else p  # type: ignore[arg-type]
        for to, p in shares.items()
        if p is not None
    }


def _sum_in_words(shares: Mapping[Name, Share], kind: Name | None) -> str:
    stated = _stated(shares, kind)
    listed = ", ".join(f"{target} {p:.12g}" for target, p in stated.items())
    by_kind = kind is not None and any(isinstance(p, dict) for p in shares.values())
    whose = f" for kind {kind!r}" if by_kind else ""
    return f"its edges sum to {math.fsum(stated.values()):.12g}{whose} ({listed})"


def _branches(
    node: Attributes, shares: Mapping[Name, Share], kind: Name | None, may_exit: bool
) -> tuple[Branch, ...]:
    stated = _stated(shares, kind)
    total = math.fsum(stated.values())
    left = 0.0 if abs(total - 1) <= readers.TOLERANCE else 1 - total
    unstated = len(shares) - len(stated)
    if left < 0:
        node.problem(f"{_sum_in_words(shares, kind)}; the most is 1")
    if left < 0 or (left > 0 and not unstated and not may_exit):
        return ()  # a shortfall is an error only if such customers can come here
    branches = [Branch(to, stated[to] if to in stated else left / unstated) for to in shares]
    if left > 0 and not unstated:
        branches.append(Branch(EXIT, left))
    return tuple(branches)


def _check_rule(
    node: Attributes, rule: str, shares: Mapping[Name, Share], roles: Mapping[Name, str | None]
) -> None:
    chooser = "a fork" if rule == "fork" else f"routing={node.data['routing']!r}"
    if rule == "function":
        chooser = "a routing= function"
    elif not shares:
        node.problem(f"{chooser} needs edges to choose from, and it has none")
    for target, p in shares.items():
        certain = as_float(p) == 1 and (rule == "fork" or len(shares) == 1)
        if p is not None and not certain:
            node.problem(f"{chooser} does not use p=, but the edge to {target!r} has one")
        if rule.startswith("shortest") and roles[target] not in ("station", None):
            node.problem(f"{chooser} compares stations, but {target!r} is a {roles[target]}")
