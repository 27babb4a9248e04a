"""A first look over the whole space, with few replications of each candidate."""

import math

import numpy as np

from qnet.distributions.streams import derived_seed
from qnet.experiments.search.candidates import Candidates
from qnet.values import Floats

_MOST_TRIED_IN_FULL = 200
_MEMBERS_PER_PARAMETER, _FEWEST_MEMBERS = 5, 10
_GENERATIONS_PER_CHOICE, _GENERATIONS_PER_INTERVAL = 6, 3
_MOST_FRESH_STARTS = 5
_RULED_OUT = 1e150  # a violation beyond any real one, which can still be squared


def explore(candidates: Candidates) -> None:
    """Try a small space in full, and a large one by differential evolution."""
    space, affordable = candidates.space, candidates.budget // candidates.options.replications
    if space.size <= min(_MOST_TRIED_IN_FULL, affordable):
        candidates.visit(space.every_point())
        return
    for start in range(_MOST_FRESH_STARTS):
        _evolve(candidates, start)
        if candidates.ranked(candidates.by_point.values()):
            return


def _evolve(candidates: Candidates, start: int) -> None:
    from scipy.optimize import NonlinearConstraint, differential_evolution
    from scipy.stats import qmc

    space, axes = candidates.space, len(candidates.space.axes)
    affordable = candidates.left // 2 // candidates.options.replications
    members = max(min(max(_MEMBERS_PER_PARAMETER * axes, _FEWEST_MEMBERS), affordable // 4), 5)
    generations = _GENERATIONS_PER_INTERVAL * len(space.real)
    generations += _GENERATIONS_PER_CHOICE * (axes - len(space.real))
    rng = np.random.default_rng(derived_seed(candidates.options.seed, f"exploring {start}"))
    first = qmc.LatinHypercube(axes, seed=rng).random(members)
    candidates.visit(map(space.at, first))

    def figures(positions: Floats) -> Floats:
        """The objective and the violation at each column of `positions`, in one round of work."""
        points = [space.at(shares) for shares in positions.reshape(axes, -1).T]
        found = {each.point: each for each in candidates.visit(points) if not each.fault}
        rows = [
            (found[at].estimates[0], found[at].violation) if at in found else (math.inf, _RULED_OUT)
            for at in points
        ]
        return np.array(rows, dtype=float).reshape(-1, 2).T

    def violations(positions: Floats) -> Floats:
        return figures(positions)[1:] if positions.ndim > 1 else figures(positions)[1]

    differential_evolution(
        lambda positions: figures(positions)[0],
        [(0, 1)] * axes,
        constraints=NonlinearConstraint(violations, -math.inf, 0),
        init=first,
        maxiter=max(min(generations, affordable // members - 1), 0),
        tol=0,
        seed=rng,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
