"""Events that the user schedules."""

from collections.abc import Callable
from typing import Any

from qnet.engine.core.calendar import Actor, Calendar
from qnet.engine.core.codes import OUTSIDE_EVENT
from qnet.engine.core.user_functions import describe, refuse_generator
from qnet.errors import SimulationError


class Event(Actor):
    """A call to come, as `Simulation.schedule` returns it and `Simulation.cancel` takes it."""

    def __init__(
        self, calendar: Calendar, time: float, function: Callable[..., Any], args: tuple[Any, ...]
    ) -> None:
        self._enlist(OUTSIDE_EVENT, False)
        self._calendar = calendar
        self._time = time
        self._function = function
        self._args = args
        self._calendar.schedule(self, self._time)

    @property
    def time(self) -> float:
        """When the event is, or was, due."""
        return self._time

    def _cancel(self, calendar: Calendar) -> bool:
        if calendar is not self._calendar:
            raise SimulationError(f"cannot cancel {self!r}: it belongs to another simulation")
        return self._calendar.cancel(self)

    def _fire(self) -> None:
        try:
            returned = self._function(*self._args)
            if returned is not None:
                refuse_generator(self._function, returned)
        except Exception as error:
            place = f"the event {describe(self._function)}"
            self._calendar.origin.annotate(error, self._time, place)
            raise

    def __repr__(self) -> str:
        return f"<Event {describe(self._function)} at time {self._time:g}>"
