"""One small log, its right reading, and ways to write it."""

import tracemalloc
from datetime import datetime

import numpy as np
import pandas as pd

import qnet

HEADER = ["case", "station", "arrival", "start", "end"]
VISITS = [
    ("A", "desk", *(datetime(2024, 3, 12, 23, *t) for t in [(30,), (30,), (42, 30)])),
    ("B", "desk", *(datetime(2024, 3, *t) for t in [(12, 23, 40), (12, 23, 45), (13, 0, 5)])),
    ("A", "till", *(datetime(2024, 3, *t) for t in [(12, 23, 50), (13, 0, 10), (13, 0, 20)])),
    ("C", "desk", *(datetime(2024, 3, 13, *t) for t in [(12, 30), (12, 45), (13, 0)])),
]
MINUTES = [[0, 0, 12.5], [10, 15, 35], [20, 40, 50], [780, 795, 810]]


def text(spell=str, separator=",", header=HEADER):
    rows = [header, *([*row[:2], *map(spell, row[2:])] for row in VISITS)]
    return "".join(separator.join(row) + "\n" for row in rows)


def times(log):
    return [[None if np.isnan(t) else round(t, 6) for t in row] for row in log[HEADER[2:]].values]


def assert_right(log):
    assert list(log.columns) == HEADER
    assert log[HEADER[:2]].values.tolist() == [list(row[:2]) for row in VISITS]
    assert times(log) == MINUTES


def peak_megabytes(read, file):
    """What `read` gives, and the most memory that it took."""
    import openpyxl  # noqa: F401  (its import is not what is measured)

    tracemalloc.start()
    try:
        return read(file), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def log_of(*rows):
    return pd.DataFrame(rows, columns=HEADER).astype(dict.fromkeys(HEADER[2:], float))


def desk(rate=1.0, mean=1.5, **station):
    net = qnet.Network()
    net.add_source("in", rate=rate)
    net.add_station("desk", service=qnet.Exponential(mean=mean), **{"channels": 2} | station)
    net.route("in", "desk")
    return net


def records(net, **run):
    return qnet.simulate(net, record=True, **{"seed": 1} | run).records


def working_days(net, days, hours=8):
    """A log in minutes, of days that each start empty, with the nights between them."""
    visits = records(net, until=60 * hours, drain=True, replications=days)
    visits[["arrived", "started", "finished"]] += 1440 * visits[["replication"]].to_numpy()
    return qnet.read_log(visits[["station", "arrived", "started", "finished"]])
