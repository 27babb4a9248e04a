"""`check`: a network's figures beside those of a log."""

import inspect
import math
import os
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from qnet.data.building.closed_periods import Closed
from qnet.data.building.logged_visits import READING_ADVICE, LoggedVisits
from qnet.data.calls import data_function
from qnet.data.reading.logs import ONLY_STATION
from qnet.data.reading.tables.files import File
from qnet.data.reading.tables.table import listed
from qnet.errors import DataError, ModelError, warn
from qnet.experiments.simulate import simulate
from qnet.model.from_graph import read_model
from qnet.model.paths import Paths
from qnet.model.specs import Model
from qnet.model.traffic_equations import Flows
from qnet.names import Name, hint
from qnet.results.estimate import Estimate, t_factor
from qnet.results.summaries import StationSummary
from qnet.values import Floats, as_float

if TYPE_CHECKING:
    import pandas as pd

_NEAR = 0.1
_VISITS_SIMULATED = 5_000_000
_FEWEST_REPLICATIONS, _MOST_REPLICATIONS = 20, 200
_MOST_VISITS_TRIMMED = 1000
_MOST_ARRIVALS_PER_CASE, _ARRIVALS_ALWAYS_ALLOWED = 1000, 10_000_000
_MOST_FIGURES_NAMED = 3


@data_function(
    "check(net, log, seed=1)",
    READING_ADVICE,
    passed_on=list(inspect.signature(simulate).parameters)[1:],
)
def check(
    net: nx.DiGraph, log: "File | pd.DataFrame", *, closed: Closed = None, **run: Any
) -> "pd.DataFrame":
    """Simulate `net`, and put each station's `WQ`, `util` and `throughput` beside the log's.

    `half_width` is the precision of `simulated`. `low` to `high` is where a log of this size would
    fall if the network were right. `match` is "ok" inside that range, "near" within 10%, and
    otherwise "POOR", with a warning. `closed` is as in `from_log`. `run` holds `simulate`'s
    options; by default each replication is like one of the log's open periods.
    """
    import pandas as pd

    if isinstance(net, pd.DataFrame | str | os.PathLike):
        raise ModelError("check takes the network first and the log second: check(net, log)")
    model = read_model(net)
    stations = list(model.stations)
    logged = LoggedVisits(log, closed)
    if not logged.open_time > 0:
        raise DataError("the log covers no time, so there is nothing to compare")
    pairs = _paired(logged, stations)
    like_the_log = run.get("until") is None and run.get("customers") is None
    options = _options(logged, run, like_the_log)
    if like_the_log:
        _require_same_scale(model, logged)
    # A log shows no idle time before its first event or after its last. Where that is a sizeable
    # part of an opening, the runs are trimmed in the same way.
    trimmed = (
        like_the_log
        and not any(run.get(option) for option in ("warmup", "batches", "antithetic"))
        and len(logged.arrival) / len(logged.opens) <= _MOST_VISITS_TRIMMED
    )
    if trimmed:
        options["record"] = True
    result = simulate(net, **options)
    durations = result[stations[0]].duration
    if durations.n < 2:
        raise ModelError(
            "check needs 2 replications or more, to see how much the figures vary; "
            "leave replications= out"
        )
    spans = _spans(result.records, durations.n) if trimmed else durations.values
    # How many simulated runs the log is as long as.
    runs = len(logged.opens) if like_the_log else logged.open_time / durations
    # The ranges are widened so that the whole table holds at the confidence level.
    level = 1 - (1 - result.confidence) / (3 * len(pairs))

    rows = {}
    for log_name, name in pairs.items():
        figures, waits = result[name], logged.waits(log_name)
        # Scheduled channels, which shifts and pools make a matter of the run.
        channels = figures.reff / figures.util if figures.util > 0 else math.nan
        completed = int(logged.ended[logged.visits[log_name]].sum())
        observed = {
            "WQ": waits.mean() if waits.size else math.nan,
            "util": logged.busy_time(log_name) / logged.open_time / channels,
            "throughput": completed / logged.open_time,
        }
        served = figures.served.values
        simulated = {
            "WQ": _pooled(figures.WQ, served, served),
            "util": _pooled(_util_as_logged(figures), durations.values, spans),
            "throughput": _pooled(figures.throughput, durations.values, spans),
        }
        for measure, value in observed.items():
            none = float(np.mean(~(getattr(figures, measure).values > 0)))
            rows[name, measure] = _compared(float(value), simulated[measure], none, runs, level)
    index = pd.MultiIndex.from_tuples(list(rows), names=["station", "measure"])
    table = pd.DataFrame(list(rows.values()), index=index)
    _warn_of_poor_match(table)
    return table


def _paired(logged: LoggedVisits, stations: list[Name]) -> dict[Name, Name]:
    """The network's name for each of the log's stations. A file holds names as text."""
    if logged.stations == [ONLY_STATION] and len(stations) == 1:
        return {ONLY_STATION: stations[0]}
    by_text = {str(name): name for name in stations}
    pairs, known = {}, set(stations)
    for log_name in logged.visits:
        if log_name in known or str(log_name) in by_text:
            pairs[log_name] = log_name if log_name in known else by_text[str(log_name)]
    lacking = [name for name in logged.visits if name not in pairs]
    if not pairs:
        raise ModelError(
            f"the network has none of the log's stations, such as {lacking[0]!r}; "
            f"{hint(lacking[0], stations)}"
        )
    if lacking:
        warn(f"not checked, since the network lacks them: {listed(list(map(repr, lacking)))}")
    return pairs


def _require_same_scale(model: Model, logged: LoggedVisits) -> None:
    """A network in minutes, run for as long as a log in milliseconds, would take hours."""
    expected = float(Flows(Paths(model)).outside.sum()) * logged.open_time
    cases = int(logged.entering.sum())
    if expected > max(_MOST_ARRIVALS_PER_CASE * cases, _ARRIVALS_ALWAYS_ALLOWED):
        raise ModelError(
            f"the network would get {expected:.2g} arrivals in the time in which the log has "
            f"{cases:,}; read the log in the network's unit with qnet.read_log(path, unit=...), "
            "or pass until= to check it anyway"
        )


def _options(logged: LoggedVisits, run: dict[str, Any], like_the_log: bool) -> dict[str, Any]:
    options = dict(run)
    openings = len(logged.opens)
    if run.get("batches") is None and run.get("precision") is None:
        pairs = _VISITS_SIMULATED * openings // len(logged.arrival) // 2
        options.setdefault(
            "replications", min(max(2 * pairs, _FEWEST_REPLICATIONS), _MOST_REPLICATIONS)
        )
    if like_the_log:
        gaps = logged.gaps()
        cut_off = any(
            (~logged.ended[visits]).sum() > len(logged.abandoned(name))
            for name, visits in logged.visits.items()
        )
        warmup = as_float(run.get("warmup", 0))
        steady = bool(warmup != 0 or run.get("batches"))
        if cut_off or steady or not gaps.any():
            options["until"] = logged.open_time / openings + (warmup if warmup > 0 else 0)
        else:  # the doors close after as many arrivals as the log has
            options["until"] = gaps.mean() * (logged.entering.sum() / openings + 0.5)
        if not (cut_off or steady):
            options.setdefault("drain", True)
    return options


def _spans(records: "pd.DataFrame", replications: int) -> Floats:
    """The time from each run's first event to its last."""
    times = records.groupby("replication")[["arrived", "started", "finished"]]
    spans = times.max().max(axis=1) - times.min().min(axis=1)
    return np.asarray(spans.reindex(range(replications), fill_value=0), dtype=float)


def _util_as_logged(figures: StationSummary) -> Estimate:
    """A log cannot show that a service was shared, one of a batch, or interrupted."""
    in_service = figures.L.values - figures.LQ.values - figures.blocked.values
    busy = figures.reff.values
    each = np.divide(in_service, busy, out=np.ones_like(busy), where=busy > 0)
    return Estimate(figures.util.values * each, figures.util.confidence)


def _pooled(figure: Estimate, sizes: Floats, bases: Floats) -> Estimate:
    """The sum of `figure` times `sizes` over the sum of `bases`, as the log's figure is one ratio.

    A plain mean over runs would give a quiet run's waits as much weight as a busy one's.
    """
    known = ~np.isnan(figure.values)
    totals, bases = np.where(known, figure.values * sizes, 0), np.where(known, bases, 0)
    if not bases.any():
        return figure
    ratio = totals.sum() / bases.sum()
    return Estimate(ratio + (totals - ratio * bases) / bases.mean(), figure.confidence)


def _compared(
    observed: float, simulated: Estimate, none: float, runs: float, level: float
) -> dict[str, Any]:
    """`none` is the share of runs in which the figure was 0."""
    from scipy import stats

    low = high = mean = float(simulated)
    if simulated.sd > 1e-9 * mean > 0:
        # A gamma distribution, since a mean wait is positive and skewed. t / z allows for the
        # standard deviation being an estimate.
        widening = t_factor(level, simulated.n - 1) / stats.norm.ppf((1 + level) / 2)
        variance = (simulated.sd * widening) ** 2 * (1 / runs + 1 / simulated.n)
        low, high = stats.gamma.interval(level, mean**2 / variance, scale=variance / mean)
        if none**runs > (1 - level) / 2:
            low = 0.0
    if math.isnan(observed) or math.isnan(mean):
        match = "unknown"
    elif low * (1 - 1e-9) - 1e-12 <= observed <= high * (1 + 1e-9) + 1e-12:
        match = "ok"
    else:
        match = "near" if abs(mean - observed) <= _NEAR * observed else "POOR"
    return {
        "observed": observed,
        "simulated": mean,
        "half_width": simulated.half_width,
        "low": float(low),
        "high": float(high),
        "match": match,
    }


def _warn_of_poor_match(table: "pd.DataFrame") -> None:
    poor = table[table["match"] == "POOR"]
    if len(poor):
        traffic = np.repeat(table["observed"].to_numpy()[2::3], 3)[table["match"] == "POOR"]
        busiest = poor.iloc[np.argsort(-traffic, kind="stable")]
        figures = [
            f"{row.Index[1]} at {row.Index[0]!r} is {row.observed:.3g} in the log "
            f"and {row.simulated:.3g} in the network"
            for row in busiest.head(_MOST_FIGURES_NAMED).itertuples()
        ]
        warn(
            f"the network matches the log poorly in {len(poor)} of {len(table)} figures: "
            + "; ".join(figures)
        )
