"""Keeps Python's garbage collector out of the way of work that makes many objects."""

import contextlib
import gc
from collections.abc import Iterator

_NEW_OBJECTS_PER_COLLECTION = 100_000


@contextlib.contextmanager
def collecting_seldom() -> Iterator[None]:
    """At its usual pace, the collector walks a growing network or queue over and over.

    It is slowed and not stopped, because other threads share it.
    """
    usual = gc.get_threshold()
    is_quicker = 0 < usual[0] < _NEW_OBJECTS_PER_COLLECTION  # if not, another call will undo it
    if is_quicker:
        gc.set_threshold(_NEW_OBJECTS_PER_COLLECTION)
    try:
        yield
    finally:
        if is_quicker:
            gc.set_threshold(usual[0])
