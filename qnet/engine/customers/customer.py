"""The customer, as the engine moves it and as hooks see it."""

from collections.abc import Hashable
from math import nan
from typing import Any, NoReturn

from qnet.engine.core.calendar import Actor
from qnet.engine.core.codes import DROPPED, OUTCOMES, OUTSIDE, UNFINISHED, WAITING
from qnet.engine.customers.kinds import Kind
from qnet.errors import SimulationError
from qnet.names import NAME_RULE, Name, NameLike, as_name, hint
from qnet.values import Number, real, shown

CUSTOMER_FIELDS = (
    *("id", "kind", "priority", "created"),
    *("arrived", "wait", "service", "channel", "outcome"),
)


def checked_kind(kind: object) -> Name | None:
    name = as_name(kind)
    if name is None and kind is not None:
        raise SimulationError(f"a customer's kind must be {NAME_RULE}, not {shown(kind)}")
    return name


def checked_priority(priority: object) -> float:
    return real("priority", priority, infinite=True, error=SimulationError)


class Extras:
    """What only some customers need, kept apart so that the others stay small."""

    def _clear(self) -> None:
        self.step: Any = None  # the next step of its itinerary
        self.brought: Any = None  # the Service for its next visit, in place of the station's
        self.service: Any = None  # the one that it brought to this visit
        self.forked: Any = None  # for a piece of a customer
        self.cycle: Any = None  # for a member of a population whose cycles are counted
        self.followers: list[Customer] | None = None  # the rest of the batch that it leads
        self.branch: Any = None  # for a piece, where a join has a count
        self.holds: list[Any] | None = None  # on channels of stations that it has left
        self.blocked_by: Any = None  # the station that it is blocked by, if it has holds
        self.units = self.next_units = 1  # in this visit, and in that to `units_asked_by`
        self.units_asked_by: Any = None
        self.key = 0.0  # its place in a queue whose discipline is a function
        self.backlog = 0.0  # how long it had waited by time 0
        self.sent_away = False  # by sim.drop, and has not come back
        self.opening: Actor | None = None
        self.patience: Actor | None = None
        self.timeout: Actor | None = None
        self.remaining = nan  # of an interrupted service; NaN to draw anew
        self.first_start = 0
        # What a second hook sees of a visit after the first has sent the customer on.
        self.former_visit: tuple[float, float, float, int | None, str | None] | None = None


class Customer:
    """One customer. `customer["due"]` reads and writes attributes of your own."""

    __slots__ = (
        "_arrived",
        "_attributes",
        "_channel",
        "_created",
        "_entered",
        "_extras",
        "_id",
        "_kind",
        "_line_handle",
        "_outcome",
        "_priority",
        "_row",
        "_service",
        "_state",
        "_station",
        "_visit_kind",
        "_visit_priority",
        "_wait",
    )

    def __init__(self) -> None:
        raise SimulationError("customers are made by sources and by sim.customer()")

    def _clear(self) -> None:
        self._attributes: dict[Hashable, Any] | None = None
        self._extras: Extras | None = None

    def _begin(self, number: int, kind: Kind, priority: float, now: float) -> None:
        self._id = number
        self._kind = kind
        self._visit_kind = kind.index
        self._priority = self._visit_priority = priority
        self._state = OUTSIDE
        self._outcome = UNFINISHED
        self._created = now
        self._entered = self._arrived = self._wait = self._service = nan
        self._channel = self._row = self._line_handle = self._station = -1

    def _more(self) -> Extras:
        if self._extras is None:
            self._extras = Extras.__new__(Extras)
            self._extras._clear()
        return self._extras

    def _twin(self) -> "Customer":
        """A copy that shares the user's attributes, and has no extras."""
        twin = blank_customer()
        twin._begin(self._id, self._kind, self._priority, self._created)
        twin._attributes, twin._state, twin._entered = self._attributes, self._state, self._entered
        twin._arrived, twin._wait, twin._row = self._arrived, self._wait, self._row
        twin._visit_kind = self._visit_kind
        return twin

    def _is_piece(self) -> bool:
        return self._extras is not None and self._extras.forked is not None

    def _brought_service(self) -> bool:
        return self._extras is not None and self._extras.service is not None

    def _become(self, kind: Kind) -> None:
        if self._state not in (OUTSIDE, DROPPED) and not self._is_piece():
            now = kind.kinds.calendar.now
            self._kind.present.change(now, -1)
            kind.present.change(now, 1)
        self._kind = kind

    def _known_kind(self) -> Kind:
        if self._kind is None:  # made by Customer.__new__; compiled code would read any memory
            Customer.__init__(self)
        return self._kind

    def _former(self) -> Any:
        return None if self._extras is None else self._extras.former_visit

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
        return self._known_kind().name

    @kind.setter
    def kind(self, kind: NameLike | None) -> None:
        self._become(self._known_kind().kinds.named(checked_kind(kind)))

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
        return self._arrived if self._former() is None else float(self._former()[0])

    @property
    def wait(self) -> float:
        """The wait in the current visit, or the wait so far."""
        if self._former() is not None:
            return float(self._former()[1])
        if self._state == WAITING:
            return self._kind.kinds.calendar.now - self._arrived
        return self._wait

    @property
    def service(self) -> float:
        """The current visit's service time; NaN until a service function has given it."""
        return self._service if self._former() is None else float(self._former()[2])

    @property
    def channel(self) -> int | None:
        """The channel of the current visit; None until service starts, and under sharing."""
        if self._former() is not None:
            return self._former()[3]  # type: ignore[no-any-return]
        return self._channel if self._channel >= 0 else None

    @property
    def outcome(self) -> str | None:
        """How the visit ended: "served", "lost", "balked", "reneged" or "removed"; or None."""
        if self._former() is not None:
            return self._former()[4]  # type: ignore[no-any-return]
        return None if self._outcome == UNFINISHED else OUTCOMES[self._outcome]

    def get(self, name: Hashable, default: Any = None) -> Any:
        """An attribute of your own, or `default` if the customer has none of that name."""
        return default if self._attributes is None else self._attributes.get(name, default)

    def __setattr__(self, name: str, value: Any) -> None:
        if name[:1] == "_":
            object.__setattr__(self, name, value)  # the engine's own fields, when interpreted
        elif name in ("priority", "kind"):
            getattr(Customer, name).__set__(self, value)
        else:
            raise AttributeError(
                f"customer.{name} cannot be set; only kind and priority can. "
                f"For an attribute of your own, write customer[{name!r}] = ..."
            )

    def __getattr__(self, name: str) -> NoReturn:
        advice = f"for one of your own, write customer[{name!r}]"
        if name[:1] != "_" and name not in self:
            advice = f"{hint(name, CUSTOMER_FIELDS)} ({advice})"
        raise AttributeError(f"a customer has no attribute {name!r}; {advice}")

    def __getitem__(self, name: Hashable) -> Any:
        if self._attributes is None or name not in self._attributes:
            known = hint(name, self._attributes or ())
            raise KeyError(f"customer {self._id} has no attribute {name!r}; {known}")
        return self._attributes[name]

    def __setitem__(self, name: Hashable, value: Any) -> None:
        if self._attributes is None:
            self._attributes = {}
        self._attributes[name] = value

    def __delitem__(self, name: Hashable) -> None:
        self[name]  # raises the KeyError, with its hint
        del self._attributes[name]  # type: ignore[union-attr]

    def __reduce__(self) -> NoReturn:
        raise TypeError("a customer cannot be copied or pickled; keep the values that you need")

    def __contains__(self, name: Hashable) -> bool:
        return self._attributes is not None and name in self._attributes

    def __repr__(self) -> str:
        return f"<Customer {self._id} of kind {self.kind!r}>"


def blank_customer() -> Customer:
    """`_begin` must follow."""
    customer = Customer.__new__(Customer)
    customer._clear()
    return customer


def members_of(leader: Customer) -> list[Customer]:
    """The customer, and the rest of any batch that it leads."""
    if leader._extras is None or leader._extras.followers is None:
        return [leader]
    return [leader, *leader._extras.followers]
