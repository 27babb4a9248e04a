"""Fixes for two faults of joblib's Dask backend."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from typing import Any


@contextlib.contextmanager
def with_dask_fixes(backend: Any) -> Iterator[None]:
    """Override two methods of a Dask backend for a while; any other backend is left alone."""
    kind = type(backend)
    if kind.__name__ != "DaskDistributedBackend":
        yield
        return
    submit_name = "submit" if "submit" in vars(kind) else "apply_async"  # before joblib 1.5

    def submit(task: Any, callback: Callable[[Any], None]) -> Future[Any]:
        # joblib would wait for ever for a task that Dask has given up on.
        def report(future: Future[Any]) -> None:
            if (cause := future.exception()) is not None:
                killed = type(cause).__name__ == "KilledWorker"
                callback(BrokenExecutor(str(cause)) if killed else cause)

        future: Future[Any] = getattr(kind, submit_name)(backend, task, callback=callback)
        future.add_done_callback(report)
        return future

    def effective_n_jobs(n_jobs: int) -> int:
        # While a cluster has just one worker, joblib would run the whole job in the caller.
        return max(int(kind.effective_n_jobs(backend, n_jobs)), 2)

    overrides = {submit_name: submit, "effective_n_jobs": effective_n_jobs}
    vars(backend).update(overrides)
    try:
        yield
    finally:
        for name in overrides:
            vars(backend).pop(name, None)
