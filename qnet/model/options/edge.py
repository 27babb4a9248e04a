"""The options of an edge, and `routing`, by which a node chooses among its edges."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from qnet.distributions.base import Distribution
from qnet.distributions.coercion import as_count
from qnet.errors import ModelError
from qnet.model.functions import is_function
from qnet.model.options import readers
from qnet.model.options.attributes import Attributes
from qnet.model.options.declaration import Option, OptionTable, option, options_of
from qnet.model.options.value_specs import Function
from qnet.model.options.wording import as_typed, brief, listed
from qnet.model.parameters import ShortestOf
from qnet.names import Name, hint
from qnet.sizes import MOST_AT_ONCE, MOST_SAMPLED
from qnet.values import shown, whole

Share: TypeAlias = float | dict[Name, float] | None  # an edge's p: for all, by kind, or left out

_RULES = ("random", "round_robin", "shortest_queue", "least_loaded")


def _pieces(edge: Attributes, label: str, value: object) -> Distribution:
    pieces = as_count(label, value)
    if pieces.mean > MOST_AT_ONCE:
        raise ModelError(f"{label} can be at most {MOST_AT_ONCE:,}, not {shown(value)}")
    return pieces


@dataclass(frozen=True)
class EdgeSpec:
    """What happens to a customer on an edge."""

    becomes: Name | None = option(
        readers.name, synonyms="kind", words=lambda edge: f"becomes {brief(edge.becomes)}"
    )
    delay: Distribution | None = option(
        readers.duration,
        synonyms="travel travel_time",
        words=lambda edge: f"delay {as_typed(edge.delay)}",
    )
    pieces: Distribution | None = option(  # only on a fork's edge
        _pieces, synonyms="copies", words=lambda edge: f"pieces {as_typed(edge.pieces)}"
    )

    def __new__(cls, *values: Any, **fields: Any) -> "EdgeSpec":
        # Release 0.1 pickled it as a tuple, whose values come here and never reach `__init__`.
        edge = super().__new__(cls)
        vars(edge).update(zip(("becomes", "delay"), values, strict=False))
        return edge


class RoutingChoice(NamedTuple):
    """The `rule`, `function` and `sampled` of a node's `Routing`."""

    rule: str
    function: Function | None = None
    sampled: int = 0

    @property
    def compares_stations(self) -> bool:
        return self.rule in ("shortest_queue", "shortest_of", "least_loaded")


def _share(edge: Attributes, label: str, value: object) -> Share:
    if isinstance(value, float) or not isinstance(value, Mapping):  # the first test is quicker
        return readers.probability(edge, label, value)
    return {
        readers.name(edge, f"a kind in {label}", kind): edge.read(
            readers.probability, f"{label}[{kind!r}]", p, 0.0
        )
        for kind, p in value.items()
    }


def _routing(node: Attributes, label: str, value: object) -> RoutingChoice:
    if isinstance(value, ShortestOf):
        sampled = whole("ShortestOf: d", value.d, minimum=1)
        if sampled > MOST_SAMPLED:
            raise ModelError(
                f"ShortestOf: d can be at most {MOST_SAMPLED:,}, not {shown(sampled)}; "
                "routing='shortest_queue' compares every station"
            )
        return RoutingChoice("shortest_of", sampled=sampled)
    if value is ShortestOf:
        raise ModelError(f"{label} is the class ShortestOf; write ShortestOf(2)")
    if is_function(value):
        return RoutingChoice("function", readers.customer_function(node, label, value))
    if isinstance(value, str) and value in _RULES:
        return RoutingChoice(str(value))
    advice = hint(value, _RULES)
    if not advice.startswith("did you mean"):
        advice += ", ShortestOf(d) and f(sim, customer); net.route(name, to) says where edges lead"
    raise ModelError(f"{label} cannot be {shown(value)}; {advice}")


def _routing_words(routing: Any) -> list[str]:
    by_kind = routing.kind_rules.items()
    lines = [f"{brief(kind)}: {line}" for kind, choice in by_kind for line in _rule_words(choice)]
    ties = ["ties at random"] * (routing.ties == "random")
    return [*_rule_words(routing), *listed(lines), *ties]


def _rule_words(routing: Any) -> list[str]:
    words = {
        "round_robin": "to each in turn",
        "shortest_queue": "to the shortest queue",
        "shortest_of": f"to the shortest of {routing.sampled}",
        "least_loaded": "to the least loaded",
        "function": "routed by a function",
    }
    return [words[routing.rule]] if routing.rule in words else []


ROUTING = Option(
    "routing",
    readers.one_or_per_kind(_routing),
    "random",
    synonyms="route router",
    words=_routing_words,
)
TIES = Option("ties", readers.one_of("first", "random"), synonyms="tie_break tie_breaking")
SHARE = Option("p", _share, synonyms="prob proba probability weight")
EDGE = OptionTable(*options_of(EdgeSpec), kept_elsewhere=[SHARE])
