"""Chooses what a printed `Result` shows."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from qnet.results.tables import Report, Table, interval_note
from qnet.values import Floats

if TYPE_CHECKING:
    from qnet.results.result import Result

_MAIN = ("util", "LQ", "WQ", "L", "W", "throughput")
_MOST_KINDS = 12


def result_report(result: "Result") -> Report:
    tables = _station_tables(result) if result.stations else []
    if result.pools:
        pools = [(name, result[name]) for name in result.pools]
        figures = ["util", "reff", *_that_matter(result._sample["pools"], "overtime")]
        tables.append(_table("pool", pools, figures))
    if result.sinks:
        figures = ["count", "W", *_that_matter(result._sample["sinks"], "service_level")]
        tables.append(_table("sink", [(name, result[name]) for name in result.sinks], figures))
    if 1 < len(result.by_kind) <= _MOST_KINDS:
        tables.append(_table("kind", result.by_kind.items(), ["L", "W", "throughput"]))
    if result.stations or result.sinks:
        totals = ["completed", "dropped"] if result.dropped > 0 else ["completed"]
        table = _table("", [("network", result)], ["L", "W", "throughput", *totals])
        if result.warmup and not result._sample["batched"]:  # unlike every other count shown
            totals = [f"{total} (with warm-up)" for total in totals]
        tables.append(Table([*table.header[:4], *totals], table.rows))
    if levels := result._sample["quantile_levels"]:
        times = [(f"wait at {name}", result[name].wait) for name in result.stations]
        times.append(("sojourn", result.sojourn))
        rows = [[label, *(str(each.quantile(q)) for q in levels)] for label, each in times]
        tables.append(Table(["quantile", *(f"{q:g}" for q in levels)], rows))
    if result.tallies:
        tables.append(_table("tally", result.tallies.items(), ["mean", "min", "max", "count"]))
    if result.accumulators:
        figures = ["mean", "min", "max", "last"]
        tables.append(_table("accumulator", result.accumulators.items(), figures))
    return Report(tables, _footer(result))


def _station_tables(result: "Result") -> list[Table]:
    stations = [(name, result[name]) for name in result.stations]
    further = _that_matter(
        result._sample["stations"],
        *("service_level", "pk", "balked", "reneged"),
        *("blocked", "interrupted", "overtime", "availability"),
    )
    if len(further) <= 1:
        return [_table("station", stations, [*_MAIN, *further])]
    return [_table("station", stations, _MAIN), _table("station", stations, further)]


def _that_matter(figures: Mapping[str, Floats], *names: str) -> list[str]:
    """Those that somewhere differ from what a model without the feature gives."""
    plain = {"service_level": -1, "availability": 1}  # NaN, as with no target, differs from nothing
    return [name for name in names if np.any(np.abs(figures[name] - plain.get(name, 0)) > 0)]


def _table(heading: str, rows: Iterable[tuple[object, object]], figures: Sequence[str]) -> Table:
    cells = [
        [str(name), *(_cell(getattr(row, figure)) for figure in figures)] for name, row in rows
    ]
    return Table([heading, *figures], cells)


def _cell(value: float) -> str:
    return "-" if math.isnan(value) else str(value)


def _footer(result: "Result") -> str:
    sample = result._sample
    runs = counted_runs(len(sample["sojourns"]), sample["antithetic"], sample["batched"])
    many = len(sample["sojourns"]) > 1 + sample["antithetic"]
    parts = [f"{runs} to time {result.end_time}"]
    if sample["pilot"] is not None:
        parts.append(f"automatic warm-up {result.warmup:g}")
    elif result.warmup:
        parts.append(f"warm-up {result.warmup:g}")
    parts.append(f"seed {result.seed}")
    intervals = interval_note(result.confidence)
    if not many:
        intervals = f"intervals need replications={4 if sample['antithetic'] else 2} or more"
    return f"{', '.join(parts)}; {intervals}{'; counts are per batch' * sample['batched']}"


def counted_runs(count: int, antithetic: bool, batched: bool) -> str:
    if batched:
        return f"{count} batches of one run"
    return f"{count} replication{'s' * (count > 1)}{' in antithetic pairs' * antithetic}"
