"""The figures of one run, as plain numbers."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qnet.checks import Floats
from qnet.engine.statistics import AccumulatorStats, TallyStats
from qnet.names import Name


class QueueStats(NamedTuple):
    """The figures of a station or a queue, in the order of MDESim's `s_questat`."""

    LQ: float
    WQ: float
    WQQ: float
    LQmax: int
    WQmax: float
    lambda_: float
    l_eff: float
    l_lost: float
    pk: float
    arrived: int
    lost: int
    nowaits: int
    reff: float
    util: float
    duration: float

    @property
    def utilization(self) -> float:
        """Another name for `util`."""
        return self.util


STATION_FIGURES = (
    *QueueStats._fields,
    *("L", "W", "served", "throughput", "availability", "waiting", "in_service"),
)


class NetworkFigures(NamedTuple):
    throughput: float
    entered: int
    completed: int
    dropped: int
    unfinished: int
    end_time: float


@dataclass(frozen=True)
class Recording:
    """One run's rows, by column. A station, kind, outcome or state is a position in a list."""

    replication: int
    visits: Mapping[str, Floats]
    spells: Mapping[str, Floats]
    kinds: Sequence[Name | None]


@dataclass(frozen=True)
class RunFigures:
    stations: Floats  # a row per station, a column for each of STATION_FIGURES
    sinks: Sequence[TallyStats]
    network: NetworkFigures
    sojourn: TallyStats
    population: AccumulatorStats
    tallies: Mapping[Hashable, TallyStats]
    accumulators: Mapping[Hashable, AccumulatorStats]
    initials: Mapping[Hashable, float]  # each accumulator's initial value
    recording: Recording | None
