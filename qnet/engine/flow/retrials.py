"""Customers who were turned away and try again."""

from qnet.engine.core.codes import MOVING
from qnet.engine.core.stream import Stream
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.movement import Node


class Retrials(Node):
    """`endless` retrials keep no run going by themselves: the station may never open again."""

    def __init__(self, station: Node, delays: Stream, endless: bool) -> None:
        self.station = station
        self.attach(self.station.traffic, False)
        self.delays = delays
        self.endless = endless
        self.reset()

    def reset(self) -> None:
        self.orbiting = 0

    def leads_to(self) -> Node:
        return self.station

    def take(self, customer: Customer) -> bool:
        """False once a trace of delays has run out."""
        if not self.delays.has_next():
            return False
        customer._state = MOVING
        if customer._extras is not None:
            customer._extras.brought = customer._extras.service
        self.orbiting += 1
        self.take_at(customer, self.calendar.now + self.delays.next(), self.endless)
        return True

    def receive(self, customer: Customer) -> Node | None:
        self.orbiting -= 1
        return self.station
