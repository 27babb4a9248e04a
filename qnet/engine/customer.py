"""The customer, as the engine moves it and as hooks see it."""

from collections.abc import Hashable
from math import nan
from typing import Any

from qnet.checks import Number, real, shown
from qnet.engine.calendar import Calendar
from qnet.engine.codes import OUTSIDE, WAITING
from qnet.errors import SimulationError
from qnet.names import NAME_RULE, Name, NameLike, as_name, hint


def checked_kind(kind: object) -> Name | None:
    name = as_name(kind)
    if name is None and kind is not None:
        raise SimulationError(f"a customer's kind must be {NAME_RULE}, not {shown(kind)}")
    return name


def checked_priority(priority: object) -> float:
    return real("priority", priority, infinite=True, error=SimulationError)


class Customer:
    """One customer. `customer["due"]` reads and writes attributes of your own."""

    __slots__ = (
        "_arrived",
        "_attributes",
        "_calendar",
        "_channel",
        "_created",
        "_entered",
        "_former_visit",
        "_id",
        "_kind",
        "_priority",
        "_row",
        "_service",
        "_state",
        "_wait",
    )

    def __init__(self) -> None:
        raise SimulationError("customers are made by sources and by sim.customer()")

    def _begin(self, calendar: Calendar, number: int, kind: Name | None, priority: float) -> None:
        self._calendar = calendar
        self._id = number
        self._kind = kind
        self._priority = priority
        self._attributes: dict[Hashable, Any] | None = None
        self._state = OUTSIDE
        self._created = calendar.now
        self._entered = self._arrived = self._wait = self._service = nan
        self._channel = self._row = -1
        # What a second hook sees of a visit after the first has sent the customer on.
        self._former_visit: tuple[float, float, float, int | None] | None = None

    @property
    def id(self) -> int:
        """The customer's number, from 0 in order of creation."""
        return self._id

    @property
    def created(self) -> float:
        """When the customer was made."""
        return self._created

    @property
    def kind(self) -> Name | None:
        """The customer's kind: its source's name unless changed."""
        return self._kind

    @kind.setter
    def kind(self, kind: NameLike | None) -> None:
        self._kind = checked_kind(kind)

    @property
    def priority(self) -> float:
        """Lower goes first. A change counts from the next time the customer joins a queue."""
        return self._priority

    @priority.setter
    def priority(self, priority: Number) -> None:
        self._priority = checked_priority(priority)

    @property
    def arrived(self) -> float:
        """When the current visit began."""
        return self._arrived if self._former_visit is None else self._former_visit[0]

    @property
    def wait(self) -> float:
        """The wait in the current visit, or the wait so far."""
        if self._former_visit is not None:
            return self._former_visit[1]
        return self._calendar.now - self._arrived if self._state == WAITING else self._wait

    @property
    def service(self) -> float:
        """The current visit's service time; NaN until a service function has given it."""
        return self._service if self._former_visit is None else self._former_visit[2]

    @property
    def channel(self) -> int | None:
        """The channel of the current visit; None until service starts."""
        if self._former_visit is not None:
            return self._former_visit[3]
        return self._channel if self._channel >= 0 else None

    def get(self, name: Hashable, default: Any = None) -> Any:
        """An attribute of your own, or `default` if the customer has none of that name."""
        return default if self._attributes is None else self._attributes.get(name, default)

    def __getitem__(self, name: Hashable) -> Any:
        if self._attributes is None or name not in self._attributes:
            known = hint(name, self._attributes or ())
            raise KeyError(f"customer {self._id} has no attribute {name!r}; {known}")
        return self._attributes[name]

    def __setitem__(self, name: Hashable, value: Any) -> None:
        if self._attributes is None:
            self._attributes = {}
        self._attributes[name] = value

    def __contains__(self, name: Hashable) -> bool:
        return self._attributes is not None and name in self._attributes

    def __repr__(self) -> str:
        return f"<Customer {self._id} of kind {self._kind!r}>"
