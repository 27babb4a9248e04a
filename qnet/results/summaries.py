"""The groups of estimates that a `Result` hands out, each made when first asked for."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from qnet.errors import ModelError
from qnet.names import Name, hint, no_attribute
from qnet.results import definitions
from qnet.results.estimate import Estimate
from qnet.results.figure_table import FigureTable
from qnet.results.figures import figures_of
from qnet.results.lookup import ByName
from qnet.results.printing import figures_footer
from qnet.results.reader import Reader
from qnet.results.sample_figures import SampleFigures, stored_table
from qnet.results.tables import Report, Reported, Table, cell
from qnet.values import Number, Whole, as_float, shown, whole

_Stats = TypeVar("_Stats", "TallySummary", "AccumulatorSummary", "SojournSummary")
_Kind = TypeVar("_Kind", bound="Summary")
_ADVICE_ON_TIMES = {
    "median": "write .quantile(0.5), and run with quantiles=[0.5]",
    "percentile": "write .quantile(0.95), say, and run with quantiles=[0.95]",
}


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


def stats_summary(summary: type[_Stats], reader: Reader, table: str, column: int) -> _Stats:
    figures = reader.figures.table(table)
    return summary(*[reader.estimate(figures, name, column) for name in summary._fields])


class _WithQuantiles:
    _quantiles: dict[float, Estimate]

    def quantile(self, q: Number) -> Estimate:
        """The `q` quantile. `q` must be one of `simulate`'s `quantiles`."""
        for level, estimate in self._quantiles.items():
            if abs(level - as_float(q)) < 1e-7:
                return estimate
        if not 0 <= as_float(q) <= 1:
            raise ModelError(f"q must be one number from 0 to 1, such as 0.95, not {shown(q)}")
        raise ModelError(f"the {shown(q)} quantile was not kept; run with quantiles=[{shown(q)}]")

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Estimate:
            raise no_attribute(self, name, _ADVICE_ON_TIMES)


class SojournSummary(TallySummary, _WithQuantiles):
    """Times in the network."""


def sojourn_summary(reader: Reader, sort: str, member: int) -> SojournSummary:
    summary = stats_summary(SojournSummary, reader, f"{sort} sojourn", member)
    summary._quantiles = _quantiles(reader, sort, member, None)
    return summary


def _quantiles(reader: Reader, sort: str, member: int, kind: int | None) -> dict[float, Estimate]:
    figures = reader.figures
    levels = figures.sample["quantile_levels"]
    return {q: reader.estimate_of(figures.quantile(sort, member, kind, q)) for q in levels}


class WaitSummary(_WithQuantiles):
    """The waits at one station."""

    def __init__(self, quantiles: dict[float, Estimate], **figures: Estimate) -> None:
        vars(self).update(figures)
        self._quantiles = quantiles

    if TYPE_CHECKING:
        mean: Estimate
        max: Estimate

    def __repr__(self) -> str:
        figures = [f"{name}={value}" for name, value in vars(self).items() if name[0] != "_"]
        return f"WaitSummary({', '.join(figures)}, quantiles={self._quantiles})"


class Summary(Reported):
    """One column of a table of figures. A subclass takes its figures from `definitions`."""

    _reader: Reader
    _table: FigureTable
    _column: int
    _NOT_IN_FORMAT_1: tuple[str, ...] = ()

    def __init__(self, reader: Reader, table: FigureTable, column: int) -> None:
        own = self.__dict__
        own["_reader"], own["_table"], own["_column"] = reader, table, column

    def _figure(self, name: str) -> Estimate:
        if name not in self._table.names:
            raise AttributeError(name)  # for __getattr__ to explain
        estimate = self.__dict__[name] = self._reader.estimate(self._table, name, self._column)
        return estimate

    if not TYPE_CHECKING:  # so that a type checker still finds a mistyped figure

        def __getattr__(self, name: str) -> Estimate:
            if name.startswith("_"):
                raise AttributeError(name)
            if hasattr(type(self), name):
                raise AttributeError(
                    f"this result was stored by a release that had no {name!r} here; run it again"
                )
            raise AttributeError(f"there is no figure {name!r}; {self._advice(name)}")

    def _advice(self, name: str) -> str:
        known = [each for each in dir(self) if each[0] != "_"]
        if name == "during":
            return "choose the slot first, as in result.during(time)[name]"
        if name == "over_time":
            return "write result.over_time(name)"
        if name == "quantile" and (times := {"wait", "sojourn"}.intersection(known)):
            return f"write .{times.pop()}.quantile(q)"
        if isinstance(self, StationKindSummary) and hasattr(StationSummary, name):
            return "it is kept for the whole station, but not by kind"
        return hint(name, sorted(known, key=lambda each: each not in self._table.names))

    def __getitem__(self, name: object) -> Any:
        raise TypeError(f"a figure is an attribute: write .{name}, not [{shown(name)}]")

    __iter__ = None  # or Python would iterate through __getitem__

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a result's figures cannot be changed")

    def __dir__(self) -> list[str]:
        missing = figures_of(type(self)).keys() - set(self._table.names)
        if self._reader.figures.sample["figures"]:
            missing |= set(self._NOT_IN_FORMAT_1)
        return sorted(set(super().__dir__()) - missing)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and np.array_equal(self._all(), other._all(), True)

    def __getstate__(self) -> dict[str, Any]:
        state = {"sample": self._reader.figures.sample, "run": self._reader.run}
        if self._table.path:
            return {**state, "path": self._table.path[1:], "_column": self._column}
        figures = {name: self._table.observed(name).values for name in self._table.names}
        return {**state, "_figures": figures, "_column": self._column}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_result" in state:  # format 1
            reader = state["_result"]._reader
        else:
            reader = Reader(SampleFigures(state["sample"]), state["run"])
        if "path" in state:
            table = reader.figures.table(*state["path"])
        else:
            table = stored_table(state["_figures"], (), reader.figures.method)
        Summary.__init__(self, reader, table, state["_column"])

    def _report(self) -> Report:
        declared = figures_of(type(self))
        rows = [[name, cell(getattr(self, name))] for name in self._table.names]
        labels = [declared[name].label for name in self._table.names]
        heading = str(self._table.members[self._column]) if self._table.members else "figure"
        footer = figures_footer(self._reader)
        return Report([Table([heading, "value"], rows, labels)], footer)

    def _all(self) -> list[Any]:
        return [getattr(self, name).values for name in self._table.names]

    def _kinds(self, summary: type[_Kind], sort: str) -> dict[Name | None, _Kind]:
        table = self._reader.figures.table(f"{sort} kinds", self._column)
        return by_name(summary, self._reader, table, f"kind at this {sort}")

    def _require_counts(self, name: str) -> None:
        if self._reader.figures.sample["figures"]:
            raise AttributeError(name)


def by_name(
    summary: type[_Kind], reader: Reader, table: FigureTable, what: str
) -> dict[Any, _Kind]:
    members = enumerate(table.members)
    return ByName({name: summary(reader, table, column) for column, name in members}, what)


class KindSummary(Summary, definitions.KindFigures):
    """One kind of customer in the whole network."""


class _Utilised:
    util: Any

    @property
    def utilization(self) -> Estimate:
        """Another name for `util`."""
        util: Estimate = self.util
        return util


class TimeSplit(ByName[str, Estimate]):
    """The shares of scheduled channel time. Each is both an item and an attribute."""

    def __getattr__(self, name: str) -> Estimate:
        if name not in self:
            raise AttributeError(f"there is no share {name!r}; {hint(name, self)}")
        return self[name]


def _time_split(summary: Summary, sort: str) -> TimeSplit:
    summary._require_counts("time_split")
    reader, table = summary._reader, summary._reader.figures.table(f"{sort} time")
    shares = {name: reader.estimate(table, name, summary._column) for name in table.names}
    return TimeSplit(shares, "share")


class StationKindSummary(Summary, definitions.StationKindFigures, _Utilised):
    """One kind of customer at one station."""

    _NOT_IN_FORMAT_1 = ("wait", "utilization")

    @functools.cached_property
    def wait(self) -> WaitSummary:
        """The waits' `mean` and `quantile(q)`."""
        self._require_counts("wait")
        kind = self._reader.figures.names["kind"].index(self._table.members[self._column])
        quantiles = _quantiles(self._reader, "station", self._table.path[-1], kind)
        return WaitSummary(quantiles, mean=self.WQ)


class PoolSummary(Summary, definitions.PoolFigures, _Utilised):
    """Channels that several stations share."""

    _NOT_IN_FORMAT_1 = ("time_split",)

    @functools.cached_property
    def time_split(self) -> TimeSplit:
        """How the pool's channels spend their scheduled time, at all its stations together."""
        return _time_split(self, "pool")


class StationPoolSummary(Summary, definitions.StationPoolFigures):
    """One pool's work at one station."""


class JoinSummary(Summary, definitions.JoinFigures):
    """The pieces that wait for one another at a join, or the parts at an assembly."""


class QueueSummary(Summary, definitions.UserQueueFigures):
    """A queue made by `sim.queue`."""


class ResourceSummary(Summary, definitions.ResourceFigures, _Utilised):
    """The busy units of a resource made by `sim.resource`."""


class SinkKindSummary(Summary, definitions.SinkFigures):
    """One kind of customer at one sink."""


class SinkSummary(Summary, definitions.SinkFigures):
    """The customers who left by one named exit."""

    _NOT_IN_FORMAT_1 = ("by_kind",)

    @functools.cached_property
    def sojourn(self) -> SojournSummary:
        """Their times in the network."""
        return sojourn_summary(self._reader, "sink", self._column)

    @functools.cached_property
    def by_kind(self) -> dict[Name | None, SinkKindSummary]:
        """The figures of each kind of customer. In a large model, of each that came here."""
        self._require_counts("by_kind")
        return self._kinds(SinkKindSummary, "sink")


class StationSummary(Summary, definitions.StationFigures, _Utilised):
    """A station's figures, each estimated over the replications."""

    _NOT_IN_FORMAT_1 = ("time_split", "by_pool")

    @functools.cached_property
    def time_split(self) -> TimeSplit:
        """How the station's channels spend their scheduled time."""
        return _time_split(self, "station")

    @functools.cached_property
    def by_pool(self) -> dict[Name, StationPoolSummary]:
        """The work here of each pool that the station draws on."""
        self._require_counts("by_pool")
        table = self._reader.figures.table("station pools", self._column)
        return by_name(StationPoolSummary, self._reader, table, "pool at this station")

    @functools.cached_property
    def wait(self) -> WaitSummary:
        """The waits' `mean`, `max` and `quantile(q)`."""
        quantiles = _quantiles(self._reader, "station", self._column, None)
        return WaitSummary(quantiles, mean=self.WQ, max=self.WQmax)

    @functools.cached_property
    def by_kind(self) -> dict[Name | None, StationKindSummary]:
        """The figures of each kind of customer. In a large model, of each that came here."""
        return self._kinds(StationKindSummary, "station")

    def probability(self, n: Whole) -> Estimate:
        """The share of time with exactly `n` customers present. Needs `probabilities=True`."""
        figures = self._reader.figures
        if not figures.sample["probabilities"]:
            raise ModelError("the probabilities were not kept; run with probabilities=True")
        return self._reader.estimate_of(figures.probability(self._column, whole("n", n)))


NODE_SUMMARIES: Mapping[str, type[Summary]] = {
    "station": StationSummary,
    "sink": SinkSummary,
    "pool": PoolSummary,
    "join": JoinSummary,
}
