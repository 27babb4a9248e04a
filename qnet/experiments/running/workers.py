"""Runs replications in order: here, or in chunks on whatever backend joblib is set to."""

import math
import os
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, Self, TypeAlias

from qnet.errors import SimulationError, warn
from qnet.experiments.options import Options
from qnet.experiments.running.progress import Progress
from qnet.experiments.running.transfer import Call, Job, Reply, pack

Task: TypeAlias = tuple[Job, range]
_Chunk: TypeAlias = tuple[int, list[Any]]  # how many replications, and their outputs

# Long enough to hide the cost of sending a chunk, and short enough to lose or to wait for.
_CHUNK_SECONDS = 0.25
# Below this, sending one more chunk costs more than sharing the work evenly gains.
_SHORTEST_CHUNK_SECONDS = 0.01


class Workers:
    """A replication depends only on its number, so how the work is cut up changes no result."""

    def __init__(self, options: Options) -> None:
        self._count = options.workers
        self._progress = Progress(options.progress)
        self._seconds_each = math.inf
        self._warned: set[tuple[str, type[Warning]]] = set()
        self._running: Generator[Reply, None, None] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.abandon()
        self._progress.close()

    def abandon(self) -> None:
        """Stop the work in hand, if an error has left any."""
        running, self._running = self._running, None
        if running is not None:
            running.close()

    def run(self, tasks: Sequence[Task]) -> Iterator[list[Any]]:
        """The outputs of each task in turn. No task may be empty."""
        total = sum(len(numbers) for _, numbers in tasks)
        self._progress.expect(total)
        alone = self._count == 1 or not tasks
        chunks = self._here(tasks) if alone else self._elsewhere(tasks, total)
        outputs: list[Any] = []
        sizes = deque(len(numbers) for _, numbers in tasks)
        for count, chunk in chunks:
            self._progress.advance(count)
            outputs += chunk
            sizes[0] -= count
            if sizes[0] == 0:
                sizes.popleft()
                yield outputs
                outputs = []

    def _chunks(self, numbers: range, left: float, workers: int) -> Iterator[range]:
        """Chunks sized by the pace so far. They shrink at the end, so that all finish together."""
        while numbers:
            each = self._seconds_each
            share = max(left / (2 * workers), _SHORTEST_CHUNK_SECONDS / each)
            size = max(int(min(_CHUNK_SECONDS / each, share)), 1)
            yield numbers[:size]
            numbers, left = numbers[size:], left - size

    def _note_pace(self, seconds: float, count: int) -> None:
        self._seconds_each = max(seconds / count, 1e-6)

    def _here(self, tasks: Sequence[Task]) -> Iterator[_Chunk]:
        for job, numbers in tasks:
            shown = self._progress.enabled
            for chunk in self._chunks(numbers, math.inf, 1) if shown else [numbers]:
                start = time.perf_counter()
                outputs = job(chunk)
                self._note_pace(time.perf_counter() - start, len(chunk))
                yield len(chunk), outputs

    def _elsewhere(self, tasks: Sequence[Task], total: int) -> Iterator[_Chunk]:
        from qnet.experiments.running.backends import Backend  # joblib is slow to import

        backend = Backend(self._count)
        packed_jobs = [pack(job) for job, _ in tasks]

        def calls() -> Iterator[Call]:
            left = total
            for packed, (_, numbers) in zip(packed_jobs, tasks, strict=True):
                for chunk in self._chunks(numbers, left, backend.size):
                    yield packed, chunk, os.getpid()
                left -= len(numbers)

        try:
            self._running = replies = backend.replies(calls(), total)
            for reply in replies:
                for warning in reply.warnings:
                    if warning not in self._warned:
                        self._warned.add(warning)
                        warn(*warning)
                if reply.failure is not None:
                    raise reply.failure.error()
                self._note_pace(reply.seconds, reply.replications)
                yield reply.replications, reply.outputs
            self._running = None
        except BrokenExecutor as error:
            raise WorkerDied(
                "a worker process died: it was killed, ran out of memory or crashed in a hook. "
                "Try fewer workers, or workers=1 with the same seed to see the cause"
            ) from error


class WorkerDied(SimulationError):
    """Unlike the other errors of a run, this says nothing about the model that was running."""
