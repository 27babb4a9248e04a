"""Exact answers for models whose times are all made of exponential phases."""

import numpy as np
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve


class Chain:
    """The states reached from `start`, where `moves(state)` yields (next state, rate)."""

    def __init__(self, start, moves):
        self.states, index, entries = [start], {start: 0}, []
        for here, state in enumerate(self.states):
            for following, rate in moves(state):
                if rate > 0:
                    there = index.setdefault(following, len(index))
                    if there == len(self.states):
                        self.states.append(following)
                    entries += [(rate, there, here), (-rate, here, here)]
        rates, rows, columns = zip(*entries, strict=True)
        self.flow = sparse.csc_matrix((rates, (rows, columns)))

    def long_run_mean(self, figure):
        others = spsolve(self.flow[1:, 1:], -self.flow[1:, [0]].toarray().ravel())
        return np.average([figure(state) for state in self.states], weights=[1, *others])

    def mean_until(self, end, figure):
        """The time average from the start state, by uniformisation."""
        rate = -self.flow.diagonal().min()
        step = (self.flow / rate + sparse.identity(len(self.states))).tocsr()
        values = np.array([figure(state) for state in self.states], dtype=float)
        chances, total, steps = np.eye(1, len(values))[0], 0.0, stats.poisson(rate * end)
        for taken in steps.sf(np.arange(steps.isf(1e-12))):
            total += taken * (values * chances).sum()
            chances = step @ chances
        return total / (rate * end)

    def mean_between(self, start, end, figure):
        before = start * self.mean_until(start, figure) if start else 0.0
        return (end * self.mean_until(end, figure) - before) / (end - start)


def changed(state, changes):
    return tuple(value + changes.get(place, 0) for place, value in enumerate(state))
