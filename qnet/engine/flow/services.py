"""Where service times come from."""

from math import nan

from qnet.distributions.coercion import is_distribution
from qnet.engine.core.stream import Stream
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.hooks import Callback
from qnet.errors import SimulationError
from qnet.names import Name
from qnet.values import real, shown


class Service:
    def on_arrival(self, customer: Customer) -> float:
        """The time, or NaN to ask `afresh` when service starts."""
        raise NotImplementedError

    def afresh(self, customer: Customer) -> float:
        """A time for a service that starts now, or starts over."""
        raise NotImplementedError


class FixedService(Service):
    """The time that the user gave to `sim.arrive`."""

    def __init__(self, time: float) -> None:
        self.time = time

    def on_arrival(self, customer: Customer) -> float:
        return self.time

    def afresh(self, customer: Customer) -> float:
        return self.time


class DrawnService(Service):
    """`resampled` is a stream apart, so that interruptions do not shift later customers' times."""

    def __init__(self, times: Stream, resampled: Stream) -> None:
        self.times = times
        self.resampled = resampled

    def on_arrival(self, customer: Customer) -> float:
        return self.times.next()

    def afresh(self, customer: Customer) -> float:
        return self.resampled.next()


class ComputedService(Service):
    def __init__(self, sim: object, callback: Callback) -> None:
        self.sim = sim
        self.callback = callback

    def on_arrival(self, customer: Customer) -> float:
        return nan

    def afresh(self, customer: Customer) -> float:
        value = self.callback.call((self.sim, customer))
        if type(value) is float and value >= 0:
            return value
        if value is None or (not isinstance(value, (int, float)) and is_distribution(value)):
            advice = "return a number" if value is None else "return sim.draw(...) of it"
            raise SimulationError(f"{self.callback.place} returned {shown(value)}; {advice}")
        label = f"the time returned by {self.callback.place}"
        return real(label, value, minimum=0, infinite=True, error=SimulationError)


class ServiceByKind(Service):
    """With no kinds at all, this stands for a station that has no service of its own."""

    def __init__(self, label: str, services: dict[Name, Service]) -> None:
        self.label = label
        self.services = services

    def of(self, kind: Name | None) -> Service:
        service: Service | None = self.services.get(kind)  # type: ignore[arg-type]
        if service is not None:
            return service
        if self.services:
            raise SimulationError(f"{self.label}: kind {kind!r} has no service time")
        raise SimulationError(
            f"{self.label} has no service=, and a customer came without a time; "
            "give it one, or use sim.arrive(..., service=...)"
        )

    def on_arrival(self, customer: Customer) -> float:
        return self.of(customer._kind.name).on_arrival(customer)

    def afresh(self, customer: Customer) -> float:
        return self.of(customer._kind.kinds.names[customer._visit_kind]).afresh(customer)
