"""Queue disciplines: who of those waiting goes next."""

from typing import Any

from qnet.engine.heap import Heap
from qnet.engine.native import swap, unlikely
from qnet.engine.stream import Stream


class Line:
    """Waiting items. `peek` and `take` may be called only while `size` is above 0."""

    def __init__(self) -> None:
        self.size = 0

    def join(self, item: Any, key: float) -> int:
        """Returns the handle for `leave`."""
        raise NotImplementedError

    def peek(self) -> Any:
        raise NotImplementedError

    def take(self) -> Any:
        raise NotImplementedError

    def leave(self, handle: int) -> None:
        raise NotImplementedError

    def contents(self) -> list[Any]:
        raise NotImplementedError


class FifoLine(Line):
    """A ring whose length is a power of two. Nobody can leave from its middle."""

    def __init__(self) -> None:
        Line.__init__(self)
        self.ring: list[Any] = [None] * 4
        self.head = 0
        self.mask = 3

    def join(self, item: Any, key: float) -> int:
        if unlikely(self.size > self.mask):
            self.widen()
        swap(self.ring, (self.head + self.size) & self.mask, item)
        self.size += 1
        return 0

    def widen(self) -> None:
        # Doubling puts a copy of the wrapped-around part right after the rest.
        self.ring *= 2
        self.mask = len(self.ring) - 1
        for offset in range(self.size):
            self.ring[(self.head + self.size + offset) & self.mask] = None

    def peek(self) -> Any:
        return self.ring[self.head]

    def take(self) -> Any:
        item = swap(self.ring, self.head, None)
        self.head = (self.head + 1) & self.mask
        self.size -= 1
        return item

    def contents(self) -> list[Any]:
        return [item for item in self.ring if item is not None]


class RankedLine(Line):
    """The lowest key first, if `keyed`. Equals go in order of arrival, or against it."""

    def __init__(self, keyed: bool, latest_first: bool) -> None:
        Line.__init__(self)
        self.heap = Heap()
        self.keyed = keyed
        self.direction = -1 if latest_first else 1
        self.order = 0

    def join(self, item: Any, key: float) -> int:
        self.order += self.direction
        self.size += 1
        return self.heap.push(key if self.keyed else self.order, self.order, item)

    def peek(self) -> Any:
        return self.heap.top()

    def take(self) -> Any:
        self.size -= 1
        return self.heap.pop()

    def leave(self, handle: int) -> None:
        self.size -= 1
        self.heap.remove(handle)

    def contents(self) -> list[Any]:
        return self.heap.contents()


class RandomLine(RankedLine):
    """Each is as likely to go next. `take` gives the one that the last `peek` showed."""

    def __init__(self, chances: Stream) -> None:
        RankedLine.__init__(self, False, False)
        self.chances = chances
        self.picked = -1

    def join(self, item: Any, key: float) -> int:
        self.picked = -1
        return RankedLine.join(self, item, key)

    def leave(self, handle: int) -> None:
        self.picked = -1
        RankedLine.leave(self, handle)

    def peek(self) -> Any:
        self.picked = self.heap.handles[self.chances.next_below(self.size)]
        return self.heap.items[self.picked]

    def take(self) -> Any:
        item = self.peek() if self.picked < 0 else self.heap.items[self.picked]
        self.leave(self.picked)
        return item


def ordered_line(discipline: str, removable: bool) -> Line:
    """The line for "fifo", "lifo", "priority" or "sjf"."""
    if discipline == "fifo" and not removable:
        return FifoLine()
    return RankedLine(discipline in ("priority", "sjf"), discipline == "lifo")
