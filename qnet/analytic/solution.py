"""`Solution`: what queueing theory says of a network."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from qnet.analytic.number_present import NumberPresent
from qnet.analytic.totals import AtStation, Figures, Totals, Whole
from qnet.errors import ModelError
from qnet.names import Name, NameLike, as_name, hint, no_attribute
from qnet.results.definitions import StationFigures
from qnet.results.figures import figures_of
from qnet.results.lookup import ByName
from qnet.results.rounding import written
from qnet.results.tables import Report, Reported, Table
from qnet.values import Whole as WholeNumber
from qnet.values import shown, whole, with_numpy_defaults

if TYPE_CHECKING:
    import pandas as pd

Kinds: TypeAlias = tuple[dict[Name, Whole], Mapping[Name, dict[Name, AtStation]]]

_FIGURES = tuple(field.name for field in dataclasses.fields(Figures))
_MAIN = ("util", "LQ", "WQ", "L", "W", "throughput")
_OF_A_STATION = {
    name: f"write solution[station].{name}" for name in (*_FIGURES, "utilization", "probability")
}
_LARGEST_COUNT = 10**300  # a larger one has no more chance, and would overflow a float


@dataclasses.dataclass(frozen=True, repr=False)
class StationSolution(Reported, Figures):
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

    @with_numpy_defaults
    def probability(self, n: WholeNumber) -> float:
        """The share of time with exactly `n` customers present, where a formula is exact."""
        present = min(whole("n", n), _LARGEST_COUNT)
        if self._solution._counts is None:
            raise ModelError(
                "this solution was stored by a release that had no probability; solve it again"
            )
        count = self._solution._counts[self._name]
        if count.obstacle is None:
            return count.chance(present)
        if present == 0 and count.has_one_channel:
            return 1 - self.util
        raise ModelError(
            f"station {self._name!r}: solve cannot give probability({n}), since {count.obstacle}; "
            "use simulate with probabilities=True"
        )

    def _report(self) -> Report:
        declared = figures_of(StationFigures)
        rows = [[name, _cell(getattr(self, name))] for name in _FIGURES]
        table = Table([str(self._name), "value"], rows, [declared[name].label for name in _FIGURES])
        return Report([table], self._solution._footer)


class Solution(Reported):
    """What `solve` found. Every figure is a float; `solution[name]` gives a station's."""

    # The pickles of release 0.1 lack these.
    _declared: tuple[Name, ...] = ()
    _counts: Mapping[Name, NumberPresent] | None = None

    def __init__(self, totals: Totals, kinds: Kinds | Callable[[], Kinds]) -> None:
        self._stations = totals.stations()
        self._network = totals.network()
        self._exact = totals.exact
        self._method = "; ".join(dict.fromkeys(totals.methods)) or "no queues"
        self._given_kinds = kinds
        self._declared = tuple(n for n in totals.routes.model.declared if n in self._stations)
        self._counts = totals.counts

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
        """The mean time in the network of those who complete, or of a cycle; NaN with neither."""
        return self._network.W

    @property
    def L(self) -> float:
        """The mean number of customers in the network."""
        return self._network.L

    @property
    def throughput(self) -> float:
        """Customers who complete, or cycles where those are counted, per unit of time."""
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
        stations = [(name, self._stations[name]) for name in self._declared or self._stations]
        losses = [f for f in ("pk", "p_abandon") if any(getattr(s, f) > 0 for _, s in stations)]
        tables = [_table("station", stations, [*_MAIN, *losses])] if stations else []
        if not callable(self._given_kinds) and len(self.by_kind) > 1:
            tables.append(_table("kind", self.by_kind.items(), Whole._fields))
        tables.append(_table("", [("network", self._network)], Whole._fields))
        return Report(tables, self._footer)

    @property
    def _footer(self) -> str:
        return f"{'exact' if self.exact else 'approximate'}: {self.method}"


def _cell(value: float) -> str:
    return "-" if math.isnan(value) else written(value, 0.0)


def _table(heading: str, rows: Iterable[tuple[Name, object]], figures: Sequence[str]) -> Table:
    cells = [[str(name), *(_cell(getattr(row, f)) for f in figures)] for name, row in rows]
    return Table([heading, *figures], cells)
