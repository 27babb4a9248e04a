"""Finds the service that a more urgent customer displaces."""

from qnet.engine.channels.channel import Channel
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.heap import Heap


class Preemption:
    """One station's services, the lowest priority on top and the latest started among equals."""

    def __init__(self, channels: Channels, rule: int) -> None:
        self.channels = channels
        self.channels.preempts = True
        self.rule = rule
        self.serving = Heap()

    def add(self, channel: Channel, priority: float) -> None:
        channel.victim_handle = self.serving.push(-priority, -channel.start_order, channel)

    def remove(self, channel: Channel) -> None:
        self.serving.remove(channel.victim_handle)

    def victim(self, priority: float) -> Channel | None:
        """The channel that a customer of `priority` may take. A stopped one starts no service."""
        if self.serving.size == 0:
            return None
        channel: Channel | None = self.serving.top()
        if channel is not None and channel.holds > 0:
            channel = self.worst_not_held()
        if channel is None or -self.serving.key_of(channel.victim_handle) <= priority:
            return None
        if self.channels.duty.excess > 0 and self.as_urgent(priority) >= self.channels.duty.level:
            return None  # it would start a service on a channel that is only in overtime
        return channel if channel.is_interruptible(self.channels.calendar.now) else None

    def as_urgent(self, priority: float) -> int:
        """How many services have this priority or a better one."""
        count = 0
        for position in range(self.serving.size):
            count += -self.serving.key_of(self.serving.handle_at(position)) <= priority
        return count

    def worst_not_held(self) -> Channel | None:
        """Sets the held channels aside until another is on top, then puts them back."""
        held: list[tuple[Channel, float]] = []
        worst = None
        while worst is None and self.serving.size > 0:
            channel: Channel = self.serving.top()
            if channel.holds == 0:
                worst = channel
            else:
                held.append((channel, -self.serving.top_key()))
                self.remove(channel)
        for channel, priority in held:
            self.add(channel, priority)
        return worst
