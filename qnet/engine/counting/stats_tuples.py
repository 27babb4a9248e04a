"""What `stats()` returns. Never compiled, so that pickles name one module on any machine."""

from typing import NamedTuple


class TallyStats(NamedTuple):
    """A tally's figures. The variance is the sample variance."""

    mean: float
    min: float
    max: float
    variance: float
    count: int  # type: ignore[assignment]


class AccumulatorStats(NamedTuple):
    """An accumulator's figures. The mean and the variance are weighted by time."""

    mean: float
    min: float
    max: float
    variance: float
    last: float
