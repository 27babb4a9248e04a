"""Queues with Poisson arrivals and exponential times, in logarithms so that nothing overflows.

`offered` is the arrival rate times the mean service time. Times are in mean service times.
"""

import math
from typing import NamedTuple

import numpy as np

_LOG_OF_NOTHING = 750  # exp(-750) is 0 as a float


class Outcome(NamedTuple):
    """What an arrival can expect."""

    wait: float  # until its service first starts, if it is served
    stay: float  # until it leaves, if it is served
    queued: float  # time in the queue, served or not
    served: float = 1.0
    lost: float = 0.0  # for lack of room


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


def erlang_c_wait(channels: float, offered: float) -> float:
    """The mean wait in M/M/c."""
    if offered == 0:
        return 0.0
    blocked, spare = math.exp(log_erlang_b(channels, offered)), channels - offered
    return channels * blocked / (spare + offered * blocked) / spare


def queue_states(channels: float, joining: float, capacity: float, impatience: float) -> float:
    """The longest queue with any chance to speak of, if those who would wait offer `joining`."""
    longest = capacity if joining > 0 else min(capacity, 1)
    if 0 < joining < channels:
        longest = min(longest, _LOG_OF_NOTHING / math.log(channels / joining) + 1)
    if impatience > 0:
        likeliest = max(joining - channels, 0) / impatience
        longest = min(longest, likeliest + 40 * math.sqrt(joining / impatience) + 200)
    return longest


def birth_and_death(
    channels: float, offered: float, capacity: float, impatience: float = 0.0, balk: float = 0.0
) -> Outcome:
    """M/M/c/K in order of arrival, where each who waits gives up at the rate `impatience`."""
    joining = offered * (1 - balk)
    log_free = math.log(channels / offered) - log_erlang_b(channels - 1, offered)
    waiting = np.arange(int(queue_states(channels, joining, capacity, impatience)) + 1)
    onward = channels + (waiting + 1) * impatience  # the rate at which a queue one longer shortens
    with np.errstate(divide="ignore"):
        logs = np.append(0.0, np.cumsum(np.log(joining / onward[:-1])))
    scale = max(log_free, logs.max())
    free, busy = math.exp(log_free - scale), np.exp(logs - scale)
    total = free + busy.sum()
    free, busy = free / total, busy / total

    # One who joins behind n others outlasts them with the chance channels / onward[n].
    outlasting = (busy * (1 - balk) * channels / onward)[:-1]
    served = free + outlasting.sum()
    wait = outlasting @ np.cumsum(1 / onward[:-1]) / served
    lost = busy[-1] if waiting[-1] == capacity else 0.0
    return Outcome(wait, wait + 1, busy @ waiting / offered, served, lost)
