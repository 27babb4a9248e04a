import qnet
from benchmarks import scaling, speed

if not qnet.COMPILED:
    raise SystemExit("the engine is not compiled; run `make benchmark`")
speed.report()
print()
scaling.report()
