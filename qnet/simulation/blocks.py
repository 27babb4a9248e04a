"""Where a node's stream gets its blocks, and how large they are. No value depends on the sizes."""

from typing import TypeAlias

import numpy as np

from qnet.distributions.base import Distribution, Sampler
from qnet.distributions.streams import Streams
from qnet.model.specs import Model
from qnet.names import Name
from qnet.values import Floats

Key: TypeAlias = tuple[Name, ...]  # "node", the node, the purpose, and any further parts

_SMALLEST_BLOCK = 256
_NOTHING = np.empty(0)


class BlockSizes:
    """The replications of a model share one, so that each learns from those before."""

    def __init__(self, model: Model) -> None:
        # Large blocks are faster, but in a large network they would fill the memory.
        self._largest = min(max(2_000_000 // (len(model.roles) + 1), 1024), 8192)
        self._first: dict[Key, int] = {}

    def choose(self, key: Key, drawn: int) -> int:
        """The size of the next block, once `drawn` values are used up; and learn from that."""
        if drawn == 0:
            return self._first.get(key, _SMALLEST_BLOCK)
        if drawn < self._largest:
            # A short replication is quickest with one block that it nearly uses up.
            self._first[key] = min(drawn + drawn // 16, self._largest)
        return min(max(drawn // 2, _SMALLEST_BLOCK), self._largest)


class NodeBlocks:
    """Opens its generator on first use."""

    __slots__ = ("_distribution", "_key", "_model", "_sampler", "_sizes", "_streams", "drawn")

    def __init__(
        self,
        model: Model,
        streams: Streams,
        sizes: BlockSizes,
        distribution: Distribution,
        key: Key,
    ) -> None:
        self._model = model
        self._streams = streams
        self._sizes = sizes
        self._distribution = distribution
        self._key = key
        self._sampler: Sampler | None = None
        self.drawn = 0

    @property
    def label(self) -> str:
        return f"{self._model.label(self._key[1])}: {self._key[2]}"

    def next_block(self) -> Floats:
        if self._sampler is None:
            self._sampler = self._streams.sampler(self._distribution, self._key)
        wanted = self._sizes.choose(self._key, self.drawn)
        block = self._sampler(wanted)
        self.drawn += len(block)
        if len(block) < wanted:
            self._sampler = lambda n: _NOTHING
        return block
