"""Chooses what a printed `Result` shows."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from qnet.results.tables import Report, Table

if TYPE_CHECKING:
    from qnet.results.result import Result


def of(result: "Result") -> Report:
    tables = []
    if result.stations:
        stations = [(name, result[name]) for name in result.stations]
        figures = ["util", "LQ", "WQ", "L", "W", "throughput"]
        if any(station.lost > 0 for _, station in stations):
            figures.append("pk")
        if any(station.availability < 1 for _, station in stations):
            figures.append("availability")
        tables.append(_table("station", stations, figures))
    if result.sinks:
        tables.append(_table("sink", ((n, result[n]) for n in result.sinks), ["count", "W"]))
    if result.stations or result.sinks:
        figures = ["L", "W", "throughput", "completed"] + ["dropped"] * (result.dropped > 0)
        tables.append(_table("", [("network", result)], figures))
    if result.tallies:
        tables.append(_table("tally", result.tallies.items(), ["mean", "min", "max", "count"]))
    if result.accumulators:
        figures = ["mean", "min", "max", "last"]
        tables.append(_table("accumulator", result.accumulators.items(), figures))
    return Report(tables, _footer(result))


def _table(heading: str, rows: Iterable[tuple[object, object]], figures: Sequence[str]) -> Table:
    cells = [[str(name), *(str(getattr(row, figure)) for figure in figures)] for name, row in rows]
    return Table([heading, *figures], cells)


def _footer(result: "Result") -> str:
    many = result.replications > 1
    parts = [f"{result.replications} replication{'s' * many} to time {result.end_time}"]
    if result.warmup:
        parts.append(f"warm-up {result.warmup:g}")
    parts.append(f"seed {result.seed}")
    intervals = f"± is a {100 * result.confidence:g}% confidence interval"
    return f"{', '.join(parts)}; {intervals if many else 'intervals need replications=2 or more'}"
