"""What only C can do, as it runs interpreted. Compiled, `native.pxd` stands in for this module.

None of it changes a result.
"""

from typing import Any


def likely(condition: bool) -> bool:
    return condition


def unlikely(condition: bool) -> bool:
    return condition


def lowest_bit(bits: int) -> int:
    """The position of the lowest 1 in a number above 0."""
    return (bits & -bits).bit_length() - 1


def item_at(items: list[Any], index: int) -> Any:
    return items[index]


def swap(items: list[Any], index: int, item: Any) -> Any:
    """Put `item` in the list, and return what was there."""
    former, items[index] = items[index], item
    return former


def is_unshared(items: list[Any], index: int) -> bool:
    """Whether nothing but the list is known to refer to the item."""
    return False


def prefetch(values: Any, index: int) -> None:
    """Start to bring an element into the processor's cache. Any index is safe."""
