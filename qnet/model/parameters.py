"""The immutable values that a graph's attributes hold."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from qnet.distributions.coercion import DistributionLike


@dataclass(frozen=True, kw_only=True)
class Breakdown:
    """Each channel works for a time `up`, is stopped for a time `repair`, and so on."""

    up: DistributionLike
    repair: DistributionLike


class FrozenMap(Mapping[Hashable, Any]):
    """A mapping that copies of a graph can share. Unlike `MappingProxyType`, it pickles."""

    def __init__(self, items: Mapping[Any, Any]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: Hashable) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenMap, (self._items,)

    def __repr__(self) -> str:
        return repr(self._items)
