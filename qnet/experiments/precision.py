"""Adds replications until intervals are narrow enough."""

import math
from collections.abc import Sequence

from qnet.errors import warn
from qnet.experiments.options import Options
from qnet.experiments.running.series import Series, extend, labelled
from qnet.experiments.running.workers import Workers
from qnet.results.estimate import Estimate

# Few, large steps: looking after every replication would stop on the first lucky spread.
_LEAST_GROWTH, _MOST_GROWTH = 1.25, 4.0
_SPARE = 1.1
_FEWEST_DEFINED = 10


def complete(
    all_series: Sequence[Series], options: Options, workers: Workers, together: bool = False
) -> None:
    """Run each series as long as `options` ask; with `together`, all equally long."""
    for series in all_series:
        series.give_cautions()
    wanted = dict.fromkeys(all_series, options.replications)
    while wanted:
        extend(wanted, workers)
        counts = {series: next_count(series, options) for series in wanted}
        if together:
            counts = dict.fromkeys(counts, max(counts.values()))
        wanted = {series: count for series, count in counts.items() if count > series.count}
    for series in all_series:
        series.give_cautions()
        if options.precision is not None:
            warn_if_imprecise(series, series.estimates(), options.precision)


def next_count(series: Series, options: Options, columns: slice = slice(None)) -> int:
    """How many replications to have next, which is as many as now once it is precise."""
    if options.precision is None:
        return series.count
    estimates = series.estimates()[columns]
    factor = max((_shortfall(each, options.precision) for each in estimates), default=0)
    if factor <= 1:
        return series.count
    growth = min(max(_SPARE * factor, _LEAST_GROWTH), _MOST_GROWTH)
    return min(options.whole_pairs(growth * series.count), options.max_replications)


def warn_if_imprecise(series: Series, estimates: Sequence[Estimate], precision: float) -> None:
    for estimate in estimates:
        if (factor := _shortfall(estimate, precision)) <= 1:
            continue
        remedy = f"it needs about {float(f'{factor * series.count:.2g}'):,.0f}"
        if factor == math.inf:
            remedy = "what is 0, infinite or mostly undefined has no relative precision"
            if estimate.half_width == math.inf:
                remedy = "its interval is still open on one side"
        message = (
            f"precision={precision:g} was not reached in max_replications={series.count}: "
            f"the estimate is {estimate}; {remedy}"
        )
        warn(labelled(series.label, message))
        return


def _shortfall(estimate: Estimate, precision: float) -> float:
    """How many times as many replications it needs; 1 or less if it has enough."""
    if estimate.n < _FEWEST_DEFINED or float(estimate) == 0 or not math.isfinite(estimate):
        return math.inf
    relative_width = estimate.half_width / abs(estimate)
    if abs(estimate) in (1, 100) and estimate.sd == 0:
        # Perhaps a share or a percentage that has not failed yet. So many successes bound how
        # often it could.
        bound = max(-math.log(1 - estimate.confidence) / estimate.n, relative_width)
        return bound / precision
    ratio = relative_width / precision
    return ratio * ratio
