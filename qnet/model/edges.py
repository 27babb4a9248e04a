"""Reads a node's outgoing edges and its routing rule."""

import math
from collections.abc import Mapping
from typing import Any

from qnet.model.options import readers
from qnet.model.options.attributes import Attributes, Diagnostics
from qnet.model.options.edge import EDGE, ROUTING, RoutingChoice, Share
from qnet.model.options.vocabulary import read_options
from qnet.model.options.wording import a_or_an
from qnet.model.specs import Branch, EdgeSpec, Routing
from qnet.names import EXIT, Name, name_order
from qnet.values import as_float

_FORK = RoutingChoice("fork")


def read_routing(
    role: str,
    name: Name,
    node: Attributes,
    values: Mapping[str, Any],
    edges: Mapping[Name, Mapping[Any, Any]],
) -> Routing:
    """Where it cannot tell which way customers go, it marks the node's "routing" unreadable."""
    successors = tuple(sorted(edges, key=name_order))
    shares: dict[Name, Share] = {}
    specs = {}
    for target in successors:
        if node.roles[target] == "source":
            node.error(f"its edge leads into the source {target!r}, which takes no customers")
        edge = Attributes(f"edge {name!r} -> {target!r}", edges[target], node.diagnostics)
        given = read_options(edge, "edge")
        shares[target] = given.pop("p", None)
        if given:
            specs[target] = EdgeSpec(**EDGE.fields(given))
            EDGE.apply_rules(edge, given, specs[target])
        if "pieces" in given and role != "fork":
            edge.error(
                f"pieces= goes only on an edge out of a fork, and {name!r} is {a_or_an(role)}; "
                "put add_fork(...) between the two"
            )
        if {"p", "becomes", "pieces"}.intersection(edge.unreadable):
            node.unreadable += ("routing",)
    choice = _FORK if role == "fork" else values.get("routing", ROUTING.read_default)
    named: Mapping[Name, RoutingChoice] = {}
    if isinstance(choice, Mapping):
        named, choice = choice, ROUTING.read_default
    kind_rules = {kind: each for kind, each in named.items() if each.rule != "random"}
    rule, function, sampled = choice

    by_kind = {}
    if "routing" in node.unreadable:
        branches: tuple[Branch, ...] = ()
    elif rule == "random":
        may_exit = role in ("station", "join", "assembly")
        mentioned = {kind for p in shares.values() if isinstance(p, dict) for kind in p}
        for kind in sorted(mentioned.union(named), key=name_order):
            if kind in kind_rules:
                by_kind[kind] = _open_to(node, shares, kind, kind_rules[kind])
            else:
                by_kind[kind] = _branches(node, shares, kind, may_exit)
        branches = _branches(node, shares, None, may_exit)
    else:
        _check_rule(node, choice, shares, node.data.get("routing"))
        branches = tuple(Branch(to, 1.0 if role == "fork" else 1 / len(edges)) for to in successors)
    if "ties" in values:
        _check_ties(node, values["ties"], [choice, *kind_rules.values()])
    ties = values.get("ties", "first")
    return Routing(rule, branches, by_kind, successors, specs, function, sampled, ties, kind_rules)


def short_of_one(name: Name, edges: Mapping[Any, Mapping[Any, Any]], kind: Name | None) -> str:
    """What is wrong at a node with no exit whose edges do not take every customer of `kind`."""
    if not edges:
        return f"it has no edge, so its customers have nowhere to go; add route({name!r}, ...)"
    shares = {
        to: EDGE.read(Attributes("", data, Diagnostics())).get("p") for to, data in edges.items()
    }
    return f"{_sum_in_words(shares, kind)}; they must sum to 1"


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
        node.error(f"{_sum_in_words(shares, kind)}; the most is 1")
        left = 0.0  # the checks of what lies beyond go on
    if left > 0 and not unstated and not may_exit:
        return ()  # a shortfall is an error only if such customers can come here
    branches = [Branch(to, stated[to] if to in stated else left / unstated) for to in shares]
    if left > 0 and not unstated:
        branches.append(Branch(EXIT, left))
    return tuple(branches)


def _open_to(
    node: Attributes, shares: Mapping[Name, Share], kind: Name, choice: RoutingChoice
) -> tuple[Branch, ...]:
    """The edges among which a kind's own rule chooses."""
    stated = _stated(shares, kind)
    targets = [to for to in shares if stated.get(to, 1) > 0]
    _check_rule(node, choice, dict.fromkeys(targets), {kind: node.data["routing"][kind]})
    return tuple(Branch(to, 1 / len(targets)) for to in targets)


def _check_ties(node: Attributes, ties: str, choices: list[RoutingChoice]) -> None:
    if any(each.rule == "shortest_queue" for each in choices):
        return
    compares = any(each.compares_stations for each in choices)
    if not compares or ties == "first":
        cause = "always breaks ties at random" if compares else "compares no queues"
        node.warn(
            f"ties= has no effect, since its routing {cause}; "
            "give it routing='shortest_queue', or leave it out"
        )


def _check_rule(
    node: Attributes, choice: RoutingChoice, shares: Mapping[Name, Share], as_typed: object
) -> None:
    roles, rule = node.roles, choice.rule
    chooser = "a fork" if rule == "fork" else f"routing={as_typed!r}"
    if rule == "function":
        chooser = "a routing= function"
    elif not shares:
        node.error(f"{chooser} needs edges to choose from, and it has none")
    for target, p in shares.items():
        certain = as_float(p) == 1 and (rule == "fork" or len(shares) == 1)
        if p is not None and not certain:
            node.error(f"{chooser} does not use p=, but the edge to {target!r} has one")
        if choice.compares_stations and roles[target] not in ("station", None):
            what = a_or_an(str(roles[target]))
            node.error(f"{chooser} compares stations, but {target!r} is {what}")
