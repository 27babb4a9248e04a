"""Bounds that turn a runaway model into an error."""

from dataclasses import dataclass, fields

from qnet.errors import ModelError
from qnet.values import Number, shown, whole_or_infinite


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


def checked_limits(limits: object) -> Limits:
    if limits is None:
        return _DEFAULT
    if isinstance(limits, Limits):
        return limits
    raise ModelError(f"limits must be qnet.Limits(...), not {shown(limits)}")
