"""The definitions of the figures, in terms of the engine's counts."""

import math

from qnet.engine.calendar import Calendar
from qnet.engine.station import Station
from qnet.engine.statistics import QueueMeter
from qnet.results.figures import QueueStats


def ratio(amount: float, over: float) -> float:
    """What is undefined is NaN, never 0."""
    return amount / over if 0 < over < math.inf else math.nan


def window(calendar: Calendar) -> float:
    return 0.0 if calendar.warming else calendar.now - calendar.window_start


def queue_stats(
    meter: QueueMeter, calendar: Calendar, reff: float = math.nan, util: float = math.nan
) -> QueueStats:
    duration, arrived, lost = window(calendar), meter.arrived, meter.lost
    return QueueStats(
        LQ=ratio(meter.length.area(calendar.now), duration),
        WQ=ratio(meter.total_wait, meter.started),
        WQQ=ratio(meter.total_wait, meter.started - meter.nowaits),
        LQmax=meter.length.peak,
        WQmax=meter.longest_wait if meter.started else math.nan,
        lambda_=ratio(arrived, duration),
        l_eff=ratio(arrived - lost, duration),
        l_lost=ratio(lost, duration),
        pk=ratio(lost, arrived),
        arrived=arrived,
        lost=lost,
        nowaits=meter.nowaits,
        reff=reff,
        util=util,
        duration=duration,
    )


def station_stats(station: Station, calendar: Calendar) -> QueueStats:
    reff = ratio(station.busy.area(calendar.now), window(calendar))
    return queue_stats(station.meter, calendar, reff, ratio(reff, station.channels.count))


def station_figures(station: Station, calendar: Calendar) -> tuple[float, ...]:
    """A value for each of `STATION_FIGURES`."""
    stats, channels = station_stats(station, calendar), station.channels
    stopped = ratio(channels.stopped.area(calendar.now), stats.duration)
    return (
        *stats,
        stats.LQ + stats.reff,
        ratio(station.total_stay, station.served),
        station.served,
        ratio(station.served, stats.duration),
        1 - stopped / channels.count if channels.count else math.nan,
        station.line.size,
        station.busy.value,
    )
