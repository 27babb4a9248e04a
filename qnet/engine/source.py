"""Arrivals from outside."""

from collections.abc import Hashable

from qnet.engine.calendar import Actor
from qnet.engine.codes import OUTSIDE_EVENT
from qnet.engine.routing import Route
from qnet.engine.stream import Stream
from qnet.engine.traffic import Traffic
from qnet.names import Name


class Profile:
    """What a source's customers are like. Each attribute is a constant or has a stream."""

    def __init__(
        self,
        kind: Name,
        priority: float,
        priorities: Stream | None,
        constants: dict[Hashable, object],
        drawn: dict[Hashable, Stream],
    ) -> None:
        self.kind = kind
        self.priority = priority
        self.priorities = priorities
        self.constants = constants
        self.drawn = drawn
        self.has_attributes = bool(constants or drawn)

    def has_next(self) -> bool:
        """False once one of the traces has run out."""
        if self.has_attributes:
            for stream in self.drawn.values():
                if not stream.has_next():
                    return False
        return self.priorities is None or self.priorities.has_next()

    def next_priority(self) -> float:
        return self.priority if self.priorities is None else self.priorities.next()

    def next_attributes(self) -> dict[Hashable, object]:
        attributes = self.constants.copy()
        for name, stream in self.drawn.items():
            attributes[name] = stream.next()
        return attributes


class Source(Actor):
    """Makes `batch` customers at each of `times`: moments if `absolute`, and otherwise gaps."""

    def __init__(
        self,
        traffic: Traffic,
        profile: Profile,
        route: Route,
        times: Stream,
        absolute: bool,
        batch: float,
        limit: float,
    ) -> None:
        Actor.__init__(self, OUTSIDE_EVENT)
        self.traffic = traffic
        self.calendar = self.traffic.calendar
        self.profile = profile
        self.route = route
        self.times = times
        self.absolute = absolute
        self.batch = batch
        self.remaining = limit

    def schedule_next(self) -> None:
        if self.remaining > 0 and self.times.has_next() and self.profile.has_next():
            time = self.times.next()
            self.calendar.schedule(self, time if self.absolute else self.calendar.now + time)

    def _fire(self) -> None:
        to_come = min(self.batch, self.remaining)
        self.remaining -= to_come
        while True:
            customer = self.traffic.create(self.profile.kind, self.profile.next_priority())
            if self.profile.has_attributes:
                customer._attributes = self.profile.next_attributes()
            to_come -= 1
            more = to_come > 0 and self.profile.has_next()
            if not more:
                # Before any hook runs, so that hooks see the next arrival among the events to come.
                self.schedule_next()
            self.traffic.enter(customer)
            self.traffic.deliver(customer, self.route.pick(customer))
            self.traffic.note_population()
            if not more or self.calendar.halted:
                break
            self.calendar.tick()
