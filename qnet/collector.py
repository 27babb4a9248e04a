"""Keeps Python's garbage collector out of the way of work that makes many objects."""

import contextlib
import gc
from collections.abc import Iterator

_NEW_OBJECTS_PER_COLLECTION = 1_000_000


@contextlib.contextmanager
def collecting_seldom() -> Iterator[None]:
    """At its usual pace, the collector walks a growing network or queue over and over.

    It is slowed and not stopped, because other threads share it.
    """
    usual = gc.get_threshold()[0]
    if not 0 < usual < _NEW_OBJECTS_PER_COLLECTION:  # another call has slowed it, or the user has
        yield
        return
    older_counts = gc.get_count()[1:]
    gc.set_threshold(_NEW_OBJECTS_PER_COLLECTION)
    try:
        yield
        was_large = gc.get_count()[1:] != older_counts
    finally:
        gc.set_threshold(usual)
    if was_large:  # what outlived a collection would stay for many more
        gc.collect()
