"""Fills the nodes' streams with blocks of values. No value depends on how the blocks are cut."""

import math
from typing import TypeAlias

import numpy as np

from qnet.distributions.base import Distribution, Sampler
from qnet.distributions.streams import Streams, first_uniforms
from qnet.distributions.tabulated import Constant, Trace
from qnet.model.specs import Model
from qnet.names import Name
from qnet.values import Floats

Key: TypeAlias = tuple[Name, ...]  # "node", the node, the purpose, and any further parts

_USUAL_BLOCK = 256
_MOST_AHEAD, _MOST_AHEAD_IN_ALL = 16_384, 4_000_000  # values, of one stream and of all
_NONE_DRAWN = 0, np.empty((0, 0))
_NUMPY_DEFAULTS = {"all": "warn", "under": "ignore"}


class BlockSizes:
    """How many values each stream of a model needs, as its replications so far have shown."""

    def __init__(self, model: Model) -> None:
        # Large blocks are faster, but in a large network they would fill the memory.
        self.largest = min(max(2_000_000 // (len(model.roles) + 1), 1024), 8192)
        self.first: dict[Key, int] = {}

    def learn(self, key: Key, used: int) -> None:
        """A short replication is quickest with one block that it nearly uses up."""
        size = min(used + 4 * math.isqrt(used) + 8, self.largest)
        self.first[key] = max(size, self.first.get(key, 0))

    def following(self, drawn: int) -> int:
        return min(max(drawn // 2, _USUAL_BLOCK), self.largest)


class FirstBlocks:
    """Draws each stream's first block for many of the replications `numbers` in one go.

    numpy takes about as long to turn ten uniforms into values as a thousand.
    """

    def __init__(self, seed: int, antithetic: bool, numbers: range, sizes: BlockSizes) -> None:
        self.sizes = sizes
        self.any_random = False
        self._seed = seed
        self._antithetic = antithetic
        self._end = numbers.stop
        self._drawn: dict[Key, tuple[int, Floats]] = {}  # a row each, from that replication on

    def of(self, key: Key, distribution: Distribution, number: int) -> Floats | None:
        """None where the block is better drawn alone."""
        first, rows = self._drawn.get(key) or _NONE_DRAWN
        if 0 <= number - first < len(rows):
            return rows[number - first]  # type: ignore[no-any-return]
        size = self.sizes.first.get(key, self.sizes.largest)
        room = min(_MOST_AHEAD, _MOST_AHEAD_IN_ALL // (len(self.sizes.first) + 1))
        numbers = range(number, min(number + room // size, self._end))
        # One sampler serves all the rows, so a MAP would carry its phase from each to the next.
        if len(numbers) < 4 or not distribution._independent:
            return None

        def uniforms(n: int) -> Floats:
            return first_uniforms(self._seed, self._antithetic, key, numbers, n // len(numbers))

        with np.errstate(**_NUMPY_DEFAULTS):  # type: ignore[arg-type]
            rows = distribution._sampler(uniforms)(len(numbers) * size).reshape(-1, size)
        self._drawn[key] = number, rows
        return rows[0]  # type: ignore[no-any-return]


class NodeBlocks:
    """The source of one stream of one node, in whichever replication `streams` is at."""

    __slots__ = ("_distribution", "_first", "_fixed", "_model", "_sampler", "_streams", "key")

    def __init__(
        self,
        model: Model,
        streams: Streams,
        first: FirstBlocks,
        distribution: Distribution,
        key: Key,
    ) -> None:
        self._model = model
        self._streams = streams
        self._first = first
        self._distribution = distribution
        self.key = key
        self._sampler: Sampler | None = None
        self._fixed: Floats | None = None

    @property
    def label(self) -> str:
        return f"{self._model.label(self.key[1])}: {self.key[2]}"

    def block_after(self, drawn: int) -> Floats:
        distribution, first = self._distribution, self._first
        if type(distribution) is Trace:
            if distribution.repeat:
                return distribution._part(drawn, first.sizes.following(drawn))
            return distribution.values[drawn:]
        if type(distribution) is Constant:
            if self._fixed is None or len(self._fixed) < first.sizes.following(drawn):
                self._fixed = np.full(first.sizes.following(drawn), distribution.mean)
            return self._fixed
        if drawn == 0:
            self._sampler, first.any_random = None, True
            block = first.of(self.key, distribution, self._streams.replication)
            if block is not None:
                return block
        elif drawn < first.sizes.largest:
            first.sizes.learn(self.key, drawn)
        wanted = first.sizes.following(drawn) if drawn else first.sizes.first.get(self.key)
        skipped = 0
        if self._sampler is None:
            self._sampler, skipped = self._streams.sampler(distribution, self.key), drawn
        with np.errstate(**_NUMPY_DEFAULTS):  # type: ignore[arg-type]
            return self._sampler(skipped + (wanted or _USUAL_BLOCK))[skipped:]
