"""`optimize`: the best parameters under noisy constraints."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from qnet.errors import ModelError, warn
from qnet.experiments.build_function import Build, described, require_parameters
from qnet.experiments.calling import experiment
from qnet.experiments.options import Options, listed, most_replications, read_run, upper_bound
from qnet.experiments.precision import warn_if_imprecise
from qnet.experiments.running.series import usual_figure
from qnet.experiments.running.workers import Workers
from qnet.experiments.search.candidate import Candidate
from qnet.experiments.search.candidates import Candidates, Criterion
from qnet.experiments.search.confirming import Verdict, confirm
from qnet.experiments.search.exploring import explore
from qnet.experiments.search.polishing import polish
from qnet.experiments.search.racing import climb
from qnet.experiments.search.space import Point, Space
from qnet.model.functions import require_function
from qnet.results.estimate import Estimate
from qnet.results.optimum import Optimum
from qnet.values import Whole, is_series, shown, whole

# In units of `replications`.
_BUDGET, _MOST_OF_ONE, _LEAST_OF_A_LEADER = 3000, 100, 4
_MOST_CONFIRMATIONS = 10
_MOST_CONSTRAINTS = 10_000
_CAUTION = 3.5
_CHOICES_POLISHED = 3
_COLUMNS = ("objective", "half_width", "replications", "feasible", "reason")


@experiment('optimize(build, {"clerks": range(1, 9)}, objective=cost, until=1000)')
def optimize(
    build: Build,
    space: Mapping[str, Any],
    *,
    objective: Criterion | None = None,
    constraints: Iterable[Criterion] | Criterion = (),
    budget: Whole | None = None,
    max_replications: Whole | None = None,
    **run: Any,
) -> Optimum:
    """Find the `params` for which `build(**params)` has the least mean objective.

    `space` maps each name to a pair of floats (an interval), a range or a list.
    `objective(result, params)`, by default `W`, and each `constraint(result, params)`, which must
    average 0 or more, get one replication's `Result`, or what a model function returned.

    `run` holds the options of `simulate`. Every candidate gets `replications` (10), a close
    contender up to `max_replications` (100 times that), and the search as a whole `budget`
    (3,000 times that). Confirming the winner on fresh seeds comes on top.
    """
    criteria = _read_criteria(objective, constraints)
    numbered = [f"constraint_{i}" for i in range(len(criteria) - 1)]
    require_parameters(build, space, taken=(*_COLUMNS, *numbered))
    options = _read_options(run, max_replications)
    first = options.replications
    allowed = _BUDGET * first if budget is None else upper_bound("budget", budget, first)
    with Workers(options) as workers:
        candidates = Candidates(build, Space(space), criteria, options, allowed, workers)
        verdicts = _search(candidates)
    candidates.require_a_valid_one()
    return _conclude(candidates, verdicts)


def _read_criteria(objective: Criterion | None, constraints: Any) -> list[Criterion]:
    if objective is None:

        def objective(result: Any, params: object) -> Any:
            return usual_figure(result)

    if not callable(constraints) and not is_series(constraints):
        raise ModelError(
            f"constraints must be a list of functions, not {shown(constraints)}; "
            "write [lambda result, params: 5 - result.W], or leave it out"
        )
    given = [constraints] if callable(constraints) else constraints
    given = listed("constraints", given, _MOST_CONSTRAINTS)
    require_function("objective", objective, "result, params")
    for number, constraint in enumerate(given):
        require_function(f"constraint {number}", constraint, "result, params")
    return [objective, *(_as_margin(*each) for each in enumerate(given))]


def _as_margin(number: int, constraint: Criterion) -> Criterion:
    def margin(result: Any, params: dict[str, Any]) -> Any:
        value = constraint(result, params)
        if isinstance(value, bool | np.bool_):
            raise ModelError(
                f"constraint {number} returned {value}, but a bool always averages 0 or more; "
                "return a margin: for W <= 5, write 5 - result.W"
            )
        return value

    return margin


def _read_options(run: Mapping[str, Any], max_replications: object) -> Options:
    options = read_run(run, replications=10)
    if options.batches:
        raise ModelError(
            "optimize adds replications as it needs them, so it cannot take batches=; leave it out"
        )
    first, paired = options.replications, options.antithetic
    whole("replications", first, minimum=4 if paired else 2)
    most = most_replications(max_replications, first, paired, default=_MOST_OF_ONE * first)
    return replace(options, max_replications=most)


def _search(candidates: Candidates) -> list[Verdict]:
    """The verdicts on each winner in turn, up to the first that is proven."""
    explore(candidates)
    pool: set[Point] = set()
    verdicts: list[Verdict] = []
    least = _LEAST_OF_A_LEADER * candidates.options.replications
    while len(verdicts) < _MOST_CONFIRMATIONS:
        if candidates.space.real:
            pool.update(_polished(candidates, _CAUTION + len(verdicts)))
        else:
            pool.update(candidates.by_point)
        climb(candidates, pool, least)
        ranking = candidates.ranked(
            each for each in candidates.by_point.values() if each.point in pool
        )
        if not ranking or ranking[0].violation:
            ranking = candidates.ranked(candidates.by_point.values())
        if not ranking or (verdicts and not ranking[0].may_hold):
            break
        if len(verdicts) == _MOST_CONFIRMATIONS - 1:  # a last try, with the widest margin of all
            ranking = candidates.ranked(candidates.by_point.values())
            ranking.sort(key=lambda each: -min(each.estimates[1:], default=0.0))
        verdict = confirm(candidates, ranking[0], len(verdicts))
        verdicts.append(verdict)
        if verdict.proven or verdict.unseen:  # a wider margin would be no easier to show
            break
        doubt = verdict.objection or "a constraint is too close to 0 to tell"
        verdict.candidate.fault = f"not confirmed: {doubt}"
        least *= 2  # the search was too easily convinced
    return verdicts


def _polished(candidates: Candidates, caution: float) -> list[Point]:
    """Tune the real parameters of the few best sets of choices, and then further of the best."""
    starts: dict[Point, Candidate] = {}
    for candidate in candidates.ranked(candidates.by_point.values()):
        starts.setdefault(candidates.space.choices_in(candidate.point), candidate)
    leaders = list(starts.values())[:_CHOICES_POLISHED]
    if len(leaders) > 1:
        points = [polish(candidates, each, caution, stages=1)[-1] for each in leaders]
        leaders = candidates.ranked(candidates.by_point[point] for point in points)
    tuned = [point for each in leaders[:1] for point in polish(candidates, each, caution)[-2:]]
    return tuned + [each.point for each in leaders[1:]]


def _conclude(candidates: Candidates, verdicts: list[Verdict]) -> Optimum:
    options = candidates.options
    estimates = [Estimate([], options.confidence)] * len(candidates.criteria)
    if verdicts:
        verdict = min(
            verdicts, key=lambda each: (not each.proven, not each.unseen, bool(each.objection))
        )
        chosen, objection = verdict.candidate, verdict.objection
        estimates = verdict.estimates or estimates
        verdict.series.give_cautions()
        if not objection:
            chosen.confirmed = True
            if verdict.unseen:
                warn(
                    f"{described(chosen.params)} meets the constraints in every run so far, but "
                    f"that is no proof: {verdict.unseen} rests on an event that was never seen, "
                    "and may only be rare; make the runs longer, or raise max_replications"
                )
            elif not verdict.proven:
                warn(
                    f"{described(chosen.params)} meets the constraints on average, but too "
                    "narrowly to be sure; raise max_replications, or widen the space"
                )
            elif options.precision is not None:
                warn_if_imprecise(verdict.series, estimates[:1], options.precision)
    else:
        chosen = next(iter(candidates.by_point.values()))
        objection = chosen.reason
    if objection:
        warn(
            f"none of the {len(candidates.by_point)} candidates tried proved feasible. "
            f"With {described(chosen.params)}, {objection}"
        )
    spent = candidates.spent + sum(each.series.count for each in verdicts)
    tried = len(candidates.by_point)
    effort = f"{tried} candidate{'s' * (tried > 1)}, {spent} replications"
    return Optimum(
        chosen.params,
        estimates,
        feasible=not objection,
        history=[_row(candidates, each) for each in candidates.by_point.values()],
        seed=options.seed,
        effort=effort + " (the budget ended the search)" * candidates.cut_short,
    )


def _row(candidates: Candidates, candidate: Candidate) -> dict[str, Any]:
    undefined = [Estimate([math.nan])] * len(candidates.criteria)
    objective, *constraints = candidate.series.estimates() if candidate.count else undefined
    return {
        **candidate.params,
        "objective": float(objective),
        "half_width": objective.half_width,
        **{f"constraint_{i}": float(each) for i, each in enumerate(constraints)},
        "replications": candidate.count,
        "feasible": not candidate.reason,
        "reason": candidate.reason,
    }
