"""The errors and warnings that qnet gives."""

import inspect
import sys
import warnings


class QnetError(Exception):
    """The base of every error that qnet raises."""


class ModelError(QnetError, ValueError):
    """The network or an option is wrong; found before the run."""


class SimulationError(QnetError, RuntimeError):
    """Something went wrong during a run, or a `Simulation` was misused."""


class DataError(QnetError, ValueError):
    """A file cannot be read as it is."""


class UnstableWarning(UserWarning):
    """A station gets more work than it can do, so its queue grows without end."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the user's own line, however deep in qnet the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("qnet."):
        frame, level = frame.f_back, level + 1
    try:
        warnings.warn(message, category, stacklevel=level)
    except ValueError:  # Python skips a missing stderr, but fails on a closed one
        if not getattr(sys.stderr, "closed", False):
            raise
