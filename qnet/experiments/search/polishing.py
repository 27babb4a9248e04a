"""Tunes the real parameters with scipy, on common random numbers and ever more replications."""

import math

import numpy as np

from qnet.experiments.search.candidate import Candidate
from qnet.experiments.search.candidates import Candidates
from qnet.experiments.search.space import Point, moved
from qnet.values import Floats

_GROWTH = 4
_FIRST_STEP = 0.1  # of an interval's length
_FINEST_SHARE_OF_A_STEP = 0.03
_TRIALS_PER_PARAMETER = 25
_NEGLIGIBLE_GAIN = 1e-3  # of the objective


def polish(
    candidates: Candidates, start: Candidate, caution: float, stages: int = 10
) -> list[Point]:
    """The best point of each stage. Constraints are kept `caution` standard errors above 0.

    Without that distance the best point would lie on a constraint's edge in this sample, and on
    its wrong side in every other fresh one.
    """
    options, found = candidates.options, [start.point]
    count, step = min(_GROWTH * options.replications, options.max_replications), _FIRST_STEP
    for _ in range(stages):
        trials = min(_TRIALS_PER_PARAMETER * len(candidates.space.real), candidates.left // count)
        if trials < 3 * (len(candidates.space.real) + 1):
            candidates.cut_short = True
            break
        stage = _Stage(candidates, found[-1], count, caution)
        before = stage.figures(stage.origin)
        if before is None:
            break
        converged = stage.minimise(before, step, trials)
        point, after = stage.best()
        found.append(point)
        stalled = abs(before[0] - after[0]) <= _NEGLIGIBLE_GAIN * abs(after[0])
        if count == options.max_replications or stage.is_precise(point):
            if converged or stalled:
                break
        elif stalled and (after[1:] >= 0).all() and len(found) > 2:
            break
        else:
            count, step = min(_GROWTH * count, options.max_replications), step / 2
    return found


class _Stage:
    """The problem on a fixed number of replications, which has no noise."""

    def __init__(self, candidates: Candidates, start: Point, count: int, caution: float) -> None:
        self._candidates, self._start, self._count, self._caution = (
            candidates,
            start,
            count,
            caution,
        )
        self._seen: dict[Point, Floats | None] = {}
        self.origin = np.array([start[i] for i in candidates.space.real])

    def figures(self, shares: Floats) -> Floats | None:
        """The objective and the cautious constraints; None where there are none."""
        places = zip(self._candidates.space.real, np.clip(shares, 0, 1).tolist(), strict=True)
        point = moved(self._start, dict(places))
        if point not in self._seen:
            self._seen[point] = None
            for candidate in self._candidates.visit([point], self._count):
                if not candidate.fault:
                    self._seen[point] = self._cautious(candidate)
        return self._seen[point]

    def minimise(self, first: Floats, step: float, trials: int) -> bool:
        """Says whether it converged within `trials`."""
        from scipy.optimize import minimize

        bounds, finest = [(0, 1)] * len(self.origin), step * _FINEST_SHARE_OF_A_STEP
        if len(first) == 1:
            inward = np.diag(np.where(self.origin < 0.5, step, -step))
            simplex = np.vstack([self.origin, self.origin + inward])
            outcome = minimize(
                lambda x: math.inf if (found := self.figures(x)) is None else found[0],
                self.origin,
                method="Nelder-Mead",
                bounds=bounds,
                options={
                    "initial_simplex": simplex,
                    "xatol": finest,
                    "fatol": 0.2 * _NEGLIGIBLE_GAIN * abs(first[0]),
                    "maxfev": trials,
                },
            )
            return bool(outcome.success)

        # COBYLA fits planes, so it needs figures of like size, and finite ones everywhere.
        values = [
            each.estimates for each in self._candidates.ranked(self._candidates.by_point.values())
        ]
        known = np.clip(np.array(values, dtype=float), -1e100, 1e100)
        spread = np.median(np.abs(known - np.median(known, axis=0)), axis=0)
        scale = np.where(spread > 0, spread, 1.0)
        ruled_out = np.array([first[0] / scale[0] + 3, *[-3.0] * (len(first) - 1)])

        def scaled(x: Floats) -> Floats:
            return ruled_out if (found := self.figures(x)) is None else found / scale

        outcome = minimize(
            lambda x: scaled(x)[0],
            self.origin,
            method="COBYLA",
            bounds=bounds,
            # It ends near a constraint's edge, on either side, so it aims a little inside.
            constraints={"type": "ineq", "fun": lambda x: np.minimum(scaled(x)[1:], 1e3) - 1e-4},
            tol=finest / 10,
            options={"rhobeg": step, "maxiter": trials},
        )
        return bool(outcome.success)

    def best(self) -> tuple[Point, Floats]:
        usable = [(point, found) for point, found in self._seen.items() if found is not None]
        return min(usable, key=lambda pair: (np.maximum(-pair[1][1:], 0).sum(), pair[1][0]))

    def is_precise(self, point: Point) -> bool:
        """Whether more replications could change next to nothing."""
        objective, *constraints = self._candidates.by_point[point].estimates
        error = objective.sd / math.sqrt(objective.n)
        exact = all(not each.sd > 0 for each in constraints)
        return exact and error <= 2 * _NEGLIGIBLE_GAIN * abs(objective)

    def _cautious(self, candidate: Candidate) -> Floats | None:
        series = candidate.series
        objective, *constraints = series.estimates(runs=self._count)
        errors = [each.sd / math.sqrt(each.n) if each.sd > 0 else 0.0 for each in constraints]
        margins = np.array(constraints, dtype=float) - self._caution * np.array(errors)
        figures = np.array([objective, *margins])
        return None if np.isnan(figures).any() else figures
