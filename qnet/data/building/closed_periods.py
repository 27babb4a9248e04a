"""Finds the periods in which a logged system was closed, and takes them off the clock."""

import itertools
import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from qnet.errors import DataError, warn
from qnet.values import Floats, Number, as_float, is_series, shown

Closed: TypeAlias = Number | Iterable[tuple[Number, Number]] | None

_MOST_PERIODS = 1_000_000
_CHANCE = 0.001
_LEAST_JUMP = 2
_FEWEST_CASES_PER_OPENING = 2


def closed_periods(
    closed: Closed, arrival: Floats, start: Floats, busy_until: Floats, entries: int
) -> Floats:
    """Rows of (from, to), in order. `entries` counts the moments at which new cases came."""
    if is_series(closed):
        periods = _as_given(closed)
        _warn_of_events_inside(periods, arrival, start, busy_until)
        return periods
    served = ~np.isnan(start)
    quiet = gaps_between(np.r_[arrival, start[served]], np.r_[arrival, busy_until[served]])
    quiet_from, quiet_to = quiet.T
    lengths = quiet_to - quiet_from
    if closed is None:
        span = np.nanmax(np.r_[arrival, busy_until]) - arrival.min()
        shortest = _shortest_closed_period(lengths, span, len(np.unique(arrival)) - 1, entries)
    elif not (shortest := as_float(closed)) > 0:
        raise _refusal(closed)
    return np.asarray(quiet[lengths >= shortest])


def gaps_between(starts: Floats, ends: Floats) -> Floats:
    """Rows of (from, to) for the stretches that none of the spans covers."""
    order = np.argsort(starts, kind="stable")
    covered_until, next_start = np.maximum.accumulate(ends[order])[:-1], starts[order][1:]
    return np.asarray(np.c_[covered_until, next_start][next_start > covered_until])


def open_clock(times: Floats, periods: Floats) -> Floats:
    """`times` on a clock that stands still in the closed periods."""
    if not len(periods):
        return times
    closes, opens = periods.T
    passed = np.cumsum(np.r_[0, opens - closes])
    ended = opens.searchsorted(times, side="right")
    return np.asarray(np.minimum(times, np.r_[closes, np.inf][ended]) - passed[ended])


def _shortest_closed_period(lengths: Floats, span: float, gaps: int, entries: int) -> float:
    """The longest quiet stretches are closed if they stand apart, and chance cannot explain them.

    Entry k of each array supposes that the k + 1 longest are.
    """
    longest = np.sort(lengths)[::-1]
    count = min(len(longest), entries // _FEWEST_CASES_PER_OPENING - 1, gaps - 1)
    if count < 1:
        return math.inf
    closed = np.arange(1, count + 1)
    removed = np.cumsum(longest)[:count]
    others = gaps - closed
    usual_quiet = (longest.sum() - removed) / np.maximum(len(longest) - closed, 1)
    usual = np.maximum((span - removed) / others, usual_quiet)
    # The longest of so many Poisson gaps passes this multiple of the others' mean only by _CHANCE.
    multiple = others * np.expm1(np.log(gaps / _CHANCE) / others)
    plausible = (
        (longest[:count] >= _LEAST_JUMP * np.r_[longest[1:], 0][:count])
        & (longest[closed // 2] > multiple * usual)
        & (longest[:count] > multiple * usual / 2)
    )
    return float(longest[np.flatnonzero(plausible)[-1]]) if plausible.any() else math.inf


def _as_given(closed: Any) -> Floats:
    pairs = [
        [as_float(time) for time in itertools.islice(pair, 3)] if is_series(pair) else []
        for pair in itertools.islice(closed, _MOST_PERIODS + 1)
    ]
    if not all(len(pair) == 2 and -math.inf < pair[0] <= pair[1] < math.inf for pair in pairs):
        raise _refusal(closed)
    if len(pairs) > _MOST_PERIODS:
        raise DataError(
            f"closed lists over {_MOST_PERIODS:,} periods, which is the limit; "
            "list only those within the log, or give the shortest quiet time instead"
        )
    periods = np.array(sorted(pairs)).reshape(-1, 2)
    closes, opens = periods.T
    if (closes[1:] < opens[:-1]).any():
        raise DataError(f"closed periods must not overlap, but these do: {shown(closed)}")
    return periods


def _warn_of_events_inside(periods: Floats, *events: Floats) -> None:
    """A visit may last through a closed period, but nothing should happen within one."""
    closes, opens = periods.T
    closes = np.r_[closes, np.inf]
    within = [closes[opens.searchsorted(times, side="right")] < times for times in events]
    if count := int(np.any(within, axis=0).sum()):
        warn(
            f"{count:,} of {len(events[0]):,} visits arrive, start or end in a closed period. "
            "No time passes there, so their gaps, waits and services come out too short; "
            "narrow the periods, or leave those rows out of the log"
        )


def _refusal(closed: object) -> DataError:
    return DataError(
        "closed must be the shortest quiet time that counts as closed (math.inf for none), "
        "or a list of (from, to) times in the log's unit, such as [(600, 1440)], "
        f"not {'a table' if hasattr(closed, 'columns') else shown(closed)}"
    )
