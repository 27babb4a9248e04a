"""Every figure: its name, its label and its formula. The engine names the counts."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from qnet.results.figures import Figure, QueueStats, either, figures_of, per, plain, ratio


def _decided(counts: Any) -> Any:
    """The times that are known to be on target or not. The overdue have taken too long already."""
    return counts["judged"] + counts["overdue"]


def _finite_schedule(counts: Any) -> Any:
    return either(counts["unlimited"] > 0, 0.0, counts["scheduled_area"])


def _availability(counts: Any) -> Any:
    # Against infinitely many channels, any finite number is nothing.
    stopped = either(counts["unlimited"] > 0, counts["unlimited_out"], counts["stopped_area"])
    return 1 - ratio(stopped, _schedule(counts))


def _schedule(counts: Any) -> Any:
    return either(counts["unlimited"] > 0, counts["unlimited"], counts["scheduled_area"])


def _serving(counts: Any) -> Any:
    others = counts["changeover_area"] + counts["wrap_up_area"] + counts["held_area"]
    return _without_rounding(counts["busy_area"] - others, counts["busy_area"])


def _idle(counts: Any) -> Any:
    on_duty = counts["scheduled_area"] + counts["overtime_area"]
    taken = counts["busy_area"] + counts["blocked_channel_area"] + counts["stopped_idle_area"]
    return _without_rounding(on_duty - taken, on_duty)


def _without_rounding(difference: Any, whole: Any) -> Any:
    return either(abs(difference) <= 1e-10 * whole, 0.0, difference)


def _mean(counts: Any) -> Any:
    return counts["centre"] + ratio(counts["excess"], counts["weight"])


def squares_about_the_mean(counts: Any) -> Any:
    return np.maximum(counts["squares"] - ratio(counts["excess"] ** 2, counts["weight"]), 0)


def _if_any(count: str, value: str) -> Any:
    return lambda counts: either(counts[count] > 0, counts[value], math.nan)


def _finite(value: str) -> Any:
    return lambda counts: either(np.isfinite(counts[value]), counts[value], math.nan)


class QueueFigures:
    LQ = per("mean queue length", "queue_area", "duration")
    WQ = per("mean wait", "total_wait", "started")
    WQQ = per("mean wait of those who waited", "total_wait", lambda c: c["started"] - c["nowaits"])
    LQmax = plain("longest queue", "longest_queue")
    WQmax = plain("longest wait", _if_any("started", "longest_wait"))
    lambda_ = per("arrival rate", "arrived", "duration")
    l_eff = per("rate of joining", lambda c: c["arrived"] - c["lost"] - c["balked"], "duration")
    l_lost = per("rate of being turned away", "lost", "duration", event="lost")
    pk = per("share turned away", "lost", "arrived", share=True, event="lost")
    arrived = plain("arrivals", "arrived")
    lost = plain("arrivals turned away", "lost", event="lost")
    nowaits = plain("starts with no wait", "nowaits")


class PoolFigures:
    reff = per("mean busy channels", "busy_area", "duration")
    util = per("utilisation", "busy_area", _finite_schedule, share=True)
    availability = Figure(
        "share of scheduled time not stopped",
        _availability,
        _schedule,
        share=True,
        event="failed",
        trials=lambda counts: 1.0,
    )
    overtime = per("mean channels in overtime", "overtime_area", "duration")


class StationFigures(QueueFigures):
    reff, util = PoolFigures.reff, PoolFigures.util
    duration = plain("time observed", "duration")
    L = per("mean number present", "presence_area", "duration")
    W = per("mean time at the station", "total_stay", "served")
    served = plain("customers served", "served")
    throughput = per("throughput", "served", "duration")
    availability = PoolFigures.availability
    waiting = plain("waiting at the end", "waiting")
    in_service = plain("in service at the end", "in_service")
    balked = plain("arrivals who balked", "balked", event="balked")
    reneged = plain("customers who reneged", "reneged", event="reneged")
    blocked = per("mean number blocked", "blocked_area", "duration")
    interrupted = per("mean number interrupted", "interrupted_area", "duration")
    overtime = PoolFigures.overtime
    service_level = per("service level", "on_target", _decided, share=True, event="late")
    p_wait = per(
        "share who could not start at once",
        lambda counts: counts["arrived"] - counts["nowaits"],
        "arrived",
        share=True,
        event="waited",
    )
    p_abandon = per(
        "share who balked or reneged",
        lambda counts: counts["balked"] + counts["reneged"],
        "arrived",
        share=True,
        event="abandoned",
    )
    removed = plain("taken out of the queue by a hook", "removed")


class TimeSplitFigures:
    serving = per("serving", _serving, _finite_schedule, share=True)
    changeover = per("in a changeover", "changeover_area", _finite_schedule, share=True)
    wrap_up = per("wrapping up", "wrap_up_area", _finite_schedule, share=True)
    held = per("held by a customer elsewhere", "held_area", _finite_schedule, share=True)
    blocked = per("blocked", "blocked_channel_area", _finite_schedule, share=True)
    stopped = per("stopped, with no customer", "stopped_idle_area", _finite_schedule, share=True)
    idle = per("idle", _idle, _finite_schedule, share=True)


class StationPoolFigures:
    served = StationFigures.served
    reff = PoolFigures.reff


class StationKindFigures:
    LQ, WQ, L, W = StationFigures.LQ, StationFigures.WQ, StationFigures.L, StationFigures.W
    arrived, lost, served = StationFigures.arrived, StationFigures.lost, StationFigures.served
    service_level, p_abandon = StationFigures.service_level, StationFigures.p_abandon
    throughput, util = StationFigures.throughput, StationFigures.util


class UserQueueFigures(QueueFigures):
    duration, waiting = StationFigures.duration, StationFigures.waiting


class JoinFigures:
    LQ = replace(QueueFigures.LQ, label="mean number of pieces waiting")
    WQ = replace(QueueFigures.WQ, label="mean wait of a piece")
    WQmax = replace(QueueFigures.WQmax, label="longest wait of a piece")
    W = replace(StationFigures.W, label="mean time from the first piece to the last")
    count = plain("customers passed on", "served")


class SinkFigures:
    count = plain("customers who left here", "weight")
    W = Figure("mean time in the network", _mean, lambda counts: counts["weight"])
    service_level = per(
        "service level",
        "on_target",
        _decided,
        share=True,
        event="late",
    )


class KindFigures:
    W = SinkFigures.W
    L = per("mean number in the network", "presence_area", "duration")
    throughput = per("throughput", "weight", "duration")


class NetworkFigures:
    throughput = KindFigures.throughput
    entered = plain("customers who entered", "entered")
    completed = plain("customers who completed", "completed")
    dropped = plain("customers dropped", "dropped")
    merged = plain("parts that became one with another", "merged")
    unfinished = plain(
        "customers left", lambda c: c["entered"] - c["completed"] - c["dropped"] - c["merged"]
    )
    end_time = plain("the clock at the end", "end_time")


class TallyFigures:
    mean = Figure("mean", _mean, lambda counts: counts["weight"])
    min = plain("least", _finite("lowest"))
    max = plain("greatest", _finite("highest"))
    variance = plain("variance", lambda c: ratio(squares_about_the_mean(c), c["weight"] - 1))
    count = plain("observations", "weight")


class AccumulatorFigures:
    mean, min, max = TallyFigures.mean, TallyFigures.min, TallyFigures.max
    variance = plain(
        "variance", lambda counts: ratio(squares_about_the_mean(counts), counts["weight"])
    )
    last = plain("value at the end", "last")


class ResourceFigures:
    mean = replace(TallyFigures.mean, label="mean busy units")
    min, max = AccumulatorFigures.min, AccumulatorFigures.max
    variance, last = AccumulatorFigures.variance, AccumulatorFigures.last
    util = per("utilisation", lambda c: _mean(c) * c["weight"], "unit_area", share=True)


ON_DUTY = Figure(
    "mean channels on duty",
    lambda c: either(c["unlimited"] > 0, math.inf, ratio(c["scheduled_area"], c["duration"])),
    lambda counts: counts["duration"],
)
PROBABILITY = replace(
    per("share of time", "time", "duration", share=True, event="reached"),
    trials=lambda counts: counts["arrived"],
)
_OF_QUEUE_STATS = [figures_of(StationFigures)[name] for name in QueueStats._fields]


def queue_stats(counts: dict[str, float]) -> QueueStats:
    """From one run's counts. A queue of the user's has no channels, and nobody balks at it."""
    missing = {"balked": 0.0, "busy_area": math.nan, "unlimited": 1.0, "scheduled_area": 0.0}
    counts = missing | counts
    values = (figure.value(counts) for figure in _OF_QUEUE_STATS)
    kinds = QueueStats.__annotations__.values()
    return QueueStats(*(kind(value) for kind, value in zip(kinds, values, strict=True)))
