"""The event loop and what it moves.

A module with a `.pxd` beside it is compiled at install. The same file runs interpreted otherwise.
"""

import functools
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, SOURCE_SUFFIXES, FileFinder, SourceFileLoader

from qnet.errors import warn


def _all_compiled(folder: str) -> bool:
    files = set(os.listdir(folder))
    modules = [file.removesuffix(".pxd") for file in files if file.endswith(".pxd")]
    return bool(modules) and all(
        any(module + suffix in files for suffix in EXTENSION_SUFFIXES) for module in modules
    )


COMPILED: bool = os.environ.get("QNET_PURE_PYTHON") != "1" and _all_compiled(__path__[0])

if not COMPILED:
    # A compiled module cannot use an interpreted one, so pass over any that are there.
    sys.path_importer_cache[__path__[0]] = FileFinder(
        __path__[0], (SourceFileLoader, SOURCE_SUFFIXES)
    )


@functools.cache
def warn_once_if_interpreted() -> None:
    if not COMPILED:
        warn(
            "qnet's engine is running interpreted: the results are the same, but it is many times "
            "slower. For the compiled one, install a C compiler, unset QNET_PURE_PYTHON and "
            "reinstall qnet; inside a source checkout, run `make build`.",
            RuntimeWarning,
        )
