"""Sends calls to wherever joblib is set to run them."""

import contextlib
import itertools
from collections.abc import Generator, Iterator
from typing import Any

import joblib

from qnet.experiments.running.dask_backend import with_dask_fixes
from qnet.experiments.running.local_processes import replies_from_processes
from qnet.experiments.running.transfer import Call, Reply, work

# More workers on one machine would only use up its memory.
_MOST_PER_CORE, _MOST_ON_ANY_MACHINE = 2, 16
_CALLS_PER_WORKER_AT_ONCE = 4


class Backend:
    """The active joblib backend. `size` is how many workers it gives when asked for `workers`."""

    def __init__(self, workers: int) -> None:
        self._backend = backend = joblib.parallel.get_active_backend()[0]
        local = type(backend) in (
            joblib.parallel.LokyBackend,
            joblib.parallel.MultiprocessingBackend,
        )
        if workers > _MOST_ON_ANY_MACHINE and (local or getattr(backend, "uses_threads", False)):
            workers = min(workers, max(_MOST_PER_CORE * joblib.cpu_count(), _MOST_ON_ANY_MACHINE))
        with with_dask_fixes(backend):
            self.size: int = max(backend.effective_n_jobs(workers), 1)
        # joblib answers 1 where no process can be started, and then works in the caller.
        self._own_processes = local and self.size > 1

    def replies(self, calls: Iterator[Call], most_at_once: int) -> Generator[Reply, None, None]:
        """The replies in order. Closing the generator stops the work."""
        count = min(self.size, most_at_once)
        if self._own_processes:
            yield from replies_from_processes(calls, count, self._backend)
            return
        if self.size > 1:
            count = max(count, 2)  # with 1, joblib would work in the caller
        delayed = (joblib.delayed(work)(*call) for call in calls)
        with with_dask_fixes(self._backend):
            streams = getattr(self._backend, "supports_return_generator", False)
            yield from (_one_by_one if streams else _in_groups)(delayed, count)


def _one_by_one(delayed: Iterator[Any], count: int) -> Iterator[Reply]:
    replies = joblib.Parallel(count, batch_size=1, return_as="generator")(delayed)
    try:
        for reply in replies:  # noqa: UP028, since `yield from` would close it, and joblib warn
            yield reply
    finally:
        with contextlib.suppress(_Abandoned, StopIteration):
            replies.throw(_Abandoned())  # joblib stops its workers on seeing an error


def _in_groups(delayed: Iterator[Any], count: int) -> Iterator[Reply]:
    """For a backend that returns nothing until it has done all that it was given."""
    with joblib.Parallel(count, batch_size=1) as parallel:
        while group := list(itertools.islice(delayed, _CALLS_PER_WORKER_AT_ONCE * count)):
            yield from parallel(group)


class _Abandoned(BaseException):
    pass
