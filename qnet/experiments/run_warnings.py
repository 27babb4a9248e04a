"""What the runs themselves show that a user should be warned of."""

import collections
import math
from collections.abc import Collection, Iterator

import numpy as np

from qnet.errors import UnstableWarning
from qnet.experiments.growing_queues import growing_queues
from qnet.experiments.options import Options
from qnet.model.specs import Model
from qnet.names import Name
from qnet.results.sample_figures import SampleFigures
from qnet.values import Floats

IF_IT_CLOSES = "if the doors close at until=, run with drain=True to serve those left waiting"
_MOST_LEFT_OF_ARRIVALS, _FEWEST_LEFT = 0.05, 10
_MOST_NAMED = 3
_SUMMED = ("arrived", "lost", "balked", "started", "queue_area", "duration")


class RunTotals:
    """Each station's counts, added up over the replications so far."""

    def __init__(self, model: Model, options: Options) -> None:
        self._model = model
        self._options = options
        self._sums: dict[str, Floats] = collections.defaultdict(lambda: np.zeros(1))
        self._runs = self._unobserved = 0

    def add(self, figures: SampleFigures) -> None:
        grid, sums = figures.grid("station"), self._sums
        if warmup := self._options.warmup:
            self._unobserved += int((figures.grid("network")["end_time"] < warmup).sum())
        self._runs += 1 if self._options.batches else figures.runs
        left = grid["waiting"][-1:] if self._options.batches else grid["waiting"]
        sums["left"] = sums["left"] + left.sum(axis=0)
        for count in _SUMMED:
            sums[count] = sums[count] + grid[count].sum(axis=0)

    def warnings(self, overloaded: Collection[Name]) -> Iterator[tuple[str, type[Warning]]]:
        """`overloaded` are the stations that were warned of before the runs."""
        if self._unobserved:
            yield (
                f"{self._unobserved} of {self._runs} replications ended before the warm-up did, "
                f"at {self._options.warmup:g}, so they observed nothing",
                UserWarning,
            )
        if not self._runs or not self._sums["left"].max(initial=0) >= _FEWEST_LEFT * self._runs:
            return
        means = {count: total / self._runs for count, total in self._sums.items()}
        names, left = list(self._model.stations), means["left"]
        growing = [] if self._options.drain else growing_queues(self._model, means, self._runs)
        for number in growing[:_MOST_NAMED]:
            if names[number] not in overloaded:
                yield (
                    f"the queue at station {names[number]!r} grew all through the run, to "
                    f"{left[number]:,.0f}, so it gets more work than it can do or pass on, and "
                    f"its figures depend on the length of the run{self._if_it_closes()}",
                    UnstableWarning,
                )
        many = (left >= _FEWEST_LEFT) & (left > _MOST_LEFT_OF_ARRIVALS * means["arrived"])
        places = [
            f"{left[n]:,.0f} of {means['arrived'][n]:,.0f} arrivals at station {names[n]!r}"
            for n in np.flatnonzero(many)
            if n not in growing and names[n] not in overloaded
        ]
        if places:
            more = f" and at {len(places) - _MOST_NAMED:,} more" * (len(places) > _MOST_NAMED)
            yield (
                f"when the run ended, {', '.join(places[:_MOST_NAMED])}{more} were still waiting. "
                "Their waits are left out of WQ and W, which may therefore be far too low; "
                + self._remedy(),
                UserWarning,
            )

    def _if_it_closes(self) -> str:
        return f"; {IF_IT_CLOSES}" if self._options.until < math.inf else ""

    def _remedy(self) -> str:
        if self._options.drain:
            return "drain=True could not serve them, so check that someone is on duty to the end"
        is_closed = all(each.arrivals == "population" for each in self._model.sources.values())
        if is_closed or self._options.batches:
            return "make the run longer"
        until = "" if self._options.until < math.inf else "until= and "
        return f"run with {until}drain=True to serve them too, or make the run longer"
