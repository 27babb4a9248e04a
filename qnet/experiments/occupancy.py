"""Follows how full a network is over time, which shows how long it remembers its past."""

import math

import numpy as np

from qnet.simulation.replication import Replication
from qnet.values import Floats


class Occupancy:
    """Runs a replication span by span. Pausing a run changes nothing in it."""

    def __init__(self, run: Replication) -> None:
        self._run = run
        self._window_start = math.nan
        self._areas = np.zeros(1 + len(run.nodes.stations))

    def advance(self, until: float) -> Floats:
        """The mean number present up to `until`, then the mean length of each queue."""
        run, calendar = self._run, self._run.calendar
        start = calendar.now
        run.loop.run_until(until)
        if calendar.window_start != self._window_start:  # the statistics have started afresh
            self._window_start, self._areas = calendar.window_start, np.zeros_like(self._areas)
        span = calendar.now - max(start, calendar.window_start)
        if span <= 0:
            return np.zeros_like(self._areas)
        queues = (station.meter.queue_area(calendar.now) for station in run.nodes.stations.values())
        before = self._areas
        self._areas = np.array(
            [run.traffic.population.stats().mean * run.counters.window(), *queues]
        )
        return (self._areas - before) / span


def neighbour_correlation(deviations: Floats, level: float) -> float:
    """The correlation of neighbours along the last axis; 0 if only rounding varies at `level`."""
    if not np.abs(deviations).max(initial=0) > 1e-6 * level:
        return 0.0
    earlier, later = deviations[..., :-1], deviations[..., 1:]
    return float(2 * (earlier * later).sum() / (earlier**2 + later**2).sum())
