"""A station's channels, or a pool's: which are free, and what holds the others."""

from math import inf
from typing import cast

from qnet.engine.channels.channel import BusyClock, Channel, ChannelStation
from qnet.engine.core.calendar import Actor, Calendar
from qnet.engine.core.codes import CHANNEL_RETURNS, FINISH, IN_SERVICE, STOPPED
from qnet.engine.core.heap import NO_HEAP, Heap
from qnet.engine.core.native import item_at, likely, lowest_bit, pointers_of, unlikely
from qnet.engine.core.signals import let_signals_in
from qnet.engine.counting.meters import Duty
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.recorder import Recorder
from qnet.engine.flow.base_station import EntryControl

IDLE_BITS = 63


class Settler:
    """Starts services in place of a set of channels, where they take channels of others too."""

    def settle(self) -> None:
        raise NotImplementedError


class Channels(Actor):
    """Each channel is made when first needed, so their number may be huge or infinite.

    Its own event is a `settle` that waits until every stop of the instant has happened.
    """

    def __init__(
        self, calendar: Calendar, level: float, peak: float, index: int, recorder: Recorder | None
    ) -> None:
        self.calendar = calendar
        self.duty = Duty(level)
        self.peak = peak
        self.index = index
        self.recorder = recorder
        self.stations: list[ChannelStation] = []
        self.preempts = self.has_shifts = False
        self.pool = -1
        self.preempt_rule = FINISH  # of a pool that pre-empts across its stations
        self.settler: Settler | None = None
        self.entry_control: EntryControl | None = None
        self.made: dict[int, Channel] = {}
        # The idle ones: a bit for each of the first few, and a heap for the others.
        self.first_few: list[Channel | None] = [None] * int(min(peak, IDLE_BITS))
        self.pointers = pointers_of(self.first_few)
        self.reset()

    def reset(self) -> None:
        self._enlist(CHANNEL_RETURNS, True)
        self.peak_to_come = self.duty.first_level  # now or in any later shift
        self.busy_clocks: list[BusyClock] | None = None  # those of the whole station
        self.duty.reset()
        self.made.clear()
        self.first_unmade = self.idle_bits = 0
        self.other_idle = NO_HEAP
        self.endless_outages = self.blocked = self.held = 0

    def add_station(self, station: ChannelStation) -> None:
        self.is_shared = len(self.stations) > 0
        self.station = station  # the only one, unless `is_shared`
        self.stations.append(station)

    def has_free(self) -> bool:
        return self.idle_bits != 0 or self.other_idle.size > 0 or self.can_make()

    def can_make(self) -> bool:
        return (
            self.first_unmade < self.peak
            and self.first_unmade < self.duty.level
            and self.duty.outages == 0
        )

    def free_count(self) -> float:
        free, bits = 0.0 + self.other_idle.size, self.idle_bits
        while bits != 0:
            free, bits = free + 1, bits & (bits - 1)
        return free + (self.duty.level - len(self.made) if self.can_make() else 0.0)

    def free_ones(self) -> list[Channel]:
        """Of those that have been made, by number."""
        found, bits = [], self.idle_bits
        while bits != 0:
            found.append(item_at(self.pointers, lowest_bit(bits)))
            bits &= bits - 1
        return found + self.other_idle.in_order() if self.other_idle.size > 0 else found

    def working_count(self) -> float:
        duty = self.duty
        return 0.0 if duty.outages > 0 else max(duty.level - duty.held, 0.0)

    def take_free(self) -> Channel:
        """The lowest-numbered channel that can start a service. `has_free` must hold."""
        if likely(self.idle_bits != 0):
            channel = cast(Channel, item_at(self.pointers, lowest_bit(self.idle_bits)))
        elif self.other_idle.size > 0:
            channel = cast(Channel, self.other_idle.top())
        else:
            return self.make(self.first_unmade)
        if unlikely(channel.number > self.first_unmade) and self.can_make():
            return self.make(self.first_unmade)
        self.unmark_idle(channel)
        return channel

    def make(self, number: int) -> Channel:
        channel = Channel.__new__(Channel)
        channel.begin(
            number, self.pool, None if self.busy_clocks is None else self.busy_clocks.copy()
        )
        channel.off_duty = number >= self.duty.level
        self.made[number] = channel
        if number < len(self.first_few):
            channel.bit = 1
            channel.bit <<= number  # in two steps, since C would shift a 32-bit 1
            self.first_few[number] = channel
        while self.first_unmade in self.made:
            self.first_unmade += 1
        return channel

    def numbered(self, number: int) -> Channel:
        """The channel of that number, which must be below `peak`."""
        if number not in self.made:
            channel = self.make(number)
            self.mark_idle(channel)
            for outage in range(self.duty.outages):
                self.hold(channel, outage < self.endless_outages)
        return self.made[number]

    def make_all(self, count: int) -> None:
        for number in range(count):
            self.numbered(number)

    def in_order(self) -> list[Channel]:
        let_signals_in()  # with very many channels, Ctrl-C cannot wait for the calendar's turn
        return [self.made[number] for number in sorted(self.made)]

    def mark_idle(self, channel: Channel) -> None:
        """Make a channel free to take, unless it is busy, held or off duty."""
        if channel.customer is None and channel.holds == 0 and not channel.off_duty:
            if likely(channel.bit != 0):
                self.idle_bits |= channel.bit
            else:
                self.push_idle(channel)

    def push_idle(self, channel: Channel) -> None:
        if self.other_idle is NO_HEAP:
            self.other_idle = Heap()
        channel.idle_handle = self.other_idle.push(channel.number, channel.number, channel)

    def unmark_idle(self, channel: Channel) -> None:
        self.idle_bits &= ~channel.bit
        if unlikely(channel.idle_handle >= 0):
            self.other_idle.remove(channel.idle_handle)
            channel.idle_handle = -1

    def vacate(self, channel: Channel) -> None:
        """A channel has become empty. It goes off duty if it was in overtime."""
        channel.customer = None
        if unlikely(channel.is_stopped_while_busy):
            self.note_stopped_while_busy(channel, False)
        if unlikely(self.has_shifts) and self.duty.excess > 0:
            self.set_duty(channel, False)
            self.duty.excess -= 1

    def offer(self, channel: Channel) -> None:
        """Put an empty channel to work, or else to rest."""
        if channel.holds == 0 and not channel.off_duty and not self.start_next(channel):
            self.mark_idle(channel)
        if unlikely(self.preempts) or self.entry_control is not None:
            self.follow_up()

    def start_next(self, channel: Channel) -> bool:
        if likely(not self.is_shared):
            return self.station.start_next(channel)
        station = self.next_station()
        return station is not None and station.start_next(channel)

    def next_station(self) -> ChannelStation | None:
        """The station whose next customer goes first."""
        best_station, best = None, None
        for station in self.stations:
            customer = station.next_up()
            if customer is not None and (best is None or goes_before(customer, best)):
                best_station, best = station, customer
        return best_station

    def settle(self) -> None:
        """Start everyone who can start, after a change to several channels."""
        if self.settler is not None:
            self.settler.settle()
            return
        while self.has_free():
            station = self.next_station()
            if station is None:
                break
            station.start_next(self.take_free())
            self.calendar.tick()
        self.follow_up()

    def settle_soon(self) -> None:
        if self._handle < 0:
            self.calendar.schedule(self, self.calendar.now)

    def _fire(self) -> None:
        self.settle()

    def follow_up(self) -> None:
        if self.preempts:
            for station in self.stations:
                station.preempt_for_waiting()
        if self.entry_control is not None:
            self.entry_control.reopen()

    def interrupt(self, channel: Channel, rule: int) -> None:
        if channel.occupation is not None and channel.is_interruptible(self.calendar.now):
            channel.occupation.interrupt(rule)
        elif channel.is_interruptible(self.calendar.now):
            channel.station.interrupt(channel, rule)
            self.vacate(channel)
            self.settle_soon()

    def hold(self, channel: Channel, endless: bool) -> None:
        """Let the channel finish its service and start no other."""
        channel.holds += 1
        channel.endless_holds += endless
        if channel.holds == 1 and not channel.off_duty:
            self.unmark_idle(channel)
            self.count_stop(channel, 1)

    def release(self, channel: Channel, endless: bool) -> None:
        """Undo one `hold`. `settle` must follow."""
        channel.holds -= 1
        channel.endless_holds -= endless
        if channel.holds == 0 and not channel.off_duty:
            self.count_stop(channel, -1)
            self.mark_idle(channel)

    def set_duty(self, channel: Channel, on: bool) -> None:
        """Bring an empty channel on duty, or take it off."""
        self.duty.advance(self.calendar.now)
        channel.off_duty = not on
        if channel.holds > 0:
            self.count_stop(channel, 1 if on else -1)
        elif on:
            self.mark_idle(channel)
        else:
            self.unmark_idle(channel)

    def count_stop(self, channel: Channel, step: int) -> None:
        self.duty.advance(self.calendar.now)
        self.duty.held += step
        self.note_stopped_while_busy(channel, step > 0 and channel.customer is not None)
        if self.recorder is not None and step > 0:
            channel.stopped_row = self.recorder.open_spell(
                self.index, channel.number, self.pool, STOPPED, None
            )
        elif self.recorder is not None:
            self.recorder.close_spell(channel.stopped_row)

    def note_stopped_while_busy(self, channel: Channel, is_so: bool) -> None:
        self.duty.advance(self.calendar.now)
        self.duty.held_busy += is_so - channel.is_stopped_while_busy
        channel.is_stopped_while_busy = is_so

    def any_will_return(self) -> bool:
        """Whether a repair or a shift to come frees a channel."""
        if self.peak_to_come == 0 or self.endless_outages > 0:
            return False
        if self.peak_to_come == inf or self._handle >= 0:
            return True
        for channel in self.made.values():
            returns = channel.number < self.peak_to_come if channel.off_duty else channel.holds > 0
            if returns and channel.endless_holds == 0 and channel.customer is None:
                return True
        return False


def goes_before(customer: Customer, other: Customer) -> bool:
    """The better priority, then one who was interrupted, then the longer wait."""
    if customer._visit_priority != other._visit_priority:
        return customer._visit_priority < other._visit_priority
    if customer._state != other._state:
        return customer._state == IN_SERVICE
    return customer._arrived < other._arrived
