"""With no arguments, the ratios of speed and growth; or name the benchmarks to run."""

import importlib
import sys

import qnet

if not qnet.COMPILED:
    raise SystemExit("the engine is not compiled; run `make benchmark`")
for name in sys.argv[1:] or ["speed", "scaling"]:
    importlib.import_module(f"benchmarks.{name}").report()
    print()
