"""Worker processes on this machine. Each serves one call at a time, and stays for later ones.

joblib has a single pool for the whole process, which one thread would resize or kill under
another. So qnet keeps pools of its own, made by the same library, loky.
"""

import contextlib
import io
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from queue import SimpleQueue
from typing import Any

import joblib
from joblib.externals import loky
from joblib.externals.loky.backend.context import LokyContext
from joblib.externals.loky.backend.process import LokyProcess

from qnet.experiments.running.progress import is_open
from qnet.experiments.running.transfer import Call, Reply, work

_IDLE_SECONDS = 300


class _Pool:
    """`backend` is the user's, if that has settings for its processes, and otherwise None."""

    def __init__(self, size: int, backend: Any, threads_each: int) -> None:
        self.size = size
        self.backend = backend
        self.running: set[Future[Reply]] = set()
        self.sending = False  # stays True if sending a call is interrupted
        settings = getattr(backend, "backend_kwargs", {})
        chosen = getattr(backend, "inner_max_num_threads", None)
        self.executor = loky.ProcessPoolExecutor(
            size,
            timeout=settings.get("idle_worker_timeout") or _IDLE_SECONDS,
            context=_Context(),
            initializer=_prepare_worker,
            initargs=(settings.get("initializer"), settings.get("initargs", ())),
            env={
                name: str(chosen or os.environ.get(name, threads_each))
                for name in joblib.parallel.ParallelBackendBase.MAX_NUM_THREADS_VARS
            },
        )

    def wake(self) -> bool:
        """Restart processes that have timed out. False if one has died."""
        try:
            self.executor.submit(int)
        except BrokenExecutor:
            return False
        return True

    def kill(self) -> None:
        # loky's own thread fails if it is stopped before it has passed on every call.
        deadline = time.monotonic() + 1
        while time.monotonic() < deadline and not all(
            each.running() or each.done() for each in self.running
        ):
            time.sleep(0.001)
        self.executor.shutdown(kill_workers=True)


class _Shared:
    """What all threads share. A forked child starts afresh, since the pools are its parent's."""

    def __init__(self) -> None:
        self.reset()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self.reset)

    def reset(self) -> None:
        self.idle: list[_Pool] = []
        self.taking = threading.Lock()
        self.starting = threading.Lock()

    def take(self, wanted: int, backend: Any) -> _Pool | None:
        """The idle pool that is nearest in size, if there is one with these settings."""
        with self.taking:
            # A pool that nothing refers to stops its processes.
            self.idle = [pool for pool in self.idle if pool.backend in (None, backend)]
            suitable = [pool for pool in self.idle if pool.backend is backend]
            pool = min(suitable, key=lambda each: abs(each.size - wanted), default=None)
            if pool is not None:
                self.idle.remove(pool)
            return pool

    def give_back(self, pool: _Pool) -> None:
        with self.taking:
            self.idle.append(pool)


_shared = _Shared()


def replies_from_processes(calls: Iterator[Call], count: int, backend: Any) -> Iterator[Reply]:
    """The replies in order. Closing the iterator kills the processes that are still at work."""
    has_settings = backend.inner_max_num_threads or getattr(backend, "backend_kwargs", None)
    own = backend if has_settings else None
    dispatcher = _Dispatcher(calls)
    pools: list[_Pool] = []
    try:
        while (missing := count - sum(pool.size for pool in pools)) > 0:
            pool = _shared.take(missing, own)
            if pool is None:
                pools.append(_Pool(missing, own, max(joblib.cpu_count() // count, 1)))
            elif pool.wake():
                pools.append(pool)
        for pool in [each for each in pools for _ in range(each.size)][:count]:
            dispatcher.send_next(pool)
        while (future := dispatcher.sent.get()) is not None:
            yield future.result()
    finally:
        dispatcher.stop()
        for pool in pools:
            if not pool.sending and all(future.done() for future in pool.running):
                pool.running.clear()
                _shared.give_back(pool)
            else:
                pool.kill()


class _Dispatcher:
    """Gives a process its next call the moment it is free, whatever the caller is busy with."""

    def __init__(self, calls: Iterator[Call]) -> None:
        self.sent: SimpleQueue[Future[Reply] | None] = SimpleQueue()  # None follows the last
        self._calls = calls
        self._lock = threading.Lock()
        self._stopped = False

    def send_next(self, pool: _Pool, finished: Future[Reply] | None = None) -> None:
        with self._lock:
            if self._stopped:
                return
            if finished is not None:
                pool.running.remove(finished)
            try:
                call = next(self._calls)
                pool.sending = True
                future = pool.executor.submit(work, *call)
            except StopIteration:
                self._end_with(None)
                return
            except Exception as error:  # in loky's thread it would be lost
                future = Future()
                future.set_exception(error)
                self._end_with(future)
                return
            pool.running.add(future)
            pool.sending = False
            self.sent.put(future)
        future.add_done_callback(lambda done: self._follow(pool, done))

    def stop(self) -> None:
        with self._lock:
            self._stopped = True

    def _follow(self, pool: _Pool, done: Future[Reply]) -> None:
        # After a failure the caller needs only the earlier calls, which have all been sent.
        if done.exception() is None and done.result().failure is None:
            self.send_next(pool, done)

    def _end_with(self, last: Future[Reply] | None) -> None:
        self._stopped = True
        self.sent.put(last)


class _Process(LokyProcess):  # type: ignore[misc]
    def start(self) -> None:
        """loky flushes both streams first, and a program without a console may have neither."""
        with _shared.starting, contextlib.ExitStack() as stack:
            if not is_open(sys.stdout):
                stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            if not is_open(sys.stderr):
                stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
            super().start()


class _Context(LokyContext):  # type: ignore[misc]
    Process = _Process


def _prepare_worker(initializer: Callable[..., object] | None, args: Sequence[Any]) -> None:
    # A terminal sends Ctrl-C to every process, but only the interrupted call is to stop.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    if sys.stderr is None:  # loky reports crashes there
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    joblib.parallel_config(backend="threading")  # as in joblib's workers, which start no others
    if initializer is not None:
        initializer(*args)
