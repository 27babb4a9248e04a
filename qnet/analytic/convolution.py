"""The mean values of a closed product-form network, from its normalising constants.

The usual recursion of mean value analysis subtracts probabilities at a station with several
channels, and loses all its digits at a few dozen customers. Here every term is positive, and is
held as a logarithm. A table has an axis for each chain, indexed by its number of customers.
"""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from qnet.values import Floats

_STEPS_IN_A_CALL = 100  # a call of numpy takes about as long as this many cells


class Centre(NamedTuple):
    channels: int
    demands: Floats  # the mean service that each chain takes here in one round


class Means(NamedTuple):
    rounds: Floats  # of each chain, per unit of time
    queued: Floats  # the mean number beyond the channels, by centre and chain
    delayed: Floats  # the share of arrivals who find every channel busy, likewise


def mean_values(populations: Sequence[int], delays: Floats, centres: Sequence[Centre]) -> Means:
    """`delays` is each chain's time per round outside the centres, where nobody queues."""
    counts = _counts(populations)
    present = sum(counts)
    queued, busy, crowded = np.zeros((3, len(centres), len(populations)))
    others = _each_left_out(_unhindered(counts, delays), centres) if centres else ()
    for row, (centre, rest) in enumerate(zip(centres, others, strict=True)):
        serving = np.minimum(present, centre.channels)
        each = _chances(counts, centre, rest) / np.maximum(present, 1)
        queued[row] = [(each * (present - serving) * n).sum() for n in counts]
        busy[row] = [(each * serving * n).sum() for n in counts]
        crowded[row] = [(each * serving * n)[present > serving].sum() for n in counts]
    # As many arrivals find every channel busy as departures leave them so.
    delayed = np.divide(crowded, busy, out=np.zeros_like(busy), where=busy > 0)

    rounds = np.empty(len(populations))
    for chain, size in enumerate(populations):
        demand = sum(centre.demands[chain] for centre in centres)
        rounds[chain] = busy[:, chain].sum() / demand if demand else size / delays[chain]
    return Means(rounds, queued, delayed)


def chances_at(
    populations: Sequence[int], delays: Floats, others: Sequence[Centre], centre: Centre
) -> Floats:
    """The chance of each number of customers at one centre, from 0 to all of them."""
    counts = _counts(populations)
    rest = functools.reduce(_with_centre, others, _unhindered(counts, delays))
    present = np.asarray(sum(counts))
    return np.asarray(np.bincount(present.ravel(), _chances(counts, centre, rest).ravel()), float)


def steps_needed(populations: Sequence[int], channels: Sequence[int]) -> float:
    """About how many cells `mean_values` works out, for centres with these numbers of channels."""
    cells = math.prod(size + 1 for size in populations)
    rows = cells // (max(populations) + 1)
    each_added_once = sum(count * cells + (count + rows) * _STEPS_IN_A_CALL for count in channels)
    return len(populations) * each_added_once * math.log2(max(len(channels), 1))


def _counts(populations: Sequence[int]) -> Sequence[Any]:
    """For each chain, its number of customers along its own axis of a table."""
    return np.indices([size + 1 for size in populations], sparse=True)


def _unhindered(counts: Sequence[Any], demands: Floats) -> Floats:
    from scipy.special import gammaln, xlogy

    terms = (xlogy(n, demand) - gammaln(n + 1) for n, demand in zip(counts, demands, strict=True))
    return np.asarray(sum(terms))


def _chances(counts: Sequence[Any], centre: Centre, rest: Floats) -> Floats:
    """Of each mix of chains at a centre, given the table of the rest of the network."""
    from scipy.special import gammaln, softmax

    present = sum(counts)
    serving = np.minimum(present, centre.channels)
    crowding = gammaln(present + 1) - gammaln(serving + 1)
    crowding -= (present - serving) * math.log(centre.channels)
    return np.asarray(softmax(_unhindered(counts, centre.demands) + crowding + np.flip(rest)))


def _each_left_out(table: Floats, centres: Sequence[Centre]) -> Iterator[Floats]:
    """`table` with all centres but the first added, then all but the second, and so on."""
    if len(centres) == 1:
        yield table
        return
    halves = centres[: len(centres) // 2], centres[len(centres) // 2 :]
    for kept, added in (halves, halves[::-1]):
        larger = table
        for centre in added:
            larger = _with_centre(larger, centre)
        yield from _each_left_out(larger, kept)


def _with_centre(table: Floats, centre: Centre) -> Floats:
    """Convolves by Horner's rule: the states with all channels busy, then one fewer at a time."""
    with np.errstate(divide="ignore"):
        logs = np.log(centre.demands)
    result = _with_single_channel(table, logs - math.log(centre.channels))
    for busy in range(centre.channels - 1, 0, -1):
        previous, result = result, table.copy()
        for axis in np.flatnonzero(centre.demands):
            target, source = np.moveaxis(result, axis, 0)[1:], np.moveaxis(previous, axis, 0)[:-1]
            np.logaddexp(target, source + (logs[axis] - math.log(busy)), out=target)
    return np.asarray(result - result.max())


def _with_single_channel(table: Floats, logs: Floats) -> Floats:
    """Buzen's recursion, a row at a time along the longest axis."""
    longest = int(np.argmax(table.shape))
    result = table.copy()
    rows, across = np.moveaxis(result, longest, -1), np.delete(logs, longest)
    slope = np.arange(rows.shape[-1]) * logs[longest] if logs[longest] > -math.inf else None
    for index in np.ndindex(rows.shape[:-1]):
        row = rows[index]
        for axis, count in enumerate(index):
            if count:
                fewer = (*index[:axis], count - 1, *index[axis + 1 :])
                np.logaddexp(row, rows[fewer] + across[axis], out=row)
        if slope is not None:
            row[:] = np.logaddexp.accumulate(row - slope) + slope
    return result
