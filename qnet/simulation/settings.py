"""What a replication needs to know besides its model and its number."""

import math
from dataclasses import dataclass
from typing import Any

from qnet.distributions.streams import settle_seed
from qnet.errors import ModelError
from qnet.results.sample import RunOptions
from qnet.simulation.limits import Limits, checked_limits
from qnet.sizes import MOST_QUANTILES, MOST_SLOTS
from qnet.values import as_float, flag, floats, positive, real, shown


@dataclass(frozen=True)
class Settings:
    """Every value has been checked."""

    seed: int
    warmup: float
    record: bool
    limits: Limits
    quantiles: tuple[float, ...]
    antithetic: bool
    every: float | None
    slots_per_period: int  # 0 where the slots do not repeat
    probabilities: bool


def read_settings(
    *,
    seed: object,
    warmup: object,
    record: object,
    limits: object,
    quantiles: object,
    antithetic: object,
    every: object,
    period: object,
    probabilities: object,
) -> Settings:
    length = None if every is None else positive("every", every)
    return Settings(
        seed=settle_seed(seed),
        warmup=real("warmup", warmup, minimum=0),
        record=flag("record", record),
        limits=checked_limits(limits),
        quantiles=_quantiles(quantiles),
        antithetic=flag("antithetic", antithetic),
        every=length,
        slots_per_period=0 if period is None else _slots_in(positive("period", period), length),
        probabilities=flag("probabilities", probabilities),
    )


def run_options(settings: Settings, *, confidence: float, by_customer: bool) -> RunOptions:
    """What a result keeps of them."""
    return RunOptions(
        seed=settings.seed,
        warmup=settings.warmup,
        confidence=confidence,
        antithetic=settings.antithetic,
        batched=False,
        by_customer=by_customer,
        quantile_levels=settings.quantiles,
        probabilities=settings.probabilities,
        every=settings.every,
        slots_per_period=settings.slots_per_period,
        pilot=None,
    )


def _quantiles(quantiles: Any) -> tuple[float, ...]:
    if quantiles is None:
        return ()
    if not math.isnan(as_float(quantiles)):
        raise ModelError(f"quantiles must be a list of levels; write [{shown(quantiles)}]")
    levels = floats("quantiles", quantiles, minimum=0).tolist()
    if len(levels) > MOST_QUANTILES:
        raise ModelError(f"quantiles can hold at most {MOST_QUANTILES:,} values; give fewer")
    if max(levels, default=0) > 1:
        raise ModelError(f"quantiles must be from 0 to 1, such as 0.95, not {max(levels):g}")
    return tuple(dict.fromkeys(levels))


def _slots_in(period: float, every: float | None) -> int:
    if every is None:
        raise ModelError("period= folds slots onto a repeating day, so give every=, their length")
    count = period / every
    if count > MOST_SLOTS:
        raise ModelError(f"a period can hold at most {MOST_SLOTS:,} slots; make every= longer")
    if abs(count - round(count)) > 1e-9 * count:
        raise ModelError(
            f"period ({period:g}) must be a whole number of slots of every={every:g}, "
            f"not {count:.4g} of them"
        )
    return round(count)
