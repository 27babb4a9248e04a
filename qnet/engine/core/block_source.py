"""What a stream asks of whatever fills it."""

from typing import Protocol

from qnet.values import Floats


class BlockSource(Protocol):
    drawn: int

    @property
    def label(self) -> str:
        """Names the node and the parameter in errors."""

    def next_block(self) -> Floats:
        """Empty once a trace has run out."""
