"""What one run hands over: plain counts, from which every figure follows."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from qnet.engine.counting.stats_tuples import AccumulatorStats, TallyStats
from qnet.names import Name
from qnet.values import Floats

# The names of what the engine's `counts` methods return. An area is an integral over time.
QUEUE_COUNTS = (
    *("queue_area", "longest_queue", "arrived", "lost"),
    *("started", "nowaits", "total_wait", "longest_wait"),
)
DUTY_COUNTS = ("scheduled_area", "stopped_area", "overtime_area", "unlimited", "unlimited_out")
STATION_COUNTS = (
    *QUEUE_COUNTS,
    *DUTY_COUNTS,
    *("busy_area", "sharing_area", "blocked_area", "interrupted_area"),
    *("served", "balked", "reneged", "total_stay", "on_target", "waiting", "in_service"),
)


class Totals(NamedTuple):
    duration: float
    entered: int
    completed: int
    dropped: int
    unfinished: int
    end_time: float


class RunCounts(NamedTuple):
    replication: int
    totals: Totals
    stations: Sequence[Sequence[float]]  # STATION_COUNTS of each
    sojourns: Sequence[Sequence[float]]  # a TallyStats and those on target: all, then each sink
    population: Sequence[float]  # an AccumulatorStats
    kinds: Sequence[Name | None]  # what a kind's number means in this run
    kind_totals: Sequence[Sequence[float]]  # presence area, completed and total sojourn of each
    ledger: Floats  # rows of LEDGER_COLUMNS and the station
    quantiles: Sequence[Sequence[float]]  # of the sojourns, then of each station's waits
    tallies: Mapping[Hashable, TallyStats]
    accumulators: Mapping[Hashable, AccumulatorStats]
    initials: Mapping[Hashable, float]  # each accumulator's initial value
    recording: dict[str, Any] | None  # visits and spells, by column
