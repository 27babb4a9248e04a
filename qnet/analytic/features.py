"""Finds the features of a model that no formula here covers.

Every field of every spec has a verdict in `VERDICTS`. A field without one is refused as soon as a
model uses it, so an option added to the simulator cannot be ignored here in silence.
"""

import dataclasses
import enum
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

from qnet.analytic.distribution_facts import lowest
from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Trace
from qnet.model.options.wording import a_or_an
from qnet.model.specs import (
    Branch,
    EdgeSpec,
    Model,
    Routing,
    ServiceSpec,
    SinkSpec,
    SourceSpec,
    Staff,
    StationSpec,
    Steps,
    Stop,
)


class Verdict(enum.Enum):
    READ = "the solvers take it into account, or refuse it where it matters"
    IDLE = "it changes no figure, except through a feature that is refused"


READ, IDLE = Verdict.READ, Verdict.IDLE

# Given a value other than None, names what cannot be treated; what it lets pass is READ.
Objection: TypeAlias = Callable[[Any], str | None]


def _never(feature: str) -> Objection:
    return lambda value: None if value is False or value == () else feature


def _discipline(name: str) -> str | None:
    if name in ("fifo", "lifo", "siro", "priority", "sjf", "ps"):
        return None
    return "a function for discipline=" if name == "function" else f"discipline={name!r}"


def _one_for_all(parameter: str, objection: Objection = lambda value: None) -> Objection:
    """For an option that may also be a function, or a dict by kind."""

    def of_any_form(value: object) -> str | None:
        if isinstance(value, Mapping):
            return f"{parameter}= by kind"
        return f"a function for {parameter}=" if callable(value) else objection(value)

    return of_any_form


def _dependent(parameter: str, values: Distribution) -> str | None:
    if isinstance(values, Trace):
        return f"a Trace for {parameter}=, which is replayed (Empirical is resampled)"
    if values._independent:
        return None
    return f"a {type(values).__name__} for {parameter}=, whose values depend on one another"


def _duration(parameter: str, *, endless: bool = False) -> Objection:
    def objection(times: Distribution) -> str | None:
        if dependent := _dependent(parameter, times):
            return dependent
        if lowest(times) < 0:
            return f"a distribution for {parameter}= that can be negative"
        return None if endless or times.mean < math.inf else f"{parameter}= with no finite mean"

    return objection


def _gaps(times: Distribution) -> str | None:
    if times._runs_out:
        return None  # a population, if its customers never leave
    return "interarrival= with a mean of 0" if times.mean == 0 else _duration("interarrival")(times)


def _routing(rule: str) -> str | None:
    named = {"function": "a function for routing=", "shortest_of": "routing=ShortestOf(...)"}
    return None if rule in ("random", "fork") else named.get(rule, f"routing={rule!r}")


def _traced(parameter: str, *values: Distribution) -> str | None:
    traced = any(each._runs_out for each in values)
    return f"a Trace for {parameter}=, which ends the source" if traced else None


VERDICTS: dict[type, dict[str, Verdict | Objection]] = {
    Model: {
        **dict.fromkeys(("roles", "sources", "stations", "sinks", "routes"), READ),
        **dict.fromkeys(("declared", "unit", "opens", "joins", "pools", "blockable"), IDLE),
        **dict.fromkeys(("cautions", "cautions_if_left_alone"), IDLE),
        **dict.fromkeys(("join_counts", "assemblies"), IDLE),  # their nodes are refused
        "setup": _never("the hook setup"),
    },
    SourceSpec: {
        **dict.fromkeys(("name", "kind", "batch", "limit", "itinerary", "cycle_at"), READ),
        **dict.fromkeys(("first_station", "absolute", "max_rate", "constants"), IDLE),
        "arrivals": lambda arrivals: "saturated=True" if arrivals == "saturated" else None,
        "times": _gaps,
        "rate_scale": _never("the scale= of Rates"),
        "rates": _never("rate=Rates(...), which changes with time"),
        "rate_function": _never("a function for rate="),
        "priority": lambda priority: (
            _traced("priority", priority) or _dependent("priority", priority)
        ),
        "drawn": lambda drawn: _traced("attributes", *drawn.values()),
    },
    StationSpec: {
        **dict.fromkeys(("name", "service", "staff", "capacity", "preempt"), READ),
        **dict.fromkeys(("target", "when_full"), IDLE),
        "discipline": _discipline,
        "queue_key": IDLE,
        "priority": _never("a station's priority="),
        "skills": _never("skills, a list of pools as channels="),
        "units": lambda units: None if units == 1 else "units=",
        "needs": _never("needs="),
        "hold_until": lambda nodes: "hold_until=",
        "changeover": _never("changeover="),
        "wrap_up": _never("wrap_up="),
        "batch": _never("batch="),
        "blocks": _never("when_full='block'"),
        "retry": _never("retry="),
        "balk": _one_for_all("balk"),
        "patience": _one_for_all("patience", _duration("patience", endless=True)),
        "breakdowns": _never("breakdown="),
        "hooks": lambda hooks: " or ".join(f"the hook {hook}" for hook in hooks),
    },
    Staff: {
        "levels": lambda levels: "channels=Shifts(...)" if levels.varies else None,
        "interrupt": IDLE,
        "preempt": IDLE,
        "pool": _never("channels=Pool(...)"),
    },
    Steps: {"times": IDLE, "values": READ, "period": IDLE},
    ServiceSpec: {
        "distribution": _duration("service"),
        "function": _never("a function for service="),
        "by_kind": READ,
    },
    SinkSpec: {"name": READ, "target": IDLE},
    Routing: {
        **dict.fromkeys(("branches", "by_kind", "passages"), READ),
        **dict.fromkeys(("successors", "function", "sampled", "ties"), IDLE),
        "kind_rules": lambda rules: "routing= by kind" if rules else None,
        "rule": _routing,
    },
    Stop: {"node": READ, "service": READ},
    Branch: {"target": READ, "p": READ},
    EdgeSpec: {"becomes": READ, "delay": _duration("delay"), "pieces": _never("pieces=")},
}


def untreated(model: Model) -> Iterator[str]:
    for name, role in model.roles.items():
        if role not in ("source", "station", "sink", "router"):
            yield f"{model.label(name)}: solve cannot treat {a_or_an(role)}"
    by_node = ("sources", "stations", "sinks", "routes")
    for feature in _in_spec(model, skipping=by_node):
        yield f"the network: solve cannot treat {feature}"
    for field in by_node:
        for name, spec in getattr(model, field).items():
            for feature in _in_spec(spec):
                yield f"{model.label(name)}: solve cannot treat {feature}"


def fields_of(spec: Any) -> dict[str, object]:
    """The fields of a dataclass or a named tuple, with their defaults; None where it has none."""
    if dataclasses.is_dataclass(spec):
        fields = dataclasses.fields(spec)
        return {f.name: None if f.default is dataclasses.MISSING else f.default for f in fields}
    return {name: spec._field_defaults.get(name) for name in getattr(spec, "_fields", ())}


def _in_spec(spec: object, skipping: tuple[str, ...] = ()) -> Iterator[str]:
    verdicts = next((VERDICTS[base] for base in type(spec).__mro__ if base in VERDICTS), {})
    for field, default in fields_of(spec).items():
        value, verdict = getattr(spec, field), verdicts.get(field)
        if value is None or verdict is IDLE or field in skipping:
            continue
        if verdict is None:
            if value != default:
                yield f"{field}="
        elif callable(verdict) and (feature := verdict(value)):
            yield feature
        else:
            yield from _within(value)


def _within(value: object) -> Iterator[str]:
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        yield from _in_spec(value)
    elif isinstance(value, tuple | list | Mapping):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from _within(part)
