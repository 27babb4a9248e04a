"""Reads each node's name and role."""

from typing import Any

from qnet.model.options import readers
from qnet.model.options.attributes import Attributes, Diagnostics
from qnet.model.options.source import ARRIVALS
from qnet.model.options.vocabulary import ROLES, roles_of, wrong_name
from qnet.names import NAME_RULE, Name, as_name, hint, name_order
from qnet.values import shown

_MOST_NAMES_COMPARED = 500  # a hint compares with every name, and each node may need one

_known_role = readers.one_of(*ROLES)


def read_names(graph: Any, diagnostics: Diagnostics) -> dict[Any, Name]:
    """Each node's key in the graph and its name in built-in types, in name order."""
    names = {}
    for key in graph:
        name = as_name(key)
        if name is None:
            diagnostics.errors.append(f"node {shown(key)}: a name must be {NAME_RULE}")
        else:
            names[key] = name
    return dict(sorted(names.items(), key=lambda item: name_order(item[1])))


def read_role(graph: Any, key: Any, name: Name, diagnostics: Diagnostics) -> str | None:
    node = Attributes(f"node {name!r}", graph.nodes[key], diagnostics)
    roles = roles_of(node.data)
    if len(roles) == 1:
        return node.read(_known_role, "role", roles[0], None)
    if roles:
        causes = [
            f"{k}={shown(node.data[k])}" for k in ("role", "service", *ARRIVALS) if node.given(k)
        ]
        node.error(f"it has two roles, {' and '.join(map(str, roles))} ({', '.join(causes)})")
    else:
        node.error(_undeclared(graph, key))
    return None


def _undeclared(graph: Any, key: Any) -> str:
    for attribute in graph.nodes[key]:
        for role in ("station", "source"):
            found = wrong_name(attribute, role) if isinstance(attribute, str) else None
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
