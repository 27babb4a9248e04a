"""Processor sharing."""

from math import inf

from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import BUSY, SERVED, SERVICE_ENDS, WAS_LOST, WAS_SERVED
from qnet.engine.core.heap import Heap
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.counting.meters import Duty
from qnet.engine.counting.targets import Targets
from qnet.engine.counting.visit_counts import add_areas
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
        targets: Targets,
        channels: float,
        capacity: float,
        recorder: Recorder | None,
    ) -> None:
        self.init_station(name, index, traffic, targets, Duty(channels), recorder)
        self.room = channels + capacity
        self.ends = Heap()  # by the value of `work` at which each customer is done
        self.entering: list[Customer] = []  # while a service function, which may read figures, runs
        self.rows: list[int] = []  # the open spells of the channels in use
        self.reset()

    def reset(self) -> None:
        self.ends.clear()
        self.rows.clear()
        self.work = self.since = 0.0
        self.joined = 0
        self.completion = NextCompletion(self)
        BaseStation.reset(self)

    def can_start(self, customer: Customer) -> bool:
        return self.ends.size + len(self.entering) < self.room

    def free_channels(self) -> float:
        return max(self.duty.level - self.ends.size, 0.0)

    def working_channels(self) -> float:
        return self.duty.level

    def queue_length(self) -> float:
        """Those who slow the others down."""
        return self.sharing.value

    def is_full(self) -> bool:
        return self.ends.size >= self.room

    def place(self, customer: Customer, assured: bool) -> int:
        if not assured and not self.can_start(customer):
            return self.refuse(customer, WAS_LOST)
        self.end_wait(customer)
        if customer._service != customer._service:
            self.entering.append(customer)
            self.settle_service(customer)
            self.entering.pop()
        now = self.calendar.now
        self.work = self.work_so_far()
        self.since = now
        self.joined += 1
        if customer._service == inf:  # its end cannot tell when it began
            customer._more().remaining = self.work
        self.ends.push(self.work + customer._service, self.joined, customer)
        if self.ends.size > self.duty.level:
            self.sharing.change(now, 1)
        else:
            self.busy.change(now, 1)
            if self.recorder is not None:
                self.rows.append(
                    self.recorder.open_spell(self.index, len(self.rows), -1, BUSY, None)
                )
        self.plan()
        if self.service_starting is not None:
            self.service_starting.notify(customer)
        return SERVED

    def work_so_far(self) -> float:
        if self.ends.size == 0:
            return 0.0
        return self.work + (self.calendar.now - self.since) / self.slowdown()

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
        self.close_visit(customer, WAS_SERVED, customer._service)
        if self.entry_control is not None:
            self.entry_control.reopen()
        self.send_on(customer)

    def add_open_work(self, rows: CountRows) -> None:
        for position in range(self.ends.size):
            handle = self.ends.handle_at(position)
            customer: Customer = self.ends.item_of(handle)
            if customer._service == inf:
                began = customer._more().remaining
            else:
                began = self.ends.key_of(handle) - customer._service
            add_areas(rows, customer._visit_kind, 0, 0.0, 0.0, self.work_so_far() - began)

    def customers(self) -> list[Customer]:
        return self.ends.contents() + self.entering
