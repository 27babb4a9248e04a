"""What a stream asks of whatever fills it."""

from typing import Protocol

from qnet.values import Floats


class BlockSource(Protocol):
    @property
    def label(self) -> str:
        """Names the node and the parameter in errors."""

    def block_after(self, drawn: int) -> Floats:
        """The values that follow the first `drawn`. Empty once a trace has run out."""
