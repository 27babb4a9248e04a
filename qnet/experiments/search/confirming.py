"""Checks a winner on fresh seeds, since the search favours whoever was lucky on its own."""

from typing import NamedTuple

from qnet.experiments.precision import next_count
from qnet.experiments.running.series import Series
from qnet.experiments.search.candidate import Candidate, surely_holds, undefined, unmet, unseen
from qnet.experiments.search.candidates import Candidates
from qnet.results.estimate import Estimate

_TIMES_THE_FIRST_LOOK = 10


class Verdict(NamedTuple):
    candidate: Candidate
    series: Series
    estimates: list[Estimate]  # none if it could not be run
    objection: str  # empty if the constraints average 0 or more
    proven: bool  # whether their intervals lie at or above 0 too
    unseen: str = ""  # the constraint that lacks proof only because an event never happened


def confirm(candidates: Candidates, candidate: Candidate, attempt: int) -> Verdict:
    """Run it until each constraint's interval lies on one side of 0, or no more is allowed."""
    options = candidates.options
    plan = candidate.series.plan.on_fresh_seeds(f"confirming {attempt}")
    series = Series(plan, candidates.measure(candidate.params), candidate.series.label)
    count = max(_TIMES_THE_FIRST_LOOK * options.replications, candidate.count)
    while True:
        [fault] = candidates.run({series: min(count, options.max_replications)})
        estimates = [] if fault else series.estimates()
        if fault := fault or undefined(estimates):
            return Verdict(candidate, series, estimates, fault, proven=False)
        proven = all(map(surely_holds, estimates[1:]))
        refuted = any(each.ci[1] < 0 for each in estimates[1:])
        count = next_count(series, options, slice(1)) if proven else 2 * series.count
        if refuted or min(count, options.max_replications) == series.count:
            open_ones = [n for n, each in enumerate(estimates[1:]) if not surely_holds(each)]
            only_unseen = bool(open_ones) and all(unseen(estimates[1 + n]) for n in open_ones)
            rare = f"constraint {open_ones[0]}" if only_unseen else ""
            return Verdict(candidate, series, estimates, unmet(estimates), proven, rare)
