"""Queue disciplines: who of those waiting goes next."""

from typing import Any

from qnet.engine.heap import Heap


class Line:
    """Waiting items. `take` may be called only while `size` is above 0."""

    def __init__(self) -> None:
        self.size = 0

    def join(self, item: Any, priority: float) -> None:
        raise NotImplementedError

    def take(self) -> Any:
        raise NotImplementedError


class FifoLine(Line):
    """A ring whose length is a power of two."""

    def __init__(self) -> None:
        Line.__init__(self)
        self.ring: list[Any] = [None] * 4
        self.head = 0

    def join(self, item: Any, priority: float) -> None:
        if self.size == len(self.ring):
            self.ring = self.ring[self.head :] + self.ring[: self.head] + [None] * self.size
            self.head = 0
        self.ring[(self.head + self.size) & (len(self.ring) - 1)] = item
        self.size += 1

    def take(self) -> Any:
        item = self.ring[self.head]
        self.ring[self.head] = None
        self.head = (self.head + 1) & (len(self.ring) - 1)
        self.size -= 1
        return item


class LifoLine(Line):
    def __init__(self) -> None:
        Line.__init__(self)
        self.stack: list[Any] = []

    def join(self, item: Any, priority: float) -> None:
        self.stack.append(item)
        self.size += 1

    def take(self) -> Any:
        self.size -= 1
        return self.stack.pop()


class PriorityLine(Line):
    """The lowest number first, and equals in order of arrival."""

    def __init__(self) -> None:
        Line.__init__(self)
        self.heap = Heap()
        self.joined = 0

    def join(self, item: Any, priority: float) -> None:
        self.joined += 1
        self.heap.push(priority, self.joined, item)
        self.size += 1

    def take(self) -> Any:
        self.size -= 1
        return self.heap.pop()


LINES: dict[str, type[Line]] = {"fifo": FifoLine, "lifo": LifoLine, "priority": PriorityLine}
