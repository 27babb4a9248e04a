"""Keeps Python's garbage collector out of the way of work that makes many objects."""

import contextlib
import gc
from collections.abc import Callable, Iterator

_NEW_OBJECTS_PER_COLLECTION = 1_000_000


@contextlib.contextmanager
def collecting_seldom() -> Iterator[Callable[[], None]]:
    """At its usual pace, the collector walks a growing network or queue over and over.

    It is slowed and not stopped, because other threads share it. What outlives one of its rare
    collections would stay for many more, so work that was large enough to cause one is followed
    by a full collection. Between several runs, call the function that this gives to do the same.
    """
    usual = gc.get_threshold()[0]
    if not 0 < usual < _NEW_OBJECTS_PER_COLLECTION:  # another call has slowed it, or the user has
        yield lambda: None
        return

    seen: int

    def collect_if_large() -> None:
        nonlocal seen
        if _partial_collections() != seen:
            gc.collect()
            seen = _partial_collections()

    try:
        gc.set_threshold(_NEW_OBJECTS_PER_COLLECTION)
        seen = _partial_collections()
        yield collect_if_large
        collect_if_large()
    finally:
        if gc.get_threshold()[0] == _NEW_OBJECTS_PER_COLLECTION:  # or another thread has set it
            gc.set_threshold(usual)


def _partial_collections() -> int:
    """Full ones are left out: they leave no garbage, and anyone may ask for one."""
    young, middle, *_ = gc.get_stats()
    return int(young["collections"] + middle["collections"])
