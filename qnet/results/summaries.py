"""The groups of estimates that a `Result` hands out, each made when first asked for."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qnet.errors import ModelError
from qnet.names import Name
from qnet.results.estimate import Estimate
from qnet.results.lookup import ByName
from qnet.values import Floats, Number, as_float, shown

if TYPE_CHECKING:
    from qnet.results.result import Result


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


class _WithQuantiles:
    _quantiles: dict[float, Estimate]

    def quantile(self, q: Number) -> Estimate:
        """The `q` quantile within a replication. `q` must be one of `simulate`'s `quantiles`."""
        for level, estimate in self._quantiles.items():
            if abs(level - as_float(q)) < 1e-7:
                return estimate
        raise ModelError(f"the {shown(q)} quantile was not kept; run with quantiles=[{shown(q)}]")


class SojournSummary(TallySummary, _WithQuantiles):
    """Times in the network."""


def sojourn_summary(result: "Result", position: int) -> SojournSummary:
    summary = SojournSummary(*result._estimates(result._sample["sojourns"][:, position]))
    summary._quantiles = _quantiles(result, position)
    return summary


def _quantiles(result: "Result", position: int) -> dict[float, Estimate]:
    levels = result._sample["quantile_levels"]
    estimates = result._estimates(result._sample["quantiles"][:, position]) if levels else []
    return dict(zip(levels, estimates, strict=True))


class Summary:
    """One column of a table of figures. Subclasses annotate the figures that they have."""

    def __init__(self, result: "Result", figures: Mapping[str, Floats], column: int) -> None:
        self._result = result
        self._figures = figures
        self._column = column

    if not TYPE_CHECKING:  # so that a type checker still finds a mistyped figure

        def __getattr__(self, name: str) -> Estimate:
            if name.startswith("_") or name not in self._figures:
                raise AttributeError(f"there is no figure {name!r}", name=name, obj=self)
            estimate = self._result._estimate(self._figures[name][:, self._column])
            self.__dict__[name] = estimate
            return estimate

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            raise AttributeError("a result's figures cannot be changed")
        super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._figures})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and np.array_equal(self._all(), other._all(), True)

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={getattr(self, name)}" for name in self._figures)
        return f"{type(self).__name__}({figures})"

    def _all(self) -> list[Floats]:
        return [values[:, self._column] for values in self._figures.values()]


class KindSummary(Summary):
    """One kind of customer in the whole network."""

    W: Estimate
    L: Estimate
    throughput: Estimate


class StationKindSummary(Summary):
    """One kind of customer at one station."""

    LQ: Estimate
    WQ: Estimate
    L: Estimate
    W: Estimate
    arrived: Estimate
    lost: Estimate
    served: Estimate


class _StaffSummary(Summary):
    reff: Estimate
    util: Estimate
    availability: Estimate
    overtime: Estimate

    @property
    def utilization(self) -> Estimate:
        """Another name for `util`."""
        return self.util


class PoolSummary(_StaffSummary):
    """Channels that several stations share."""


class SinkSummary(Summary):
    """The customers who left by one named exit."""

    count: Estimate
    W: Estimate
    service_level: Estimate

    @functools.cached_property
    def sojourn(self) -> SojournSummary:
        """Their times in the network."""
        return sojourn_summary(self._result, 1 + self._column)


class WaitSummary(_WithQuantiles):
    """The waits at one station."""

    def __init__(self, station: "StationSummary", quantiles: dict[float, Estimate]) -> None:
        self.mean, self.max = station.WQ, station.WQmax
        self._quantiles = quantiles

    def __repr__(self) -> str:
        return f"WaitSummary(mean={self.mean}, max={self.max}, quantiles={self._quantiles})"


class StationSummary(_StaffSummary):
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
    duration: Estimate
    L: Estimate
    W: Estimate
    served: Estimate
    throughput: Estimate
    waiting: Estimate
    in_service: Estimate
    balked: Estimate
    reneged: Estimate
    blocked: Estimate
    interrupted: Estimate
    service_level: Estimate

    @functools.cached_property
    def wait(self) -> WaitSummary:
        """The waits' `mean`, `max` and `quantile(q)`."""
        position = 1 + len(self._result.sinks) + self._column
        return WaitSummary(self, _quantiles(self._result, position))

    @functools.cached_property
    def by_kind(self) -> dict[Name | None, StationKindSummary]:
        """The figures of each kind of customer. In a large model, of each that came here."""
        kinds, figures = self._result._ledger.kinds_at(self._column)
        summaries = (StationKindSummary(self._result, figures, i) for i in range(len(kinds)))
        return ByName(zip(kinds, summaries, strict=True), "kind at this station")
