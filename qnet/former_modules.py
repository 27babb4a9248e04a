"""Keeps open the pickles of earlier releases, which name each class by the module it was in."""

import importlib
import sys
import types
from typing import Any

# A module that is gone, and the one that has the classes which users could pickle from it.
_MOVED = {
    "qnet.data.families": "qnet.data.fitting.families",
    "qnet.engine._compiled": "qnet.engine.counting.stats_tuples",  # where it is not loaded
    "qnet.engine.codes": "qnet.engine.core.codes",
    "qnet.engine.statistics": "qnet.engine.counting.stats_tuples",
    "qnet.experiments.workers": "qnet.experiments.running.workers",
}


class _FormerModule(types.ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # tools that look through all modules must import nothing
            raise AttributeError(name)
        return getattr(importlib.import_module(_MOVED[self.__name__]), name)


def register() -> None:
    for name in _MOVED:
        sys.modules.setdefault(name, _FormerModule(name))
