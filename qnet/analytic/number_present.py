"""The long-run share of time with each number of customers at a station."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from qnet.analytic import convolution, formulas
from qnet.analytic.convolution import Centre
from qnet.values import Floats


@dataclass(frozen=True)
class OpenCount:
    """The customers from outside, where their number is that of `formulas.birth_and_death`."""

    channels: float
    offered: float
    capacity: float = math.inf
    impatience: float = 0.0
    balk: float = 0.0

    def chance(self, present: int) -> float:
        if self.offered == 0:
            return float(present == 0)
        if present < self.channels:
            free = 1.0 if self.channels == math.inf else self._free
            return free * formulas.chance_if_free(self.channels, self.offered, present)
        waiting = present - int(self.channels)
        if self._drops:
            busy = self._listed[1]
            return float(busy[waiting]) if waiting < len(busy) else 0.0
        load = self.offered / self.channels
        return formulas.erlang_c(self.channels, self.offered) * (1 - load) * load**waiting

    @property
    def _drops(self) -> bool:
        return bool(self.capacity < math.inf or self.impatience or self.balk)

    @property
    def _free(self) -> float:
        if self._drops:
            return self._listed[0]
        return 1 - formulas.erlang_c(self.channels, self.offered)

    @functools.cached_property
    def _listed(self) -> tuple[float, Floats]:
        return formulas.queue_chances(
            self.channels, self.offered, self.capacity, self.impatience, self.balk
        )


@dataclass(frozen=True, eq=False)
class ClosedCount:
    """The members of populations that compete for channels, at one of their stations."""

    populations: Sequence[int]
    delays: Floats
    centres: Sequence[Centre]
    demands: Floats  # at this station
    position: int | None  # among the centres; None if it is one of the delays

    @functools.cached_property
    def chances(self) -> Floats:
        if self.position is None:
            own = Centre(sum(self.populations), self.demands)
            delays = np.maximum(self.delays - self.demands, 0)
        else:
            own, delays = self.centres[self.position], self.delays
        others = [each for n, each in enumerate(self.centres) if n != self.position]
        return convolution.chances_at(self.populations, delays, others, own)


@dataclass(eq=False)
class NumberPresent:
    """The sum of independent counts, each worked out when it is first asked for."""

    has_one_channel: bool
    from_outside: OpenCount | None = None
    closed: list[ClosedCount] = field(default_factory=list)
    obstacle: str | None = None  # why no exact formula is known

    def chance(self, present: int) -> float:
        members = self._members[: present + 1]
        if self.from_outside is None:
            return float(members[present]) if present < len(members) else 0.0
        others = self.from_outside.chance
        return math.fsum(p * others(present - n) for n, p in enumerate(members.tolist()))

    @functools.cached_property
    def _members(self) -> Floats:
        return functools.reduce(np.convolve, (each.chances for each in self.closed), np.ones(1))
