"""The replications of one plan so far, and the numbers that were measured on each."""

import contextlib
import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from qnet.errors import ModelError, SimulationError, UnstableWarning, warn
from qnet.experiments.running.plans import NetworkPlan, Plan
from qnet.experiments.running.workers import Task, Workers
from qnet.model.functions import require_function
from qnet.model.stability import overloads
from qnet.results.counts import RunCounts
from qnet.results.estimate import Estimate, PairedEstimate
from qnet.results.result import Result
from qnet.results.slices import each_result
from qnet.values import Floats, as_float, shown

Metric: TypeAlias = Callable[[Any], Any]
Measure: TypeAlias = Callable[[Any], Sequence[float]]  # from one replication's outcome


class Series:
    """`label` names it among others. With `keep`, the counts of every run stay in `runs`."""

    def __init__(
        self, plan: Plan, measure: Measure | None, label: str = "", keep: bool = False
    ) -> None:
        self.plan = plan
        self.label = label
        self.count = 0
        self.values: Floats = np.empty((0, 0))  # a row per replication or batch
        self.runs: list[RunCounts] = []
        self._measure = measure
        self._keep = keep
        self._cautions = list(plan.cautions)
        self._unobserved = 0
        self._first_with: dict[tuple[int, Hashable], RunCounts] = {}

    def task(self, count: int) -> Task:
        """The work that brings it to `count` replications."""
        return self.plan, range(self.count, count)

    def add(self, outputs: list[Any]) -> None:
        plan, first = self.plan, self.count
        self.count += len(outputs)
        outcomes: Any = outputs
        if isinstance(plan, NetworkPlan):
            if plan.options.batches:
                [(outputs, cautions)] = outputs
                self._cautions += cautions
            if warmup := plan.options.warmup:
                self._unobserved += sum(run.totals.end_time < warmup for run in outputs)
            if self._keep:
                self.runs += outputs
            outcomes = self._results(plan, outputs)
        if self._measure is None:
            return
        rows: list[Sequence[float]] = []
        try:
            for outcome in outcomes:
                rows.append(self._measure(outcome))
        except Exception as error:
            unit = "batch" if plan.options.batches else "replication"
            error.add_note(f"qnet: on {unit} {first + len(rows)}, seed {plan.options.seed}")
            raise
        self.values = np.vstack([self.values, rows]) if first else np.array(rows, dtype=float)

    def estimate_of(self, values: Floats, confidence: float | None = None) -> Estimate:
        options = self.plan.options
        kind = PairedEstimate if options.antithetic else Estimate
        return kind(values, options.confidence if confidence is None else confidence)

    def estimates(self, confidence: float | None = None) -> list[Estimate]:
        return [self.estimate_of(column, confidence) for column in self.values.T]

    def give_cautions(self) -> None:
        """Warn of what is known so far and has not been said yet."""
        if self._unobserved:
            self._cautions.append(
                f"{self._unobserved} of {self.count} replications ended before the warm-up did, "
                f"at {self.plan.options.warmup:g}, so they observed nothing"
            )
        cautions, self._cautions, self._unobserved = self._cautions, [], 0
        for caution in cautions:
            warn(labelled(self.label, caution))

    def _results(self, plan: NetworkPlan, runs: list[RunCounts]) -> Iterator[Result]:
        # A tally or a kind that earlier runs had must exist for these too, so those runs go along.
        earlier = list({id(run): run for run in self._first_with.values()}.values())
        for run in runs:
            for group, names in enumerate((run.kinds, run.tallies, run.accumulators)):
                for name in names:
                    self._first_with.setdefault((group, name), run)
        for _, result in zip(runs, each_result(plan.stack(runs + earlier)), strict=False):
            yield result


def extend(wanted: Mapping[Series, int], workers: Workers) -> None:
    """Bring each series to its number of replications, in one round of work."""
    growing = {series: count for series, count in wanted.items() if count > series.count}
    outputs = workers.run([series.task(count) for series, count in growing.items()])
    for series in growing:
        with concerning(series.label):
            series.add(next(outputs))
    next(outputs, None)  # lets the round end


@contextlib.contextmanager
def concerning(label: str) -> Iterator[None]:
    """Notes on an error which of several models it arose in."""
    try:
        yield
    except Exception as error:
        if label:
            error.add_note(f"qnet: with {label}")
        raise


def labelled(label: str, message: str) -> str:
    return f"{label}: {message}" if label else message


def instabilities(plan: Plan, certain: bool = False) -> list[str]:
    if not isinstance(plan, NetworkPlan) or plan.options.drain:
        return []
    loads = overloads(plan.model, certain).items()
    return [f"station {name!r} has a long-run load of {load:.3g}" for name, load in loads]


def warn_if_unstable(plan: Plan, label: str = "") -> None:
    effect = "so its queue grows without end and its figures depend on the length of the run"
    for cause in instabilities(plan):
        warn(labelled(label, f"{cause}, {effect}"), UnstableWarning)


def read_metric(metric: Metric | None) -> Measure:
    if metric is None:
        return _usual_metric
    require_function("metric", metric, "result")
    return lambda outcome: (as_number("the metric", metric(outcome)),)


def _usual_metric(outcome: Any) -> tuple[float]:
    if isinstance(outcome, Mapping):
        raise ModelError(
            f"the model returned the keys {shown(list(outcome))}; "
            "say which counts, as in metric=lambda output: output[key]"
        )
    return (as_number("the model", outcome.W if isinstance(outcome, Result) else outcome),)


def as_number(
    giver: str, value: object, place: str = "", wanted: str = "a number or a bool"
) -> float:
    if isinstance(value, float | np.floating | bool | np.bool_):
        return float(value)
    number = as_float(value)
    if math.isnan(number):
        raise SimulationError(f"{giver} returned {shown(value)}{place}; it must return {wanted}")
    return number
