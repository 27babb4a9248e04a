"""The definition of each figure in terms of counts. Counts may be numbers or arrays alike."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Counts: TypeAlias = Mapping[str, Any]


class QueueStats(NamedTuple):
    """The figures of a station or a queue, in the order of MDESim's `s_questat`."""

    LQ: float
    WQ: float
    WQQ: float
    LQmax: int
    WQmax: float
    lambda_: float
    l_eff: float
    l_lost: float
    pk: float
    arrived: int
    lost: int
    nowaits: int
    reff: float
    util: float
    duration: float

    @property
    def utilization(self) -> float:
        """Another name for `util`."""
        return self.util


def _either(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, np.ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def ratio(amount: Any, over: Any) -> Any:
    """What is undefined is NaN, never 0."""
    return amount / _either(over > 0, over, math.nan)


def queue_figures(counts: Counts, duration: Any) -> dict[str, Any]:
    arrived, lost, started = counts["arrived"], counts["lost"], counts["started"]
    return {
        "LQ": ratio(counts["queue_area"], duration),
        "WQ": ratio(counts["total_wait"], started),
        "WQQ": ratio(counts["total_wait"], started - counts["nowaits"]),
        "LQmax": counts["longest_queue"],
        "WQmax": _either(started > 0, counts["longest_wait"], math.nan),
        "lambda_": ratio(arrived, duration),
        "l_eff": ratio(arrived - lost - counts.get("balked", 0), duration),
        "l_lost": ratio(lost, duration),
        "pk": ratio(lost, arrived),
        "arrived": arrived,
        "lost": lost,
        "nowaits": counts["nowaits"],
        "reff": math.nan,
        "util": math.nan,
        "duration": duration,
    }


def staff_figures(counts: Counts, duration: Any) -> dict[str, Any]:
    unlimited = counts["unlimited"] > 0  # against infinitely many, any finite number is nothing
    stopped = _either(
        unlimited,
        ratio(counts["unlimited_out"], counts["unlimited"]),
        ratio(counts["stopped_area"], counts["scheduled_area"]),
    )
    return {
        "reff": ratio(counts["busy_area"], duration),
        "util": _either(unlimited, math.nan, ratio(counts["busy_area"], counts["scheduled_area"])),
        "availability": 1 - stopped,
        "overtime": ratio(counts["overtime_area"], duration),
    }


def station_figures(counts: Counts, duration: Any) -> dict[str, Any]:
    areas = ("queue_area", "busy_area", "sharing_area", "blocked_area", "interrupted_area")
    queue, staff = queue_figures(counts, duration), staff_figures(counts, duration)
    return {
        **queue,
        "reff": staff["reff"],
        "util": staff["util"],
        "L": ratio(sum(counts[area] for area in areas), duration),
        "W": ratio(counts["total_stay"], counts["served"]),
        "served": counts["served"],
        "throughput": ratio(counts["served"], duration),
        "availability": staff["availability"],
        "waiting": counts["waiting"],
        "in_service": counts["in_service"],
        "balked": counts["balked"],
        "reneged": counts["reneged"],
        "blocked": ratio(counts["blocked_area"], duration),
        "interrupted": ratio(counts["interrupted_area"], duration),
        "overtime": staff["overtime"],
        "service_level": ratio(counts["on_target"], counts["started"] + counts["reneged"]),
    }


def kind_figures(counts: Counts, duration: Any) -> dict[str, Any]:
    """Of one kind at one station."""
    # These sums are differences, in which rounding can leave a trace below 0.
    sums = {name: np.maximum(values, 0) for name, values in counts.items()}
    return {
        "LQ": ratio(sums["queue_area"], duration),
        "WQ": ratio(sums["total_wait"], sums["started"]),
        "L": ratio(sums["presence_area"], duration),
        "W": ratio(sums["total_stay"], sums["served"]),
        **{name: sums[name] for name in ("arrived", "lost", "served")},
    }


def queue_stats(figures: Mapping[str, Any]) -> QueueStats:
    return QueueStats(*(figures[name] for name in QueueStats._fields))
