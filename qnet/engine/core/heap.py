"""The one priority queue, behind the calendar, ranked waiting lines and idle channels."""

from array import array
from math import inf
from typing import Any

from qnet.engine.core.native import item_at, pointers_of, swap, unlikely

LAST_ORDER = 2**63 - 1  # of an empty leaf, so that it loses even to an infinite key
LEAST_ROOM = 32


class Heap:
    """Items by least `(key, order)`, any of which can be removed in O(log n).

    It is a tournament tree. Node 1 is the root, node n has the children 2n and 2n + 1, and the item
    with handle h stays at leaf `width + h`. A node holds the key and the handle that win below it.
    So a change replays one fixed path, with no branch for the processor to mispredict.
    """

    def __init__(self) -> None:
        self.size = self.width = self.room = 0
        self.items: list[Any] = []  # by handle, as `orders` and `positions` are

    def clear(self) -> None:
        if self.width > 0:
            self.size = self.width = 0
            self.keys[1], self.winners[1] = inf, 0
            self.items.clear()

    def push(self, key: float, order: int, item: Any) -> int:
        """Add `item` and return the handle that removes it."""
        handle = self.claim()
        self.replace(handle, key, order, item)
        return handle

    def claim(self) -> int:
        """A free handle, for `replace` to fill."""
        if self.size == self.width:
            self.widen()
        self.size += 1
        return self.handles[self.size - 1]  # those in use come first

    def replace(self, handle: int, key: float, order: int, item: Any) -> None:
        self.orders[handle] = order
        self.replay(handle, key)
        swap(self.pointers, handle, item)  # last, since freeing the former item may run user code

    def remove(self, handle: int) -> None:
        self.size -= 1
        position, last = self.positions[handle], self.handles[self.size]
        self.handles[position], self.positions[last] = last, position
        self.handles[self.size], self.positions[handle] = handle, self.size
        self.replace(handle, inf, LAST_ORDER, None)

    def pop(self) -> Any:
        item = self.top()
        self.remove(self.top_handle())
        return item

    def top(self) -> Any:
        return item_at(self.pointers, self.top_handle())

    def top_handle(self) -> int:
        return self.winners[1]

    def top_key(self) -> float:
        return self.keys[1]

    def top_order(self) -> int:
        return self.orders[self.top_handle()]

    def handle_at(self, position: int) -> int:
        """Each position below `size` has one of the handles in use."""
        return self.handles[position]

    def item_of(self, handle: int) -> Any:
        return self.items[handle]

    def key_of(self, handle: int) -> float:
        return self.keys[self.width + handle]

    def order_of(self, handle: int) -> int:
        return self.orders[handle]

    def rekey(self, handle: int, key: float) -> None:
        self.replay(handle, key)

    def in_order(self) -> list[Any]:
        handles = [self.handle_at(position) for position in range(self.size)]
        ranked = sorted([(self.key_of(each), self.order_of(each), each) for each in handles])
        return [self.item_of(each[2]) for each in ranked]

    def contents(self) -> list[Any]:
        return [self.item_of(self.handle_at(position)) for position in range(self.size)]

    def replay(self, winner: int, key: float) -> None:
        node = self.width + winner
        self.keys[node] = key
        while node > 1:
            rival, rival_key = self.winners[node ^ 1], self.keys[node ^ 1]
            if unlikely(rival_key == key):
                loses = self.orders[rival] < self.orders[winner]
            else:
                loses = rival_key < key
            winner ^= (winner ^ rival) & -loses
            key = rival_key if rival_key < key else key
            node >>= 1
            self.keys[node] = key
            self.winners[node] = winner

    def widen(self) -> None:
        """Double the leaves: the tree so far becomes the left half of the new one."""
        width = self.width
        if width == self.room:
            self.make_room(max(2 * width, LEAST_ROOM))
        self.items += [None] * (max(2 * width, 1) - len(self.items))
        self.pointers = pointers_of(self.items)
        level = width
        while level > 0:
            for offset in range(level):
                self.keys[2 * level + offset] = self.keys[level + offset]
                self.winners[2 * level + offset] = self.winners[level + offset]
                self.keys[3 * level + offset] = inf
                self.winners[3 * level + offset] = width + offset * (width // level)
            level >>= 1
        self.width = max(2 * width, 1)
        for handle in range(width, self.width):
            self.handles[handle] = self.positions[handle] = handle
            self.orders[handle] = LAST_ORDER

    def make_room(self, room: int) -> None:
        keys, winners = array("d", [inf]) * (2 * room), array("i", [0]) * (2 * room)
        orders, handles = array("q", [0]) * room, array("i", [0]) * room
        positions = array("i", [0]) * room
        if self.room:
            keys[: 2 * self.room], winners[: 2 * self.room] = self.keys, self.winners
            orders[: self.room], handles[: self.room] = self.orders, self.handles
            positions[: self.room] = self.positions
        self.keys: array[float] = keys
        self.winners: array[int] = winners
        self.orders: array[int] = orders
        self.handles: array[int] = handles
        self.positions: array[int] = positions
        self.room = room


# Stands in for a heap that few need until its first push, which saves memory in large networks.
NO_HEAP = Heap()
