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
    dispatcher = _Dispatcher(calls)
    try:
        # Ctrl-C reaches only the main thread, where it could leave a process half started.
        arguments = count, backend if has_settings else None
        threading.Thread(target=dispatcher.start, args=arguments).start()
        while (future := dispatcher.sent.get()) is not None:
            yield future.result()
    finally:
        dispatcher.stop()


class _Dispatcher:
    """Gives a process its next call the moment it is free, whatever the caller is busy with."""

    def __init__(self, calls: Iterator[Call]) -> None:
        self.sent: SimpleQueue[Future[Reply] | None] = SimpleQueue()  # None follows the last
        self._calls = calls
        self._pools: list[_Pool] = []
        self._lock = threading.Lock()
        self._stopped = False

    def start(self, count: int, backend: Any) -> None:
        with self._lock, self._passing_errors_on():
            while not self._stopped and (missing := count - sum(p.size for p in self._pools)) > 0:
                pool = _shared.take(missing, backend)
                if pool is None:
                    self._pools.append(_Pool(missing, backend, max(joblib.cpu_count() // count, 1)))
                elif pool.wake():
                    self._pools.append(pool)
        for pool in [each for each in self._pools for _ in range(each.size)][:count]:
            self._send_next(pool)

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
        for pool in self._pools:
            if all(future.done() for future in pool.running):
                pool.running.clear()
                _shared.give_back(pool)
            else:
                pool.kill()

    def _send_next(self, pool: _Pool, finished: Future[Reply] | None = None) -> None:
        future = None
        with self._lock, self._passing_errors_on():
            if self._stopped:
                return
            if finished is not None:
                pool.running.remove(finished)
            if (call := next(self._calls, None)) is not None:
                future = pool.executor.submit(work, *call)
                pool.running.add(future)
            self._stopped = future is None
            self.sent.put(future)
        if future is not None:
            future.add_done_callback(lambda done: self._follow(pool, done))

    def _follow(self, pool: _Pool, done: Future[Reply]) -> None:
        # After a failure the caller needs only the earlier calls, which have all been sent.
        if done.exception() is None and done.result().failure is None:
            self._send_next(pool, done)

    @contextlib.contextmanager
    def _passing_errors_on(self) -> Iterator[None]:
        """This is not the caller's thread, so an error would leave the caller waiting."""
        try:
            yield
        except Exception as error:
            failed: Future[Reply] = Future()
            failed.set_exception(error)
            self._stopped = True
            self.sent.put(failed)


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
