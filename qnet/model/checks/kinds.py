"""Finds the options that name a kind which no customer has, or that need kinds to differ."""

from collections.abc import Iterator, Mapping

from qnet.model.specs import Model
from qnet.names import Name, hint


def unknown_kinds(model: Model) -> Iterator[tuple[str, str]]:
    named = list(_named_kinds(model))
    if not named:
        return
    known = model.kinds()
    hints = {kind: hint(kind, known) for kind in {kind for *_, kind in named}.difference(known)}
    for name, what, kind in named:
        if kind in hints:
            yield (
                model.label(name),
                f"{what} for kind {kind!r}, which no customer has; {hints[kind]}",
            )


def _named_kinds(model: Model) -> Iterator[tuple[Name, str, Name]]:
    for name, routing in model.routes.items():
        for kind in routing.by_kind:
            has_rule = kind in routing.kind_rules
            yield name, "its routing= has a rule" if has_rule else "its edges have a p", kind
    if not model.sources:
        return
    for name, station in model.stations.items():
        for option, by_kind in station.dicts_by_kind.items():
            what = f"its {option}= has a {'time' if option == 'service' else 'value'}"
            yield from ((name, what, kind) for kind in by_kind)
        for kind in station.changeover.kinds if station.changeover else ():
            yield name, "its changeover= has a time", kind
    for name, sink in model.sinks.items():
        for kind in sink.target if isinstance(sink.target, Mapping) else ():
            yield name, "its target= has a value", kind


def changeovers_of_one_kind(model: Model) -> Iterator[tuple[str, str]]:
    changing = [name for name, station in model.stations.items() if station.changeover]
    if changing and len(kinds := model.kinds()) == 1:
        for name in changing:
            yield (
                model.label(name),
                f"changeover= has no effect, since every customer is of kind {kinds[0]!r}; "
                "give each product a source or a kind of its own",
            )
