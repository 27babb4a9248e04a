"""The replications of one plan so far, and the numbers that were measured on each."""

import contextlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, cast

from qnet.errors import ModelError, UnstableWarning, warn
from qnet.experiments.run_warnings import IF_IT_CLOSES, RunTotals
from qnet.experiments.running.plans import AnyPlan, NetworkPlan, Plan
from qnet.experiments.running.workers import Task, Workers
from qnet.model.functions import require_function
from qnet.model.stability import overloads
from qnet.names import Name
from qnet.results.counts import joined
from qnet.results.estimate import Estimate
from qnet.results.metrics import MetricValues, Reading
from qnet.results.pooling import Method
from qnet.results.reader import Reader
from qnet.results.result import Result, each_run, reading_of, whole_result
from qnet.results.sample_figures import SampleFigures
from qnet.values import shown

Metric: TypeAlias = Callable[[Any], Any]
Measure: TypeAlias = Callable[[Any], Sequence[Reading]]  # from one replication's outcome


class Series:
    """`label` names it among others. With `keep`, the counts of every run stay for `result`."""

    def __init__(
        self, plan: Plan, measure: Measure | None, label: str = "", keep: bool = False
    ) -> None:
        self.plan = plan
        self.label = label
        self.count = 0
        self._measure = measure
        self._keep = keep
        self._metrics: list[MetricValues] = []
        self._kept: list[SampleFigures] = []
        self._names: dict[str, tuple[Any, ...]] | None = None
        self._initials: dict[Hashable, float] = {}
        self._cautions = list(plan.cautions)
        self._totals = (
            RunTotals(plan.model, plan.options) if isinstance(plan, NetworkPlan) else None
        )

    def task(self, count: int) -> Task:
        """The work that brings it to `count` replications."""
        return self.plan, range(self.count, count)

    def add(self, outputs: list[Any]) -> None:
        plan, first = self.plan, self.count
        outcomes: Iterable[Any] = outputs
        is_random = True
        if isinstance(plan, NetworkPlan):
            figures = self._take_counts(plan, outputs)
            outcomes, is_random = each_run(figures), figures.sample["counts"]["random"]
            self.count += 1 if plan.options.batches else figures.runs
        else:
            self.count += len(outputs)
        if self._measure is None:
            return
        rows: list[Sequence[Reading]] = []
        try:
            # Not a comprehension, since an error's note needs the number of rows so far.
            for outcome in outcomes:
                rows.append(self._measure(outcome))
        except Exception as error:
            unit = "batch" if plan.options.batches else "replication"
            error.add_note(f"qnet: on {unit} {first + len(rows)}, seed {plan.options.seed}")
            raise
        self._metrics = self._metrics or [MetricValues() for _ in rows[0]]
        for metric, readings in zip(self._metrics, zip(*rows, strict=True), strict=True):
            metric.add(readings, is_random)

    def estimates(self, confidence: float | None = None, runs: int | None = None) -> list[Estimate]:
        """Of each metric, from the first `runs` replications or from all."""
        options = self.plan.options
        method = Method(confidence or options.confidence, options.antithetic, options.by_customer)
        return [metric.estimate(method, runs) for metric in self._metrics]

    def result(self) -> Result:
        if len(self._kept) > 1 and isinstance(self.plan, NetworkPlan):
            counts = joined([figures.sample["counts"] for figures in self._kept])
            return whole_result(self.plan.sample(counts))
        return Result(Reader(self._kept[0]))

    def give_cautions(self) -> None:
        """Warn of what is known so far and has not been said yet."""
        cautions, self._cautions = self._cautions, []
        for caution in cautions:
            warn(labelled(self.label, caution))
        if self._totals is not None and self.count and isinstance(self.plan, NetworkPlan):
            totals, self._totals = self._totals, None
            for message, category in totals.warnings(self.plan.overloaded):
                warn(labelled(self.label, message), category)

    def _take_counts(self, plan: NetworkPlan, outputs: list[Any]) -> SampleFigures:
        if plan.options.batches:
            [(counts, cautions)] = outputs
            outputs = [counts]
            self._cautions += cautions
        # A tally or a kind that earlier runs had must exist for these too.
        sample = plan.sample(joined(outputs, self._names), self._initials)
        self._names, self._initials = sample["counts"]["names"], sample["initials"]
        figures = SampleFigures(sample)
        if self._totals is not None:
            self._totals.add(figures)
        if self._keep:
            self._kept.append(figures)
        return figures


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


def instabilities(plan: Plan, certain: bool = False) -> dict[Name, str]:
    if not isinstance(plan, NetworkPlan) or plan.options.drain:
        return {}
    loads = overloads(plan.model, certain).items()
    return {name: f"station {name!r} has a long-run load of {load:.3g}" for name, load in loads}


def warn_if_unstable(plan: AnyPlan, label: str = "") -> AnyPlan:
    """Gives the plan with those stations noted, so that the runs do not warn of them again."""
    effect = "so its queue grows without end and its figures depend on the length of the run"
    causes = instabilities(plan)
    for cause in causes.values():
        warn(labelled(label, f"{cause}, {effect}; {IF_IT_CLOSES}"), UnstableWarning)
    if causes and isinstance(plan, NetworkPlan):
        return cast(AnyPlan, replace(plan, overloaded=frozenset(causes)))
    return plan


def read_metric(metric: Metric | None) -> Measure:
    if metric is None:
        return _usual_metric
    require_function("metric", metric, "result")
    return lambda outcome: (reading_of("the metric", metric, outcome),)


def _usual_metric(outcome: Any) -> tuple[Reading]:
    return (reading_of("the model", usual_figure, outcome),)


def usual_figure(outcome: Any) -> Any:
    if type(outcome) is Result:
        return outcome.W
    if isinstance(outcome, Mapping):
        raise ModelError(
            f"the model returned the keys {shown(list(outcome))}; "
            "say which counts, as in metric=lambda output: output[key]"
        )
    return outcome
