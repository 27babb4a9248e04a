"""Queue disciplines: who of those waiting goes next."""

from typing import Any

from qnet.engine.core.heap import Heap
from qnet.engine.core.native import pointers_of, swap, unlikely
from qnet.engine.core.stream import Stream


class Ranking:
    """The lowest key first, if `keyed`. Equals go in order of arrival, or against it."""

    def __init__(self, keyed: bool, latest_first: bool) -> None:
        self.heap = Heap()
        self.keyed = keyed
        self.direction = -1 if latest_first else 1
        self.order = 0

    def clear(self) -> None:
        self.heap.clear()
        self.order = 0

    def join(self, item: Any, key: float) -> int:
        self.order += self.direction
        return self.heap.push(key if self.keyed else self.order, self.order, item)

    def peek(self) -> Any:
        return self.heap.top()

    def take(self) -> Any:
        return self.heap.pop()

    def leave(self, handle: int) -> None:
        self.heap.remove(handle)

    def would_lead(self, key: float) -> bool:
        """Whether a newcomer would go before all who are there, of whom there must be some."""
        return key < self.heap.top_key() if self.keyed else self.direction < 0

    def first_with(self, key: int) -> Any:
        return None


class RandomOrder(Ranking):
    """Each is as likely to go next. `take` gives the one that the last `peek` showed."""

    def __init__(self, chances: Stream) -> None:
        Ranking.__init__(self, False, False)
        self.chances = chances
        self.picked = -1

    def clear(self) -> None:
        self.picked = -1
        Ranking.clear(self)

    def join(self, item: Any, key: float) -> int:
        self.picked = -1
        return Ranking.join(self, item, key)

    def peek(self) -> Any:
        self.picked = self.heap.handle_at(self.chances.next_below(self.heap.size))
        return self.heap.item_of(self.picked)

    def take(self) -> Any:
        item = self.peek() if self.picked < 0 else self.heap.item_of(self.picked)
        self.leave(self.picked)
        return item

    def leave(self, handle: int) -> None:
        self.picked = -1
        Ranking.leave(self, handle)


class ByKey(Ranking):
    """In order of arrival, and each key's first can be found too."""

    def __init__(self) -> None:
        Ranking.__init__(self, False, False)
        self.heaps: dict[int, Heap] = {}  # of handles in the main heap
        self.places: dict[int, tuple[Heap, int]] = {}

    def clear(self) -> None:
        self.heaps.clear()
        self.places.clear()
        Ranking.clear(self)

    def join(self, item: Any, key: float) -> int:
        handle = Ranking.join(self, item, key)
        if int(key) not in self.heaps:
            self.heaps[int(key)] = Heap()
        heap: Heap = self.heaps[int(key)]
        self.places[handle] = heap, heap.push(self.order, self.order, handle)
        return handle

    def take(self) -> Any:
        item = self.heap.top()
        self.leave(self.heap.top_handle())
        return item

    def leave(self, handle: int) -> None:
        heap, place = self.places.pop(handle)
        heap.remove(place)
        Ranking.leave(self, handle)

    def first_with(self, key: int) -> Any:
        heap: Heap | None = self.heaps.get(key)
        return None if heap is None or heap.size == 0 else self.heap.item_of(heap.top())


class Line:
    """Waiting items, in the order of `ranking`, or else first come, first served in a ring.

    `peek` and `take` may be called only while `size` is above 0.
    """

    def __init__(self, ranking: Ranking | None) -> None:
        self.ranking = ranking
        self.ring: list[Any] = [None] * 4  # its length is a power of two
        self.pointers = pointers_of(self.ring)
        self.mask = 3
        self.head = self.size = 0

    def clear(self) -> None:
        if self.ranking is not None:
            self.ranking.clear()
            self.size = 0
        while self.size > 0:
            self.take()

    def join(self, item: Any, key: float) -> int:
        """Returns the handle for `leave`."""
        handle = 0
        if self.ranking is not None:
            handle = self.ranking.join(item, key)
        else:
            if unlikely(self.size > self.mask):
                self.widen()
            swap(self.pointers, (self.head + self.size) & self.mask, item)
        self.size += 1
        return handle

    def widen(self) -> None:
        # Doubling puts a copy of the wrapped-around part right after the rest.
        self.ring *= 2
        self.pointers = pointers_of(self.ring)
        self.mask = len(self.ring) - 1
        for offset in range(self.size):
            self.ring[(self.head + self.size + offset) & self.mask] = None

    def peek(self) -> Any:
        return self.ring[self.head] if self.ranking is None else self.ranking.peek()

    def take(self) -> Any:
        self.size -= 1
        if self.ranking is not None:
            return self.ranking.take()
        head = self.head
        self.head = (head + 1) & self.mask
        return swap(self.pointers, head, None)

    def leave(self, item: Any, handle: int) -> None:
        """From a ring, this takes as many steps as there are items before it."""
        if self.ranking is not None:
            self.size -= 1
            self.ranking.leave(handle)
        else:
            position, moved = self.head, self.ring[self.head]
            while moved is not item:
                position = (position + 1) & self.mask
                moved = swap(self.pointers, position, moved)
            self.take()

    def would_lead(self, key: float) -> bool:
        return self.size == 0 or (self.ranking is not None and self.ranking.would_lead(key))

    def first_with(self, key: int) -> Any:
        return None if self.ranking is None else self.ranking.first_with(key)

    def in_order(self) -> list[Any]:
        """The next first. Where that is left to chance, in order of arrival."""
        return self.contents() if self.ranking is None else self.ranking.heap.in_order()

    def contents(self) -> list[Any]:
        if self.ranking is not None:
            return self.ranking.heap.contents()
        return [self.ring[(self.head + offset) & self.mask] for offset in range(self.size)]


def ordered_line(discipline: str, removable: bool) -> Line:
    """The line for any discipline but "siro". From a `removable` one, any item leaves quickly."""
    if discipline == "fifo" and not removable:
        return Line(None)
    if discipline == "same_kind":
        return Line(ByKey())
    return Line(Ranking(discipline in ("priority", "sjf", "function"), discipline == "lifo"))
