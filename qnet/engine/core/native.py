"""What only C can do, as it runs interpreted. Compiled, `native.pxd` stands in for this module.

None of it changes a result.
"""

import math
from typing import Any, TypeAlias

Pointers: TypeAlias = list[Any]  # compiled, the C array behind a list


def likely(condition: bool) -> bool:
    return condition


def unlikely(condition: bool) -> bool:
    return condition


def log(x: float) -> float:
    return math.log(x)


def lowest_bit(bits: int) -> int:
    """The position of the lowest 1 in a number above 0."""
    return (bits & -bits).bit_length() - 1


def pointers_of(items: list[Any]) -> Pointers:
    """For the next three functions, for as long as the list lives and keeps its length."""
    return items


def item_at(pointers: Pointers, index: int) -> Any:
    return pointers[index]


def swap(pointers: Pointers, index: int, item: Any) -> Any:
    """Put `item` in the list, and return what was there."""
    former, pointers[index] = pointers[index], item
    return former


def is_unshared(pointers: Pointers, index: int) -> bool:
    """Whether nothing but the list is known to refer to the item."""
    return False


def prefetch(values: Any, index: int) -> None:
    """Start to bring an element into the processor's cache. Any index is safe."""
