"""`fit`: the distribution that best explains a sample."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from qnet.data.calls import data_function
from qnet.data.fitting.families import Curve, Observations, candidates
from qnet.data.fitting.samples import read_sample
from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Discrete
from qnet.errors import DataError, warn
from qnet.values import Floats, Numbers

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_TO_CHOOSE = 10
_KOLMOGOROV_1_PERCENT = 1.63  # over the root of n; fitted parameters make it rarer still
_LEAST_DISTANCE_NOTED = 0.02
_NORMAL_1_PER_MILLE = 3.29
_LEAST_CORRELATION_NOTED = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` found: the `best` distribution, and the `table` of all that were tried."""

    best: Distribution
    table: "pd.DataFrame"
    _sample: Floats
    _name: str | None
    _step: float  # what the values are rounded to, or 0
    _curves: tuple[Curve, ...]
    _doubts: tuple[str, ...]

    def __repr__(self) -> str:
        figures = self.table.drop(columns="distribution").to_string(float_format="{:.5g}".format)
        return "\n".join(
            [f"best of {len(self._sample):,} values: {self.best!r}", figures, *self._doubts]
        )


@data_function(
    "fit(log['end'] - log['start'])",
    {"family families distribution dist": "all are tried; one is .table.distribution['Gamma']"},
)
def fit(sample: Numbers) -> Fit:
    """Fit qnet's families to `sample` by maximum likelihood, and rank them by AIC.

    Gives `.best`, ready to use, and `.table`. Its `distance` is the Kolmogorov-Smirnov distance,
    and not a test. Warns if nothing fits, or if successive values are correlated.
    """
    found = fit_quietly(sample)
    for doubt in found._doubts:
        warn(doubt)
    return found


def fit_quietly(sample: Numbers) -> Fit:
    import pandas as pd

    values, doubts = read_sample(sample)
    try:
        with np.errstate(all="ignore"):
            data, step = _observations(values)
            ranked = _fitted_families(data)
    except (ArithmeticError, ValueError):  # the values' squares or ratios do not fit a float
        ranked = []
    if not ranked:
        raise DataError(
            "no family can be fitted to values of this size; "
            "give them in another unit, or use Empirical(sample)"
        )
    ranked.sort(key=lambda row: row[2] - row[3])
    families, laws, sizes, likelihoods, distances, curves = zip(*ranked, strict=True)
    aic = 2 * (np.array(sizes) - likelihoods)
    table = pd.DataFrame(
        {
            "distribution": laws,
            "mean": [law.mean for law in laws],
            "sd": [math.sqrt(max(law.variance, 0)) for law in laws],
            "log_likelihood": likelihoods,
            "aic": aic,
            "delta_aic": aic - aic[0],
            "distance": distances,
        },
        index=pd.Index(families, name="family"),
    )
    doubts += _warnings_of_poor_fit(len(values), table)
    if len(data.values) > 1:
        doubts += _warnings_of_correlation(values)
    name = getattr(sample, "name", None)
    label = None if name is None else str(name)
    return Fit(laws[0], table, values, label, step, tuple(filter(None, curves)), tuple(doubts))


def _fitted_families(
    data: Observations,
) -> list[tuple[str, Distribution, int, float, float, Curve | None]]:
    """Each one's name, distribution, number of parameters, log-likelihood, distance and curve."""
    if len(data.values) == 1:
        return [("Discrete", Discrete([data.values[0]]), 1, 0.0, 0.0, None)]
    return [
        (type(law).__name__, law, size, likelihood, data.distance(curve), curve)
        for law, curve, size in candidates(data)
        if (likelihood := data.log_likelihood(curve)) > -math.inf
    ]


def _observations(values: Floats) -> tuple[Observations, float]:
    """The sample as cells, and the step that it is rounded to."""
    ordered = np.sort(values)
    # Differences of times carry rounding noise, which must not hide that they are equal.
    size, spread = np.median(np.abs(ordered)) or np.abs(ordered).mean(), np.ptp(ordered)
    noise = spread if spread <= 1e-9 * size else min(1e-8 * size, 1e-6 * spread)
    starts = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > noise)
    counts = np.diff(np.r_[starts, len(ordered)])
    distinct = ordered[starts + counts // 2]
    distinct[np.abs(distinct) <= noise] = 0
    step = _step(distinct) if 1 < len(distinct) < len(values) else 0.0
    lows, highs = distinct - step / 2, distinct + step / 2
    if distinct[0] >= 0:
        lows = np.maximum(lows, 0)
        if distinct[0] == 0 and not step and len(distinct) > 1:
            highs[0] = distinct[1]
    return Observations(distinct, counts.astype(float), lows, highs), step


def _step(distinct: Floats) -> float:
    """The largest step of which all values are multiples, or 0 if there is none."""
    smallest = np.diff(np.unique(np.r_[0, np.abs(distinct)])).min()
    for parts in range(1, 61):
        # Values may themselves be rounded, as seconds are when written as minutes.
        step = smallest / parts
        sizes = np.sort(np.abs(distinct))
        for size in sizes[np.unique(np.geomspace(1, len(sizes), 12).astype(int)) - 1]:
            if size > step / 2:
                step = size / round(size / step)
        if np.abs(distinct / step - np.round(distinct / step)).max() < 0.01:
            return float(step)
    return 0.0


def _warnings_of_poor_fit(count: int, table: "pd.DataFrame") -> list[str]:
    if count < _FEWEST_TO_CHOOSE:
        return [
            f"{count} value{'s are' if count > 1 else ' is'} too few to tell families apart; "
            "collect more, or use Empirical(sample)"
        ]
    limit = max(_KOLMOGOROV_1_PERCENT / math.sqrt(count), _LEAST_DISTANCE_NOTED)
    distances = table["distance"]
    if distances.iloc[0] <= limit:
        return []
    verdict = "no family fits well" if distances.min() > limit else "the best family fits poorly"
    return [
        f"{verdict}: {table.index[0]} is at a distance of {distances.iloc[0]:.2g}, where "
        f"chance explains up to {limit:.2g}; use Empirical(sample) to resample the values"
    ]


def _warnings_of_correlation(values: Floats) -> list[str]:
    from scipy.stats import rankdata

    ranks = rankdata(values) - (len(values) + 1) / 2
    correlation = ranks[1:] @ ranks[:-1] / (ranks @ ranks)
    limit = max(_NORMAL_1_PER_MILLE / math.sqrt(len(values)), _LEAST_CORRELATION_NOTED)
    if abs(correlation) <= limit:
        return []
    return [
        f"successive values are correlated (rank correlation {correlation:.2f}), and independent "
        "draws would give other queues; use Trace(sample) to replay them in order"
    ]
