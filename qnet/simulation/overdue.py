"""Counts against a sink's service level those who are still on their way and already late."""

import functools
import math

from qnet.engine.counters import Counters
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.movement import Node
from qnet.engine.unfinished import entered_before, write_overdue
from qnet.model.sink_chances import SinkChances
from qnet.model.specs import Model, of_any_kind, of_kind
from qnet.names import Name
from qnet.results.counts import CountCollector


class Overdue:
    """A customer who may yet leave by several sinks counts at each in proportion to its chance."""

    def __init__(self, model: Model) -> None:
        self._model = model
        targets = ((number, sink) for number, sink in enumerate(model.sinks.values()))
        self._targets = {n: each.target for n, each in targets if each.target is not None}
        self._shortest = min(
            (t for each in self._targets.values() for t in of_any_kind(each)), default=math.inf
        )

    def write(
        self, counters: Counters, now: float, names: dict[Node, Name], collector: CountCollector
    ) -> None:
        if not now > self._shortest:
            return
        late: dict[tuple[Customer, int], float] = {}
        for customer, entered, piece, node in entered_before(now - self._shortest, counters):
            chances = self._chances.of(names[node], piece.kind) if node in names else ()
            for (sink, targets), chance in zip(self._targets.items(), chances, strict=False):
                target = of_kind(targets, customer.kind)
                if chance > 0 and target is not None and now - entered > target:
                    late[customer, sink] = max(chance, late.get((customer, sink), 0.0))
        for (customer, sink), chance in late.items():
            write_overdue(customer, sink, chance, collector.whole, collector.by_slot)

    @functools.cached_property
    def _chances(self) -> SinkChances:
        sinks = list(self._model.sinks)
        return SinkChances(self._model, [sinks[number] for number in self._targets])
