"""The clock, and the events to come."""

from math import inf
from typing import cast

from qnet.engine.core.codes import CUSTOMER_MOVES
from qnet.engine.core.heap import Heap
from qnet.engine.core.native import likely, unlikely
from qnet.engine.core.origin import Origin
from qnet.engine.core.signals import let_signals_in
from qnet.engine.core.slots import Slots
from qnet.errors import SimulationError

RANK_SHIFT = 56  # an event's order holds its rank above its sequence number
STEPS_BETWEEN_CHECKS = 1024
SPARSEST = 32  # leaves of the heap for each event in it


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

    def __init__(
        self, origin: Origin, warmup: float, most_at_once: float, slots: Slots | None
    ) -> None:
        self.warmup = warmup
        self.most_at_once = most_at_once
        self.slots = slots
        self.heap = Heap()
        self.reset(origin)

    def reset(self, origin: Origin) -> None:
        """Go back to time 0, for another replication. Every actor must enlist anew."""
        self.origin = origin
        self.now = self.window_start = 0.0
        self.warming = self.warmup > 0
        self.halted = False
        self.heap.clear()
        self.heap.widen()  # so that it has a top key, which is infinite, while it is empty
        self.spent = -1  # the handle of the event being fired, until another takes it over
        self.background = self.sequence = 0
        self.steps = self.steps_before_now = self.next_check = 0
        if self.slots is not None:
            self.slots.reset()

    def schedule(self, actor: Actor, time: float) -> None:
        """An event at infinity never happens."""
        if likely(time < inf):
            self.sequence += 1
            self.background += actor._background
            order = (actor._rank << RANK_SHIFT) | self.sequence
            actor._handle = self.heap.claim() if self.spent < 0 else self.spent
            self.spent = -1
            self.heap.replace(actor._handle, time, order, actor)

    def tidy(self) -> None:
        """Call before reading the heap."""
        if self.spent >= 0:
            spent, self.spent = self.spent, -1
            self.heap.remove(spent)

    def move_to(self, time: float) -> None:
        if likely(time > self.now):
            self.now = time
            self.steps_before_now = self.steps

    def take_next(self) -> Actor:
        """Most events schedule another, so the spent entry stays for that one to replace."""
        self.spent = self.heap.top_handle()
        actor = cast(Actor, self.heap.top())
        actor._handle = -1
        self.background -= actor._background
        return actor

    def pending(self) -> int:
        return self.heap.size - (self.spent >= 0)

    def cancel(self, actor: Actor) -> bool:
        if actor._handle < 0:
            return False
        self.heap.remove(actor._handle)
        actor._handle = -1
        self.background -= actor._background
        return True

    def must_wait_to_move(self) -> bool:
        """Whether an event of this instant goes before a customer who moves now."""
        self.tidy()
        return (
            unlikely(self.heap.top_key() == self.now)
            and (self.heap.top_order() >> RANK_SHIFT) <= CUSTOMER_MOVES
        )

    def tick(self) -> None:
        """Count a step. Every loop that a model can make endless calls this."""
        self.steps += 1
        if unlikely(self.steps > self.next_check):
            self.check_limits()

    def shrink(self) -> None:
        """A heap keeps its depth, so after a burst of events move the rest to a new one."""
        self.tidy()
        former, self.heap = self.heap, Heap()
        self.heap.widen()
        while former.size > 0:
            actor = cast(Actor, former.top())
            actor._handle = self.heap.push(former.top_key(), former.top_order(), actor)
            former.pop()

    def check_limits(self) -> None:
        let_signals_in()
        if self.heap.width > SPARSEST * (self.heap.size + 2):
            self.shrink()
        allowed = self.most_at_once - (self.steps - self.steps_before_now)
        self.next_check = self.steps + int(min(allowed, STEPS_BETWEEN_CHECKS))
        if allowed < 0:
            raise SimulationError(
                f"over {self.most_at_once:,.0f} events happened at time {self.now:g} without the "
                "clock moving; look for a loop of zero durations or of overflows, "
                "or raise limits=qnet.Limits(events_at_once=...)"
            )
