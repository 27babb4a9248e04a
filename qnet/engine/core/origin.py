"""Which run an error arose in."""

from typing import NamedTuple

_NOTE_START = "qnet: raised at time"


class Origin(NamedTuple):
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
