"""Joins customers of several kinds into one."""

from typing import cast

from qnet.engine.counting.wait_counts import WaitCounts
from qnet.engine.customers.customer import Customer
from qnet.engine.customers.kinds import Kind
from qnet.engine.customers.lines import Line
from qnet.engine.flow.movement import Node, Traffic, move_holds
from qnet.errors import SimulationError
from qnet.names import Name, hint


class Assembly(Node):
    """Waits for `parts[kind]` customers of each kind. They go on as the one that entered first."""

    def __init__(
        self, traffic: Traffic, name: Name, parts: dict[Name, int], becomes: Kind | None
    ) -> None:
        self.attach(traffic, False)
        self.name = name
        self.parts = parts
        self.becomes = becomes
        self.route: Node = self.traffic.exit
        self.counts = WaitCounts(self.calendar)
        self.reset()

    def reset(self) -> None:
        self.counts.meter.value = 0.0
        self.lines = {kind: Line(None) for kind in self.parts}  # of each part and when it arrived

    def receive(self, customer: Customer) -> Node | None:
        kind = customer._kind.name
        if customer._is_piece() or kind is None or kind not in self.parts:
            self.refuse(customer)
        line: Line = self.lines[kind]  # type: ignore[index]
        line.join((customer, self.calendar.now), 0.0)
        self.counts.arrive(False)
        for kind, needed in self.parts.items():
            line = self.lines[kind]
            if line.size < needed:
                self.counts.meter.lengthen(self.calendar.now)
                self.traffic.at_assemblies += 1
                return None
        product = self.assemble()
        self.traffic.onward(product, self.route).take_now(product)
        return None

    def assemble(self) -> Customer:
        now, parts = self.calendar.now, []
        began = now
        for kind, needed in self.parts.items():
            line: Line = self.lines[kind]
            for _ in range(needed):
                part, arrived = line.take()
                parts.append(part)
                self.counts.end_wait(arrived)
                began = min(began, arrived)
        self.counts.meter.change(now, 1 - len(parts))
        self.counts.end_stay(began)
        self.traffic.at_assemblies -= len(parts) - 1
        product = cast(Customer, parts[0])
        for part in parts:
            if (part._entered, part._id) < (product._entered, product._id):
                product = part
        for part in parts:
            if part is not product:
                move_holds(part, product)
                self.traffic.merge(part)
        if self.becomes is not None:
            product._become(self.becomes)
        self.traffic.pass_node(product, self)
        return product

    def refuse(self, customer: Customer) -> None:
        if customer._is_piece():
            raise SimulationError(
                f"assembly {self.name!r}: a piece of customer {customer._id} came from a fork; "
                "an assembly joins whole customers, so lead the pieces into a join first"
            )
        raise SimulationError(
            f"assembly {self.name!r}: customer {customer._id} is of kind {customer.kind!r}, "
            f"which is none of its parts; {hint(customer.kind, self.parts)}"
        )
