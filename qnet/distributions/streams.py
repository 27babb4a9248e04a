"""Independent streams of random numbers, keyed by seed, replication and name."""

import hashlib
import secrets
from typing import Any

import numpy as np

from qnet.distributions.base import Distribution, Sampler
from qnet.distributions.tabulated import Trace
from qnet.errors import SimulationError
from qnet.names import Name
from qnet.values import Floats, whole

_SMALLEST_UNIFORM = 2.0**-53  # 0 would invert to an infinite value


def settle_seed(seed: object) -> int:
    """The user's seed, or a fresh one short enough to copy from a printed table."""
    return secrets.randbits(48) if seed is None else whole("seed", seed)


def derived_seed(seed: int, purpose: str) -> int:
    """A seed for side runs, whose numbers must be independent of those of `seed`."""
    return int.from_bytes(hashlib.blake2b(f"{seed}/{purpose}".encode(), digest_size=6).digest())


class _Digest(np.random.bit_generator.ISeedSequence):
    """Seeds a bit generator straight from a hash, several times quicker than SeedSequence."""

    def __init__(self, digest: bytes) -> None:
        self.digest = digest

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        return np.frombuffer(self.digest, dtype, n_words)


class Streams:
    """All the streams of one replication. A stream depends on its key and on no other stream."""

    def __init__(self, seed: int, replication: int) -> None:
        self._prefix = f"{seed}/{replication}/"

    def _digest(self, key: Name) -> bytes:
        return hashlib.blake2b(f"{self._prefix}{key!a}".encode(), digest_size=32).digest()

    def generator(self, key: Name) -> np.random.Generator:
        return np.random.default_rng(int.from_bytes(self._digest(key)))

    def uniforms(self, key: Name) -> Sampler:
        """Uniforms strictly between 0 and 1. The generator is made on first use."""
        generator = None

        def draw(n: int) -> Floats:
            nonlocal generator
            if generator is None:
                digest: Any = _Digest(self._digest(key))
                generator = np.random.Generator(np.random.PCG64(digest))
            values = generator.random(n)
            # Looking for a zero is several times quicker than `maximum`.
            return values if values[values.argmin()] else np.maximum(values, _SMALLEST_UNIFORM)

        return draw

    def sampler(self, distribution: Distribution, key: Name) -> Sampler:
        return distribution._sampler(self.uniforms(key))


class MirroredStreams(Streams):
    """The second of an antithetic pair: 1 - u for each uniform u of the replication before.

    A numpy generator cannot be mirrored, so `generator` stays independent of that replication's.
    """

    def __init__(self, seed: int, replication: int) -> None:
        super().__init__(seed, replication)
        self._partner = Streams(seed, replication - 1)

    def uniforms(self, key: Name) -> Sampler:
        draw = self._partner.uniforms(key)
        return lambda n: 1.0 - draw(n)


class MixedStream:
    """A stream whose i-th draw inverts its i-th uniform, whichever distribution asks."""

    _FIRST_BLOCK, _LARGEST_BLOCK = 32, 1024
    _MOST_INVERTED_BLOCKS = 8  # bounds the waste when every draw has new parameters

    def __init__(self, name: Name, uniforms: Sampler) -> None:
        self._name = name
        self._uniforms = uniforms
        self._block = np.empty(0)
        self._position = 0
        self._inverted: dict[Distribution, list[float]] = {}
        self._replayed: dict[Trace, int] = {}

    def draw(self, distribution: Distribution) -> float:
        if type(distribution) is Trace:
            return self._replay(distribution)
        if self._position == len(self._block):
            size = min(max(4 * len(self._block), self._FIRST_BLOCK), self._LARGEST_BLOCK)
            self._block, self._position, self._inverted = self._uniforms(size), 0, {}
        position = self._position
        self._position += 1
        values = self._inverted.get(distribution)
        if values is None:
            if len(self._inverted) == self._MOST_INVERTED_BLOCKS:
                return float(distribution._quantile(self._block[position : position + 1])[0])
            values = self._inverted[distribution] = distribution._quantile(self._block).tolist()
        return values[position]

    def _replay(self, trace: Trace) -> float:
        position = self._replayed.get(trace, 0)
        if position == len(trace.values):
            raise SimulationError(
                f"stream {self._name!r}: its Trace ran out after {position} values"
            )
        self._replayed[trace] = position + 1
        return float(trace.values[position])
