"""Functions here are defined inside others, so that workers get them whole and import no test."""

import os
import signal
import subprocess
import sys
import threading

import joblib
import psutil
import pytest
from decision_models import everything, mm1
from distributed import Client, LocalCluster
from support import ROOT

import qnet


@pytest.fixture(scope="module")
def cluster():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as local,
        Client(local) as client,
    ):
        yield client


@pytest.fixture(params=["local", "dask"])
def workers(request):
    if request.param == "local":
        yield 2
    else:
        request.getfixturevalue("cluster")
        with joblib.parallel_config(backend="dask"):
            yield -1


def every_experiment(workers):
    weight, unit = 2, qnet.Uniform(0, 1)

    def build(service):
        return mm1(
            service=service, customer_leaving=lambda sim, at, c: sim.tally("w").add(weight * c.wait)
        )

    run = {"until": 500, "seed": 1, "workers": workers}
    space = {"service": [0.5, 1.0, 3.0]}
    results = [
        qnet.simulate(build(1), replications=9, record=True, quantiles=[0.9], **run),
        qnet.simulate(build(1), precision=0.05, antithetic=True, warmup="auto", **run),
        qnet.simulate(build(0.2), batches=4, **run),
    ]
    draws = qnet.replicate(lambda sim: weight * sim.draw(unit), 50, seed=1, workers=workers)
    best = qnet.optimize(build, space, replications=2, **run)
    return [
        *map(everything, results),
        draws.values.tolist(),
        qnet.compare({1: build(1), 2: build(0.5)}, **run).difference(1, 2).values.tolist(),
        qnet.sweep(build, {"service": [0.5, 1]}, **run).values.tolist(),
        (best.value.values.tolist(), best.history.to_csv()),
    ]


def test_results_do_not_depend_on_the_workers(workers):
    assert every_experiment(workers) == every_experiment(1)


def test_many_short_replications_travel_in_chunks_to_other_processes(workers):
    chunk = []  # each chunk gets a copy of its own

    def model(sim):
        chunk.append(None)
        return {"first": len(chunk) == 1, "here": os.getpid() == caller}

    caller = os.getpid()
    found = qnet.replicate(model, 4000, workers=workers)
    assert 2 <= found["first"].values.sum() <= 200
    assert found["here"] == 0


def test_a_hooks_error_reaches_the_caller_with_its_replication_and_seed(workers):
    class Refusal(Exception):
        def __init__(self, who, why):  # pickle alone cannot rebuild this
            super().__init__(f"{who}: {why}")
            self.who = who

    def hook(sim, station, customer):
        if sim.replication >= 5:
            raise Refusal("me", "no")

    with pytest.raises(Refusal, match=r"^me: no") as caught:
        qnet.simulate(
            mm1(customer_leaving=hook), until=50, replications=40, seed=7, workers=workers
        )
    assert caught.value.who == "me"
    assert "station 'a', replication 5, seed 7" in caught.value.__notes__[0]
    assert "in hook" in str(caught.value.__cause__)


def test_a_warning_in_a_worker_reaches_the_caller_once(workers):
    net = mm1()
    net.graph["setup"] = lambda sim: sim.resume("a")
    with pytest.warns(UserWarning, match="resume ignored") as caught:
        qnet.simulate(net, until=1, replications=6, workers=workers)
    assert sum("resume" in str(each.message) for each in caught) == 1


def test_a_model_that_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(qnet.ModelError, match="cannot be sent to workers"):
        qnet.replicate(lambda sim: lock.locked(), 4, workers=2)


def test_a_cluster_of_one_worker_still_does_the_work(cluster, monkeypatch):
    monkeypatch.setattr(cluster, "ncores", lambda: {"the only one": 1})
    with joblib.parallel_config(backend="dask"):
        pids = qnet.replicate(lambda sim: os.getpid(), 4, workers=-1)
    assert os.getpid() not in pids.values


def dying_once(marker):
    unit, caller = qnet.Uniform(0, 1), os.getpid()

    def model(sim):
        if sim.replication == 20 and os.getpid() != caller and not marker.exists():
            marker.touch()
            os._exit(1)
        return sim.draw(unit)

    return model


def test_a_killed_dask_worker_loses_no_replication(cluster, tmp_path):
    model = dying_once(tmp_path / "died")
    with joblib.parallel_config(backend="dask"):
        found = qnet.replicate(model, 60, seed=1, workers=-1)
    assert (tmp_path / "died").exists()
    assert list(found.values) == list(qnet.replicate(model, 60, seed=1).values)


def test_a_chunk_that_dask_gives_up_on_is_an_error_and_no_hang(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster.cluster.scheduler, "allowed_failures", 0)
    with (
        joblib.parallel_config(backend="dask"),
        pytest.raises(qnet.SimulationError, match="a worker process died"),
    ):
        qnet.replicate(dying_once(tmp_path / "died"), 60, workers=-1)


def test_a_killed_local_worker_gives_a_clear_error(tmp_path):
    with pytest.raises(qnet.SimulationError, match="a worker process died"):
        qnet.replicate(dying_once(tmp_path / "died"), 60, workers=2)


ENDLESS = """
import os, signal, sys, time, qnet
signal.signal(signal.SIGINT, signal.default_int_handler)

def model(sim):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)

try:
    qnet.replicate(model, 8, workers=2)
except KeyboardInterrupt:
    print("interrupted", flush=True)
    sys.stdin.read()  # stay alive, as a notebook does
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_workers():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ENDLESS], cwd=ROOT, **pipes) as script:
        busy = [psutil.Process(int(script.stdout.readline())) for _ in range(2)]
        script.send_signal(signal.SIGINT)
        assert script.stdout.readline() == "interrupted\n"
        _, alive = psutil.wait_procs(busy, timeout=20)
        for process in alive:
            process.kill()
        assert script.poll() is None
    assert alive == []
