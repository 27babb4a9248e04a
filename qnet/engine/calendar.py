"""The clock, and the events to come."""

from math import inf

from qnet.engine.codes import CUSTOMER_MOVES
from qnet.engine.heap import Heap
from qnet.engine.interpreted import Origin, let_signals_in
from qnet.errors import SimulationError

RANK_SHIFT = 56  # an event's order holds its rank above its sequence number


class Actor:
    """Something with at most one event to come: a source, a channel, a failure clock."""

    def _enlist(self, rank: int, background: bool) -> None:
        self._rank = rank
        self._background = background  # its events, such as failures, keep no run going
        self._handle = -1  # in the calendar; -1 with no event to come

    def _fire(self) -> None:
        raise NotImplementedError


class Calendar:
    """Events by time, then rank, then the order they were scheduled in."""

    def __init__(self, origin: Origin, warming: bool, most_at_once: float) -> None:
        self.origin = origin
        self.now = 0.0
        self.warming = warming
        self.window_start = 0.0
        self.halted = False
        self.heap = Heap()
        self.top_is_spent = False
        self.background = 0
        self.sequence = 0
        self.steps = 0
        self.steps_at_once = 0
        self.most_at_once = most_at_once

    def schedule(self, actor: Actor, time: float) -> None:
        """An event at infinity never happens."""
        if time < inf:
            self.sequence += 1
            self.background += actor._background
            order = (actor._rank << RANK_SHIFT) | self.sequence
            if self.top_is_spent:
                self.top_is_spent = False
                actor._handle = self.heap.replace_top(time, order, actor)
            else:
                actor._handle = self.heap.push(time, order, actor)

    def take_next(self) -> Actor:
        """Most events schedule another, so the spent entry stays for that one to replace."""
        actor: Actor = self.heap.at(0)
        self.top_is_spent = True
        actor._handle = -1
        self.background -= actor._background
        return actor

    def tidy(self) -> None:
        """Call before reading the heap."""
        if self.top_is_spent:
            self.top_is_spent = False
            self.heap.pop()

    def pending(self) -> int:
        return self.heap.size - self.top_is_spent

    def cancel(self, actor: Actor) -> bool:
        if actor._handle < 0:
            return False
        self.tidy()
        self.heap.remove(actor._handle)
        actor._handle = -1
        self.background -= actor._background
        return True

    def must_wait_to_move(self) -> bool:
        """Whether an event of this instant goes before a customer who moves now."""
        if self.top_is_spent:
            return self.is_due(1) or self.is_due(2)
        return self.is_due(0)

    def is_due(self, position: int) -> bool:
        return (
            position < self.heap.size
            and self.heap.keys[position] == self.now
            and (self.heap.orders[position] >> RANK_SHIFT) <= CUSTOMER_MOVES
        )

    def tick(self) -> None:
        """Count a step. Every loop that a model can make endless calls this."""
        self.steps += 1
        self.steps_at_once += 1
        if self.steps & 1023 == 0 or self.steps_at_once > self.most_at_once:
            self.look_up()

    def look_up(self) -> None:
        let_signals_in()
        if self.steps_at_once > self.most_at_once:
            raise SimulationError(
                f"over {self.most_at_once:,.0f} events happened at time {self.now:g} without the "
                "clock moving; look for a loop of zero durations or of overflows, "
                "or raise limits=qnet.Limits(events_at_once=...)"
            )
