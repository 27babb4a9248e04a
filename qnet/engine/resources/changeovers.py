"""The time that a channel takes to turn from one kind of customer to another."""

from qnet.engine.channels.channel import Channel
from qnet.engine.channels.channel_set import Channels
from qnet.engine.core.stream import Stream
from qnet.names import Name


class Changeovers:
    """`times` is keyed by (from, to), (None, to) or (None, None). A pair left out takes none."""

    def __init__(
        self, times: dict[tuple[Name | None, Name | None], Stream], kinds: list[Name | None]
    ) -> None:
        self.times = times
        self.kinds = kinds
        self.known: dict[tuple[int, int], Stream | None] = {}

    def stream(self, before: int, kind: int) -> Stream | None:
        if before < 0 or before == kind:
            return None
        if (before, kind) not in self.known:
            names = self.kinds[before], self.kinds[kind]
            found = self.times.get(names) or self.times.get((None, names[1]))
            self.known[before, kind] = found or self.times.get((None, None))
        return self.known[before, kind]

    def time(self, channel: Channel, kind: int) -> float:
        goes_on, channel.changing_to = channel.changing_to == kind, -1
        if goes_on:
            return channel.changeover_left
        stream = self.stream(channel.last_kind, kind)
        return 0.0 if stream is None else stream.next_or(0.0)

    def take_best(self, channels: Channels, kind: int) -> Channel:
        """A free channel that last served this kind, or else one that needs no changeover."""
        best = None
        for channel in channels.free_ones():
            if kind in (channel.last_kind, channel.changing_to):
                best = channel
                break
            if best is None and self.stream(channel.last_kind, kind) is None:
                best = channel
        if best is None:
            return (
                channels.make(channels.first_unmade)
                if channels.can_make()
                else channels.take_free()
            )
        channels.unmark_idle(best)
        return best
