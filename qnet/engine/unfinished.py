"""Finds the customers who are still in the network."""

from typing import cast

from qnet.engine.counters import Counters
from qnet.engine.counting.count_rows import CountTables
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.movement import Move, Node, Pieces
from qnet.engine.flow.routing import Step


def entered_before(time: float, counters: Counters) -> list[tuple[Customer, float, Customer, Node]]:
    """Each such customer, when it entered, itself again or a piece of it, and where that is bound.

    That is the end of its itinerary, or else the node that it is at or on its way to.
    """
    places: list[tuple[Customer, Node]] = []
    for station in counters.stations:
        if station.present > 0:
            places += [(each, station) for each in station.customers() if each._entered < time]
    for customer in counters.traffic.kept:
        if customer._entered < time and customer._station >= 0:
            places.append((customer, counters.stations[customer._station]))
    counters.calendar.tidy()
    for actor in counters.calendar.heap.contents():
        if isinstance(actor, Move):
            move: Move = actor
            if move.customer._entered < time:
                places.append((move.customer, move.node.leads_to()))
    found = []
    for customer, node in places:
        extras = customer._more()
        bound_for = node if extras.step is None else cast(Step, extras.step).last_node()
        if extras.forked is None:
            found.append((customer, customer._entered, customer, bound_for))
        elif (whole := cast(Pieces, extras.forked).whole_of(customer)) is not None:
            found.append((whole, customer._entered, customer, bound_for))
    return found


def write_overdue(
    customer: Customer, sink: int, chance: float, whole: CountTables, by_slot: CountTables
) -> None:
    """Count a customer against the service level of a sink that it reaches with that `chance`."""
    rows, slots = whole.draft("sink_overdue", ()), customer._kind.kinds.calendar.slots
    rows.find(customer._kind.index, 0)
    rows.add("overdue", chance)
    whole.keep_draft("sink_overdue", sink)
    if slots is not None and customer._entered >= slots.counted_from:
        rows = by_slot.draft("sink_overdue", ())
        rows.find(customer._kind.index, slots.holding(customer._entered))
        rows.add("overdue", chance)
        by_slot.keep_draft("sink_overdue", sink)
