"""Shares out the work that several pools could do, so that the busiest is as idle as can be."""

import math

import numpy as np
from numpy.typing import NDArray

from qnet.values import Floats

FULL_LOAD = 1 - 1e-9
NO_STAFF = 1e-300  # in place of 0, so that any work at all is an overload

_LARGEST_TERM = 1e6  # the solver fails on a wider range
_LEAST_PRICE = 1e-9


def fairest_loads(
    fixed: Floats, jobs: NDArray[np.intp], pools: NDArray[np.intp], loads: Floats, count: int
) -> tuple[Floats, Floats]:
    """The loads of the pools and of `count` jobs. One below 1 may be given as less than it is.

    Each pool has a `fixed` load. Row i says that if pool `pools[i]` did all of job `jobs[i]`, its
    load would rise by `loads[i]`. A job's load is that of the pools among which it is shared.
    """
    of_pool, of_job = fixed.copy(), np.zeros(count)
    rows = ~np.isin(jobs, jobs[loads == 0])  # a pool with no limit takes the whole job
    while rows.any() and not _fits_in_proportion(fixed, jobs[rows], pools[rows], loads[rows]):
        load, busiest = _least_peak(fixed, jobs[rows], pools[rows], loads[rows])
        if load < FULL_LOAD or not busiest.size:
            break
        of_pool[busiest] = np.maximum(fixed[busiest], load)
        waiting = jobs[rows]
        rows &= ~np.isin(pools, busiest)
        of_job[np.setdiff1d(waiting, jobs[rows])] = load
    return of_pool, of_job


def _fits_in_proportion(
    fixed: Floats, jobs: NDArray[np.intp], pools: NDArray[np.intp], loads: Floats
) -> bool:
    """A quick try, which spares most models the solver: a job adds alike to each of its pools."""
    added = 1 / np.bincount(jobs, 1 / loads)[jobs]
    return bool((fixed + np.bincount(pools, added, len(fixed)))[pools].max() < FULL_LOAD)


def _least_peak(
    fixed: Floats, jobs: NDArray[np.intp], pools: NDArray[np.intp], loads: Floats
) -> tuple[float, NDArray[np.intp]]:
    """The least load that the busiest pool can have, and pools that cannot do with less."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array, hstack

    names, pools = np.unique(pools, return_inverse=True)
    jobs = np.unique(jobs, return_inverse=True)[1]
    size, columns = len(loads), np.arange(len(loads))
    # The unknowns are the share of its job that each row takes, and then the peak.
    work = coo_array((np.minimum(loads, _LARGEST_TERM), (pools, columns)))
    best = linprog(
        np.append(np.zeros(size), 1),
        A_ub=hstack([work, coo_array(-np.ones((len(names), 1)))]),
        b_ub=-np.minimum(fixed[names], _LARGEST_TERM),
        A_eq=coo_array((np.ones(size), (jobs, columns)), shape=(jobs.max() + 1, size + 1)),
        b_eq=np.ones(jobs.max() + 1),
    )
    if not best.success:
        return 0.0, names[:0]
    is_endless = best.fun >= _LARGEST_TERM / len(names) / 2
    return math.inf if is_endless else best.fun, names[best.ineqlin.marginals < -_LEAST_PRICE]
