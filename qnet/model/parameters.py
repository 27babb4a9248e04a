"""The immutable values that a graph's attributes hold.

They are checked with the graph and not when made, so that an error can name the node.
"""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, TypeAlias

from qnet.calls import explain_wrong_calls
from qnet.distributions.coercion import DistributionLike
from qnet.names import NameLike
from qnet.values import Number, Whole, as_float

Interrupt: TypeAlias = Literal["resume", "restart", "resample"] | None


class FrozenMap(Mapping[Hashable, Any]):
    """A mapping that copies of a graph can share. Unlike `MappingProxyType`, it pickles."""

    def __init__(self, items: Mapping[Any, Any]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: Hashable) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenMap, (self._items,)

    def __repr__(self) -> str:
        return repr(self._items)


class ExtraKeyword(str):
    """An attribute's name that an `add_…` method was given, but does not know.

    It equals the plain string, and goes along with the attribute into any copy of the graph.
    """

    __slots__ = ()


@explain_wrong_calls(
    mtbf="write up=, the time from a repair to the next failure",
    mttf="write up=, the time from a repair to the next failure",
    mttr="write repair=",
    **dict.fromkeys(("repairers", "repairmen", "needs"), "write crew=Pool(name, size)"),
)
@dataclass(frozen=True, kw_only=True)
class Breakdown:
    """A channel works for a time `up`, is stopped for a time `repair`, and so on.

    `interrupt` says what happens to a service under way; with None it is finished. With
    `clock="busy"`, only working time counts towards `up`. With `scope="station"`, all channels
    fail together. With a `crew`, each repair first waits for one of that pool.
    """

    up: DistributionLike
    repair: DistributionLike
    interrupt: Interrupt = None
    clock: Literal["calendar", "busy"] = "calendar"
    scope: Literal["channel", "station"] = "channel"
    crew: "Pool | None" = None


@dataclass(frozen=True)
class _Timetable:
    steps: Mapping[Any, Number]
    _: KW_ONLY
    period: Number | None = None

    def __post_init__(self) -> None:
        if hasattr(self.steps, "items"):  # a pandas Series too
            object.__setattr__(self, "steps", FrozenMap(dict(self.steps.items())))


@explain_wrong_calls()
@dataclass(frozen=True)
class Rates(_Timetable):
    """A Poisson rate that changes in `steps`, `{from this time: rate}`.

    The last step holds for ever, unless the table repeats every `period`. All rates are multiplied
    by a draw from `scale`, made once in each period, or once in a replication if there is none.
    """

    _: KW_ONLY
    scale: DistributionLike | None = None


@explain_wrong_calls()
@dataclass(frozen=True)
class Shifts(_Timetable):
    """A number of channels that changes in `steps`, `{from this time: channels}`.

    The last step holds for ever, unless the table repeats every `period`. When the number falls,
    busy channels finish in overtime, unless `interrupt` says otherwise. `shifts + 1` has one more
    channel in every step.
    """

    _: KW_ONLY
    interrupt: Interrupt = None

    def __add__(self, channels: Number) -> "Shifts":
        if math.isnan(as_float(channels)):
            return NotImplemented
        return replace(self, steps={time: level + channels for time, level in self.steps.items()})

    __radd__ = __add__

    def __sub__(self, channels: Number) -> "Shifts":
        if math.isnan(as_float(channels)):
            return NotImplemented
        return replace(self, steps={time: level - channels for time, level in self.steps.items()})


@explain_wrong_calls()
@dataclass(frozen=True)
class Pool:
    """Channels shared by all that name this pool: as `channels`, in `needs` or as a `crew`.

    With `preempt`, an urgent customer interrupts a less urgent one at any of the pool's stations.
    """

    name: NameLike
    size: Number | Shifts
    preempt: Interrupt = None


@explain_wrong_calls(priority="write rank=; a freed channel takes the station of lowest rank")
@dataclass(frozen=True)
class Skill:
    """One of the pools in a station's list of `channels`, and the terms on which it serves there.

    `speed` divides the service time. The pool is open to a customer who has waited `after`. A
    channel that comes free takes the station where its `rank` is lowest.
    """

    pool: Pool
    speed: Number = 1
    after: Number = 0
    rank: Number = 0


@explain_wrong_calls()
@dataclass(frozen=True)
class Batch:
    """Serve up to `size` together, once that many wait or the first has waited `timeout`."""

    size: Whole
    timeout: Number = math.inf


@explain_wrong_calls()
@dataclass(frozen=True)
class ShortestOf:
    """Route to the shortest of `d` successors, sampled at random with replacement."""

    d: Whole
