"""The options of the nodes at which customers come together: a join and an assembly."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qnet.errors import ModelError
from qnet.model.options import readers
from qnet.model.options.attributes import Attributes
from qnet.model.options.declaration import Option, OptionTable, option, options_of
from qnet.model.options.edge import ROUTING, TIES
from qnet.model.options.wording import amount, brief, listed
from qnet.names import Name
from qnet.values import shown

_counts_by_kind = readers.per_kind(readers.count, "how many")


def _count(node: Attributes, label: str, value: object) -> int | str:
    if not isinstance(value, str):
        return readers.count(node, label, value)
    if value != "all":
        raise ModelError(
            f"{label} must be a whole number of 1 or more, or 'all', not {shown(value)}"
        )
    return "all"


def _parts(node: Attributes, label: str, value: object) -> Mapping[Name, int]:
    if isinstance(value, Mapping) and not value:
        raise ModelError(f"{label} is empty; write {{kind: how many}} for each kind of part")
    return _counts_by_kind(node, label, value)


@dataclass(frozen=True, kw_only=True)
class AssemblySpec:
    name: Name
    parts: Mapping[Name, int] = option(  # type: ignore[assignment]  # it is never left out
        _parts,
        synonyms="components inputs kit",
        words=lambda s: listed([f"{amount(n)} of {brief(kind)}" for kind, n in s.parts.items()]),
    )
    becomes: Name | None = option(readers.name, words=lambda s: f"becomes {brief(s.becomes)}")


def count_words(count: int | str | None) -> list[str]:
    if count is None:
        return []
    if isinstance(count, str):
        return ["waits for all pieces"]
    return [f"goes on at {'the first piece' if count == 1 else f'piece {amount(count)}'}"]


JOIN = OptionTable(kept_elsewhere=[Option("count", _count, synonyms="quorum"), ROUTING, TIES])
ASSEMBLY = OptionTable(*options_of(AssemblySpec), kept_elsewhere=[ROUTING, TIES])


def assembly_spec(name: Name, node: Attributes, values: Mapping[str, Any]) -> AssemblySpec:
    if not node.given("parts"):
        node.error("it has no parts=; write parts={kind: how many} for each kind that it joins")
        node.unreadable += ("parts",)
    return AssemblySpec(name=name, **{"parts": {}, **ASSEMBLY.fields(values)})
