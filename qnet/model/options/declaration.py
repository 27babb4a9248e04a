"""`Option`: all that qnet knows of one parameter of a node, an edge or the graph."""

import dataclasses
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar, overload

from qnet.errors import ModelError
from qnet.model.options.attributes import Attributes, Diagnostics, Reader

T = TypeVar("T")

Words: TypeAlias = Callable[[Any], str | Iterable[str]]  # from a spec to lines in the picture


class Rule(NamedTuple):
    """Says `text` of a spec to which it `applies`. In the text, `{0}` is that spec."""

    other: str  # the option that it depends on; if that one is unreadable, the rule is silent
    applies: Callable[[Any], object]
    text: str


@dataclasses.dataclass(frozen=True)
class Option:
    """Its rules and its words count only where its value is not the default.

    An option with no `field` is combined with others into fields, and its words are always asked.
    """

    name: str
    reader: Reader[Any]
    default: object = None  # what leaving it out means, as a user would write it
    synonyms: str = ""  # what other simulators and textbooks call it
    conflicts: Sequence[Rule] = ()  # errors
    no_effect: Sequence[Rule] = ()  # warnings; the first that applies is given
    words: Words | None = None
    always_shown: bool = False
    field: str | None = None  # of the spec
    read_default: Any = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        nowhere = Attributes("a default", {}, Diagnostics())
        value = None if self.default is None else self.reader(nowhere, self.name, self.default)
        object.__setattr__(self, "read_default", value)

    def is_default(self, value: object) -> bool:
        return value is self.read_default or bool(value == self.read_default)

    def lines(self, spec: object) -> Iterable[str]:
        """Its words in the picture."""
        if self.words is None or (
            self.field and not self.always_shown and self.is_default(getattr(spec, self.field))
        ):
            return ()
        words = self.words(spec)
        return [words] if isinstance(words, str) else words


@overload
def option(reader: Reader[T], *, default: object, **declaration: Any) -> T: ...
@overload
def option(reader: Reader[T], **declaration: Any) -> T | None: ...
def option(reader: Reader[T], *, name: str = "", **declaration: Any) -> Any:
    """A spec's field that holds an option, which has the field's name unless given another.

    The keywords are those of `Option`. mypy checks the field's type against the reader's.
    """
    declared = Option(name, reader, **declaration)
    return dataclasses.field(default=declared.read_default, metadata={"option": declared})


def options_of(spec: Any) -> Iterator[Option]:
    """The options that are fields of a spec's class."""
    for field in dataclasses.fields(spec):
        if declared := field.metadata.get("option"):
            yield dataclasses.replace(declared, name=declared.name or field.name, field=field.name)


class OptionTable:
    """The options of one role, of an edge or of the graph, in the picture's order.

    Those `kept_elsewhere` are read with the rest, but belong to another spec.
    """

    def __init__(self, *own: Option, kept_elsewhere: Sequence[Option] = ()) -> None:
        self._own = own
        self.options = {each.name: each for each in (*own, *kept_elsewhere)}
        self._fields = {each.name: each.field for each in own if each.field}

    def read(self, owner: Attributes) -> dict[str, Any]:
        """The checked value of each option that is given. Errors are noted in `owner`."""
        values = {}
        errors = owner.diagnostics.errors
        for name, value in owner.data.items():
            if value is None or (declared := self.options.get(name)) is None:
                continue
            before = len(errors)
            try:
                values[name] = declared.reader(owner, name, value)
            except ModelError as error:
                owner.error(str(error))
            if len(errors) > before:
                owner.unreadable += (name,)
        return values

    def fields(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of `values` that go into the spec as they are, by field."""
        return {self._fields[name]: value for name, value in values.items() if name in self._fields}

    def apply_rules(self, owner: Attributes, values: Mapping[str, Any], spec: object) -> None:
        for name, value in values.items():
            declared = self.options[name]
            has_rules = declared.conflicts or declared.no_effect
            if not has_rules or declared.is_default(value) or name in owner.unreadable:
                continue
            for rule in declared.conflicts:
                if rule.applies(spec) and rule.other not in owner.unreadable:
                    owner.error(rule.text.format(spec))
            for rule in declared.no_effect:
                if rule.applies(spec):
                    owner.warn(f"{name}= {rule.text.format(spec)}")
                    break

    def notes(self, spec: object, leaving_out: Container[str] = ()) -> list[str]:
        """The lines of small print that say how a node or an edge behaves."""
        shown = (each for each in self._own if each.name not in leaving_out)
        return [line for each in shown for line in each.lines(spec)]
