"""Says what filled the memory, where it runs out before a limit is passed."""

from qnet.errors import SimulationError

_FEWEST_TO_BLAME = 100_000
# Given back when memory runs out, so that there is enough to explain why.
_reserve = [bytes(4_000_000)]


class OutOfMemory(SimulationError, MemoryError):
    pass


def release_reserve() -> None:
    _reserve.clear()


def explained(now: float, customers: int, rows: int, events: int, items: int) -> OutOfMemory | None:
    """None if the run holds too little to be the cause."""
    count, cause = max(
        (customers, "customers in the network; look for an overloaded station"),
        (rows, "rows recorded; shorten the run, or leave record=True out"),
        (events - customers, "events to come; look for an event that schedules several more"),
        (items, "items in your own queues; look for one that nothing takes from"),
    )
    if count < _FEWEST_TO_BLAME:
        return None
    return OutOfMemory(f"memory ran out at time {now:g}, with {count:,} {cause}")
