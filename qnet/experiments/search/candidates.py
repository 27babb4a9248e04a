"""All candidates so far: runs them on common random numbers, within a budget, and ranks them."""

import collections
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from qnet.errors import ModelError, SimulationError
from qnet.experiments.build_function import Build, described
from qnet.experiments.options import Options
from qnet.experiments.running.plans import plan_for, require_alternatives
from qnet.experiments.running.series import Measure, Series, concerning, instabilities
from qnet.experiments.running.workers import WorkerDied, Workers
from qnet.experiments.search.candidate import Aborted, Attempt, Candidate
from qnet.experiments.search.space import Point, Space
from qnet.experiments.warmup import with_warmup
from qnet.model.ending import EndingNotGiven
from qnet.results.result import reading_of

Criterion: TypeAlias = Callable[[Any, dict[str, Any]], Any]


class Candidates:
    """`criteria` are the objective and then the constraints."""

    def __init__(
        self,
        build: Build,
        space: Space,
        criteria: Sequence[Criterion],
        options: Options,
        budget: int,
        workers: Workers,
    ) -> None:
        self.space = space
        self.criteria = criteria
        self.options = options
        self.budget = budget
        self.spent = 0
        self.cut_short = False
        self.by_point: dict[Point, Candidate] = {}
        self._build = build
        self._workers = workers

    @property
    def left(self) -> int:
        return self.budget - self.spent

    def visit(self, points: Iterable[Point], count: int = 0) -> list[Candidate]:
        """The candidates at `points`, with `count` replications or the first few.

        Those that the budget does not reach are left out.
        """
        count, left = count or self.options.replications, self.left
        wanted: dict[Candidate, int] = {}
        for point in points:
            known = self.by_point.get(point)
            if known in wanted:
                continue
            cost = count if known is None else 0 if known.fault else max(count - known.count, 0)
            if cost > left:
                self.cut_short = True
                continue
            candidate = known or self._enter(point)
            wanted[candidate] = count
            left -= 0 if candidate.fault else cost
        self.extend(wanted)
        return list(wanted)

    def extend(self, wanted: Mapping[Candidate, int]) -> None:
        growing = {each: n for each, n in wanted.items() if not each.fault and n > each.count}
        self.spent += sum(count - each.count for each, count in growing.items())
        faults = self.run({each.series: count for each, count in growing.items()})
        for candidate, fault in zip(growing, faults, strict=True):
            if fault:
                candidate.fault = fault
            else:
                candidate.review()

    def run(self, wanted: Mapping[Series, int]) -> list[str]:
        """Extend each series, and say of each what stopped it, if anything did."""
        tasks = [(Attempt(each.plan), range(each.count, n)) for each, n in wanted.items()]
        all_outputs, faults = self._workers.run(tasks), []
        for series in wanted:
            with concerning(series.label):
                outputs = next(all_outputs)
                aborted = next((each for each in outputs if isinstance(each, Aborted)), None)
                faults.append("" if aborted is None else f"failed: {aborted.message}")
                if aborted is None:
                    series.add(outputs)
        next(all_outputs, None)  # lets the round end
        return faults

    def ranked(self, pool: Iterable[Candidate]) -> list[Candidate]:
        """Those with figures, best first: the feasible by objective, the rest by violation."""
        usable = [each for each in pool if each.count and not each.fault]
        if not usable:
            return []
        # All share the sampling error of the first replications, which the longest series shows.
        longest = max(usable, key=lambda each: each.count)
        bias = {}
        for count in {each.count for each in usable}:
            early = longest.series.estimates(runs=count)
            gaps = (a - b for a, b in zip(early, longest.estimates, strict=True))
            bias[count] = [gap if math.isfinite(gap) else 0.0 for gap in gaps]

        def standing(each: Candidate) -> tuple[Any, ...]:
            value, *margins = (a - b for a, b in zip(each.estimates, bias[each.count], strict=True))
            on_the_edge = not each.holds_as_seen and each.count >= self.options.max_replications
            widest_first = [-margin for margin in sorted(margins)]
            return each.violation, on_the_edge, float(f"{value:.12g}"), widest_first

        return sorted(usable, key=standing)

    def require_a_valid_one(self) -> None:
        """Raise the commonest error if every candidate had one: the model itself is then wrong."""
        errors = [each.model_error for each in self.by_point.values()]
        if all(each is not None for each in errors):
            [(error, _)] = collections.Counter(errors).most_common(1)
            example = list(self.by_point.values())[errors.index(error)]
            with concerning(f"{described(example.params)}; no candidate tried was valid"):
                raise ModelError(error)

    def measure(self, params: Mapping[str, Any]) -> Measure:
        names = ["the objective", *(f"constraint {i}" for i in range(len(self.criteria) - 1))]
        named = list(zip(names, self.criteria, strict=True))
        return lambda outcome: [reading_of(name, f, outcome, dict(params)) for name, f in named]

    def _enter(self, point: Point) -> Candidate:
        candidate = self.by_point[point] = Candidate(point, self.space.params(point))
        with concerning(described(candidate.params)):
            candidate.fault = self._prepare(candidate)
        return candidate

    def _prepare(self, candidate: Candidate) -> str:
        """Give it a series, or say why it cannot be run."""
        try:
            model = self._build(**candidate.params)
        except ModelError as error:
            return _note_invalid(candidate, error)
        require_alternatives("build must return", [model], self.options)
        try:
            plan = plan_for(model, self.options)
            if causes := instabilities(plan, certain=True):
                return f"unstable: {'; '.join(causes.values())}"
            plan = with_warmup(plan, self._workers)
        except (EndingNotGiven, WorkerDied):
            raise
        except ModelError as error:
            return _note_invalid(candidate, error)
        except SimulationError as error:
            self._workers.abandon()
            return f"failed: {error}"
        params = candidate.params
        candidate.series = Series(plan, self.measure(params), described(params))
        return ""


def _note_invalid(candidate: Candidate, error: ModelError) -> str:
    candidate.model_error = str(error)
    return f"invalid: {error}"
