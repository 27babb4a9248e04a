"""Arrivals from outside."""

from collections.abc import Hashable

from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import OUTSIDE_EVENT
from qnet.engine.core.native import likely, unlikely
from qnet.engine.core.stepped_rate import SteppedRate
from qnet.engine.core.stream import Stream
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.kinds import Kind
from qnet.engine.flow.hooks import Callback
from qnet.engine.flow.movement import Cycle, Node
from qnet.errors import SimulationError
from qnet.values import as_float, shown


class CustomerValues:
    """What only some sources give their customers: drawn priorities, attributes and cycles."""

    def __init__(
        self,
        priorities: Stream | None,
        constants: dict[Hashable, object],
        drawn: dict[Hashable, Stream],
        cycle_at: Node | None,
    ) -> None:
        self.priorities = priorities
        self.constants = constants
        self.drawn = drawn
        self.cycle_at = cycle_at

    def has_next(self) -> bool:
        """False once one of the traces has run out."""
        for stream in self.drawn.values():
            if not stream.has_next():
                return False
        return self.priorities is None or self.priorities.has_next()

    def give(self, customer: Customer) -> None:
        if self.cycle_at is not None:
            customer._more().cycle = Cycle(self.cycle_at, customer._created)
        if self.priorities is not None:
            customer._priority = customer._visit_priority = self.priorities.next()
        if self.constants or self.drawn:
            customer._attributes = self.constants.copy()
            for name, stream in self.drawn.items():
                customer._attributes[name] = stream.next()


class Thinning:
    """Keeps each of the arrivals at `max_rate` with the chance rate(t) / `max_rate`."""

    def __init__(self, callback: Callback, max_rate: float, chances: Stream) -> None:
        self.callback = callback
        self.max_rate = max_rate
        self.chances = chances

    def keeps(self, now: float) -> bool:
        value = self.callback.call((now,))
        rate = as_float(value)
        if not 0 <= rate <= self.max_rate:
            raise SimulationError(
                f"{self.callback.place} returned {shown(value)} at time {now:g}; "
                f"it must be from 0 to max_rate, which is {self.max_rate:g}"
            )
        return self.chances.next() * self.max_rate < rate


class Source(Actor):
    """Makes a batch of customers at each of `times`: moments if `absolute`, and otherwise gaps."""

    def __init__(
        self, kind: Kind, route: Node, times: Stream, absolute: bool, limit: float
    ) -> None:
        self.kind = kind
        self.priority = 0.0
        self.values: CustomerValues | None = None
        self.route = route
        self.traffic = self.route.traffic
        self.calendar = self.traffic.calendar
        self.times = times
        self.absolute = absolute
        self.limit = limit
        self.has_backlog = False  # whether some of its moments are before time 0
        self.batches: Stream | None = None  # of one, without it
        self.thinning: Thinning | None = None
        self.stepped_rate: SteppedRate | None = None  # makes the moments from gaps at rate 1

    def start(self) -> None:
        """Schedule a replication's first arrival."""
        self._enlist(OUTSIDE_EVENT, False)
        self.remaining, self.upcoming_backlog = self.limit, 0.0
        if self.stepped_rate is not None:
            self.stepped_rate.reset()
        self.schedule_next()

    def close(self) -> None:
        self.remaining = 0
        self.calendar.cancel(self)

    def schedule_next(self) -> None:
        more = self.remaining > 0 and (self.batches is None or self.batches.has_next())
        if likely(more) and self.has_values_left() and self.times.has_next():
            self.times.require_next()
            time = self.times.take()
            if self.stepped_rate is not None:
                time = self.stepped_rate.moment_after(time)
            if unlikely(self.has_backlog):  # such events happen at time 0, the oldest first
                self.upcoming_backlog = max(-time, 0.0)
            self.calendar.schedule(self, time if self.absolute else self.calendar.now + time)

    def has_values_left(self) -> bool:
        return self.values is None or self.values.has_next()

    def batch_size(self) -> float:
        if self.thinning is not None and not self.thinning.keeps(self.calendar.now):
            return 0.0
        if self.batches is None:
            return 1.0
        size = self.batches.next()
        if size % 1 != 0:
            raise SimulationError(
                f"{self.batches.source.label} drew {size:g}, which is not a whole number"
            )
        return min(size, self.remaining)

    def _fire(self) -> None:
        if self.batches is None and self.thinning is None:
            self.remaining -= 1
            self.send_in(True)
        else:
            self.send_batch()

    def send_batch(self) -> None:
        to_come = self.batch_size()
        self.remaining -= to_come
        if to_come == 0:
            self.schedule_next()
        while to_come > 0 and self.send_in(to_come == 1) and not self.calendar.halted:
            to_come -= 1
            self.calendar.tick()

    def send_in(self, is_last: bool) -> bool:
        """Make one customer of a batch, and say whether another follows."""
        customer = self.traffic.create(self.kind, self.priority)
        if self.values is not None:
            self.values.give(customer)
        backlog = self.upcoming_backlog
        more = not is_last and self.has_values_left()
        if not more:
            # Before any hook runs, so that hooks see the next arrival among the events to come.
            self.schedule_next()
        self.traffic.enter(customer)
        if unlikely(backlog > 0):
            customer._created = customer._entered = -backlog
            customer._more().backlog = backlog
        self.route.take_now(customer)
        self.traffic.note_population()
        return more
