"""Opens results of format 1, which kept each run's figures. Their numbers stay as they were."""

from typing import Any

import numpy as np

from qnet.engine.counting.stats_tuples import AccumulatorStats, TallyStats
from qnet.results.counts import Counts
from qnet.results.sample import FORMAT, Sample
from qnet.values import Floats

_AS_THEY_ARE = ("seed", "warmup", "confidence", "antithetic", "batched", "quantile_levels", "pilot")


def upgraded(old: dict[str, Any]) -> Sample:
    runs, sinks = len(old["sojourns"]), len(old["sink_names"])
    names = {sort: old[f"{sort}_names"] for sort in ("station", "sink", "pool", "kind")}
    names |= {"tally": tuple(old["tallies"]), "accumulator": tuple(old["accumulators"])}
    names |= dict.fromkeys(("join", "queue", "resource"), ())
    old = {**old, "network": {**old["network"], "merged": np.zeros(runs)}}
    sojourns = _by_statistic(old["sojourns"], TallyStats._fields)
    figures: dict[str, dict[Any, Floats]] = {
        "network": {name: values[:, None] for name, values in old["network"].items()},
        "network sojourn": {name: values[:, :1] for name, values in sojourns.items()},
        "sink sojourn": {name: values[:, 1:] for name, values in sojourns.items()},
        "population": _by_statistic(old["population"][:, None], AccumulatorStats._fields),
        "station": old["stations"],
        "sink": old["sinks"],
        "pool": old["pools"],
        "network kinds": old["kinds"],
        "tally": _named(old["tallies"], TallyStats._fields),
        "accumulator": _named(old["accumulators"], AccumulatorStats._fields),
    }
    if old["quantile_levels"]:
        parts = np.split(old["quantiles"], [1, 1 + sinks], axis=1)
        for sort, part in zip(("network", "sink", "station"), parts, strict=True):
            figures[f"{sort} quantiles"] = _by_statistic(part, old["quantile_levels"])
    by_kind = dict(old["ledger"])
    by_kind["member"] = by_kind.pop("station")
    by_kind |= {key: by_kind[key].astype(np.intp) for key in ("run", "member", "kind")}
    totals = {"run": np.arange(runs), "member": np.zeros(runs, np.intp), **old["network"]}
    counts = Counts(
        runs=runs,
        random=False,
        names=names,
        whole={"network": totals, "station_visits": by_kind},
        by_slot={},
        recordings=old["recordings"] or [],
    )
    sample: Sample = Sample(
        **{key: old[key] for key in _AS_THEY_ARE},  # type: ignore[typeddict-item]
        by_customer=False,
        probabilities=False,
        every=None,
        slots_per_period=0,
        format=FORMAT,
        names=names,
        declared=(),
        pools_used={},
        own_pools={},
        needs={},
        unit=None,
        opens=None,
        possible={},
        initials={},
        counts=counts,
        slot=None,
        figures=figures,
    )
    return sample


def _by_statistic(values: Floats, statistics: tuple[Any, ...]) -> dict[Any, Floats]:
    """`values` is indexed by run, member and statistic."""
    return dict(zip(statistics, np.moveaxis(values, 2, 0), strict=True))


def _named(rows: dict[Any, Floats], statistics: tuple[str, ...]) -> dict[Any, Floats]:
    return _by_statistic(np.stack(list(rows.values()), axis=1), statistics) if rows else {}
