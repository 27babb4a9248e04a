"""A number for each customer: drawn, drawn by kind, or given by a function."""

from qnet.engine.core.stream import Stream
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.hooks import Callback
from qnet.errors import SimulationError
from qnet.names import Name
from qnet.values import real


class PerCustomer:
    """A kind that is left out gets `otherwise`, and so does everyone once a trace has run out."""

    def __init__(self, otherwise: float, lowest: float) -> None:
        self.otherwise = otherwise
        self.lowest = lowest
        self.stream: Stream | None = None
        self.by_kind: dict[Name | None, Stream] = {}
        self.callback: Callback | None = None
        self.sim: object = None

    def of(self, customer: Customer, kind: Name | None) -> float:
        if self.stream is not None:
            return self.stream.next_or(self.otherwise)
        if self.callback is not None:
            value = self.callback.call((self.sim, customer))
            if type(value) is float and value >= self.lowest:
                return value
            label = f"the value returned by {self.callback.place}"
            return real(label, value, minimum=self.lowest, infinite=True, error=SimulationError)
        stream: Stream | None = self.by_kind.get(kind)
        return self.otherwise if stream is None else stream.next_or(self.otherwise)
