import qnet
from benchmarks import coverage, optimiser, parallel, scaling, speed

if not qnet.COMPILED:
    raise SystemExit("the engine is not compiled; run `make benchmark`")
speed.report()
print()
scaling.report()
for further in (parallel, optimiser, coverage):
    print()
    further.report()
