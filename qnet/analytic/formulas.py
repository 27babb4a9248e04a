"""Queues with Poisson arrivals and exponential times, in logarithms so that nothing overflows.

`offered` is the arrival rate times the mean service time. Times are in mean service times.
"""

import math
from typing import NamedTuple

import numpy as np

from qnet.values import Floats

_LOG_OF_NOTHING = 750  # exp(-750) is 0 as a float


class Outcome(NamedTuple):
    """What an arrival can expect."""

    wait: float  # until its service first starts, if it is served
    stay: float  # until it leaves, if it is served
    queued: float  # time in the queue, served or not
    served: float = 1.0
    lost: float = 0.0  # for lack of room
    delayed: float = math.nan  # the chance that it cannot start at once; NaN if that is not known
    abandoned: float = 0.0  # by balking or reneging


def log_erlang_b(channels: float, offered: float) -> float:
    """The logarithm of the share of arrivals that find every channel busy, with no queue."""
    if channels > 10 * offered + 1000:  # here the formula below might overflow
        return -2.0 * _LOG_OF_NOTHING
    if offered < channels:
        from scipy.special import pdtr

        all_busy = channels * math.log(offered) - offered - math.lgamma(channels + 1)
        return all_busy - math.log(pdtr(channels, offered))
    # Here the Poisson terms may underflow, but their ratios to the last one fall quickly.
    terms = min(channels, 10 * math.sqrt(channels) + 50)
    return -math.log1p(np.cumprod((channels - np.arange(terms)) / offered).sum())


def erlang_c(channels: float, offered: float) -> float:
    """The share of arrivals that find every channel busy in M/M/c."""
    if offered == 0:
        return 0.0
    blocked = math.exp(log_erlang_b(channels, offered))
    return channels * blocked / (channels - offered + offered * blocked)


def erlang_c_wait(channels: float, offered: float) -> float:
    """The mean wait in M/M/c."""
    return erlang_c(channels, offered) / (channels - offered) if offered else 0.0


def chance_if_free(channels: float, offered: float, busy: int) -> float:
    """The chance that so many channels are busy, given that at least one is free."""
    if offered < channels:
        from scipy.special import pdtr

        poisson = math.exp(busy * math.log(offered) - offered - math.lgamma(busy + 1))
        return poisson / float(pdtr(min(channels - 1, 10 * offered + 1000), offered))
    beside_the_last = math.lgamma(channels) - math.lgamma(busy + 1)
    beside_the_last -= (channels - 1 - busy) * math.log(offered)
    return math.exp(log_erlang_b(channels - 1, offered) + beside_the_last)


def queue_states(channels: float, joining: float, capacity: float, impatience: float) -> float:
    """The longest queue with any chance to speak of, if those who would wait offer `joining`."""
    longest = capacity if joining > 0 else min(capacity, 1)
    if 0 < joining < channels:
        longest = min(longest, _LOG_OF_NOTHING / math.log(channels / joining) + 1)
    if impatience > 0:
        likeliest = max(joining - channels, 0) / impatience
        longest = min(longest, likeliest + 40 * math.sqrt(joining / impatience) + 200)
    return longest


def queue_chances(
    channels: float, offered: float, capacity: float, impatience: float, balk: float
) -> tuple[float, Floats]:
    """The chance that a channel is free, and that none is and 0, 1, 2 and so on are waiting."""
    joining = offered * (1 - balk)
    log_free = math.log(channels / offered) - log_erlang_b(channels - 1, offered)
    waiting = np.arange(int(queue_states(channels, joining, capacity, impatience)) + 1)
    with np.errstate(divide="ignore"):
        logs = np.append(0.0, np.cumsum(np.log(joining / (channels + waiting[1:] * impatience))))
    scale = max(log_free, logs.max())
    free, busy = math.exp(log_free - scale), np.exp(logs - scale)
    total = free + busy.sum()
    return float(free / total), busy / total


def birth_and_death(
    channels: float, offered: float, capacity: float, impatience: float = 0.0, balk: float = 0.0
) -> Outcome:
    """M/M/c/K in order of arrival, where each who waits gives up at the rate `impatience`."""
    free, busy = queue_chances(channels, offered, capacity, impatience, balk)
    waiting = np.arange(len(busy))
    onward = channels + (waiting + 1) * impatience  # the rate at which a queue one longer shortens
    # One who joins behind n others outlasts them with the chance channels / onward[n].
    outlasting = (busy * (1 - balk) * channels / onward)[:-1]
    served = free + outlasting.sum()
    wait = outlasting @ np.cumsum(1 / onward[:-1]) / served
    lost = busy[-1] if waiting[-1] == capacity else 0.0
    queued = float(busy @ waiting) / offered
    abandoned = balk * busy[waiting < capacity].sum() + impatience * queued
    return Outcome(wait, wait + 1, queued, served, lost, min(busy.sum(), 1), abandoned)
