"""Reads each node's name and role."""

from typing import Any

from qnet.model.findings import Attributes, Findings
from qnet.model.vocabulary import ARRIVALS, ROLES, roles_of, slip
from qnet.names import NAME_RULE, Name, as_name, hint, name_order
from qnet.values import choice, shown

_MOST_NAMES_COMPARED = 500  # a hint compares with every name, and each node may need one


def read_names(graph: Any, findings: Findings) -> dict[Any, Name]:
    """Each node's key in the graph and its name in built-in types, in name order."""
    names = {}
    for key in graph:
        name = as_name(key)
        if name is None:
            findings.problems.append(f"node {shown(key)}: a name must be {NAME_RULE}")
        else:
            names[key] = name
    return dict(sorted(names.items(), key=lambda item: name_order(item[1])))


def read_role(graph: Any, key: Any, name: Name, findings: Findings) -> str | None:
    node = Attributes(f"node {name!r}", graph.nodes[key], findings)
    roles = roles_of(node.data)
    if len(roles) == 1:
        return node.convert("role", roles[0], _known_role, None)
    if roles:
        causes = [
            f"{k}={shown(node.data[k])}" for k in ("role", "service", *ARRIVALS) if node.given(k)
        ]
        node.problem(f"it has two roles, {' and '.join(map(str, roles))} ({', '.join(causes)})")
    else:
        node.problem(_undeclared(graph, key))
    return None


def _known_role(label: str, value: object) -> str:
    return choice(label, value, ROLES)


def _undeclared(graph: Any, key: Any) -> str:
    for attribute in graph.nodes[key]:
        for role in ("station", "source"):
            found = slip(attribute, role) if isinstance(attribute, str) else None
            if found and found.meant:
                return found.text
    text = "it was never declared"
    if feeders := list(graph.pred[key]):
        text += f", but {feeders[0]!r} has an edge to it"
    declared = (other for other, data in graph.nodes(data=True) if roles_of(data))
    if (nearest := hint(key, declared if len(graph) < _MOST_NAMES_COMPARED else ())).startswith(
        "did you mean"
    ):
        return f"{text}; {nearest}"
    return f"{text}; give it service= (a station), an arrival parameter (a source) or role='sink'"
