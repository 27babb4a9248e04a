"""Spends replications on the candidates that could still win, and walks on from the leader."""

from collections.abc import Collection, Iterable, Iterator

from qnet.experiments.search.candidate import SEARCH_CONFIDENCE, Candidate
from qnet.experiments.search.candidates import Candidates
from qnet.experiments.search.space import Point
from qnet.results.metrics import difference

_MOST_IN_A_ROUND = 8
_RUNNERS_UP = 3


def climb(candidates: Candidates, pool: set[Point], least: int) -> None:
    """Race `pool`, and add its leaders' neighbours to it until none of them takes the lead.

    The leader gets at least `least` replications.
    """
    while True:
        ranking = race(candidates, pool, least)
        for points in _neighbourhoods(candidates, ranking):
            if new := candidates.visit(point for point in points if point not in pool):
                pool.update(each.point for each in new)
                break
        else:
            return


def race(candidates: Candidates, pool: Collection[Point], least: int) -> list[Candidate]:
    """Double the replications of whichever are in doubt, until none is; gives the ranking."""
    most = candidates.options.max_replications
    entrants = [each for point, each in candidates.by_point.items() if point in pool]
    while ranking := candidates.ranked(entrants):
        wanted, left = {}, candidates.left
        for candidate in _in_doubt(ranking, least, most):
            count = min(2 * candidate.count, most)
            if count - candidate.count > left:
                candidates.cut_short = True
            else:
                wanted[candidate], left = count, left - (count - candidate.count)
        if not wanted:
            break
        candidates.extend(wanted)
    return ranking


def _in_doubt(ranking: list[Candidate], least: int, most: int) -> list[Candidate]:
    leader = ranking[0]
    rivals = [each for each in ranking[1:] if each.may_hold and _might_beat(each, leader)]
    # No rival runs ahead of the leader unless its own feasibility is what is open.
    behind = [
        each
        for each in rivals
        if each.count < (most if each.violation else min(leader.count + 1, most))
    ]
    behind.sort(key=lambda each: each.count)
    chosen = behind[:_MOST_IN_A_ROUND]
    unproven = leader.may_hold and (not leader.surely_holds or leader.count < least)
    pressed = any(not each.violation for each in rivals) and all(
        each.count >= leader.count for each in chosen if not each.violation
    )
    return [leader] * ((unproven or pressed) and leader.count < most) + chosen


def _might_beat(rival: Candidate, leader: Candidate) -> bool:
    if leader.violation:
        return True
    shared = min(rival.count, leader.count)
    gap = difference(
        rival.objective_after(shared), leader.objective_after(shared), SEARCH_CONFIDENCE
    )
    rounding = 1e-12 * abs(leader.estimates[0])
    if not abs(gap) <= rounding or gap.sd > rounding:
        return not gap.ci[0] > 0
    # A tie goes to the wider margin, which is worth finding out but not worth a long race.
    margins = [each.ci[1] for each in rival.estimates[1:]]
    return bool(margins) and rival.count < leader.count and min(margins) > min(leader.estimates[1:])


def _neighbourhoods(candidates: Candidates, ranking: list[Candidate]) -> Iterator[Iterable[Point]]:
    """Where to look next, the most promising first."""
    if not ranking:
        return
    space, leader = candidates.space, ranking[0]
    yield space.steps(leader.point)
    yield space.trades(leader.point)
    if space.real:
        return
    cheaper = (each for each in ranking if each.estimates[0] < leader.estimates[0])
    near_misses = [each for each in cheaper if each.violation][:_RUNNERS_UP]
    for each in (*ranking[1 : 1 + _RUNNERS_UP], *near_misses):
        yield space.steps(each.point)
    for each in near_misses[:1]:
        yield space.trades(each.point)
