"""Names a function of the user's in errors, and refuses one that did not run."""

import types

from qnet.errors import SimulationError


def describe(function: object) -> str:
    return str(getattr(function, "__name__", function))


def refuse_generator(function: object, returned: object) -> None:
    """A SimPy-style process would otherwise do nothing, in silence."""
    if isinstance(returned, types.GeneratorType | types.CoroutineType):
        returned.close()
        raise SimulationError(
            f"{describe(function)} uses yield or async, so its body never ran; "
            "write a plain function that calls sim.schedule for what comes later"
        )
