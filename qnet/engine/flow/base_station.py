"""What every station does with a visit: open it, close it, send the customer on."""

from typing import cast

from qnet.engine.core.codes import (
    BALKED,
    IN_SERVICE,
    LOST,
    MOVING,
    RENEGED,
    ROUTABLE,
    UNFINISHED,
    WAS_LOST,
    WAS_SERVED,
)
from qnet.engine.core.native import likely, unlikely
from qnet.engine.counting.meters import Duty
from qnet.engine.counting.targets import Targets
from qnet.engine.customers.customer import Customer, Extras
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.hooks import Hook
from qnet.engine.flow.movement import Node, Traffic
from qnet.engine.flow.per_customer import PerCustomer
from qnet.engine.flow.retrials import Retrials
from qnet.engine.flow.services import DrawnService, FixedService, Service
from qnet.engine.flow.station_counts import CountedStation
from qnet.errors import SimulationError
from qnet.names import Name


class EntryControl:
    """Lets in the customers who are blocked at other stations."""

    def reopen(self) -> None:
        """There may be room now."""
        raise NotImplementedError

    def holds_any(self, station: "BaseStation") -> bool:
        raise NotImplementedError


class BaseStation(CountedStation):
    """A station, whatever its way of serving.

    User code may call back into it, so its state is whole before any such call.
    """

    def init_station(
        self,
        name: Name,
        index: int,
        traffic: Traffic,
        targets: Targets,
        duty: Duty,
        recorder: Recorder | None,
    ) -> None:
        self.attach(traffic, False)
        self.name = name
        self.index = index
        self.init_counts(traffic.calendar, targets, duty)
        traffic.stations.append(self)
        self.recorder = recorder
        self.route: Node = traffic.exit
        self.set_service(Service())
        self.times_on_arrival = False  # whether a service function is asked on arrival
        self.priorities: dict[Name | None, float] | None = None  # in place of the customers' own
        self.queue_key: PerCustomer | None = None
        self.has_rules = False  # whether any of those three applies
        self.customer_arriving: Hook | None = None
        self.service_starting: Hook | None = None
        self.customer_leaving: Hook | None = None
        self.customer_lost: Hook | None = None
        self.retrials: Retrials | None = None
        self.entry_control: EntryControl | None = None
        self.reserved = 0  # places promised to customers who move here at this instant
        self.expected = 0  # others who were routed here at this instant, and have yet to come

    def reset(self) -> None:
        self.reserved = self.expected = 0
        self.reset_counts()

    def set_service(self, service: Service) -> None:
        self.service = service
        # Most stations draw their times, and reach the stream with one step fewer this way.
        self.draws_times = isinstance(service, DrawnService)
        if self.draws_times:
            self.times = cast(DrawnService, service).times

    def place(self, customer: Customer, assured: bool) -> int:
        """Start, queue or refuse a customer whose visit is open. An `assured` one has room."""
        raise NotImplementedError

    def can_start(self, customer: Customer) -> bool:
        raise NotImplementedError

    def has_place(self) -> bool:
        """Whether a waiting place is free."""
        return False

    def is_full(self) -> bool:
        """Whether one who could not start at once would be turned away."""
        return not self.has_place()

    def would_take(self, customer: Customer) -> bool:
        """Whether a saturated source should send this customer."""
        return self.can_start(customer)

    def free_channels(self) -> float:
        """How many could start a service now."""
        raise NotImplementedError

    def working_channels(self) -> float:
        """How many are on duty and not stopped."""
        raise NotImplementedError

    def queue_length(self) -> float:
        return self.meter.value + self.interrupted.value

    def queued(self) -> list[Customer]:
        return []

    def reprioritize(self, customer: Customer) -> None:
        """Act on the new priority of one whose visit is open."""

    def will_resume(self) -> bool:
        """Whether a repair, a shift or a retrial to come lets a customer go on."""
        return self.retrials is not None and self.retrials.orbiting > 0

    def receive(self, customer: Customer) -> Node | None:
        was_served = customer._outcome == WAS_SERVED
        if likely(self.admit(customer, False) != LOST):
            return None
        if was_served and self.entrance is not None and customer._outcome == WAS_LOST:
            self.refuse_unblockable(customer)
        return self.give_up(customer)

    def refuse_unblockable(self, customer: Customer) -> None:
        raise SimulationError(
            f"station {self.name!r} is full and has when_full='block', but customer {customer._id} "
            "has no channel to keep: it came by a delay=, from a 'ps' station, or by a hook from a "
            "separate part of the network, which an edge with p=0 would join"
        )

    def arrive(self, customer: Customer, service: float) -> int:
        """`receive` for the user, who may bring the service time and is told the outcome."""
        if service == service:
            customer._more().brought = FixedService(service)
        outcome = self.admit(customer, False)
        if outcome == LOST:
            overflow = self.give_up(customer)
            if overflow is not None:
                overflow.take_now(customer)
        self.traffic.note_population()
        return outcome

    def admit(self, customer: Customer, assured: bool) -> int:
        customer._arrived = self.calendar.now
        customer._wait = 0.0
        customer._channel = -1
        customer._outcome = UNFINISHED
        customer._visit_kind = customer._kind.index
        customer._station = self.index
        if customer._extras is not None:
            self.unpack(customer, customer._extras)
        if likely(self.draws_times) and not customer._brought_service():
            self.times.require_next()
            customer._service = self.times.take()
        else:
            customer._service = self.service_of(customer).on_arrival(customer)
        if self.customer_arriving is not None:
            self.customer_arriving.notify(customer)
        customer._visit_priority = customer._priority
        if unlikely(self.has_rules):
            self.apply_rules(customer)
        self.meter.arrived += 1
        if self.states is not None:
            self.states.leave_state(self.calendar.now, self.present)
        self.present += 1
        if self.recorder is not None:
            self.recorder.arrive(self.index, customer)
        return self.place(customer, assured)

    def unpack(self, customer: Customer, extras: Extras) -> None:
        extras.service, extras.brought = extras.brought, None
        if extras.backlog > 0 and self.calendar.now == 0:
            customer._arrived = -extras.backlog
            self.forget_backlog(customer._visit_kind, extras.backlog)
        extras.backlog = 0.0

    def apply_rules(self, customer: Customer) -> None:
        if self.times_on_arrival:
            self.settle_service(customer)
        if self.queue_key is not None:
            customer._more().key = self.queue_key.of(customer, None)
        customer._visit_priority = self.priority_of(customer)

    def priority_of(self, customer: Customer) -> float:
        if self.priorities is None:
            return customer._priority
        return self.priorities.get(customer._kind.name, customer._priority)

    def service_of(self, customer: Customer) -> Service:
        if customer._brought_service():
            return cast(Service, customer._more().service)
        return self.service

    def settle_service(self, customer: Customer) -> None:
        if customer._service != customer._service:
            customer._service = self.service_of(customer).afresh(customer)

    def end_wait(self, customer: Customer) -> None:
        customer._state = IN_SERVICE
        customer._wait = self.calendar.now - customer._arrived
        self.meter.observe_wait(customer._wait)
        if self.histogram is not None:
            self.histogram.observe(customer._visit_kind, customer._arrived, customer._wait)
        if self.recorder is not None:
            self.recorder.start(customer)

    def end_service(self, customer: Customer) -> None:
        customer._state = MOVING
        customer._outcome = WAS_SERVED
        if self.recorder is not None:
            self.recorder.finish(customer)

    def close_visit(self, customer: Customer, outcome: int, worked: float) -> None:
        CountedStation.count_visit(self, customer, outcome, worked)
        if customer._extras is not None:
            self.traffic.pass_node(customer, self)
            if outcome == WAS_SERVED:
                self.traffic.end_cycle(customer, self)
        if self.recorder is not None:
            self.recorder.leave(customer, outcome)

    def refuse(self, customer: Customer, outcome: int) -> int:
        """End a visit with no service. `give_up` must follow."""
        self.meter.lost += outcome == WAS_LOST
        self.balked += outcome == BALKED
        self.reneged += outcome == RENEGED
        customer._state = MOVING
        customer._outcome = outcome
        customer._wait = self.calendar.now - customer._arrived
        self.close_visit(customer, outcome, 0.0)
        return LOST

    def give_up(self, customer: Customer) -> Node | None:
        """The node that a customer who got no service overflows to, if any."""
        node = None
        if self.customer_lost is not None:
            node = self.customer_lost.choose(customer)
            if node is not self.traffic.exit and customer._state != ROUTABLE:
                return node
        may_retry = node is None and customer._outcome == WAS_LOST
        if not (may_retry and self.retrials is not None and self.retrials.take(customer)):
            self.traffic.drop(customer)
        return None

    def next_node(self, customer: Customer) -> Node | None:
        """Where a served customer goes; None if a hook has already given it to `sim.arrive`."""
        if self.customer_leaving is not None:
            node = self.customer_leaving.choose(customer)
            if customer._state != ROUTABLE:
                return node
            customer._state = MOVING
        return self.traffic.onward(customer, self.route)

    def send_on(self, customer: Customer) -> None:
        if self.customer_leaving is None and customer._extras is None:
            self.route.take_in_turn(customer)
        elif (node := self.next_node(customer)) is not None:
            node.take_in_turn(customer)
