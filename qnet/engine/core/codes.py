"""The engine's constants."""

import enum

# Events of one instant go in this order, and otherwise in the order they were scheduled.
CHANNEL_STOPS = 1
CHANNEL_RETURNS = 2
SERVICE_ENDS = 3
PATIENCE_ENDS = 4
CUSTOMER_MOVES = 5
OUTSIDE_EVENT = 6

# Where a customer is.
OUTSIDE = 0  # not yet in the network, or through it
MOVING = 1
WAITING = 2
IN_SERVICE = 3
ROUTABLE = 4  # a hook may now say where it goes
DROPPED = 5
ENDED = 6  # a piece that was joined, lost or has left
KEPT = 7  # in the hands of the user, by sim.keep

# How a visit ended and what a channel did, as recorded. The position is the stored code.
OUTCOMES = ("unfinished", "served", "lost", "balked", "reneged", "removed")
UNFINISHED, WAS_SERVED, WAS_LOST, BALKED, RENEGED, REMOVED = range(6)
SPELLS = ("busy", "blocked", "stopped", "changeover", "wrap_up", "held", "repair")
BUSY, BLOCKED, STOPPED, CHANGEOVER, WRAP_UP, HELD, REPAIR = range(7)

# What becomes of an interrupted service. The code is the position plus 1.
INTERRUPTS = ("resume", "restart", "resample")
FINISH, RESUME, RESTART, RESAMPLE = range(4)


# A histogram's bins. Bin 0 holds the zeros, and there are enough others for any float.
BIN_RATIO = 1.01  # a bin's middle is then within 0.5% of every value in it
BIN_OF_ONE = 75_000
BINS = 150_000

# What each run numbers for itself, in order of first use, since hooks make up the names.
NAMED_IN_A_RUN = ("kind", "tally", "accumulator", "queue", "resource")


def interrupt_code(rule: str | None) -> int:
    return FINISH if rule is None else INTERRUPTS.index(rule) + 1


class Arrival(enum.IntEnum):
    """What became of a customer given to `Simulation.arrive`."""

    LOST = 0
    QUEUED = 1
    SERVED = 2


class ChannelState(enum.IntEnum):
    """What a channel was doing before `Simulation.stop` or `Simulation.resume`."""

    IDLE = 0
    BUSY = 1
    SUSPENDED = 2


LOST, QUEUED, SERVED = map(int, Arrival)
