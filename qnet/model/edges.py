"""Reads a node's outgoing edges into probabilities that sum to 1."""

import math
from collections.abc import Mapping
from typing import Any

from qnet.checks import as_float, shown
from qnet.errors import ModelError
from qnet.model.findings import Attributes
from qnet.model.specs import Branch
from qnet.names import EXIT, Name, name_order

TOLERANCE = 1e-9


def read_branches(
    name: Name, node: Attributes, edges: Mapping[Name, Mapping[Any, Any]], may_exit: bool
) -> tuple[Branch, ...]:
    targets = sorted(edges, key=name_order)
    stated: dict[Name, float] = {}
    problems_before = len(node.findings.problems)
    for target in targets:
        edge = Attributes(f"edge {name!r} -> {target!r}", edges[target], node.findings)
        if edge.given("p"):
            stated[target] = edge.read("p", _probability, 0.0)
        else:
            edge.look_for_slips("edge")
    if len(node.findings.problems) > problems_before:
        return ()

    total = math.fsum(stated.values())
    left = 0.0 if abs(total - 1) <= TOLERANCE else 1 - total
    unstated = len(targets) - len(stated)
    if left < 0 or (left > 0 and not unstated and not may_exit):
        listed = ", ".join(f"{target} {p:.12g}" for target, p in stated.items())
        rule = "the most is 1" if left < 0 else "they must sum to 1"
        node.problem(
            f"its edges sum to {total:.12g} ({listed}); {rule}"
            if targets
            else f"it has no edge, so its customers have nowhere to go; add route({name!r}, ...)"
        )
        return ()
    branches = [Branch(t, stated[t] if t in stated else left / unstated) for t in targets]
    if left > 0 and not unstated:
        branches.append(Branch(EXIT, left))
    return tuple(branches)


def _probability(label: str, value: object) -> float:
    p = as_float(value)
    if 0 <= p <= 1 + TOLERANCE:
        return p
    raise ModelError(f"{label} must be a probability from 0 to 1, not {shown(value)}")
