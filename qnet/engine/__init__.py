"""The event loop and what it moves.

The modules with a `.pxd` beside them are compiled at install, together, into `_compiled`, which
then stands in for them. Without it, the same files run interpreted.
"""

import functools
import importlib
import os
import sys

from qnet.errors import warn


def _use_compiled() -> bool:
    if os.environ.get("QNET_PURE_PYTHON") == "1":
        return False
    try:
        compiled = importlib.import_module(f"{__name__}._compiled")
    except ImportError:
        return False
    for name in compiled.MODULES:
        sys.modules[f"{__name__}.{name}"] = compiled
    return True


COMPILED: bool = _use_compiled()


@functools.cache
def warn_once_if_interpreted() -> None:
    if not COMPILED:
        warn(
            "qnet's engine is running interpreted: the results are the same, but it is many times "
            "slower. For the compiled one, install a C compiler, unset QNET_PURE_PYTHON and "
            "reinstall qnet; inside a source checkout, run `make build`.",
            RuntimeWarning,
        )
