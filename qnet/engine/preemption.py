"""Finds the service that a more urgent customer displaces."""

from qnet.engine.channel import Channel
from qnet.engine.channels import Channels
from qnet.engine.heap import Heap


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
        position = 0
        channel: Channel = self.serving.at(0)
        if channel.holds > 0:
            position = self.worst_not_held()
        if position < 0 or -self.serving.keys[position] <= priority:
            return None
        if self.channels.duty.excess > 0 and self.as_urgent(priority) >= self.channels.duty.level:
            return None  # it would start a service on a channel that is only in overtime
        channel = self.serving.at(position)
        return channel if channel.is_interruptible(self.channels.calendar.now) else None

    def as_urgent(self, priority: float) -> int:
        """How many services have this priority or a better one."""
        count = 0
        for position in range(self.serving.size):
            count += -self.serving.keys[position] <= priority
        return count

    def worst_not_held(self) -> int:
        heap, worst = self.serving, -1
        frontier = [0]  # below a channel that is not held, the heap has none worse
        for position in frontier:
            if position >= heap.size:
                continue
            channel: Channel = heap.at(position)
            if channel.holds > 0:
                frontier += [2 * position + 1, 2 * position + 2]
            elif worst < 0 or (heap.keys[position], heap.orders[position]) < (
                heap.keys[worst],
                heap.orders[worst],
            ):
                worst = position
        return worst
