"""`Solution`: what queueing theory says of a network."""

import dataclasses
import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from qnet.analytic.totals import AtStation, Figures, Totals, Whole
from qnet.names import Name, NameLike, as_name, hint, no_attribute
from qnet.results.lookup import ByName
from qnet.results.rounding import written
from qnet.results.tables import Report, Reported, Table
from qnet.values import shown

if TYPE_CHECKING:
    import pandas as pd

Kinds: TypeAlias = tuple[dict[Name, Whole], Mapping[Name, dict[Name, AtStation]]]

_FIGURES = tuple(field.name for field in dataclasses.fields(Figures))
_OF_A_STATION = {name: f"write solution[station].{name}" for name in (*_FIGURES, "utilization")}


@dataclasses.dataclass(frozen=True)
class StationSolution(Figures):
    """The steady-state figures of one station."""

    _solution: "Solution" = dataclasses.field(repr=False, compare=False)
    _name: Name = dataclasses.field(repr=False, compare=False)

    @property
    def utilization(self) -> float:
        """Another name for `util`."""
        return self.util

    @property
    def by_kind(self) -> dict[Name, AtStation]:
        """The `LQ`, `WQ`, `L` and `W` of each kind of customer that comes here."""
        return ByName(self._solution._kinds[1][self._name], "kind at this station")


class Solution(Reported):
    """What `solve` found. Every figure is a float; `solution[name]` gives a station's."""

    def __init__(self, totals: Totals, kinds: Kinds | Callable[[], Kinds]) -> None:
        self._stations = totals.stations()
        self._network = totals.network()
        self._exact = totals.exact
        self._method = "; ".join(dict.fromkeys(totals.methods)) or "no queues"
        self._given_kinds = kinds

    def __getitem__(self, station: NameLike) -> StationSolution:
        name = as_name(station)
        if name is None or name not in self._stations:
            raise KeyError(f"no station is called {shown(station)}; {hint(station, self)}")
        return StationSolution(**vars(self._stations[name]), _solution=self, _name=name)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            raise no_attribute(self, name, _OF_A_STATION)

    def __contains__(self, station: object) -> bool:
        return as_name(station) in self._stations

    def __iter__(self) -> Iterator[Name]:
        return iter(self._stations)

    @property
    def stations(self) -> tuple[Name, ...]:
        """The stations' names, in name order."""
        return tuple(self._stations)

    @property
    def W(self) -> float:
        """The mean time in the network of those who complete; NaN if nobody does."""
        return self._network.W

    @property
    def L(self) -> float:
        """The mean number of customers in the network."""
        return self._network.L

    @property
    def throughput(self) -> float:
        """Customers who complete, per unit of time."""
        return self._network.throughput

    @property
    def by_kind(self) -> dict[Name, Whole]:
        """The `W`, `L` and `throughput` of each kind of customer."""
        return ByName(self._kinds[0], "kind")

    @property
    def exact(self) -> bool:
        """Whether every figure is exact, which it may be under `approximate=True` too."""
        return self._exact

    @property
    def method(self) -> str:
        """The formulas that were used, in words."""
        return self._method

    def to_frame(self) -> "pd.DataFrame":
        """The figures, a row per station."""
        import pandas as pd

        rows = [dataclasses.astuple(figures) for figures in self._stations.values()]
        index = pd.Index(self.stations, name="station", tupleize_cols=False)
        return pd.DataFrame(rows, index=index, columns=_FIGURES, dtype=float)

    @functools.cached_property
    def _kinds(self) -> Kinds:
        return self._given_kinds() if callable(self._given_kinds) else self._given_kinds

    def _report(self) -> Report:
        figures = [name for name in _FIGURES if name != "pk"]
        figures += ["pk"] * any(station.pk > 0 for station in self._stations.values())
        tables = [_table("station", self._stations.items(), figures)] if self._stations else []
        if not callable(self._given_kinds) and len(self.by_kind) > 1:
            tables.append(_table("kind", self.by_kind.items(), Whole._fields))
        tables.append(_table("", [("network", self._network)], Whole._fields))
        return Report(tables, f"{'exact' if self.exact else 'approximate'}: {self.method}")


def _table(heading: str, rows: Iterable[tuple[Name, object]], figures: Sequence[str]) -> Table:
    cells = [[str(name), *(written(getattr(row, f), 0.0) for f in figures)] for name, row in rows]
    return Table([heading, *figures], cells)
