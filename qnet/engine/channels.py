"""A station's channels: which are free, and what holds the others."""

from qnet.engine.calendar import Actor
from qnet.engine.codes import SERVICE_ENDS
from qnet.engine.customer import Customer
from qnet.engine.heap import Heap
from qnet.engine.recorder import Recorder
from qnet.engine.statistics import Level
from qnet.engine.traffic import Node


class Server(Node):
    """A station, as its channels see it."""

    def finish(self, channel: "Channel") -> None:
        """End the service on `channel`."""
        raise NotImplementedError

    def start_next(self, channel: "Channel") -> bool:
        """Start the next waiting customer on `channel`, if there is one."""
        raise NotImplementedError


class Channel(Actor):
    """Serves one customer at a time. Its event is the end of that service."""

    def __init__(self, number: int, server: Server) -> None:
        Actor.__init__(self, SERVICE_ENDS)
        self.number = number
        self.server = server
        self.customer: Customer | None = None
        self.holds = 0  # causes that keep it from starting a service
        self.endless_holds = 0  # those among them that no event will lift
        self.stopped_by_user = False
        self.idle_handle = -1
        self.busy_row = self.stopped_row = -1

    def _fire(self) -> None:
        self.server.finish(self)


class Channels:
    """`count` channels, each made when first needed, so the count may be huge or infinite."""

    def __init__(self, server: Server, count: float, index: int, recorder: Recorder | None) -> None:
        self.server = server
        self.calendar = self.server.calendar
        self.count = count
        self.index = index
        self.recorder = recorder
        self.made: dict[int, Channel] = {}
        self.first_unmade = 0
        self.idle = Heap()
        self.stopped = Level(0.0)

    def take_free(self) -> Channel | None:
        """The lowest-numbered channel that can start a service."""
        if self.idle.size > 0 and self.idle.orders[0] < self.first_unmade:
            channel: Channel = self.idle.pop()
            channel.idle_handle = -1
            return channel
        if self.first_unmade < self.count:
            return self.make(self.first_unmade)
        return None

    def make(self, number: int) -> Channel:
        channel = self.made[number] = Channel(number, self.server)
        while self.first_unmade in self.made:
            self.first_unmade += 1
        return channel

    def numbered(self, number: int) -> Channel:
        """The channel of that number, which must be below `count`."""
        if number not in self.made:
            self.rest(self.make(number))
        return self.made[number]

    def offer(self, channel: Channel) -> None:
        """Put a channel to work or to rest, unless it is busy or held."""
        if channel.holds == 0 and channel.customer is None and not self.server.start_next(channel):
            self.rest(channel)

    def rest(self, channel: Channel) -> None:
        channel.idle_handle = self.idle.push(0.0, channel.number, channel)

    def hold(self, channel: Channel, endless: bool) -> None:
        """Let the channel finish its service and start no other."""
        channel.holds += 1
        channel.endless_holds += endless
        if channel.holds > 1:
            return
        self.stopped.change(self.calendar.now, 1)
        if channel.idle_handle >= 0:
            self.idle.remove(channel.idle_handle)
            channel.idle_handle = -1
        if self.recorder is not None:
            channel.stopped_row = self.recorder.stop(self.index, channel.number)

    def release(self, channel: Channel, endless: bool) -> None:
        """Undo one `hold`."""
        channel.holds -= 1
        channel.endless_holds -= endless
        if channel.holds > 0:
            return
        self.stopped.change(self.calendar.now, -1)
        if self.recorder is not None:
            self.recorder.close_spell(channel.stopped_row)
        self.offer(channel)

    def any_will_return(self) -> bool:
        """Whether an event to come frees a held channel."""
        for channel in self.made.values():
            if channel.holds > 0 and channel.endless_holds == 0 and channel.customer is None:
                return True
        return False
