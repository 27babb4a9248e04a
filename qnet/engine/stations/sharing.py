"""Processor sharing."""

from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import BUSY, SERVED, SERVICE_ENDS, WAS_LOST, WAS_SERVED
from qnet.engine.core.heap import Heap
from qnet.engine.counting.meters import Duty, QueueMeter
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.movement import Traffic
from qnet.names import Name


class NextCompletion(Actor):
    def __init__(self, station: "SharedStation") -> None:
        self._enlist(SERVICE_ENDS, False)
        self.shared = station

    def _fire(self) -> None:
        self.shared.finish()


class SharedStation(BaseStation):
    """Serves everyone at once, each of n at the speed min(1, channels / n).

    All gain work alike, so one running total orders their ends for good, and an arrival or a
    departure costs O(log n).
    """

    def __init__(
        self,
        name: Name,
        index: int,
        traffic: Traffic,
        meter: QueueMeter,
        channels: float,
        capacity: float,
        recorder: Recorder | None,
    ) -> None:
        self.init_station(name, index, traffic, meter, Duty(channels), recorder)
        self.room = channels + capacity
        self.ends = Heap()  # by the value of `work` at which each customer is done
        self.work = self.since = 0.0
        self.joined = 0
        self.completion = NextCompletion(self)
        self.entering: list[Customer] = []  # while a service function, which may read figures, runs
        self.rows: list[int] = []  # the open spells of the channels in use

    def can_start(self, customer: Customer) -> bool:
        return self.ends.size + len(self.entering) < self.room

    def place(self, customer: Customer, assured: bool) -> int:
        if not assured and not self.can_start(customer):
            return self.refuse(customer, WAS_LOST)
        self.end_wait(customer)
        if customer._service != customer._service:
            self.entering.append(customer)
            self.settle_service(customer)
            self.entering.pop()
        now = self.calendar.now
        self.work = self.work + (now - self.since) / self.slowdown() if self.ends.size else 0.0
        self.since = now
        self.joined += 1
        self.ends.push(self.work + customer._service, self.joined, customer)
        if self.ends.size > self.duty.level:
            self.sharing.change(now, 1)
        else:
            self.busy.change(now, 1)
            if self.recorder is not None:
                self.rows.append(self.recorder.open_spell(self.index, len(self.rows), BUSY, None))
        self.plan()
        if self.service_starting is not None:
            self.service_starting.notify(customer)
        return SERVED

    def slowdown(self) -> float:
        return max(1.0, self.ends.size / self.duty.level)

    def plan(self) -> None:
        self.calendar.cancel(self.completion)
        if self.ends.size > 0:
            left = max(self.ends.top_key() - self.work, 0.0)
            self.calendar.schedule(self.completion, self.calendar.now + left * self.slowdown())

    def finish(self) -> None:
        now = self.calendar.now
        self.work, self.since = max(self.work, self.ends.top_key()), now
        if self.ends.size > self.duty.level:
            self.sharing.change(now, -1)
        else:
            self.busy.change(now, -1)
            if self.recorder is not None:
                self.recorder.close_spell(self.rows.pop())
        customer: Customer = self.ends.pop()
        self.plan()
        self.end_service(customer)
        self.close_visit(customer, WAS_SERVED)
        if self.entry_control is not None:
            self.entry_control.reopen()
        self.send_on(customer)

    def customers(self) -> list[Customer]:
        return self.ends.contents() + self.entering
