"""Reads from a `Result` what the plots show, and says what is wrong if it is not there."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from qnet.errors import ModelError
from qnet.model.specs import Model, StationSpec
from qnet.names import Name, as_name, hint
from qnet.results.estimate import Estimate
from qnet.results.figures import Figure
from qnet.results.printing import in_declared_order
from qnet.results.result import Result
from qnet.values import Floats, choice, shown, whole


def require_result(result: object) -> None:
    if not isinstance(result, Result):
        raise ModelError(
            f"result must be what qnet.simulate returns, not {shown(result)}; "
            "write result = qnet.simulate(net, until=...)"
        )


def require_result_of(model: Model, result: Result) -> None:
    require_result(result)
    for role, declared, reported in (
        ("station", tuple(model.stations), result.stations),
        ("sink", tuple(model.sinks), result.sinks),
    ):
        unshared = set(declared) ^ set(reported)
        for owner, names in (("network", declared), ("result", reported)):
            for name in filter(unshared.__contains__, names):
                raise ModelError(
                    f"the result is from another network: only the {owner} has the {role} {name!r}"
                )


def station_in(result: Result, station: object) -> Name:
    name = as_name(station)
    for names, sort in ((result.joins, "a join or an assembly"), (result.pools, "a pool")):
        if name in names:
            raise ModelError(
                f"{shown(station)} is {sort}, and this plot is of one station; "
                f"name a station, or read the figures in result[{shown(station)}]"
            )
    if name is None or name not in result.stations:
        raise ModelError(f"no station is called {shown(station)}; {hint(station, result.stations)}")
    return name


def declared_numbers(result: Result) -> list[int]:
    """The stations' places in `result.stations`, in the order they were declared."""
    numbers = {name: number for number, name in enumerate(result.stations)}
    return [numbers[name] for name in in_declared_order(result._sample, "station")]


def figure_named(metric: object, figures: Mapping[str, Figure]) -> tuple[str, Figure]:
    """The figure's usual name, and its declaration."""
    name = choice("metric", metric, [*figures, *["utilization"] * ("util" in figures)])
    name = "util" if name == "utilization" else name
    return name, figures[name]


def means_and_ends(estimates: Sequence[Estimate]) -> tuple[Floats, Floats, Floats]:
    """The means, and the ends of their intervals. What cannot be drawn is NaN."""
    rows = [(each, *each.ci) if math.isfinite(each) else (math.nan,) * 3 for each in estimates]
    means, lows, highs = np.array(rows, dtype=float).T
    return means, lows, highs


def channel_utilisation(station: StationSpec, result: Result) -> float:
    """Its own, or that of the pools that serve it, each weighted by its greatest size.

    A station's share of a pool says little of how hard it is to get a channel.
    """
    staffs = [skill.staff for skill in station.servers]
    sizes = {each.pool: each.levels.peak for each in staffs if each.pool is not None}
    staffed = {pool: size for pool, size in sizes.items() if size > 0}
    if len(staffed) <= 1:
        return float(result[next(iter(staffed or sizes), station.name)].util)
    return sum(size * result[pool].util for pool, size in staffed.items()) / sum(staffed.values())


class RecordedRun(NamedTuple):
    """The columns of `records` and `activity` for one replication, with numbers for names."""

    number: int
    end: float
    visits: Mapping[str, Floats]
    spells: Mapping[str, Floats]


def recorded_run(result: Result, replication: object) -> RecordedRun:
    """A recorded replication; the first, given None."""
    if result._sample["slot"] is not None:
        raise ModelError(
            "the result of one slot lacks the visits that began before it; "
            "plot the whole result, and call set_xlim(start, end) on the Axes"
        )
    # The frames would spell out every row of every replication, which takes longer than a plot.
    recordings = result._reader.recordings()
    numbers = [recording["replication"] for recording in recordings]
    number = numbers[0] if replication is None else whole("replication", replication)
    if number not in numbers:
        known = f"only {numbers[0]}" if len(numbers) == 1 else f"{numbers[0]} to {numbers[-1]}"
        raise ModelError(f"replication {number} was not recorded; the result has {known}")
    at = numbers.index(number)
    end = float(result.end_time.values[at])
    return RecordedRun(number, end, recordings[at]["visits"], recordings[at]["spells"])
