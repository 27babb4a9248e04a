"""What a replication needs to know besides its model and its number."""

from dataclasses import dataclass

from qnet.errors import ModelError
from qnet.simulation.limits import Limits
from qnet.values import floats


@dataclass(frozen=True)
class Settings:
    """Every value has been checked."""

    seed: int
    warmup: float
    record: bool
    limits: Limits
    quantiles: tuple[float, ...]
    antithetic: bool


def checked_quantiles(quantiles: object) -> tuple[float, ...]:
    if quantiles is None:
        return ()
    levels = floats("quantiles", quantiles, minimum=0).tolist()
    if max(levels, default=0) > 1:
        raise ModelError(f"quantiles must be from 0 to 1, such as 0.95, not {max(levels):g}")
    return tuple(dict.fromkeys(levels))
