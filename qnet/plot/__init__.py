"""Plots. Each takes `ax=`, returns the Axes, and never calls `show`."""

import sys as _sys
import typing as _typing

from qnet import names as _names
from qnet.plot._comparison import comparison
from qnet.plot._fit import fit
from qnet.plot._gantt import gantt
from qnet.plot._network import network
from qnet.plot._over_time import over_time
from qnet.plot._samples import ecdf, histogram
from qnet.plot._stations import stations
from qnet.plot._sweep import sweep
from qnet.plot._time_split import time_split
from qnet.plot._timeline import timeline
from qnet.plot._warmup import warmup

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        advice = {"hist": "did you mean 'histogram'?", "show": "write matplotlib.pyplot.show()"}
        raise _names.no_attribute(_sys.modules[__name__], name, advice)


__all__ = [
    "comparison",
    "ecdf",
    "fit",
    "gantt",
    "histogram",
    "network",
    "over_time",
    "stations",
    "sweep",
    "time_split",
    "timeline",
    "warmup",
]
