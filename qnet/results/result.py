"""`Result`: every figure of a set of replications."""

import functools
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from qnet.errors import DataError, ModelError
from qnet.names import Name, NameLike, as_name, hint
from qnet.results import columns, records
from qnet.results.by_kind import LedgerIndex
from qnet.results.estimate import Estimate, PairedEstimate
from qnet.results.lookup import ByName
from qnet.results.printing import result_report
from qnet.results.sample import FORMAT, MEAN, Sample
from qnet.results.summaries import (
    AccumulatorSummary,
    KindSummary,
    PoolSummary,
    SinkSummary,
    SojournSummary,
    StationSummary,
    Summary,
    TallySummary,
    sojourn_summary,
)
from qnet.results.tables import Report, Reported
from qnet.values import Floats, shown

if TYPE_CHECKING:
    import pandas as pd


class Result(Reported):
    """What `simulate` found. Every figure is an `Estimate`; `result[name]` gives a node's."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._summaries: dict[Name, Summary] = {}

    def __getitem__(self, node: NameLike) -> Any:
        name = as_name(node)
        if name is None or name not in self._places:
            known = hint(node, self)
            raise KeyError(f"no station, sink or pool is called {shown(node)}; {known}")
        if name not in self._summaries:
            summary, figures, column = self._places[name]
            self._summaries[name] = summary(self, figures, column)
        return self._summaries[name]

    def __contains__(self, node: object) -> bool:
        return as_name(node) in self._places

    def __iter__(self) -> Iterator[Name]:
        return iter(self._places)

    @property
    def stations(self) -> tuple[Name, ...]:
        """The stations' names, in name order."""
        return self._sample["station_names"]

    @property
    def sinks(self) -> tuple[Name, ...]:
        """The sinks' names, in name order."""
        return self._sample["sink_names"]

    @property
    def pools(self) -> tuple[Name, ...]:
        """The pools' names, in name order."""
        return self._sample["pool_names"]

    @property
    def seed(self) -> int:
        """The seed that repeats this run, also where none was given."""
        return self._sample["seed"]

    @property
    def replications(self) -> int:
        """How many replications were run."""
        return 1 if self._sample["batched"] else len(self._sample["sojourns"])

    @property
    def batches(self) -> int | None:
        """How many batches the one run was cut into; None without `batches=`."""
        return len(self._sample["sojourns"]) if self._sample["batched"] else None

    @property
    def warmup(self) -> float:
        """The warm-up of the run, as given or as chosen."""
        return self._sample["warmup"]

    @property
    def confidence(self) -> float:
        """The confidence level of every interval."""
        return self._sample["confidence"]

    @functools.cached_property
    def sojourn(self) -> SojournSummary:
        """The time in the network of those who completed."""
        return sojourn_summary(self, 0)

    @functools.cached_property
    def by_kind(self) -> dict[Name | None, KindSummary]:
        """The `W`, `L` and `throughput` of each kind of customer."""
        names, figures = self._sample["kind_names"], self._sample["kinds"]
        kinds = {name: KindSummary(self, figures, column) for column, name in enumerate(names)}
        return ByName(kinds, "kind")

    @functools.cached_property
    def population(self) -> AccumulatorSummary:
        """The number of customers in the network."""
        return AccumulatorSummary(*self._estimates(self._sample["population"]))

    @property
    def W(self) -> Estimate:
        """The mean time in the network."""
        return self._estimate(self._sample["sojourns"][:, 0, MEAN])

    @property
    def L(self) -> Estimate:
        """The mean number of customers in the network."""
        return self._estimate(self._sample["population"][:, MEAN])

    @property
    def throughput(self) -> Estimate:
        """Customers who completed, per unit of time."""
        return self._network("throughput")

    @property
    def entered(self) -> Estimate:
        """Customers who came in, warm-up included: completed + dropped + unfinished."""
        return self._network("entered")

    @property
    def completed(self) -> Estimate:
        """Customers who left by an exit or a sink, warm-up included."""
        return self._network("completed")

    @property
    def dropped(self) -> Estimate:
        """Customers who left without completing, warm-up included."""
        return self._network("dropped")

    @property
    def unfinished(self) -> Estimate:
        """Customers still in the network at the end."""
        return self._network("unfinished")

    @property
    def end_time(self) -> Estimate:
        """The clock when the run ended."""
        return self._network("end_time")

    @functools.cached_property
    def tallies(self) -> dict[Hashable, TallySummary]:
        """The figures of each `sim.tally`, by name."""
        tallies = self._sample["tallies"].items()
        summaries = {name: TallySummary(*self._estimates(rows)) for name, rows in tallies}
        return ByName(summaries, "tally")

    @functools.cached_property
    def accumulators(self) -> dict[Hashable, AccumulatorSummary]:
        """The figures of each `sim.accumulator`, by name."""
        accumulators = self._sample["accumulators"].items()
        made = {name: AccumulatorSummary(*self._estimates(rows)) for name, rows in accumulators}
        return ByName(made, "accumulator")

    @functools.cached_property
    def records(self) -> "pd.DataFrame":
        """A row per visit to a station, warm-up included. Needs `record=True`."""
        return records.visits_frame(self._recordings(), self.stations)

    @functools.cached_property
    def activity(self) -> "pd.DataFrame":
        """A row per spell of a channel, warm-up included. Needs `record=True`."""
        return records.spells_frame(self._recordings(), self.stations + self.pools)

    def to_frame(self, *, half_widths: bool = False) -> "pd.DataFrame":
        """The means, a row per station; with `half_widths`, a column like `LQ_half_width` too."""
        import pandas as pd

        figures = {}
        for figure, values in self._sample["stations"].items():
            figures[figure] = columns.means(values)
            if half_widths:
                figures[f"{figure}_half_width"] = self._half_widths(values)
        index = pd.Index(self.stations, name="station", tupleize_cols=False)
        return pd.DataFrame(figures, index=index, dtype=float)

    def _report(self) -> Report:
        return result_report(self)

    def __getstate__(self) -> Sample:
        return self._sample

    def __setstate__(self, sample: Sample) -> None:
        if sample["format"] > FORMAT:
            raise DataError("this Result was saved by a newer qnet; upgrade qnet to open it")
        Result.__init__(self, sample)

    @functools.cached_property
    def _places(self) -> dict[Name, tuple[type[Summary], dict[str, Floats], int]]:
        groups: list[tuple[tuple[Name, ...], type[Summary], dict[str, Floats]]] = [
            (self.stations, StationSummary, self._sample["stations"]),
            (self.sinks, SinkSummary, self._sample["sinks"]),
            (self.pools, PoolSummary, self._sample["pools"]),
        ]
        return {
            name: (summary, figures, column)
            for names, summary, figures in groups
            for column, name in enumerate(names)
        }

    @functools.cached_property
    def _ledger(self) -> LedgerIndex:
        return LedgerIndex(self._sample)

    def _network(self, figure: str) -> Estimate:
        return self._estimate(self._sample["network"][figure])

    def _estimate(self, values: Floats) -> Estimate:
        kind = PairedEstimate if self._sample["antithetic"] else Estimate
        return kind(values, self.confidence)

    def _estimates(self, rows: Floats) -> list[Estimate]:
        return [self._estimate(column) for column in rows.T]

    def _half_widths(self, rows: Floats) -> Floats:
        if self._sample["antithetic"]:
            return np.array([estimate.half_width for estimate in self._estimates(rows)])
        return columns.half_widths(rows, self.confidence)

    def _recordings(self) -> list[dict[str, Any]]:
        if self._sample["recordings"] is None:
            raise ModelError("nothing was recorded; run again with record=True")
        return self._sample["recordings"]
