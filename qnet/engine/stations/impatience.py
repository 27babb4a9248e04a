"""Customers who will not join a queue, or will not stay in it."""

from math import inf

from qnet.engine.channels.channel import ChannelStation
from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import PATIENCE_ENDS
from qnet.engine.core.stream import Stream
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.hooks import Callback
from qnet.errors import SimulationError
from qnet.names import Name
from qnet.values import as_float, shown


class Balking:
    """A fixed `probability`, unless a callback gives one for the number waiting."""

    def __init__(self, chances: Stream, probability: float, callback: Callback | None) -> None:
        self.chances = chances
        self.probability = probability
        self.callback = callback
        self.by_kind: dict[Name | None, Balking] | None = None  # in place of all that

    def balks(self, customer: Customer, waiting: int) -> bool:
        if self.by_kind is not None:
            own: Balking | None = self.by_kind.get(customer._kind.name)
            return own is not None and own.balks(customer, waiting)
        probability = self.probability
        if self.callback is not None:
            value = self.callback.call((waiting,))
            # A test such as `waiting > 3` gives a probability of 0 or 1.
            probability = (
                float(value) if type(value).__name__.startswith("bool") else as_float(value)
            )
            if not 0 <= probability <= 1:
                raise SimulationError(
                    f"{self.callback.place} returned {shown(value)} for {waiting} waiting, "
                    "which is not a probability from 0 to 1"
                )
        return self.chances.next() < probability


class Deadline(Actor):
    """The end of one waiting customer's patience."""

    def begin(self, station: ChannelStation, customer: Customer, patience: float) -> None:
        self._enlist(PATIENCE_ENDS, False)
        self.station = station
        self.customer = customer
        customer._more().patience = self
        station.calendar.schedule(self, station.calendar.now + patience)

    def _fire(self) -> None:
        self.station.renege(self.customer)


def start_patience(station: ChannelStation, customer: Customer, patience: float) -> None:
    if patience < inf:
        deadline = Deadline.__new__(Deadline)
        deadline.begin(station, customer, patience)
