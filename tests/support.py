"""Small builders and assertions that the tests share."""

import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

import qnet

ROOT = Path(__file__).parent.parent

# For a test whose networks have, on purpose, parts that do nothing or populations that overflow.
with_idle_parts = pytest.mark.filterwarnings(
    "ignore:.*(no effect|never used|never called|no customer (can reach|has)|members at time 0)"
)
# For a test that ends, on purpose, with a long queue.
with_left_waiting = pytest.mark.filterwarnings("ignore:when the run ended.*still waiting")


def one_station(arrivals=None, *, source=None, graph=None, **station):
    """Source "in" feeding station "a". A list of service times becomes a Trace."""
    if isinstance(station.get("service"), list):
        station["service"] = qnet.Trace(station["service"])
    net = qnet.Network(**(graph or {}))
    net.add_source("in", times=arrivals, **(source or {}))
    net.add_station("a", **station)
    net.route("in", "a")
    return net


def poisson_station(rate, **station):
    return one_station(source={"rate": rate}, **station)


def bare_stations(*names, **station):
    net = qnet.Network()
    for name in names:
        net.add_station(name, **station)
    return net


def column(net, name, station=None, **run):
    """One column of the records, in order of arrival, with None for NaN."""
    visits = qnet.simulate(net, record=True, **run).records
    if station is not None:
        visits = visits[visits.station == station]
    return [
        None if value != value else value for value in visits[name].astype(object).fillna(math.nan)
    ]


def assert_near(estimate, truth, truth_error=0.0):
    """Within four standard errors, and precise enough for that to mean something."""
    error = math.hypot(estimate.sd / math.sqrt(estimate.n), truth_error)
    assert abs(estimate - truth) <= 4 * error, f"{estimate} is not {truth}"
    assert error <= 0.025 * abs(truth), f"{estimate} is too vague to test"


def run_python(code, *, cwd=ROOT, **environment):
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=cwd,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        check=True,
        timeout=200,
    )


def add_source(net, name, to, times, **source):
    net.add_source(name, times=times, **source)
    if to is not None:
        net.route(name, to)
    return net


def line(*stations, **source):
    net = qnet.Network()
    net.add_source("in", **source)
    before = "in"
    for name, options in stations:
        net.add_station(name, **options)
        net.route(before, name)
        before = name
    return net


def by_kind(arrivals, **station):
    net = qnet.Network()
    net.add_station("a", **station)
    for kind, times in arrivals.items():
        add_source(net, kind, "a", times)
    return net
