"""A station that serves several customers at once."""

from math import inf

from qnet.engine.channels.channel import Channel
from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import QUEUED, SERVED, SERVICE_ENDS, WAITING, WAS_SERVED
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.customers.customer import Customer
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

    def reset(self) -> None:
        self.overdue = 0
        Station.reset(self)

    def is_gathered(self) -> bool:
        return self.line.size >= self.size or self.overdue > 0

    def has_ready(self) -> bool:
        return self.displaced.size > 0 or self.is_gathered()

    def can_start(self, customer: Customer) -> bool:
        completes = self.line.size + 1 == self.size or (self.timeout == 0 and not self.has_place())
        return completes and not self.has_ready() and self.channels.has_free()

    def place(self, customer: Customer, assured: bool) -> int:
        patience = inf if self.patience is None else self.patience.next_or(inf)
        if self.can_start(customer):
            channel = self.channels.take_free()
            # It passes through the line, uncounted, since the discipline decides who is first.
            self.line.join(customer, self.key_of(customer))
            self.start_batch(channel)
            return SERVED
        outcome = self.queue_up(customer, assured, patience)
        if outcome == QUEUED:
            timeout = Timeout.__new__(Timeout)
            timeout.begin(self, self.calendar.now + self.timeout)
            customer._more().timeout = timeout
        return outcome

    def renege(self, customer: Customer) -> None:
        self.end_timeout(customer)
        Station.renege(self, customer)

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

    def start_batch(self, channel: Channel) -> None:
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
                self.recorder.assign_channel(member)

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
        members = [leader, *followers_of(leader)]
        leader._more().followers = None
        self.sharing.change(self.calendar.now, 1 - len(members))
        for member in members:
            member._service = leader._service
            self.end_service(member)
        if self.departure_control is not None:
            for member in reversed(members):
                self.departure_control.detain(self, channel, member)
            self.departure_control.direct_all(self, channel)
        else:
            for member in members:
                self.close_visit(member, WAS_SERVED, 0.0)
            self.channels.vacate(channel)
            self.channels.offer(channel)
            for member in members:
                if self.traffic.completed < self.traffic.goal:
                    self.send_on(member)

    def count_spell(self, customer: Customer, worked: float, rows: CountRows | None) -> None:
        """The members of a batch share their channel's time equally."""
        members = [customer, *followers_of(customer)]
        for member in members:
            Station.count_spell(self, member, worked / len(members), rows)

    def customers(self) -> list[Customer]:
        leaders = Station.customers(self)
        return leaders + [member for leader in leaders for member in followers_of(leader)]


def followers_of(leader: Customer) -> list[Customer]:
    if leader._extras is None or leader._extras.followers is None:
        return []
    return leader._extras.followers
