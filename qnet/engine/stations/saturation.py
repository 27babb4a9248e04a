"""Sources that make a customer whenever one could start at once."""

from qnet.engine.core.codes import OUTSIDE_EVENT
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.base_station import BaseStation, EntryControl
from qnet.engine.flow.source import Source


class SaturatedSource(Source):
    """Its event is a look at `station`. `rivals` are those that may want its channels, in turn."""

    def feed(self, station: BaseStation, rivals: "list[SaturatedSource]") -> None:
        self.station = station
        self.rivals = rivals
        self.rivals.append(self)

    def start(self) -> None:
        self._enlist(OUTSIDE_EVENT, False)
        self.remaining = self.limit
        self.upcoming: Customer | None = None  # whose kind and priority decide if it could start
        self.rivals.remove(self)
        self.rivals.append(self)
        self.look_soon()

    def has_more(self) -> bool:
        return self.remaining > 0 and (self.upcoming is not None or Source.has_values_left(self))

    def look_soon(self) -> None:
        if self._handle < 0 and self.has_more():
            self.calendar.schedule(self, self.calendar.now)

    def _fire(self) -> None:
        traffic, customer = self.traffic, self.upcoming
        if customer is None:
            customer = self.upcoming = traffic.create(self.kind, self.priority)
            if self.values is not None:
                self.values.give(customer)
        if self.station.would_take(customer):
            customer._created = self.calendar.now
            self.upcoming = None
            self.remaining -= 1
            self.rivals.remove(self)
            self.rivals.append(self)
            for source in self.rivals:
                source.look_soon()
            traffic.enter(customer)
            self.route.take_now(customer)
            traffic.note_population()


class Feeder(EntryControl):
    """Tells saturated sources that there may be room, after any customers who are blocked."""

    def __init__(self, sources: list[SaturatedSource], blocked: EntryControl | None) -> None:
        self.sources = sources
        self.blocked = blocked

    def reopen(self) -> None:
        if self.blocked is not None:
            self.blocked.reopen()
        for source in self.sources:
            source.look_soon()

    def holds_any(self, station: BaseStation) -> bool:
        for source in self.sources:
            if source.station is station and source.has_more():
                return True
        return self.blocked is not None and self.blocked.holds_any(station)
