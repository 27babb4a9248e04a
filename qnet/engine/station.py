"""A station: a waiting line in front of channels."""

from math import nan

from qnet.engine.channels import Channel, Channels, Server
from qnet.engine.codes import IN_SERVICE, LOST, MOVING, QUEUED, ROUTABLE, SERVED, WAITING
from qnet.engine.customer import Customer
from qnet.engine.hooks import Hook, ServiceFunction
from qnet.engine.lines import Line
from qnet.engine.recorder import Recorder
from qnet.engine.routing import FixedRoute, Route
from qnet.engine.statistics import Level, QueueMeter
from qnet.engine.stream import Stream
from qnet.engine.traffic import Node, Traffic
from qnet.errors import SimulationError
from qnet.names import Name


class Station(Server):
    """Admits, starts, finishes and sends on its customers.

    User code may call back into the station, so its state is whole before any such call.
    """

    def __init__(
        self,
        name: Name,
        index: int,
        traffic: Traffic,
        line: Line,
        capacity: float,
        channels: float,
        recorder: Recorder | None,
    ) -> None:
        Node.__init__(self, traffic)
        self.name = name
        self.index = index
        self.line = line
        self.capacity = capacity
        self.recorder = recorder
        self.channels = Channels(self, channels, index, recorder)
        self.route: Route = FixedRoute(traffic.exit)
        self.services: Stream | None = None
        self.service_function: ServiceFunction | None = None
        self.customer_arriving: Hook | None = None
        self.service_starting: Hook | None = None
        self.customer_leaving: Hook | None = None
        self.customer_lost: Hook | None = None
        self.meter = QueueMeter(0.0)
        self.busy = Level(0.0)
        self.served = 0
        self.total_stay = 0.0

    def restart_statistics(self) -> None:
        now = self.calendar.now
        self.meter.restart(now)
        self.busy.restart(now)
        self.channels.stopped.restart(now)
        self.served = 0
        self.total_stay = 0.0

    def receive(self, customer: Customer) -> Node | None:
        return self.turn_away(customer) if self.admit(customer, nan) == LOST else None

    def arrive(self, customer: Customer, service: float) -> int:
        """`receive` for the user, who may bring the service time and is told the outcome."""
        outcome = self.admit(customer, service)
        if outcome == LOST:
            overflow = self.turn_away(customer)
            if overflow is not None:
                self.traffic.deliver(customer, overflow)
        self.traffic.note_population()
        return outcome

    def require_service(self) -> None:
        if self.services is None and self.service_function is None:
            raise SimulationError(
                f"station {self.name!r} has no service=, and a customer came without a time; "
                "give it one, or use sim.arrive(..., service=...)"
            )

    def admit(self, customer: Customer, service: float) -> int:
        """Start the customer or queue it, if there is room. A NaN `service` is the station's."""
        if service != service:
            if self.services is not None:
                service = self.services.next()
            else:
                self.require_service()
        now = self.calendar.now
        customer._arrived = now
        customer._wait = 0.0
        customer._service = service
        customer._channel = -1
        if self.customer_arriving is not None:
            self.customer_arriving.notify(customer)
        self.meter.arrived += 1
        if self.recorder is not None:
            self.recorder.arrive(self.index, customer)

        channel = self.channels.take_free()
        if channel is not None:
            self.start(channel, customer)
            return SERVED
        if self.line.size >= self.capacity:
            return LOST
        customer._state = WAITING
        self.line.join(customer, customer._priority)
        self.meter.length.change(now, 1)
        return QUEUED

    def turn_away(self, customer: Customer) -> Node | None:
        """Count a loss, and return the node that the customer overflows to, if any."""
        self.meter.lost += 1
        if self.recorder is not None:
            self.recorder.lose(customer)
        if self.customer_lost is not None:
            node = self.customer_lost.choose(customer)
            if node is not self.traffic.exit and customer._state != ROUTABLE:
                return node
        self.traffic.drop(customer)
        return None

    def start_next(self, channel: Channel) -> bool:
        if self.line.size == 0:
            return False
        self.meter.length.change(self.calendar.now, -1)
        self.start(channel, self.line.take())
        return True

    def start(self, channel: Channel, customer: Customer) -> None:
        now = self.calendar.now
        channel.customer = customer
        customer._state = IN_SERVICE
        customer._channel = channel.number
        customer._wait = now - customer._arrived
        self.meter.observe_wait(customer._wait)
        self.busy.change(now, 1)
        if self.recorder is not None:
            channel.busy_row = self.recorder.start(self.index, customer)
        if self.service_function is not None and customer._service != customer._service:
            customer._service = self.service_function.duration(customer)
        self.calendar.schedule(channel, now + customer._service)
        if self.service_starting is not None:
            self.service_starting.notify(customer)

    def finish(self, channel: Channel) -> None:
        customer = channel.customer
        assert customer is not None
        now = self.calendar.now
        channel.customer = None
        customer._state = MOVING
        self.busy.change(now, -1)
        self.served += 1
        self.total_stay += now - customer._arrived
        if self.recorder is not None:
            self.recorder.finish(customer, channel.busy_row)
        self.channels.offer(channel)
        self.send_on(customer)

    def send_on(self, customer: Customer) -> None:
        node = self.choose_next(customer)
        if node is not None:
            self.traffic.send(customer, node)

    def choose_next(self, customer: Customer) -> Node | None:
        """None if a hook has already given the customer to `sim.arrive`."""
        if self.customer_leaving is not None:
            node = self.customer_leaving.choose(customer)
            if customer._state != ROUTABLE:
                return node
            customer._state = MOVING
        return self.route.pick(customer)

    def will_resume(self) -> bool:
        """Whether a repair to come lets a waiting customer start."""
        return self.line.size > 0 and self.channels.any_will_return()
