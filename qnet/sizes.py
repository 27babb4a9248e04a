"""The largest sizes that a model, a distribution, `solve` or a plot may be given.

Each lies far above what real work needs, and below what would exhaust memory or patience.
The table in docs/rules.md states them.
"""

MOST_GENERATED_VALUES = 20_000_000  # from a range or a generator
MOST_LISTED_NODES = 1_000_000  # in one itinerary, or one call of `route`
MOST_CUSTOMER_STATES = 2_000_000
MOST_FAILURE_CLOCKS = 100_000  # each takes about 10 KB
MOST_MANAGED_CHANNELS = 1_000_000  # those with shifts or breakdowns
MOST_SAMPLED = 10_000  # the d of ShortestOf
MOST_AT_ONCE = 1_000_000  # units, needs, parts, pieces, and the count of a join
MOST_ERLANG_PHASES = 1_000_000_000_000
MOST_PHASES = 1_000  # of a HyperExponential
MOST_MATRIX_PHASES = 100  # of a PhaseType or a MAP
MOST_MOVES_PER_GAP = 10_000  # of a MAP, on average

# In `solve`.
MOST_QUEUE_STATES = 10_000_000
MOST_OFFERED_LOAD = 1_000_000_000
MOST_PRIORITIES = 10_000
MOST_CLOSED_STATES = 2_000_000
MOST_CLOSED_STEPS = 2_000_000_000
MOST_QUANTILES = 10_000
MOST_SLOTS = 1_000_000
MOST_SLOTS_PASSED = 1_000_000_000  # in a run whose slots are folded
_MOST_SLOTS_OF_ALL_NODES = 5_000_000


def most_slots(nodes: int) -> int:
    """In one replication."""
    return min(MOST_SLOTS, _MOST_SLOTS_OF_ALL_NODES // max(nodes, 1))
