"""What the compiled loop needs from the interpreter. This module is never compiled."""

import types
from dataclasses import dataclass
from typing import Protocol

from qnet.checks import Floats
from qnet.errors import SimulationError

_NOTE_START = "qnet: raised at time"


def let_signals_in() -> None:
    """Entering any Python function handles a pending Ctrl-C and lets other threads run."""


class Tap(Protocol):
    """What fills a stream."""

    drawn: int

    @property
    def label(self) -> str:
        """Names the node and the parameter in errors."""

    def next_block(self) -> Floats:
        """Empty once a trace has run out."""


@dataclass(frozen=True)
class Origin:
    """Which run this is: all that is needed to repeat a failure."""

    seed: int
    replication: int

    def annotate(self, error: BaseException, time: float, place: str = "") -> None:
        """Note where `error` arose, unless a place nearer its cause already has."""
        if not any(note.startswith(_NOTE_START) for note in getattr(error, "__notes__", ())):
            where = f" in {place}" if place else ""
            error.add_note(
                f"{_NOTE_START} {time:.12g}{where}, "
                f"replication {self.replication}, seed {self.seed}"
            )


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
