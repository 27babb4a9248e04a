"""The attribute names that qnet reads, and how it tells a misspelt one from the user's own."""

import difflib
import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

from qnet.model.options.attributes import Attributes
from qnet.model.options.declaration import OptionTable
from qnet.model.options.edge import EDGE, ROUTING, TIES
from qnet.model.options.graph import GRAPH
from qnet.model.options.junctions import ASSEMBLY, JOIN
from qnet.model.options.sink import SINK
from qnet.model.options.source import ARRIVALS, SOURCE
from qnet.model.options.station import STATION
from qnet.model.options.wording import a_or_an
from qnet.model.parameters import ExtraKeyword

OPTIONS = {
    "source": SOURCE,
    "station": STATION,
    "sink": SINK,
    "router": OptionTable(kept_elsewhere=[ROUTING, TIES]),
    "fork": OptionTable(),
    "join": JOIN,
    "assembly": ASSEMBLY,
    "edge": EDGE,
    "graph": GRAPH,
}
ROLES = tuple(owner for owner in OPTIONS if owner not in ("edge", "graph"))

_NAMES = {owner: {*table.options, *["role"] * (owner in ROLES)} for owner, table in OPTIONS.items()}
_OWN_PREFIX = "x_"
_RUN_OPTIONS = ("until", "warmup", "replications", "seed", "drain", "record")
# Release 0.1 accepted these, and names like them, as the user's own. So they only give a warning.
_LATER = (
    *("changeover", "count", "hold_until", "needs", "parts"),
    *("pieces", "saturated", "ties", "units", "wrap_up"),
    *("cycle_at", "opens", "unit"),
)
_COMMON_WORDS = ("name", "label", "color", "pos", "size", "time", "date", "state", "type")
# What networkx, Graphviz and the like draw with.
_DRAWING = (
    "alpha color colour description edgecolor edgecolors fillcolor font_color font_size fontcolor "
    "fontname fontsize group height icon image label layer linewidth linewidths marker node_color "
    "node_shape node_size penwidth pos position shape size style subset title tooltip viz width x "
    "xlabel y z"
)


class WrongName(NamedTuple):
    text: str
    meant: str | None = None  # the option that was misspelt, if one was


def roles_of(data: Mapping[Any, Any]) -> list[Any]:
    """Every role that a node's attributes state or imply. A sound node has one."""
    roles = [] if data.get("role") is None else [data["role"]]
    implied = ["station"] if data.get("service") is not None else []
    if any(data[key] is not None for key in data.keys() & ARRIVALS):
        implied.append("source")
    roles += [role for role in implied if role not in map(str, roles)]
    if not roles and data.get("saturated") is True:
        return ["source"]
    return ["station"] if not roles and data.get("hold_until") is not None else roles


def read_options(attributes: Attributes, owner: str) -> dict[str, Any]:
    """The options that a role, an "edge" or the "graph" is given, once the names are checked."""
    if not attributes.data.keys() <= _NAMES[owner]:
        _check_names(attributes, owner)
    return OPTIONS[owner].read(attributes)


def _check_names(attributes: Attributes, owner: str) -> None:
    for key, value in attributes.data.items():
        if not isinstance(key, str) or key.startswith(_OWN_PREFIX) or value is None:
            continue
        if wrong := wrong_name(key, owner):
            if (wrong.meant or key) in _LATER and owner != "assembly":
                attributes.warn(
                    f"{wrong.text}{'' if wrong.meant else '.'} It is ignored. "
                    f"To keep a value of your own, call it {_OWN_PREFIX + key!r}"
                )
            # On an edge that has its `p`, a `weight` is the user's own.
            elif not (wrong.meant == "p" and attributes.given("p")):
                attributes.error(wrong.text)
        elif isinstance(key, ExtraKeyword) and key not in _DRAWING.split():
            attributes.warn(
                f"add_{owner} has no parameter {key!r}, so it is ignored; "
                f"help(qnet.Network.add_{owner}) lists those it has. "
                f"To keep a value of your own, call it {_OWN_PREFIX + key!r}"
            )


@functools.lru_cache(maxsize=1024)
def wrong_name(key: str, owner: str) -> WrongName | None:
    """What is wrong with an attribute's name; None if it is an option, or far from any."""
    if key in _NAMES[owner] or key.startswith(_OWN_PREFIX):
        return None
    word = key.strip().lower()
    if owner == "station" and key == "setup":
        text = "'setup' is a parameter of a graph, not of a station; for a time, write changeover="
        return WrongName(text)
    if meant := {("station", "unit"): "units", ("graph", "units"): "unit"}.get((owner, key)):
        return WrongName(f"unknown parameter {key!r}; did you mean {meant!r}?", meant)
    if owner == "graph" and key in _RUN_OPTIONS:
        return WrongName(f"{key!r} is an option of simulate(), not of the network")
    if owner == "edge" and key == "routing":
        return WrongName("'routing' is a parameter of the node that the edge leaves")
    if owner != "edge":  # networkx's flow algorithms keep a `capacity` on edges
        if key in EDGE.options and key != "p":
            return WrongName(f"{key!r} is a parameter of an edge, not of {a_or_an(owner)}")
        for other, names in _NAMES.items():
            if key in names and other != "edge":
                return WrongName(
                    f"{key!r} is a parameter of {a_or_an(other)}, not of {a_or_an(owner)}"
                )
    options = OPTIONS[owner].options.values()
    meant = next((each.name for each in options if word in each.synonyms.split()), None)
    if meant is None:
        cutoff = 0.88 if word in _COMMON_WORDS else 0.8
        meant = next(iter(difflib.get_close_matches(word, _NAMES[owner], 1, cutoff)), None)
    if meant is None:
        return None
    return WrongName(f"unknown parameter {key!r}; did you mean {meant!r}?", meant)
