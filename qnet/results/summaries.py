"""The groups of estimates that a `Result` hands out."""

from dataclasses import dataclass
from typing import NamedTuple

from qnet.results.estimate import Estimate


class TallySummary(NamedTuple):
    """A tally's figures, each estimated over the replications."""

    mean: Estimate
    min: Estimate
    max: Estimate
    variance: Estimate
    count: Estimate  # type: ignore[assignment]


class AccumulatorSummary(NamedTuple):
    """An accumulator's figures, each estimated over the replications."""

    mean: Estimate
    min: Estimate
    max: Estimate
    variance: Estimate
    last: Estimate


@dataclass(frozen=True)
class SinkSummary:
    """The customers who left by one named exit."""

    count: Estimate
    W: Estimate
    sojourn: TallySummary


@dataclass(frozen=True)
class StationSummary:
    """A station's figures, each estimated over the replications."""

    LQ: Estimate
    WQ: Estimate
    WQQ: Estimate
    LQmax: Estimate
    WQmax: Estimate
    lambda_: Estimate
    l_eff: Estimate
    l_lost: Estimate
    pk: Estimate
    arrived: Estimate
    lost: Estimate
    nowaits: Estimate
    reff: Estimate
    util: Estimate
    duration: Estimate
    L: Estimate
    W: Estimate
    served: Estimate
    throughput: Estimate
    availability: Estimate
    waiting: Estimate
    in_service: Estimate

    @property
    def utilization(self) -> Estimate:
        """Another name for `util`."""
        return self.util
