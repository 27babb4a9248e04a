"""Finds, among a sample's counts, those of each table of figures."""

import functools
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qnet.results import definitions
from qnet.results.counts import Columns, Tables
from qnet.results.figure_table import FigureTable, observe, observe_variance
from qnet.results.figures import Figure, figures_of
from qnet.results.grid import Grid, RowIndex, rows_at
from qnet.results.pooling import Method, Observed, WeightedValues, independent_share
from qnet.results.quantiles import Bins, Quantile
from qnet.results.sample import Sample
from qnet.results.tracing import Term
from qnet.values import Floats

_MOST_KINDS_LISTED = 50
_STATION: tuple[str, ...] = (
    "station",
    "station_served",
    "station_visits",
    "station_areas",
    "station_use",
    "station_duties",
)
_POOL = ("pool", "pool_work", "pool_use")
_SINK = ("sink_sojourns", "sink_kinds", "sink_overdue")
_NETWORK = ("network", "network_outcomes", "network_sojourns", "network_kinds")
# Each table of figures: the sort of its members, its figures, and the tables of their counts.
_TABLES: dict[str, tuple[str, type, tuple[str, ...]]] = {
    "station": ("station", definitions.StationFigures, _STATION),
    "station kinds": ("station", definitions.StationKindFigures, _STATION),
    "station time": ("station", definitions.TimeSplitFigures, _STATION),
    "station pools": ("station", definitions.StationPoolFigures, _STATION),
    "pool": ("pool", definitions.PoolFigures, _POOL),
    "pool time": ("pool", definitions.TimeSplitFigures, _POOL),
    "join": ("join", definitions.JoinFigures, ("join", "join_visits")),
    "sink": ("sink", definitions.SinkFigures, _SINK),
    "sink kinds": ("sink", definitions.SinkFigures, _SINK),
    "sink sojourn": ("sink", definitions.TallyFigures, _SINK),
    "network": ("network", definitions.NetworkFigures, _NETWORK),
    "network kinds": ("network", definitions.KindFigures, _NETWORK),
    "network sojourn": ("network", definitions.TallyFigures, _NETWORK),
    "population": ("network", definitions.AccumulatorFigures, ("population",)),
    "tally": ("tally", definitions.TallyFigures, ("tally",)),
    "accumulator": ("accumulator", definitions.AccumulatorFigures, ("accumulator",)),
    "queue": ("queue", definitions.UserQueueFigures, ("queue", "queue_visits")),
    "resource": ("resource", definitions.ResourceFigures, ("resource",)),
}
_BY_KIND_IN_FORMAT_1 = ("LQ", "WQ", "L", "W", "arrived", "lost", "served")
_SIGNS_OF_USE = ("duration", "entered", "arrived", "weight")
_SAME_IN_EVERY_SLOT = (
    *("network_bin_range", "sink_bin_range", "station_bin_range"),
    *("accumulator_start", "resource_start"),
)


def _remembered(method: Callable[..., Any]) -> Any:
    """Like `functools.cache`, but in the instance, which then can be freed."""
    name = method.__name__

    @functools.wraps(method)
    def remembering(self: "SampleFigures", *arguments: Hashable) -> Any:
        key = name, arguments
        if key not in self._made:
            self._made[key] = method(self, *arguments)
        return self._made[key]

    return remembering


class SampleFigures:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.runs = sample["counts"]["runs"]
        self.names: dict[str, tuple[Any, ...]] = {**sample["names"], "network": (None,)}
        self.method = Method(sample["confidence"], sample["antithetic"], sample["by_customer"])
        self._made: dict[Hashable, Any] = {}

    @functools.cached_property
    def places(self) -> dict[Any, tuple[str, int]]:
        """The sort and the number of each node or pool that has figures."""
        sorts = ("station", "sink", "pool", "join")
        return {name: (sort, n) for sort in sorts for n, name in enumerate(self.names[sort])}

    @_remembered
    def table(self, name: str, member: int | None = None) -> FigureTable:
        """A column for each member, or for each kind of customer or pool at that `member`."""
        sort, declared, _ = _TABLES[name]
        path, figures = (self.sample["slot"], name, member), figures_of(declared)
        if (stored := self.sample["figures"].get(name)) is not None:
            members = self.names[sort if member is None else "kind"]
            return stored_table(stored, members, self.method, path)
        if member is None:
            return self._table(path, self.names[sort], figures, self.grid(name), slice(None))
        if name == "station pools":
            return self._table(path, *self._by_pool(member, figures), member)
        if self.sample["figures"]:
            figures = {name: figures[name] for name in _BY_KIND_IN_FORMAT_1}
        return self._table(path, *self._by_kind(name, member, figures), member)

    @_remembered
    def grid(self, name: str) -> Grid:
        sort, _, tables = _TABLES[name]
        whole = self.sample["counts"]["whole"]
        shape = self.runs, len(self.names[sort])
        given: dict[str, Callable[[], Any]] = {}
        grid = Grid([whole[each] for each in tables if each in whole], "member", shape, given)
        if name != "network":
            given["duration"] = lambda: self.grid("network")["duration"]
        if name == "accumulator":
            given |= _untouched_as_initial(grid, self._initials(sort))
        if name == "resource":
            units = Grid([whole.get("resource_units", {})], "member", shape, {})
            given |= _untouched_as_initial(grid, np.zeros(shape))
            given["unit_area"] = lambda: _unit_area(units, grid["duration"], self._initials(sort))
        return grid

    def _initials(self, sort: str) -> Floats:
        """Each run's own, or where it never made that member, the one that the others agree on."""
        starts, names = self.sample["counts"]["whole"].get(f"{sort}_start", {}), self.names[sort]
        own = Grid([starts], "member", (self.runs, len(names)), {})["initial"]
        agreed = [self.sample["initials"].get((sort, name), math.nan) for name in names]
        return np.where(np.isnan(own), agreed, own)

    @_remembered
    def over_time(self, name: str, member: int) -> FigureTable:
        """A column for each slot."""
        _, declared, tables = _TABLES[name]
        figures = figures_of(declared)
        if "util" in figures:
            figures["channels"] = definitions.ON_DUTY
        path = None, name, member
        return self._table(
            path, range(self.slots), figures, self._slot_grid(tables, member), member
        )

    @functools.cached_property
    def slots(self) -> int:
        """A run that ends on a slot's edge has only reached that slot if someone came just then."""
        if per_period := self.sample["slots_per_period"]:
            return per_period
        tables = self.sample["counts"]["by_slot"].values()
        used = (t["slot"][t[count] > 0] for t in tables for count in _SIGNS_OF_USE if count in t)
        return max((int(slots.max()) + 1 for slots in used if len(slots)), default=0)

    @_remembered
    def during(self, slot: int) -> "SampleFigures":
        counts, sample = self.sample["counts"].copy(), self.sample.copy()
        whole: Tables = {
            name: self._index(True, name, "slot").rows_of(slot) for name in counts["by_slot"]
        }
        whole |= {n: counts["whole"][n] for n in _SAME_IN_EVERY_SLOT if n in counts["whole"]}
        counts["whole"], counts["by_slot"] = whole, {}
        sample["counts"], sample["slot"] = counts, slot
        return SampleFigures(sample)

    @_remembered
    def quantile(self, sort: str, member: int, kind: int | None, level: float) -> Term:
        """Of the waits at a station, or of the sojourns at a sink or in the whole network."""
        observed: Observed
        if self.sample["figures"]:
            observed = WeightedValues(self.sample["figures"][f"{sort} quantiles"][level])
            observed = observed.column(member)
        else:
            observed = Quantile(self._bins(sort, member, kind), level)
        return Term((self.sample["slot"], sort, member, kind, level), observed)

    @_remembered
    def probability(self, station: int, present: int) -> Term:
        rows = self._rows(False, "states", station)
        rows = rows_at(rows, rows["present"].astype(float) == present) if rows else rows
        stations = self.grid("station")
        given = {
            count: functools.partial(_column, stations, count, station)
            for count in ("duration", "arrived")
        }
        grid = Grid([_relabelled(rows, "member", 0)], "member", (self.runs, 1), given)
        room = self.sample["possible"]["station"]["room"][station]
        possible = {"reached": float(present <= room and self.sample["counts"]["random"])}
        with np.errstate(all="ignore"):
            observed = observe(definitions.PROBABILITY, grid, possible)
        return Term((self.sample["slot"], "states", station, present), observed)

    def _table(
        self,
        path: tuple[Any, ...],
        members: Sequence[Hashable],
        figures: Mapping[str, Figure],
        grid: Grid,
        member: int | slice,
    ) -> FigureTable:
        sort, random = _TABLES[path[1]][0], self.sample["counts"]["random"]
        events = self.sample["possible"].get(sort, {})
        possible = {event: flags[member] for event, flags in events.items() if random}

        def observed(name: str) -> WeightedValues:
            if name == "variance":
                return observe_variance(figures, grid)
            if sort == "tally" and name == "mean":
                return _tally_means(figures[name], grid, random)
            event = figures[name].event or ""
            if sort == "station" and event != "failed" and np.any(possible.get(event, 0)):
                share = self._independent_share(path[1], grid, member)
                return observe(figures[name], grid, {event: possible[event] * share})
            return observe(figures[name], grid, possible)

        return FigureTable(path, members, list(figures), observed, self.method)

    def _independent_share(self, table: str, grid: Grid, member: Any) -> Floats:
        counts = ("arrived", "nowaits")
        if table == "station":
            return independent_share(*(grid[count] for count in counts))
        return independent_share(*(_column(self.grid("station"), each, member) for each in counts))

    def _by_kind(
        self, name: str, member: int, figures: Mapping[str, Figure]
    ) -> tuple[list[Hashable], Mapping[str, Figure], Grid]:
        """Of very many kinds, a station or a sink lists only those that came."""
        sort, _, sources = _TABLES[name]
        tables = [rows for each in sources if "kind" in (rows := self._rows(False, each, member))]
        kinds = np.arange(len(self.names["kind"]))
        if len(kinds) > _MOST_KINDS_LISTED and sort != "network":
            kinds = np.unique(np.concatenate([kinds[:0], *(rows["kind"] for rows in tables)]))
            tables = [{**rows, "kind": kinds.searchsorted(rows["kind"])} for rows in tables]
        given: dict[str, Callable[[], Any]] = {
            count: functools.partial(_column, self.grid(sort), count, member)
            for count in ("duration", "scheduled_area", "unlimited")
        }
        grid = Grid(tables, "kind", (self.runs, len(kinds)), given)
        # These sums are differences, in which rounding can leave a trace below 0.
        for count in ("queue_area", "presence_area", "busy_area", "total_wait"):
            given[count] = functools.partial(_at_least_zero, grid, count)
        return [self.names["kind"][kind] for kind in kinds], figures, grid

    def _by_pool(
        self, station: int, figures: Mapping[str, Figure]
    ) -> tuple[list[Hashable], Mapping[str, Figure], Grid]:
        pools = self.sample["pools_used"].get(station, ())
        columns = np.zeros(len(self.names["pool"]), dtype=np.intp)
        columns[list(pools)] = range(len(pools))
        found = [self._rows(False, t, station) for t in ("station_pools", "station_pools_served")]
        tables = [{**rows, "pool": columns[rows["pool"]]} for rows in found if rows]
        # A station without resources has no such rows, and all its work is its one pool's.
        has_rows = any(len(rows["pool"]) for rows in tables)
        given: dict[str, Callable[[], Any]] = {
            count: functools.partial(_column, self.grid("station"), count, station)
            for count in (("duration",) if has_rows else ("duration", "served", "busy_area"))
        }
        grid = Grid(tables, "pool", (self.runs, len(pools)), given)
        return [self.names["pool"][pool] for pool in pools], figures, grid

    def _slot_grid(self, tables: Sequence[str], member: int) -> Grid:
        given: dict[str, Callable[[], Any]] = {}
        if tables != _NETWORK:
            given["duration"] = lambda: self._slot_grid(_NETWORK, 0)["duration"]
        found = [rows for each in tables if (rows := self._rows(True, each, member))]
        rows_in_slots = [rows_at(rows, rows["slot"].astype(np.intp) < self.slots) for rows in found]
        return Grid(rows_in_slots, "slot", (self.runs, self.slots), given)

    @_remembered
    def _bins(self, sort: str, member: int, kind: int | None) -> Bins:
        rows = self._rows(False, f"{sort}_bins", member)
        if rows and kind is not None:
            rows = rows_at(rows, rows["kind"].astype(np.intp) == kind)
        rows = {key: rows.get(key, np.zeros(0, np.uint8)) for key in ("run", "bin", "count")}
        ends = self._rows(False, f"{sort}_bin_range", member)
        return Bins(rows, ends["lowest"], ends["highest"], self.sample["counts"]["random"])

    def _rows(self, by_slot: bool, table: str, member: int) -> Columns:
        if table not in self.sample["counts"]["by_slot" if by_slot else "whole"]:
            return {}
        rows: Columns = self._index(by_slot, table, "member").rows_of(member)
        return rows

    @_remembered
    def _index(self, by_slot: bool, table: str, key: str) -> RowIndex:
        return RowIndex(self.sample["counts"]["by_slot" if by_slot else "whole"][table], key)


def stored_table(
    figures: Mapping[Any, Floats],
    members: Sequence[Hashable],
    method: Method,
    path: tuple[Any, ...] = (),
) -> FigureTable:
    """From each run's figures, as format 1 kept them."""
    return FigureTable(
        path, members, list(figures), lambda name: WeightedValues(figures[name]), method
    )


def _column(grid: Grid, count: str, member: int) -> Floats:
    return grid[count][:, member : member + 1]


def _at_least_zero(grid: Grid, count: str) -> Floats:
    return np.maximum(grid.from_rows(count), 0)


def _relabelled(rows: Columns, key: str, value: int) -> Columns:
    return {**rows, key: np.full(len(rows[key]), value)} if rows else rows


def _unit_area(units: Grid, duration: Floats, initials: Floats) -> Floats:
    """A resource has its first number of units until a run makes it. 0 stands for unlimited."""
    made = np.where(units["weight"] > 0, units["centre"] * units["weight"] + units["excess"], 0.0)
    before = duration - units["weight"]
    area = made + np.where(before > 1e-9 * duration, before * initials, 0.0)
    return np.where(np.isfinite(area), area, 0.0)


def _tally_means(figure: Figure, grid: Grid, random: bool) -> WeightedValues:
    """The mean of a tally that has only seen True and False is a share."""
    observed, counts = observe(figure, grid, {}), grid["weight"]
    is_share = (grid["yes_or_no"] == counts).all(axis=0)
    return replace(observed, share=is_share, trials=counts * is_share * random)


def _untouched_as_initial(grid: Grid, initials: Floats) -> dict[str, Callable[[], Any]]:
    """An accumulator holds its initial value until a run first uses it, if it ever does."""

    def or_initial(count: str) -> Floats:
        is_unused = np.isnan(grid.from_rows("centre"))
        held = np.where(grid["duration"] > 0, initials, math.nan) if count == "last" else initials
        return np.where(is_unused, held, grid.from_rows(count))

    def with_initial(count: str, extreme: Any) -> Floats:
        was_held = grid.from_rows("weight") < grid["duration"] * (1 - 1e-9)
        return np.where(was_held, extreme(grid.from_rows(count), initials), grid.from_rows(count))

    return {
        "weight": lambda: grid["duration"],
        "centre": lambda: or_initial("centre"),
        "last": lambda: or_initial("last"),
        "squares": lambda: grid.from_rows("squares") + 0 * or_initial("centre"),
        "lowest": lambda: with_initial("lowest", np.minimum),
        "highest": lambda: with_initial("highest", np.maximum),
    }
