"""Plots. Each takes `ax=`, returns the Axes, and never calls `show`."""

from qnet.plot._gantt import gantt
from qnet.plot._network import network
from qnet.plot._samples import ecdf, histogram
from qnet.plot._stations import stations
from qnet.plot._timeline import timeline

__all__ = ["ecdf", "gantt", "histogram", "network", "stations", "timeline"]
