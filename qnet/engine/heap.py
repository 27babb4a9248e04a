"""The one priority queue, behind the calendar, ranked waiting lines and idle channels."""

from array import array
from typing import Any


class Heap:
    """A binary min-heap by `(key, order)` from which any item can be removed in O(log n).

    An item keeps its handle while it moves. Past `size`, `handles` holds the unused ones.
    """

    def __init__(self) -> None:
        self.size = 0
        self.items: list[Any] = []  # by handle, as `positions` is

    def push(self, key: float, order: int, item: Any) -> int:
        """Add `item` and return the handle that removes it."""
        if self.size == len(self.items):
            self.grow()
        handle = self.handles[self.size]
        self.items[handle] = item
        self.size += 1
        self.rise(self.size - 1, key, order, handle)
        return handle

    def pop(self) -> Any:
        return self.remove(self.handles[0])

    def at(self, position: int) -> Any:
        """The item at a position below `size`. The least is at 0."""
        return self.items[self.handles[position]]

    def contents(self) -> list[Any]:
        return [self.at(position) for position in range(self.size)]

    def remove(self, handle: int) -> Any:
        item = self.items[handle]
        self.items[handle] = None
        self.size -= 1
        last = self.size
        hole = self.positions[handle]
        if hole < last:
            # The last entry nearly always belongs near the bottom, so look from there.
            self.rise(self.sink(hole), self.keys[last], self.orders[last], self.handles[last])
        self.handles[last] = handle
        return item

    def replace_top(self, key: float, order: int, item: Any) -> int:
        """`pop` and then `push`, in half the work."""
        handle = self.handles[0]
        if self.items[handle] is not item:
            self.items[handle] = item
        self.rise(self.sink(0), key, order, handle)
        return handle

    def sink(self, hole: int) -> int:
        """Move a hole down to a leaf, along the smaller children."""
        size = self.size
        child = 2 * hole + 1
        while child < size:
            if child + 1 < size:
                left, right = self.keys[child], self.keys[child + 1]
                if left == right:
                    child += self.orders[child + 1] < self.orders[child]
                else:
                    child += right < left  # no branch for the processor to mispredict
            self.put(hole, self.keys[child], self.orders[child], self.handles[child])
            hole = child
            child = 2 * hole + 1
        return hole

    def rise(self, hole: int, key: float, order: int, handle: int) -> None:
        """Move a hole up until the entry fits in it."""
        while hole > 0:
            parent = (hole - 1) >> 1
            above = self.keys[parent]
            if above < key or (above == key and self.orders[parent] < order):
                break
            self.put(hole, above, self.orders[parent], self.handles[parent])
            hole = parent
        self.put(hole, key, order, handle)

    def put(self, position: int, key: float, order: int, handle: int) -> None:
        self.keys[position] = key
        self.orders[position] = order
        self.handles[position] = handle
        self.positions[handle] = position

    def grow(self) -> None:
        size = self.size
        room = max(2 * size, 8)
        keys = array("d", [0.0]) * room
        orders = array("q", [0]) * room
        handles = array("q", range(room))
        positions = array("q", [0]) * room
        if size:
            keys[:size] = self.keys[:size]
            orders[:size] = self.orders[:size]
            handles[:size] = self.handles[:size]
            positions[:size] = self.positions[:size]
        self.keys: array[float] = keys
        self.orders: array[int] = orders
        self.handles: array[int] = handles
        self.positions: array[int] = positions
        self.items.extend([None] * (room - size))
