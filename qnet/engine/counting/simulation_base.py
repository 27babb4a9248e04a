"""The members of `Simulation` that hooks use at every event, compiled for that reason."""

from collections.abc import Hashable

from qnet.engine.core.calendar import Calendar
from qnet.engine.counting.statistics import Accumulator, Tally
from qnet.values import Number


class SimulationBase:
    def _share(
        self,
        calendar: Calendar,
        tallies: dict[Hashable, Tally],
        accumulators: dict[Hashable, Accumulator],
    ) -> None:
        self._calendar = calendar
        self._tallies = tallies
        self._accumulators = accumulators

    @property
    def now(self) -> float:
        """The simulated time."""
        if self._calendar is None:  # in a subclass that skipped __init__
            raise AttributeError("this Simulation was never initialised")
        return self._calendar.now

    def tally(self, name: Hashable) -> Tally:
        """The tally of that name, made on first use."""
        if (tally := self._tallies.get(name)) is None:
            return self._tallies.setdefault(name, Tally(name, self._calendar))
        return tally

    def accumulator(self, name: Hashable, initial: Number = 0) -> Accumulator:
        """The accumulator of that name, made on first use as if it had been `initial` all along."""
        if (accumulator := self._accumulators.get(name)) is None:
            return self._accumulators.setdefault(name, Accumulator(name, self._calendar, initial))
        return accumulator
