"""One station of an open network: which formula fits it, and what that gives each stream."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qnet.analytic import formulas
from qnet.analytic.distribution_facts import is_continuous, is_exponential, lowest
from qnet.analytic.formulas import Outcome, erlang_c, erlang_c_wait
from qnet.analytic.number_present import OpenCount
from qnet.distributions.base import Distribution
from qnet.model.specs import FOR_EVER, StationSpec
from qnet.sizes import MOST_OFFERED_LOAD, MOST_QUEUE_STATES
from qnet.values import Floats

UNLISTED = math.nan  # in place of a priority whose values are not listed


class Stream(NamedTuple):
    """Arrivals that a station treats alike."""

    state: int
    priority: float
    rate: float
    service: Distribution


class Obstacle(NamedTuple):
    text: str
    can_approximate: bool = False


def one_exponential(services: Sequence[Distribution]) -> bool:
    return all(
        is_exponential(each) and math.isclose(each.mean, services[0].mean, rel_tol=1e-12)
        for each in services
    )


def unlike_exponential(services: Sequence[Distribution]) -> str:
    """How services fail `one_exponential`."""
    if all(map(is_exponential, services)):
        return "service= means that differ between customers"
    return "a service= that is not exponential"


class Queue:
    """A station and the streams that reach it. An option that can never act is left out."""

    def __init__(self, spec: StationSpec, streams: list[Stream]) -> None:
        self.spec, self.streams = spec, streams
        self.channels = spec.staff.levels.peak
        self.rate = math.fsum(each.rate for each in streams)
        self.offered = math.fsum(each.rate * each.service.mean for each in streams)
        self.mean = self.offered / self.rate
        self.load = self.offered / self.channels
        self.services = list(dict.fromkeys(each.service for each in streams))

        self.is_ample = self.channels == math.inf or self.offered == 0
        self.capacity = math.inf if self.is_ample else spec.capacity
        self.shares = spec.discipline == "ps"
        self.has_line = not self.is_ample and not self.shares and self.capacity > 0
        self.balk = spec.balk if self.has_line and isinstance(spec.balk, float) else 0.0
        patience = spec.patience if isinstance(spec.patience, Distribution) else None
        self.patience = patience if self.has_line and patience != FOR_EVER else None
        self.drops = bool(self.capacity < math.inf or self.balk or self.patience)

        priorities = {each.priority for each in streams}
        self._unlisted = any(map(math.isnan, priorities))
        differ = spec.discipline == "priority" and (len(priorities) > 1 or self._unlisted)
        self.preempt = spec.preempt if differ and not self.is_ample else None
        self.ranks = differ and (self.has_line or self.preempt is not None)
        self.by_length = self.has_line and spec.discipline == "sjf"
        self.in_order = spec.discipline in ("fifo", "priority") and not self.ranks
        self.is_markovian = one_exponential(self.services)
        # Quasi-reversible: it turns Poisson arrivals into Poisson departures, also in a loop.
        self.keeps_poisson = self.is_ample or (
            not (self.drops or self.ranks or self.by_length) and (self.shares or self.is_markovian)
        )

    @functools.cached_property
    def variability(self) -> float:
        """The squared coefficient of variation of all service times."""
        return sum(map(_residual_work, self.streams)) * 2 / (self.offered * self.mean) - 1

    @property
    def lasting_load(self) -> float:
        """The load that remains however long the queue is."""
        return 0.0 if self.patience or self.capacity < math.inf else self.load * (1 - self.balk)

    @property
    def method(self) -> str:
        if self.is_ample:
            return "G/G/∞"
        service = "M" if self.is_markovian else "G"
        name = f"M/{service}/{'1' if self.channels == 1 else 'c'}"
        if self.capacity == 0:
            return f"M/{service}/c/c (Erlang B)"
        name += "/K" * (self.capacity < math.inf) + "+M (Erlang-A)" * bool(self.patience)
        if self.shares:
            return f"{name} with processor sharing"
        if self.ranks:
            return f"{name} with {'pre-emptive ' * bool(self.preempt)}priorities"
        if self.drops:
            return name + " with balking" * bool(self.balk)
        if not self.is_markovian:
            return f"{name} (Pollaczek-Khinchine)"
        return name + " (Erlang C)" * (self.channels > 1)

    @property
    def trait(self) -> str:
        """What keeps its departures from being Poisson."""
        if self.ranks or self.by_length:
            return f"discipline={self.spec.discipline!r}"
        return self._dropping() or unlike_exponential(self.services)

    def obstacle(self, disturbance: str | None) -> Obstacle | None:
        """Why no exact formula fits, given what keeps the arrivals from being Poisson."""
        if self.is_ample:
            return None
        if feature := self._beyond_any_formula():
            return Obstacle(f"solve cannot treat {feature}")
        options = self._dropping() or "discipline='ps'" * self.shares
        options = options or "preempt=" * bool(self.preempt)
        if disturbance and options:
            return Obstacle(
                f"solve can treat {options} only with Poisson arrivals, but {disturbance}"
            )
        if disturbance:
            return Obstacle(f"an exact formula needs Poisson arrivals, but {disturbance}", True)
        if self.has_line and self.channels > 1 and not self.is_markovian:
            unlike = unlike_exponential(self.services)
            if self.preempt:
                return Obstacle(f"solve cannot treat preempt= on several channels with {unlike}")
            return Obstacle(f"no exact formula covers several channels with {unlike}", True)
        return None

    def _dropping(self) -> str:
        used = {"capacity=": self.capacity < math.inf, "patience=": self.patience}
        return " and ".join(name for name, value in {**used, "balk=": self.balk}.items() if value)

    def _beyond_any_formula(self) -> str | None:
        if min(self.offered, self.channels) > MOST_OFFERED_LOAD:
            return f"over {MOST_OFFERED_LOAD:,} busy channels"
        if self.by_length:
            return "discipline='sjf'"
        if self.ranks and self._unlisted:
            return "a priority= that is not a number, a Discrete or an Empirical"
        if self.ranks and self.drops:
            return f"discipline='priority' together with {self._dropping()}"
        if self.preempt not in (None, "resume"):
            first = min(each.priority for each in self.streams)
            forgets = all(is_exponential(s.service) for s in self.streams if s.priority > first)
            if self.preempt != "resample" or not forgets:
                return f"preempt={self.preempt!r}, which changes the work that a customer brings"
        if self.has_line and self.drops and not self.is_markovian:
            return f"{self._dropping()} together with {unlike_exponential(self.services)}"
        if self.patience and not is_exponential(self.patience):
            return "a patience= that is not exponential"
        if self.patience and not self.in_order:
            return f"patience= together with discipline={self.spec.discipline!r}"
        if self.has_line and not self.variability < math.inf:
            return "a service= with no finite variance, which makes the mean wait infinite"
        if self.drops and self.lasting_load < 1:
            joining = self.offered * (1 - self.balk)
            states = formulas.queue_states(self.channels, joining, self.capacity, self._impatience)
            if states > MOST_QUEUE_STATES:
                return f"{self._dropping()} with queues of over {MOST_QUEUE_STATES:,} customers"
        return None

    @property
    def _impatience(self) -> float:
        return self.mean / self.patience.mean if self.patience else 0.0

    def exact_outcomes(self, repeats: float = 0.0) -> list[Outcome]:
        """For each stream. A share `repeats` of the served come straight back."""
        if self.is_ample:
            return self.outcomes_after(0.0, delayed=0.0)
        if self.drops:
            each = formulas.birth_and_death(
                self.channels, self.offered, self.capacity, self._impatience, self.balk
            )
        else:
            wait = erlang_c_wait(self.channels, self.offered)
            each = Outcome(wait, wait + 1, wait)
        if self.shares:  # a stay is in proportion to the work brought
            stays = (each.stay * stream.service.mean for stream in self.streams)
            return [
                each._replace(wait=0.0, queued=0.0, stay=stay, delayed=each.lost) for stay in stays
            ]
        if self.drops:
            each = each._replace(wait=each.wait * self.mean, queued=each.queued * self.mean)
            return [each._replace(stay=each.wait + s.service.mean) for s in self.streams]
        if self.preempt:
            return self._preempted()
        variability = repeats + (1 - repeats) * self.variability  # of all a customer's rounds
        delayed = erlang_c(self.channels, self.offered)
        if repeats and not all(lowest(s) > 0 or is_continuous(s) for s in self.services):
            delayed = math.nan  # one who comes back behind services of no length does not wait
        return self.outcomes_after(each.wait * self.mean * (1 + variability) / 2, delayed)

    def number_present(self, disturbance: str | None) -> OpenCount | str:
        """Its distribution, or else why no exact formula gives that."""
        if disturbance and self.offered > 0:
            return f"an exact formula needs Poisson arrivals, but {disturbance}"
        if self.has_line and not self.is_markovian:
            return f"it has a queue with {unlike_exponential(self.services)}"
        return OpenCount(self.channels, self.offered, self.capacity, self._impatience, self.balk)

    def outcomes_after(self, wait: float, delayed: float = math.nan) -> list[Outcome]:
        """For each stream, if the mean wait in order of arrival is `wait` and nobody is ousted."""
        waits = [wait] * len(self.streams)
        if self.ranks:  # Cobham's formula
            levels, before, through = self._ranking()
            shares = (1 - self.load) / (1 - before / self.channels) / (1 - through / self.channels)
            waits = (wait * shares[levels]).tolist()
        pairs = zip(waits, self.streams, strict=True)
        return [Outcome(w, w + stream.service.mean, w, delayed=delayed) for w, stream in pairs]

    def _ranking(self) -> tuple[list[int], Floats, Floats]:
        """Each stream's level, and the load offered before and up to each level."""
        _, levels = np.unique([each.priority for each in self.streams], return_inverse=True)
        loads = np.bincount(levels, [each.rate * each.service.mean for each in self.streams])
        through = np.cumsum(loads, dtype=np.float64)
        return levels.tolist(), np.append(0.0, through[:-1]), through

    def _preempted(self) -> list[Outcome]:
        """The levels down to any one make a queue that never notices the rest."""
        levels, before, through = self._ranking()
        free = 1 - before / self.channels
        if self.channels == 1:
            residual = np.cumsum(np.bincount(levels, list(map(_residual_work, self.streams))))
            waits = (residual / (1 - through) / free)[levels]
            stays = waits + [each.service.mean for each in self.streams] / free[levels]
        else:
            together = self.mean * np.array([erlang_c_wait(self.channels, a) for a in through])
            own = np.bincount(levels, [s.rate * s.service.mean for s in self.streams])
            waits = (together / free)[levels]
            stays = (self.mean + np.diff(through * together, prepend=0) / own)[levels]
        delayed = [erlang_c(self.channels, through[level]) for level in levels]
        rows = zip(waits, stays, delayed, strict=True)
        return [Outcome(wait, stay, wait, delayed=share) for wait, stay, share in rows]


def _residual_work(stream: Stream) -> float:
    return stream.rate * (stream.service.variance + stream.service.mean**2) / 2
