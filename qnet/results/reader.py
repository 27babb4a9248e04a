"""Reads figures from a sample: as estimates over all runs, or as one run's values for a metric."""

from typing import Any

import numpy as np

from qnet.errors import ModelError
from qnet.results.estimate import Estimate
from qnet.results.figure_table import FigureTable
from qnet.results.grid import rows_at
from qnet.results.sample_figures import SampleFigures
from qnet.results.tracing import Term, Trace, TracedFigure
from qnet.values import Floats, as_fraction

_NO_TRACE = Trace()
_BEGINNINGS = {"visits": "arrived", "spells": "start"}


class Reader:
    __slots__ = ("figures", "run", "trace")

    def __init__(
        self, figures: SampleFigures, run: int | None = None, trace: Trace = _NO_TRACE
    ) -> None:
        self.figures = figures
        self.run = run
        self.trace = trace

    def estimate(self, table: FigureTable, name: Any, column: int) -> Estimate:
        if self.run is None:
            return table.estimate(name, column)
        return self.estimate_of(table.term(name, column))

    def estimate_of(self, term: Term) -> Estimate:
        if self.run is None:
            return term.observed.estimate(self.figures.method)
        figure = float.__new__(TracedFigure, term.values[self.run])
        figure._trace, figure._terms = self.trace, term.alone
        figure._confidence = self.figures.method.confidence
        return figure

    def columns(self, table: FigureTable, name: str, half_widths: bool) -> dict[str, Floats]:
        """One figure of every member, as columns for a frame."""
        if self.run is None:
            found = {name: table.pooled(name).centres}
        else:
            found = {name: table.observed(name).values[self.run]}
        if half_widths:
            unknown = np.full(len(table.members), np.nan)
            widths = table.pooled(name).half_widths() if self.run is None else unknown
            found[f"{name}_half_width"] = widths
        return found

    def recordings(self) -> list[dict[str, Any]]:
        """Of a batch or a slot, the visits and the spells that began in it."""
        sample = self.figures.sample
        recordings = sample["counts"]["recordings"]
        if not recordings:
            raise ModelError("nothing was recorded; run again with record=True")
        if self.run is not None and sample["batched"]:
            [recording] = recordings
            edges = np.linspace(sample["warmup"], self._end(recording), self.figures.runs + 1)
            recordings = [_those_in(recording, edges, 0, self.run)]
        elif self.run is not None:
            recordings = [recordings[self.run]]
        if sample["slot"] is not None and sample["every"] is not None:
            last = max(map(self._end, recordings))
            above, below = as_fraction(sample["every"])
            edges = np.arange(int(last / sample["every"]) + 3, dtype=np.float64) * above / below
            period = sample["slots_per_period"]
            recordings = [_those_in(each, edges, period, sample["slot"]) for each in recordings]
        return recordings

    def _end(self, recording: dict[str, Any]) -> float:
        if "end" in recording:
            return float(recording["end"])
        return float(self.figures.grid("network")["end_time"][-1, 0])  # format 1


def _those_in(recording: dict[str, Any], edges: Floats, period: int, span: int) -> dict[str, Any]:
    own = dict(recording)
    for table, column in _BEGINNINGS.items():
        spans = edges.searchsorted(np.maximum(recording[table][column], 0), side="right") - 1
        own[table] = rows_at(recording[table], (spans % period if period else spans) == span)
    return own
