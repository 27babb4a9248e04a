"""The event loop and what it moves.

The modules with a `.pxd` beside them are compiled at install, together, into `_compiled`, which
then stands in for them. Without it, the same files run interpreted.
"""

import functools
import importlib
import importlib.util
import os
import sys
from pathlib import Path

from qnet.errors import warn

_REBUILD = "reinstall qnet; inside a source checkout, run `make build`."


def _load_compiled() -> str:
    """Put the compiled module in place, or else say why not and what to do."""
    if os.environ.get("QNET_PURE_PYTHON") == "1":
        return "QNET_PURE_PYTHON=1 asks for that; unset it for the compiled one."
    spec = importlib.util.find_spec(f"{__name__}._compiled")
    if spec is None:
        for other in Path(__file__).parent.glob("_compiled.*"):
            return f"{other} was compiled for another Python or platform. With this one, {_REBUILD}"
        return f"For the compiled one, install a C compiler and {_REBUILD}"
    try:
        compiled = importlib.import_module(spec.name)
        names = compiled.MODULES
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        return f"{spec.origin} failed to load ({cause}). To build it again, {_REBUILD}"
    for name in names:
        sys.modules[f"{__name__}.{name}"] = compiled
    return ""


_WHY_INTERPRETED = _load_compiled()
COMPILED: bool = not _WHY_INTERPRETED


@functools.cache
def warn_once_if_interpreted() -> None:
    if not COMPILED:
        warn(
            "qnet's engine is running interpreted: the results are the same, but it is many times "
            f"slower. {_WHY_INTERPRETED}",
            RuntimeWarning,
        )
