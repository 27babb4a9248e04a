"""Where a customer goes from a node."""

from qnet.engine.customer import Customer
from qnet.engine.stream import Stream
from qnet.engine.traffic import Node


class Route:
    def pick(self, customer: Customer) -> Node:
        raise NotImplementedError


class FixedRoute(Route):
    def __init__(self, target: Node) -> None:
        self.target = target

    def pick(self, customer: Customer) -> Node:
        return self.target


class RandomRoute(Route):
    """`choices` draws positions in `targets`."""

    def __init__(self, targets: list[Node], choices: Stream) -> None:
        self.targets = targets
        self.choices = choices

    def pick(self, customer: Customer) -> Node:
        position = int(self.choices.next())
        return self.targets[position]
