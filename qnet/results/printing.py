"""Chooses what a printed `Result` shows."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from qnet.names import Name
from qnet.results.reader import Reader
from qnet.results.sample import Sample
from qnet.results.tables import Report, Table, cell, interval_note

_MAIN = ("util", "LQ", "WQ", "L", "W", "throughput")
_MOST_KINDS = 12
_MOST_LEFT_LISTED = 5
_WITHOUT_THE_FEATURE = {"service_level": -1, "availability": 1}  # NaN differs from nothing
_SHOWN_IF_POSSIBLE = {"pk": "lost", "p_abandon": "abandoned"}


def result_report(result: Any, reader: Reader) -> Report:
    """`result` is a `Result`, which imports this module and so cannot be named here."""
    sample = reader.figures.sample
    stations = _nodes(result, sample, "station")
    tables = _station_tables(stations, reader) if stations else []
    if result.pools:
        figures = ["util", "reff", *_that_matter(reader, "pool", "overtime")]
        tables.append(_table("pool", [(name, result[name]) for name in result.pools], figures))
    if result.joins:
        tables.append(_table("join", _nodes(result, sample, "join"), ["LQ", "WQ", "W", "count"]))
    if result.sinks:
        figures = ["count", "W", *_that_matter(reader, "sink", "service_level")]
        tables.append(_table("sink", _nodes(result, sample, "sink"), figures))
    if 1 < len(sample["names"]["kind"]) <= _MOST_KINDS:
        tables.append(_table("kind", result.by_kind.items(), ["L", "W", "throughput"]))
    if stations or result.sinks:
        tables.append(_network_table(result, sample))
    if levels := sample["quantile_levels"]:
        times = [(f"wait at {name}", station.wait) for name, station in stations]
        times.append(("sojourn", result.sojourn))
        rows = [[label, *map(cell, each._quantiles.values())] for label, each in times]
        tables.append(Table(["quantile", *(f"{q:g}" for q in levels)], rows))
    for heading, summaries, shown in (
        ("tally", result.tallies, ["mean", "min", "max", "count"]),
        ("accumulator", result.accumulators, ["mean", "min", "max", "last"]),
        ("queue", result.queues, ["LQ", "WQ", "LQmax", "arrived", "lost"]),
        ("resource", result.resources, ["util", "mean", "max"]),
    ):
        if summaries:
            tables.append(_table(heading, summaries.items(), shown))
    notes = _left_waiting(stations, sample, result.replications)
    return Report(tables, _footer(result, reader), notes)


def in_declared_order(sample: Sample, sort: str) -> list[Name]:
    names = dict.fromkeys(sample["names"][sort])
    return [name for name in sample["declared"] if name in names] or list(names)


def _nodes(result: Any, sample: Sample, sort: str) -> list[tuple[Name, Any]]:
    return [(name, result[name]) for name in in_declared_order(sample, sort)]


def _station_tables(stations: list[tuple[Name, Any]], reader: Reader) -> list[Table]:
    further = _that_matter(
        reader,
        "station",
        *("service_level", "pk", "p_abandon", "balked", "reneged", "removed"),
        *("blocked", "interrupted", "overtime", "availability"),
    )
    if len(further) <= 1:
        return [_table("station", stations, [*_MAIN, *further])]
    return [_table("station", stations, _MAIN), _table("station", stations, further)]


def _network_table(result: Any, sample: Sample) -> Table:
    totals = [
        "completed",
        *(each for each in ("dropped", "merged", "unfinished") if getattr(result, each) > 0),
    ]
    table = _table("", [("network", result)], ["L", "W", "throughput", *totals])
    if result.warmup and not sample["batched"] and sample["slot"] is None:
        # Unlike every other count shown.
        totals = [total + " (with warm-up)" * (total != "unfinished") for total in totals]
    return Table([*table.header[:4], *totals], table.rows)


def _left_waiting(stations: list[tuple[Name, Any]], sample: Sample, runs: int) -> list[str]:
    """Their waits are in no figure, so a reader must see how many they are."""
    if sample["batched"] or sample["slot"] is not None:  # a later batch or slot takes them over
        return []
    left = [(float(each.waiting), name) for name, each in stations if each.waiting > 0]
    left.sort(key=lambda pair: -pair[0])
    places = [f"{_count(count)} at {name!r}" for count, name in left]
    if len(places) > _MOST_LEFT_LISTED:
        places[_MOST_LEFT_LISTED - 1 :] = [f"some at {len(places) - _MOST_LEFT_LISTED + 1:,} more"]
    when = "the end of an average run" if runs > 1 else "the end"
    return [f"still waiting at {when}, and so not in WQ: {', '.join(places)}"] if places else []


def _count(mean: float) -> str:
    return f"{mean:,.0f}" if mean >= 10 else f"{mean:.2g}"


def _that_matter(reader: Reader, sort: str, *names: str) -> list[str]:
    """Those that somewhere differ from what a model without the feature gives, or could."""
    table, sample = reader.figures.table(sort), reader.figures.sample

    def matters(name: str) -> bool:
        possible = sample["possible"].get(sort, {}).get(_SHOWN_IF_POSSIBLE.get(name, ""), 0)
        gaps = np.abs(table.observed(name).values - _WITHOUT_THE_FEATURE.get(name, 0))
        return bool(np.any(gaps > 0) or np.any(possible * sample["counts"]["random"]))

    return [name for name in names if name in table.names and matters(name)]


def _table(heading: str, rows: Iterable[tuple[object, object]], figures: Sequence[str]) -> Table:
    cells = [[str(name), *(cell(getattr(row, each)) for each in figures)] for name, row in rows]
    return Table([heading, *figures], cells)


def _footer(result: Any, reader: Reader) -> str:
    sample, is_whole = reader.figures.sample, reader.run is None
    count = reader.figures.runs if is_whole else 1
    paired, batched = sample["antithetic"] and is_whole, sample["batched"] and is_whole
    parts = [f"{counted_runs(count, paired, batched)} {_span(result, sample)}"]
    if sample["pilot"] is not None:
        parts.append(f"automatic warm-up {result.warmup:g}")
    elif result.warmup:
        parts.append(f"warm-up {result.warmup:g}")
    parts.append(f"seed {result.seed}")
    intervals = interval_note(result.confidence)
    if count <= 1 + paired:
        intervals = f"intervals need replications={4 if paired else 2} or more"
    return f"{', '.join(parts)}; {intervals}{'; counts are per batch' * batched}"


def figures_footer(reader: Reader) -> str:
    """For the table of one station, sink or kind."""
    sample = reader.figures.sample
    runs = reader.figures.runs if reader.run is None else 1
    if runs <= 1 + sample["antithetic"]:
        return f"intervals need replications={4 if sample['antithetic'] else 2} or more"
    run = "batch" if sample["batched"] else "replication"
    return f"{interval_note(sample['confidence'])}; counts and extremes are per {run}"


def _span(result: Any, sample: Sample) -> str:
    slot, every = sample["slot"], sample["every"]
    if slot is None or every is None:
        return f"to time {result.end_time}"
    period = f" of every {sample['slots_per_period'] * every:g}" * bool(sample["slots_per_period"])
    return f"from time {slot * every:g} to {(slot + 1) * every:g}{period}"


def counted_runs(count: int, antithetic: bool, batched: bool) -> str:
    if batched:
        return f"{count} batches of one run"
    return f"{count} replication{'s' * (count > 1)}{' in antithetic pairs' * antithetic}"
