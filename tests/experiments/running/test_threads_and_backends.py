"""Functions here are defined inside others, so that workers get them whole and import no test."""

import gc
import os
import signal
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import joblib
import psutil
import pytest
from decision_models import everything, mm1
from support import run_python

import qnet


def run(workers, **options):
    return everything(
        qnet.simulate(mm1(), until=50, replications=40, seed=1, workers=workers, **options)
    )


def process_ids(workers, replications=8):
    return set(qnet.replicate(lambda sim: os.getpid(), replications, workers=workers).values)


def test_threads_with_different_workers_get_their_own_results_and_change_no_setting():
    expected = run(1)
    run(2, progress=True)  # imports may add filters
    before = list(warnings.filters), gc.get_threshold()
    with ThreadPoolExecutor(3) as threads:
        found = threads.map(lambda workers: run(workers, progress=True), [2, 3, 1] * 3, timeout=120)
        assert list(found) == [expected] * 9
    assert (warnings.filters, gc.get_threshold()) == before


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt, qnet.SimulationError])
def test_a_call_that_ends_badly_leaves_that_of_another_thread_running(error, tmp_path):
    def patient(sim):
        (tmp_path / "started").touch()
        while not (tmp_path / "go on").exists():
            time.sleep(0.01)
        return sim.replication

    def failing(sim):
        if sim.replication:
            time.sleep(600)
        if error is qnet.SimulationError:
            os._exit(1)
        raise error

    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(qnet.replicate, patient, 4, workers=2)
        try:
            while not (tmp_path / "started").exists() and not other.done():
                time.sleep(0.01)
            with pytest.raises(error):
                qnet.replicate(failing, 2, workers=2)
        finally:
            (tmp_path / "go on").touch()
        assert list(other.result(timeout=120).values) == [0, 1, 2, 3]


def test_later_calls_reuse_the_workers_even_from_another_thread():
    process_ids(2)
    started = {child.pid for child in psutil.Process().children()}
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(process_ids, 2).result() <= started


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_the_ctrl_c_that_a_terminal_sends_to_every_process_stops_no_worker():
    def model(sim):
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.01)
        return 1

    assert qnet.replicate(model, 2, workers=2) == 1


def test_a_worker_that_died_while_idle_spoils_no_later_call():
    workers = [psutil.Process(int(each)) for each in process_ids(2)]
    workers[0].kill()
    while any(each.is_running() for each in workers):  # loky stops the rest once it has noticed
        time.sleep(0.01)
    assert run(2) == run(1)


class AllAtOnce(joblib.parallel.ThreadingBackend):
    supports_return_generator = False


@pytest.mark.parametrize("backend", ["multiprocessing", "threading", "sequential", AllAtOnce()])
def test_every_backend_gives_the_same_results_from_copies_of_the_model(backend):
    calls = []
    with joblib.parallel_config(backend=backend):
        assert run(2) == run(1)
        qnet.replicate(lambda sim: calls.append(1) or 0, 4, workers=2)
        with pytest.raises(ZeroDivisionError):
            qnet.replicate(lambda sim: 1 / (sim.replication - 3), 50, workers=2)
    assert calls == []


def test_workers_keep_to_joblibs_limit_on_their_threads():
    with joblib.parallel_config(backend="loky", inner_max_num_threads=7):
        assert qnet.replicate(lambda sim: int(os.environ["OMP_NUM_THREADS"]), 2, workers=2) == 7


COUNT_WORKERS = """
import multiprocessing, qnet
from qnet.experiments.running import backends
for replications in (1, 2, 50):
    qnet.replicate(lambda sim: 0, replications, workers=10**9)
    print(len(multiprocessing.active_children()))
    backends._MOST_ON_ANY_MACHINE, backends._MOST_PER_CORE = 3, 0
"""


def test_no_more_processes_start_than_there_is_work_for_or_than_the_limit():
    assert run_python(COUNT_WORKERS).stdout.split() == ["1", "2", "3"]


@pytest.mark.parametrize("loss", ["sys.stderr = sys.stdout = None", "sys.stderr.close()"])
def test_work_and_warnings_need_no_stderr(loss):
    code = f"""
import os, sys, warnings, qnet
{loss}
def model(sim):
    if os.getpid() != caller:
        warnings.warn("from a worker")
    return sim.replication
caller = os.getpid()
for workers in (1, 2):
    os.write(1, b"%g " % qnet.replicate(model, 5, workers=workers, progress=True))
"""
    assert run_python(code).stdout.split() == ["2", "2"]


def test_a_failure_to_start_workers_reaches_the_caller(monkeypatch):
    def refuse(*args):
        raise OSError("too many open files")

    monkeypatch.setattr("qnet.experiments.running.local_processes._Shared.take", refuse)
    with pytest.raises(OSError, match="too many open files"):
        run(2)
