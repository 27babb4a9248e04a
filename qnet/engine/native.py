"""What only C can do, as it runs interpreted. Compiled, `native.pxd` stands in for this module.

None of it changes a result.
"""

from typing import Any, TypeAlias

Cells: TypeAlias = list[Any]  # compiled, a pointer to a list's items


def likely(condition: bool) -> bool:
    return condition


def unlikely(condition: bool) -> bool:
    return condition


def lowest_bit(bits: int) -> int:
    """The position of the lowest 1 in a number above 0."""
    return (bits & -bits).bit_length() - 1


def cells_of(items: list[Any]) -> Cells:
    """For the next three functions. They are valid while the list lives and keeps its length."""
    return items


def item_at(cells: Cells, index: int) -> Any:
    return cells[index]


def swap(cells: Cells, index: int, item: Any) -> Any:
    """Put `item` in the list, and return what was there."""
    former, cells[index] = cells[index], item
    return former


def is_unshared(cells: Cells, index: int) -> bool:
    """Whether nothing but the list is known to refer to the item."""
    return False


def prefetch(values: Any, index: int) -> None:
    """Start to bring an element into the processor's cache. Any index is safe."""
