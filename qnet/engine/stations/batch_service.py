"""A station that serves several customers at once."""

from qnet.engine.channels.channel import Channel
from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import (
    IN_SERVICE,
    QUEUED,
    SERVED,
    SERVICE_ENDS,
    UNFINISHED,
    WAITING,
)
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.customers.customer import Customer, members_of
from qnet.engine.stations.station import Station


class Timeout(Actor):
    """The moment at which one waiting customer has waited long enough for a full batch."""

    def begin(self, station: "BatchStation", time: float) -> None:
        self._enlist(SERVICE_ENDS, False)  # so that it goes before a patience of the same length
        self.station = station
        self.passed = False
        station.calendar.schedule(self, time)

    def _fire(self) -> None:
        self.passed = True
        self.station.overdue += 1
        self.station.channels.settle()


class BatchStation(Station):
    """The first of a batch holds the channel, and the others are its followers."""

    def set_batch(self, size: int, timeout: float) -> None:
        self.size = size
        self.timeout = timeout
        self.overdue = 0
        self.is_last = False  # nobody can come to fill it

    def reset(self) -> None:
        self.overdue, self.is_last = 0, False
        Station.reset(self)

    def is_gathered(self) -> bool:
        return (
            self.line.size >= self.size or self.overdue > 0 or (self.is_last and self.line.size > 0)
        )

    def has_ready(self) -> bool:
        return self.displaced.size > 0 or self.is_gathered()

    def can_start(self, customer: Customer) -> bool:
        completes = self.line.size + 1 == self.size or (self.timeout == 0 and not self.has_place())
        return completes and self.has_room_with(customer)

    def has_room_with(self, customer: Customer) -> bool:
        """Whether a batch of those waiting and this customer could start, whoever leads it."""
        if self.has_ready() or self.resources is None:
            return not self.has_ready() and self.channels.has_free()
        is_here = customer._station == self.index and customer._outcome == UNFINISHED
        units = self.units_of(customer) if is_here else self.resources.units_wanted(customer)
        priority = self.priority_of(customer)
        for member in self.line.contents():
            units, priority = (
                max(units, self.units_of(member)),
                max(priority, member._visit_priority),
            )
        return self.resources.has_room_for(units, priority, self.calendar.now)

    def would_take(self, customer: Customer) -> bool:
        return self.can_start(customer) or (self.has_place() and self.has_room_with(customer))

    def may_pass_first(self) -> bool:
        return False

    def place(self, customer: Customer, assured: bool) -> int:
        patience = self.patience_of(customer)
        if self.can_start(customer):
            # It passes through the line, uncounted, since the discipline decides who is first.
            self.line.join(customer, self.key_of(customer))
            if self.resources is None:
                self.start_batch(self.channels.take_free())
            else:
                self.start_batch(self.resources.take_surely(self.line.peek()))
            return SERVED
        outcome = self.queue_up(customer, assured, patience)
        if outcome == QUEUED:
            timeout = Timeout.__new__(Timeout)
            timeout.begin(self, self.calendar.now + self.timeout)
            customer._more().timeout = timeout
            if self.resources is not None and self.is_gathered():
                self.channels.settle_soon()  # its leader may need less than this customer
        return outcome

    def leave_line(self, customer: Customer, outcome: int) -> None:
        self.end_timeout(customer)
        Station.leave_line(self, customer, outcome)

    def end_timeout(self, customer: Customer) -> None:
        timeout: Timeout = customer._more().timeout  # type: ignore[assignment]
        self.overdue -= timeout.passed
        self.calendar.cancel(timeout)
        customer._more().timeout = None

    def displaced_goes_next(self) -> bool:
        return self.displaced.size > 0 and (
            not self.is_gathered() or Station.displaced_goes_next(self)
        )

    def next_up(self) -> Customer | None:
        return Station.next_up(self) if self.has_ready() else None

    def start_next(self, channel: Channel) -> bool:
        if self.displaced_goes_next():
            self.resume(channel, self.displaced.pop())
        elif self.is_gathered():
            self.start_batch(channel)
        else:
            return False
        return True

    def start_chosen(self, channel: Channel, customer: Customer) -> None:
        if customer._state == IN_SERVICE:
            Station.start_chosen(self, channel, customer)
        else:
            self.start_batch(channel)

    def start_batch(self, channel: Channel) -> None:
        self.is_last = False
        members: list[Customer] = [self.line.take() for _ in range(min(self.size, self.line.size))]
        for member in members:
            if member._state == WAITING:
                self.dequeued(member)
                self.end_timeout(member)
            self.end_wait(member)
        leader = members[0]
        leader._more().followers = members[1:]
        self.place_followers(channel, leader)
        self.serve(channel, leader, leader._service)
        channel.first_start = channel.start_order
        for member in members:
            member._service = leader._service
        if self.service_starting is not None:
            for member in members:
                self.service_starting.notify(member)

    def place_followers(self, channel: Channel, leader: Customer) -> None:
        for member in followers_of(leader):
            self.sharing.change(self.calendar.now, 1)
            member._channel = channel.number
            if self.recorder is not None:
                self.recorder.assign_channel(member, channel.pool)

    def resume(self, channel: Channel, customer: Customer) -> None:
        self.interrupted.change(self.calendar.now, -len(followers_of(customer)))
        self.place_followers(channel, customer)
        Station.resume(self, channel, customer)

    def interrupt(self, channel: Channel, rule: int) -> None:
        followers = len(followers_of(channel.customer))  # type: ignore[arg-type]
        self.sharing.change(self.calendar.now, -followers)
        self.interrupted.change(self.calendar.now, followers)
        Station.interrupt(self, channel, rule)

    def finish(self, channel: Channel) -> None:
        leader = self.stop_work(channel)
        self.count_spell(leader, self.calendar.now - channel.began, None)
        members = members_of(leader)
        leader._more().followers = None
        self.sharing.change(self.calendar.now, 1 - len(members))
        for member in members:
            member._service = leader._service
            self.end_service(member)
        self.depart(channel, members)

    def count_spell(self, customer: Customer, worked: float, rows: CountRows | None) -> None:
        """The members of a batch share their channel's time equally."""
        members = members_of(customer)
        for member in members:
            Station.count_spell(self, member, worked / len(members), rows)

    def customers(self) -> list[Customer]:
        leaders = Station.customers(self)
        return leaders + [member for leader in leaders for member in followers_of(leader)]


def followers_of(leader: Customer) -> list[Customer]:
    if leader._extras is None or leader._extras.followers is None:
        return []
    return leader._extras.followers
