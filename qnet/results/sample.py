"""The plain data that a `Result` keeps and pickles."""

from collections.abc import Hashable
from typing import Any, TypedDict

import numpy as np

from qnet.model.events import possible_events
from qnet.model.specs import Model
from qnet.names import Name
from qnet.results.counts import Columns, Counts, Tables
from qnet.results.grid import rows_at
from qnet.values import Floats

FORMAT = 2
_WORK = ("run", "slot", "busy_area", "blocked_channel_area")


class Pilot(TypedDict):
    """What a warm-up was chosen from: means over the pilot runs, in equal spans of time."""

    runs: int
    edges: Floats
    present: Floats
    waiting: Floats


class RunOptions(TypedDict):
    seed: int
    warmup: float
    confidence: float
    antithetic: bool
    batched: bool
    by_customer: bool
    quantile_levels: tuple[float, ...]
    probabilities: bool
    every: float | None
    slots_per_period: int  # 0 where the slots do not repeat
    pilot: Pilot | None


class _PoolUses(TypedDict):
    pools_used: dict[int, tuple[int, ...]]  # by station
    own_pools: dict[int, tuple[int, ...]]  # those among them that are the station's channels
    needs: dict[int, dict[int, int]]  # by station and pool, the units that a service also takes


class Sample(RunOptions, _PoolUses):
    """Built-in types and arrays only, so that it opens in any later release."""

    format: int
    names: dict[str, tuple[Any, ...]]  # of each sort of member, in the order of their numbers
    declared: tuple[Name, ...]  # the nodes, in the order they were added
    unit: str | None
    opens: str | None
    possible: dict[str, dict[str, Floats]]  # by sort and event, 1 for each member that can see it
    initials: dict[Hashable, float]  # by sort and name: a first value or number of units
    counts: Counts
    slot: int | None  # the one slot that the counts are of
    figures: dict[str, dict[Any, Floats]]  # format 1 kept each run's figures, and no counts


def make_sample(
    counts: Counts, model: Model, options: RunOptions, initials: dict[Hashable, float] | None = None
) -> Sample:
    """`initials` are those of earlier runs."""
    counts = counts.copy()
    counts["whole"], counts["by_slot"] = (
        {**tables, **_pool_work(tables, model)} for tables in (counts["whole"], counts["by_slot"])
    )
    nodes = {"station": model.stations, "sink": model.sinks, "pool": model.pools}
    names = {sort: tuple(members) for sort, members in nodes.items()}
    names["join"] = (*model.joins, *model.assemblies)
    return Sample(
        **options,
        format=FORMAT,
        names={**names, **counts["names"]},
        declared=model.declared,
        **_pool_uses(model),
        unit=model.unit,
        opens=model.opens,
        possible=possible_events(model),
        initials=_initials(counts, initials or {}),
        counts=counts,
        slot=None,
        figures={},
    )


def _initials(counts: Counts, earlier: dict[Hashable, float]) -> dict[Hashable, float]:
    """For the runs that never made that accumulator or resource. NaN where the others differ."""
    initials = dict(earlier)
    for sort in ("accumulator", "resource"):
        if (table := counts["whole"].get(f"{sort}_start")) is None:
            continue
        for member, initial in np.unique([table["member"], table["initial"]], axis=1).T.tolist():
            key = sort, counts["names"][sort][int(member)]
            initials[key] = initial if initials.get(key, initial) == initial else np.nan
    return initials


def _pool_work(tables: Tables, model: Model) -> Tables:
    """A station without resources counts its channels' time itself, though they are a pool's."""
    if not model.pools or "station" not in tables:
        return {}
    numbers = {pool: number for number, pool in enumerate(model.pools)}
    pool_of = np.array([numbers.get(each.staff.pool, -1) for each in model.stations.values()])  # type: ignore[arg-type]
    stations = tables["station"]
    rows: Columns = {key: stations[key] for key in _WORK if key in stations}
    rows["member"] = pool_of[stations["member"]]
    return {"pool_work": rows_at(rows, rows["member"] >= 0)}


def _pool_uses(model: Model) -> _PoolUses:
    numbers: dict[Name | None, int] = {pool: number for number, pool in enumerate(model.pools)}
    uses = _PoolUses(pools_used={}, own_pools={}, needs={})
    for station, spec in enumerate(model.stations.values() if numbers else ()):
        uses["pools_used"][station] = tuple(dict.fromkeys(numbers[s.pool] for s in spec.pools))
        own = (skill.staff.pool for skill in spec.servers)
        uses["own_pools"][station] = tuple(numbers[pool] for pool in own if pool is not None)
        uses["needs"][station] = {numbers[staff.pool]: units for staff, units in spec.needs}
    return uses
