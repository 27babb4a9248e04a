"""Options of a run: bounds that turn a runaway model into an error, and quantiles to keep."""

from dataclasses import dataclass, fields

from qnet.checks import Number, floats, shown, whole_or_infinite
from qnet.errors import ModelError


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most customers present, events without the clock moving, and rows recorded in a run."""

    customers: Number = 10_000_000
    events_at_once: Number = 20_000_000
    records: Number = 50_000_000

    def __post_init__(self) -> None:
        for field in fields(self):
            whole_or_infinite(f"Limits: {field.name}", getattr(self, field.name))


_DEFAULT = Limits()
_NO_QUANTILES: tuple[float, ...] = ()


def checked_limits(limits: object) -> Limits:
    if limits is None:
        return _DEFAULT
    if isinstance(limits, Limits):
        return limits
    raise ModelError(f"limits must be qnet.Limits(...), not {shown(limits)}")


def checked_quantiles(quantiles: object) -> tuple[float, ...]:
    if quantiles is None or quantiles is _NO_QUANTILES:
        return _NO_QUANTILES
    levels = floats("quantiles", quantiles, minimum=0).tolist()
    if max(levels, default=0) > 1:
        raise ModelError(f"quantiles must be from 0 to 1, such as 0.95, not {max(levels):g}")
    return tuple(dict.fromkeys(levels))
