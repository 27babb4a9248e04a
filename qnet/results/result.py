"""`Result`: every figure of a set of replications."""

import functools
import math
from collections.abc import Callable, Hashable, Iterator
from typing import TYPE_CHECKING, Any

from qnet.errors import DataError, ModelError
from qnet.model.functions import require_function
from qnet.names import Name, NameLike, as_name, hint
from qnet.results import format_1, records
from qnet.results.estimate import Estimate
from qnet.results.figure_table import FigureTable
from qnet.results.lookup import ByName
from qnet.results.metrics import MetricValues, Reading, as_reading
from qnet.results.printing import result_report
from qnet.results.reader import Reader
from qnet.results.sample import FORMAT, Sample
from qnet.results.sample_figures import SampleFigures
from qnet.results.summaries import (
    NODE_SUMMARIES,
    AccumulatorSummary,
    KindSummary,
    QueueSummary,
    ResourceSummary,
    SojournSummary,
    Summary,
    TallySummary,
    by_name,
    sojourn_summary,
    stats_summary,
)
from qnet.results.tables import Report, Reported
from qnet.results.tracing import Sum, Trace
from qnet.values import Floats, Number, flag, real, shown

if TYPE_CHECKING:
    import pandas as pd


class Result(Reported):
    """What `simulate` found. Every figure is an `Estimate`; `result[name]` gives a node's."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._summaries: dict[Name, Summary] = {}

    def __getitem__(self, node: NameLike) -> Any:
        name = node if type(node) is str else as_name(node)
        if (summary := self._summaries.get(name)) is None:  # type: ignore[arg-type]
            figures = self._reader.figures
            sort, column = figures.places.get(name) or self._place(node)
            table = figures.table(sort)
            summary = self._summaries[name] = NODE_SUMMARIES[sort](self._reader, table, column)  # type: ignore[index]
        return summary

    def __contains__(self, node: object) -> bool:
        return as_name(node) in self._reader.figures.places

    def __iter__(self) -> Iterator[Name]:
        return iter(self.stations + self.sinks + self.pools)

    if not TYPE_CHECKING:  # so that a type checker still finds a mistyped figure

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            advice = hint(name, [each for each in dir(type(self)) if each[0] != "_"])
            if name in self:
                advice = f"write result[{name!r}]"
            elif self.stations and hasattr(NODE_SUMMARIES["station"], name):
                advice = f"it is a station's, as in result[{self.stations[0]!r}].{name}"
            raise AttributeError(f"a Result has no {name!r}; {advice}")

    @property
    def stations(self) -> tuple[Name, ...]:
        """The stations' names, in name order."""
        return self._reader.figures.names["station"]

    @property
    def sinks(self) -> tuple[Name, ...]:
        """The sinks' names, in name order."""
        return self._reader.figures.names["sink"]

    @property
    def pools(self) -> tuple[Name, ...]:
        """The pools' names, in name order."""
        return self._reader.figures.names["pool"]

    @property
    def joins(self) -> tuple[Name, ...]:
        """The joins' names and then the assemblies', in name order."""
        return self._reader.figures.names["join"]

    @property
    def seed(self) -> int:
        """The seed that repeats this run, also where none was given."""
        return self._sample["seed"]

    @property
    def replications(self) -> int:
        """How many replications were run."""
        return 1 if self._sample["batched"] or self._is_one_run else self._reader.figures.runs

    @property
    def batches(self) -> int | None:
        """How many batches the one run was cut into; None without `batches=`."""
        return (
            self._reader.figures.runs if self._sample["batched"] and not self._is_one_run else None
        )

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
        return sojourn_summary(self._reader, "network", 0)

    @functools.cached_property
    def by_kind(self) -> dict[Name | None, KindSummary]:
        """The `W`, `L` and `throughput` of each kind of customer."""
        table = self._reader.figures.table("network kinds", 0)
        return by_name(KindSummary, self._reader, table, "kind")

    @functools.cached_property
    def population(self) -> AccumulatorSummary:
        """The number of customers in the network."""
        return stats_summary(AccumulatorSummary, self._reader, "population", 0)

    @property
    def W(self) -> Estimate:
        """The mean time in the network, or of a cycle where cycles are counted."""
        return self._network("mean", "network sojourn")

    @property
    def L(self) -> Estimate:
        """The mean number of customers in the network."""
        return self._network("mean", "population")

    @property
    def throughput(self) -> Estimate:
        """Customers who completed, or cycles where those are counted, per unit of time."""
        return self._network("throughput")

    @property
    def entered(self) -> Estimate:
        """Customers who came in, warm-up included: completed + dropped + merged + unfinished."""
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
    def merged(self) -> Estimate:
        """Parts that an assembly joined to another customer, warm-up included."""
        return self._network("merged")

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
        return self._statistics(TallySummary, "tally")

    @functools.cached_property
    def accumulators(self) -> dict[Hashable, AccumulatorSummary]:
        """The figures of each `sim.accumulator`, by name."""
        return self._statistics(AccumulatorSummary, "accumulator")

    @functools.cached_property
    def queues(self) -> dict[Hashable, QueueSummary]:
        """The figures of each `sim.queue`, by name."""
        return by_name(QueueSummary, self._reader, self._reader.figures.table("queue"), "queue")

    @functools.cached_property
    def resources(self) -> dict[Hashable, ResourceSummary]:
        """The figures of each `sim.resource`, by name."""
        table = self._reader.figures.table("resource")
        return by_name(ResourceSummary, self._reader, table, "resource")

    @functools.cached_property
    def records(self) -> "pd.DataFrame":
        """A row per visit to a station, warm-up included. Needs `record=True`."""
        return records.visits_frame(self._reader.recordings(), self.stations, self.pools)

    @functools.cached_property
    def activity(self) -> "pd.DataFrame":
        """A row per spell of a channel, warm-up included. Needs `record=True`."""
        return records.spells_frame(self._reader.recordings(), self.stations, self.pools)

    def to_frame(self, *, half_widths: bool = False) -> "pd.DataFrame":
        """The means, a row per station; with `half_widths`, a column like `LQ_half_width` too."""
        import pandas as pd

        table = self._reader.figures.table("station")
        index = pd.Index(self.stations, name="station", tupleize_cols=False)
        return pd.DataFrame(self._columns(table, half_widths), index=index, dtype=float)

    def during(self, time: Number) -> "Result":
        """The figures of the slot that holds `time`, as a `Result`. Needs `every=`."""
        every, figures = self._every(), self._reader.figures
        moment = real("during: the time", time, minimum=0)
        slot = math.floor(moment / every + 1e-9)  # so that 0.3 starts the fourth slot of 0.1
        if period := self._sample["slots_per_period"]:
            slot %= period
        # Drained runs end at different times, so one of them alone may well have no such slot.
        if slot >= figures.slots and not self._is_one_run:
            end = figures.slots * every
            raise ModelError(f"no slot holds time {moment:g}; the slots cover 0 up to {end:g}")
        return Result(Reader(figures.during(slot), self._reader.run, self._reader.trace))

    def over_time(self, name: NameLike | None = None, half_widths: bool = False) -> "pd.DataFrame":
        """The figures of a node, a pool or the network, with a row for each slot. Needs `every=`.

        The index is the slot's start. With `half_widths`, there are columns like `LQ_half_width`.
        """
        import pandas as pd

        every, figures = self._every(), self._reader.figures
        if name is None:
            columns: dict[str, Floats] = {}
            for figure, table in (("W", "network sojourn"), ("L", "population")):
                means = self._reader.columns(figures.over_time(table, 0), "mean", half_widths)
                columns |= {key.replace("mean", figure): values for key, values in means.items()}
            columns |= self._columns(figures.over_time("network", 0), half_widths)
            columns = {key: values for key, values in columns.items() if "end_time" not in key}
        else:
            columns = self._columns(figures.over_time(*self._place(name)), half_widths)
        starts = [float(f"{slot * every:.14g}") for slot in range(figures.slots)]
        return pd.DataFrame(columns, index=pd.Index(starts, name="start"), dtype=float)

    def estimate(self, metric: Callable[["Result"], Any]) -> Estimate:
        """The `Estimate` of `metric(result)`, which is called with each replication's `Result`.

        A sum of multiples of figures and numbers is pooled as those figures are. Any other metric
        is the mean over the replications.
        """
        require_function("metric", metric, "result")
        if self._is_one_run:
            raise ModelError("estimate needs the whole Result, not the one that a metric is given")
        values, figures = MetricValues(), self._reader.figures
        readings = [reading_of("the metric", metric, each) for each in each_run(figures)]
        values.add(readings, self._sample["counts"]["random"])
        return values.estimate(figures.method)

    def _report(self) -> Report:
        return result_report(self, self._reader)

    def __getstate__(self) -> dict[str, Any]:
        return {**self._sample, "run": self._reader.run}

    def __setstate__(self, state: Any) -> None:
        if state["format"] > FORMAT:
            raise DataError("this Result was saved by a newer qnet; upgrade qnet to open it")
        sample = format_1.upgraded(state) if state["format"] == 1 else state
        Result.__init__(self, Reader(SampleFigures(sample), state.get("run")))

    @property
    def _sample(self) -> Sample:
        return self._reader.figures.sample

    @property
    def _is_one_run(self) -> bool:
        return self._reader.run is not None

    def _place(self, node: object) -> tuple[str, int]:
        places = self._reader.figures.places
        if (place := places.get(as_name(node))) is None:
            known = hint(node, places)
            raise KeyError(f"no station, sink or pool is called {shown(node)}; {known}")
        return place

    def _network(self, figure: str, table: str = "network") -> Estimate:
        return self._reader.estimate(self._reader.figures.table(table), figure, 0)

    def _statistics(self, summary: Any, sort: str) -> dict[Hashable, Any]:
        names = enumerate(self._reader.figures.names[sort])
        return ByName(
            {name: stats_summary(summary, self._reader, sort, n) for n, name in names}, sort
        )

    def _columns(self, table: FigureTable, half_widths: object) -> dict[str, Floats]:
        wanted = flag("half_widths", half_widths)
        columns: dict[str, Floats] = {}
        for figure in table.names:
            columns |= self._reader.columns(table, figure, wanted)
        return columns

    def _every(self) -> float:
        if self._sample["slot"] is not None:
            raise ModelError("this Result is already that of one slot; ask the whole Result")
        if self._sample["every"] is None:
            raise ModelError("no figures were kept by slot; run with every=, the length of a slot")
        return self._sample["every"]


def whole_result(sample: Sample) -> Result:
    return Result(Reader(SampleFigures(sample)))


def each_run(figures: SampleFigures) -> Iterator[Result]:
    """A `Result` for each replication or batch, as metrics are given them."""
    trace = Trace()
    return (Result(Reader(figures, run, trace)) for run in range(figures.runs))


def reading_of(giver: str, metric: Callable[..., Any], outcome: Any, *more: Any) -> Reading:
    """`outcome` is one of `each_run`, or what a model function returned."""
    if type(outcome) is not Result:
        return as_reading(giver, metric(outcome, *more))
    found = outcome._reader.trace.call(metric, outcome, more)
    return found if type(found) is Sum else as_reading(giver, found)
