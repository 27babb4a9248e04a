"""What travels to a worker and back: a job, its outputs, its warnings and its error."""

import contextlib
import os
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

from qnet.distributions.scipy_copies import dumps, loads
from qnet.errors import ModelError, SimulationError

# Runs the replications of those numbers. One of its outputs may hold many of them.
Job: TypeAlias = Callable[[range], list[Any]]
# The arguments of `work`: a packed job, the numbers to run, and the caller's process id.
Call: TypeAlias = tuple[bytes, range, int]

_catching = threading.Lock()


class WorkerTraceback(Exception):
    """The traceback of an error in a worker, as text."""


class Failure(NamedTuple):
    pickled: bytes
    notes: list[str]
    traceback: str

    def error(self) -> BaseException:
        error: BaseException = loads(self.pickled)
        error.__notes__ = self.notes  # an exception's own way of pickling may lose them
        error.__cause__ = WorkerTraceback(f"\n{self.traceback}")
        return error


class Reply(NamedTuple):
    outputs: list[Any]
    replications: int
    seconds: float
    warnings: list[tuple[str, type[Warning]]]
    failure: Failure | None


def pack(job: Job) -> bytes:
    """As bytes, a job stays part of its task. Dask would keep an object on a single worker."""
    try:
        return dumps(job)
    except Exception as error:
        raise ModelError(
            f"the model cannot be sent to workers: {error}. A hook or a model function uses "
            "something like an open file or a lock; make that inside it, or use workers=1"
        ) from error


def work(packed: bytes, numbers: range, caller: int) -> Reply:
    """Runs in a worker. An error is returned, so that the first in order is the one raised."""
    outputs, seconds, failure = [], 0.0, None
    with _caught_warnings(caller) as caught:
        try:
            job = _unpack(packed)
            start = time.perf_counter()
            outputs = job(numbers)
            seconds = time.perf_counter() - start
        except Exception as error:
            notes = list(getattr(error, "__notes__", ()))
            failure = Failure(_pickled(error), notes, traceback.format_exc())
    distinct = dict.fromkeys((str(each.message), each.category) for each in caught)
    return Reply(outputs, len(numbers), seconds, list(distinct), failure)


def _unpack(packed: bytes) -> Job:
    try:
        job: Job = loads(packed)
    except Exception as error:
        raise SimulationError(
            f"a worker cannot load the model: {error}. "
            "Every worker must be able to import the modules that your hooks come from"
        ) from error
    return job


@contextlib.contextmanager
def _caught_warnings(caller: int) -> Iterator[list[warnings.WarningMessage]]:
    # The filters belong to the whole process, so one thread at a time catches for all.
    if os.getpid() == caller or not _catching.acquire(blocking=False):
        yield []
        return
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            yield caught
    finally:
        _catching.release()


class _WithoutInit:
    """Unpickles as an exception whose `__init__` does not take its own `args`."""

    def __init__(self, error: Exception) -> None:
        self._error = error

    def __reduce__(self) -> tuple[Any, ...]:
        return _bare, (type(self._error), self._error.args), vars(self._error)


def _bare(kind: type[Exception], args: tuple[Any, ...]) -> Exception:
    return kind.__new__(kind, *args)


def _pickled(error: Exception) -> bytes:
    for form in (error, _WithoutInit(error)):
        with contextlib.suppress(Exception):
            pickled = dumps(form)
            if len((copy := loads(pickled)).args) == len(error.args) and all(
                a == b for a, b in zip(copy.args, error.args, strict=True) if isinstance(b, str)
            ):
                return pickled
    return dumps(SimulationError(f"a worker raised {type(error).__name__}: {error}"))
