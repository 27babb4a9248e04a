"""`sweep`: one metric over a grid of parameters."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, cast

from qnet.errors import ModelError
from qnet.experiments.build_function import Build, described, listed_values, require_parameters
from qnet.experiments.calling import experiment
from qnet.experiments.options import read_run, require_total_within_limit
from qnet.experiments.precision import complete
from qnet.experiments.running.plans import plan_for, require_alternatives
from qnet.experiments.running.series import (
    Metric,
    Series,
    concerning,
    read_metric,
    warn_if_unstable,
)
from qnet.experiments.running.workers import Workers
from qnet.experiments.warmup import with_warmup
from qnet.model.functions import require_function

if TYPE_CHECKING:
    import pandas as pd

_MOST_POINTS = 100_000


@experiment('sweep(build, {"clerks": [1, 2, 3]}, until=1000)')
def sweep(
    build: Build,
    grid: Mapping[str, Iterable[Any]],
    *,
    metric: Callable[..., Any] | None = None,
    **run: Any,
) -> "pd.DataFrame":
    """Run `build(**params)` for every combination in `grid`, on common random numbers.

    The table has a column per parameter, then the `mean` and `half_width` of `metric`, which is
    as in `compare`, or else a function `metric(result, params)`. `run` holds the options of
    `simulate`, with 10 replications unless told otherwise.
    The table's `attrs` hold the `seed` and the `confidence`.
    """
    import pandas as pd

    require_parameters(build, grid, taken=("mean", "half_width"))
    options = read_run(run, replications=10)
    axes: list[list[Any]] = []
    for name, values in grid.items():
        axes.append(listed_values(name, values))
        if math.prod(map(len, axes)) > _MOST_POINTS:
            raise ModelError(
                f"the grid can have at most {_MOST_POINTS:,} combinations, and parameter {name!r} "
                "takes it past that; give fewer values, or let optimize search them"
            )
    require_total_within_limit(math.prod(map(len, axes)), options)
    points = [dict(zip(grid, values, strict=True)) for values in itertools.product(*axes)]
    measures = [read_metric(_given(params, metric)) for params in points]
    plans = []
    for params in points:
        with concerning(described(params)):
            model = build(**params)
            require_alternatives("build must return", [model], options)
            plans.append(plan_for(model, options))
        plans[-1] = warn_if_unstable(plans[-1], described(params))

    with Workers(options) as workers:
        series = []
        for label, plan, measure in zip(map(described, points), plans, measures, strict=True):
            with concerning(label):
                series.append(Series(with_warmup(plan, workers), measure, label))
        complete(series, options, workers)

    table = pd.DataFrame(points)
    estimates = [each.estimates()[0] for each in series]
    table["mean"] = [float(estimate) for estimate in estimates]
    table["half_width"] = [estimate.half_width for estimate in estimates]
    table.attrs.update(seed=options.seed, confidence=options.confidence)
    return table


def _given(params: dict[str, Any], metric: Any) -> Metric | None:
    """`metric` as a function of the result alone, if it cannot do without the parameters."""
    try:
        require_function("metric", metric, "result")
    except ModelError:
        if callable(metric):
            require_function("metric", metric, "result, params")
            return lambda result: metric(result, dict(params))
    return cast(Metric | None, metric)
