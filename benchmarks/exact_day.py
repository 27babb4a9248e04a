"""The waits of a day at one exponential server that starts empty, from its Markov chain."""

import functools
from collections.abc import Sequence

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq
from scipy.special import pdtrc


class ExactDay:
    """Of those who arrive from `start` to `end`, in Poisson groups of equally likely `sizes`.

    At most `room` can be present.
    """

    def __init__(
        self,
        rate: float,
        service: float,
        end: float,
        start: float = 0,
        sizes: Sequence[int] = (1,),
        room: int = 150,
    ) -> None:
        self._service, count = service, room + 1
        present = np.arange(count)
        rates = np.eye(count, k=-1) / service
        for size in sizes:
            rates[present, np.minimum(present + size, room)] += rate / len(sizes)
        rates -= np.diag(rates.sum(axis=1))
        # The upper right block of this matrix's exponential integrates the chain over time.
        integrating = np.block([[rates, np.eye(count)], [np.zeros((count, 2 * count))]])
        seen = (expm(integrating * end) - expm(integrating * start))[0, count:] / (end - start)
        places = np.bincount([place for size in sizes for place in range(size)]) / sum(sizes)
        ahead = np.convolve(seen, places)
        self.share_lost = float(ahead[room:].sum())
        self._ahead = ahead[:room] / ahead[:room].sum()  # of a customer who gets in
        self.mean_wait = service * float(self._ahead @ np.arange(room))

    def share_within(self, wait: float) -> float:
        """That is the chance that all those ahead are served in that time."""
        served = pdtrc(np.arange(len(self._ahead) - 1), wait / self._service)
        return float(self._ahead[0] + self._ahead[1:] @ served)

    def quantile(self, level: float) -> float:
        longest = self._service * len(self._ahead)
        return float(brentq(lambda wait: self.share_within(wait) - level, 0, longest))


@functools.cache
def exact_day(sizes: tuple[int, ...] = (1,), start: float = 0, end: float = 480) -> ExactDay:
    """With 0.05 customers a minute, who take 16 minutes each."""
    return ExactDay(0.05 * len(sizes) / sum(sizes), 16, end, start=start, sizes=sizes)
