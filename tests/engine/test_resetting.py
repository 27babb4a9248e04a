"""After a reset, every engine object holds what a newly wired one does.

Some leftovers would show in the figures only once in many thousand runs, so this compares the
objects themselves. Only the interpreted engine lets Python read them.
"""

import collections
import math
import random
import warnings

from random_networks import random_network
from support import run_python

import qnet

# These keep their memory for the next run, so only how much they hold must agree.
SIZES = {"CountRows": "rows", "Heap": "size", "Table": "rows", "Line": "size"}
SPARE = ("FreeList",)
ONLY_FOR_ORDER = ("blocked_so_far",)  # where such a count starts makes no difference


def state_of(run):
    """Each plain value that can be reached from the engine's objects, by the way to it."""
    found, seen, to_visit = {}, set(), collections.deque(vars(run).items())
    while to_visit:
        path, thing = to_visit.popleft()
        sort = type(thing).__name__
        if isinstance(thing, int | float | str | None):
            found[path] = path.endswith(ONLY_FOR_ORDER) or (thing if thing == thing else "NaN")
        elif sort in SIZES:
            found[path] = getattr(thing, SIZES[sort]) or None
        elif id(thing) not in seen and sort not in SPARE:
            seen.add(id(thing))
            to_visit.extend((f"{path}.{key}", part) for key, part in parts_of(thing))
    return found


def parts_of(thing):
    if isinstance(thing, list | tuple | dict):
        items = thing.values() if isinstance(thing, dict) else thing
        return [("length", len(thing)), *enumerate(items)]
    if type(thing).__module__.startswith(("qnet.engine", "qnet.simulation.wir")):
        return sorted(getattr(thing, "__dict__", {}).items())
    return []


def leftovers(seed):
    rng = random.Random(seed)
    with warnings.catch_warnings(action="ignore"):
        net = random_network(rng)
        options = {"warmup": rng.choice([0, 7]), "every": 5, "quantiles": [0.5], "record": True}
        options |= {"seed": 1, "probabilities": True, "limits": qnet.Limits(events_at_once=2000)}
        used, new = (qnet.Simulation(net, replication=n, **options) for n in (0, 1))
    try:
        customers = rng.choice([math.inf, math.inf, math.inf, 5])
        used._run.run_to_end(rng.randint(5, 30), False, customers)
        for _ in range(rng.randint(0, 5)):  # to stop among the events of one instant
            used.step()
    except qnet.SimulationError:
        return []
    used.result()
    used._run.restart(1)
    then, now = state_of(used._run), state_of(new._run)
    return [(seed, path, then.get(path), now[path]) for path in now if then.get(path) != now[path]]


def test_a_reset_leaves_nothing_of_the_run_before():
    code = (
        "import sys; sys.path[:0] = ['tests', 'tests/engine']; "
        "from test_resetting import leftovers; "
        "print([each for seed in range(150) for each in leftovers(seed)][:10])"
    )
    assert run_python(code, QNET_PURE_PYTHON="1").stdout.strip() == "[]"
