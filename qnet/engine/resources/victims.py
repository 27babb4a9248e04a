"""Pre-emption among services that have an allocation."""

from typing import cast

from qnet.engine.channels.channel import Channel
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.codes import FINISH
from qnet.engine.resources.allocation import Allocation
from qnet.engine.stations.station import Station


class Victims:
    """Whom one station's customers may displace: anyone in a pool that pre-empts, and with a
    `rule` of its own, its own customers."""

    def __init__(self, station: Station, rule: int) -> None:
        self.station = station
        self.rule = rule

    def can_take(self, channels: Channels, channel: Channel, priority: float) -> bool:
        """A stopped channel starts no service, so it is of no use."""
        if channel.holds > 0 or not channel.is_interruptible(channels.calendar.now):
            return False
        if channels.preempt_rule == FINISH and (
            self.rule == FINISH or channel.station is not self.station
        ):
            return False
        return channel.customer is not None and channel.customer._visit_priority > priority

    def within_reach(self, channels: Channels, priority: float) -> float:
        """How many channels are free, or could be made so."""
        reach, as_urgent = channels.free_count(), 0
        for channel in channels.made.values():
            if self.can_take(channels, channel, priority):
                reach += 1
            elif channel.customer is not None and channel.customer._visit_priority <= priority:
                as_urgent += 1
        # No urgent service starts on a channel that is only in overtime.
        return min(reach, channels.duty.level - as_urgent) if channels.duty.excess > 0 else reach

    def make_room(self, channels: Channels, wanted: int, priority: float) -> None:
        """Displace the lowest priority, the latest started among equals, until enough are free."""
        while channels.free_count() < wanted:
            worst, worst_order = None, (0.0, 0)
            for channel in channels.made.values():
                if channel.customer is not None and self.can_take(channels, channel, priority):
                    order = channel.customer._visit_priority, channel.start_order
                    if worst is None or order > worst_order:
                        worst, worst_order = channel, order
            if worst is None:
                raise AssertionError("within_reach must hold")
            rule = self.rule if channels.preempt_rule == FINISH else channels.preempt_rule
            cast(Allocation, worst.occupation).break_off(rule, True)
