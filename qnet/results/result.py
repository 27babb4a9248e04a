"""`Result`: every figure of a set of replications."""

import functools
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

from qnet.checks import Floats, shown
from qnet.errors import DataError, ModelError
from qnet.names import Name, NameLike, as_name, hint
from qnet.results import records, report
from qnet.results.estimate import Estimate
from qnet.results.sample import FORMAT, Sample
from qnet.results.summaries import AccumulatorSummary, SinkSummary, StationSummary, TallySummary

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """What `simulate` found. Every figure is an `Estimate`; `result[name]` gives a node's."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        self._columns = {name: column for column, name in enumerate(sample["station_names"])}
        self._summaries: dict[Name, StationSummary | SinkSummary] = {}

    def __getitem__(self, node: NameLike) -> Any:
        name = as_name(node)
        if name is None or name not in self:
            raise KeyError(f"no station or sink is called {shown(node)}; {hint(node, self)}")
        if name not in self._summaries:
            self._summaries[name] = self._summarise(name)
        return self._summaries[name]

    def __contains__(self, node: object) -> bool:
        name = as_name(node)
        return name in self._columns or name in self._sample["sinks"]

    def __iter__(self) -> Iterator[Name]:
        return iter(self.stations + self.sinks)

    @property
    def stations(self) -> tuple[Name, ...]:
        """The stations' names, in name order."""
        return self._sample["station_names"]

    @property
    def sinks(self) -> tuple[Name, ...]:
        """The sinks' names, in name order."""
        return tuple(self._sample["sinks"])

    @property
    def seed(self) -> int:
        """The seed that repeats this run, also where none was given."""
        return self._sample["seed"]

    @property
    def replications(self) -> int:
        """How many replications were run."""
        return len(self._sample["sojourn"])

    @property
    def warmup(self) -> float:
        """The time at which statistics began."""
        return self._sample["warmup"]

    @property
    def confidence(self) -> float:
        """The confidence level of every interval."""
        return self._sample["confidence"]

    @functools.cached_property
    def sojourn(self) -> TallySummary:
        """The time in the network of those who completed."""
        return TallySummary(*self._estimates(self._sample["sojourn"]))

    @functools.cached_property
    def population(self) -> AccumulatorSummary:
        """The number of customers in the network."""
        return AccumulatorSummary(*self._estimates(self._sample["population"]))

    @property
    def W(self) -> Estimate:
        """The mean time in the network."""
        return self.sojourn.mean

    @property
    def L(self) -> Estimate:
        """The mean number of customers in the network."""
        return self.population.mean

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
        return {name: TallySummary(*self._estimates(rows)) for name, rows in tallies}

    @functools.cached_property
    def accumulators(self) -> dict[Hashable, AccumulatorSummary]:
        """The figures of each `sim.accumulator`, by name."""
        accumulators = self._sample["accumulators"].items()
        return {name: AccumulatorSummary(*self._estimates(rows)) for name, rows in accumulators}

    @functools.cached_property
    def records(self) -> "pd.DataFrame":
        """A row per visit to a station, warm-up included. Needs `record=True`."""
        return records.visits_frame(self._recordings(), self.stations)

    @functools.cached_property
    def activity(self) -> "pd.DataFrame":
        """A row per spell of a channel, warm-up included. Needs `record=True`."""
        return records.spells_frame(self._recordings(), self.stations)

    def to_frame(self, *, half_widths: bool = False) -> "pd.DataFrame":
        """The means, a row per station; with `half_widths`, a column like `LQ_half_width` too."""
        import pandas as pd

        columns = {}
        for figure, values in self._sample["stations"].items():
            estimates = self._estimates(values)
            columns[figure] = [float(estimate) for estimate in estimates]
            if half_widths:
                columns[f"{figure}_half_width"] = [estimate.half_width for estimate in estimates]
        index = pd.Index(self.stations, name="station", tupleize_cols=False)
        return pd.DataFrame(columns, index=index, dtype=float)

    def __repr__(self) -> str:
        return report.of(self).as_text()

    def _repr_html_(self) -> str:
        return report.of(self).as_html()

    def __getstate__(self) -> Sample:
        return self._sample

    def __setstate__(self, sample: Sample) -> None:
        if sample["format"] > FORMAT:
            raise DataError("this Result was saved by a newer qnet; upgrade qnet to open it")
        Result.__init__(self, sample)

    def _summarise(self, name: Name) -> StationSummary | SinkSummary:
        if name in self._columns:
            column, figures = self._columns[name], self._sample["stations"].items()
            return StationSummary(**{key: self._estimate(rows[:, column]) for key, rows in figures})
        sojourn = TallySummary(*self._estimates(self._sample["sinks"][name]))
        return SinkSummary(count=sojourn.count, W=sojourn.mean, sojourn=sojourn)

    def _network(self, figure: str) -> Estimate:
        return self._estimate(self._sample["network"][figure])

    def _estimate(self, values: Floats) -> Estimate:
        return Estimate(values, self.confidence)

    def _estimates(self, rows: Floats) -> list[Estimate]:
        return [self._estimate(column) for column in rows.T]

    def _recordings(self) -> list[dict[str, Any]]:
        if self._sample["recordings"] is None:
            raise ModelError("nothing was recorded; run again with record=True")
        return self._sample["recordings"]
