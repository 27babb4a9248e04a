"""Plots. Each takes `ax=`, returns the Axes, and never calls `show`."""

from qnet.plot._comparison import comparison
from qnet.plot._fit import fit
from qnet.plot._gantt import gantt
from qnet.plot._network import network
from qnet.plot._samples import ecdf, histogram
from qnet.plot._stations import stations
from qnet.plot._sweep import sweep
from qnet.plot._timeline import timeline
from qnet.plot._warmup import warmup

__all__ = [
    "comparison",
    "ecdf",
    "fit",
    "gantt",
    "histogram",
    "network",
    "stations",
    "sweep",
    "timeline",
    "warmup",
]
