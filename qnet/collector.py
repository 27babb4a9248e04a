"""Keeps Python's garbage collector out of work that makes many objects and drops few."""

import gc


class CollectorPause:
    """As a context. Otherwise the collector walks a large network over and over as it is built."""

    def __enter__(self) -> None:
        self._was_on = gc.isenabled()
        gc.disable()

    def __exit__(self, *error: object) -> None:
        if self._was_on:
            gc.enable()
