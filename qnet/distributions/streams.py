"""Independent streams of random numbers, keyed by seed, replication and name."""

import hashlib
import secrets
from collections.abc import Iterator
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


def _digest(seed: int, replication: int, key: str) -> bytes:
    return hashlib.blake2b(f"{seed}/{replication}/{key}".encode(), digest_size=32).digest()


def _bits(seed: int, replication: int, key: str) -> np.random.PCG64:
    seeding: Any = _Digest(_digest(seed, replication, key))
    return np.random.PCG64(seeding)


def _above_zero(values: Floats) -> Floats:
    # Looking for a zero is several times quicker than `maximum`.
    return values if values[values.argmin()] else np.maximum(values, _SMALLEST_UNIFORM)


class Streams:
    """All the streams of one replication. A stream depends on its key and on no other stream.

    If `antithetic`, an odd replication gets 1 - u for each uniform u of the one before.
    """

    def __init__(self, seed: int, replication: int, antithetic: bool = False) -> None:
        self._seed = seed
        self._antithetic = antithetic
        self.replication = replication
        self.any_opened = False

    def generator(self, key: Name) -> np.random.Generator:
        """It cannot be mirrored, so it is independent of every other replication's."""
        self.any_opened = True
        digest = _digest(self._seed, self.replication, ascii(key))
        return np.random.default_rng(int.from_bytes(digest))

    def uniforms(self, key: Name) -> Sampler:
        """Uniforms strictly between 0 and 1. The generator is made on first use."""
        is_mirrored = self._antithetic and self.replication % 2 == 1
        number, generator = self.replication - is_mirrored, None

        def draw(n: int) -> Floats:
            nonlocal generator
            if generator is None:
                generator = np.random.Generator(_bits(self._seed, number, ascii(key)))
                self.any_opened = True
            values = _above_zero(generator.random(n))
            return 1.0 - values if is_mirrored else values

        return draw

    def sampler(self, distribution: Distribution, key: Name) -> Sampler:
        return distribution._sampler(self.uniforms(key))


def first_uniforms(seed: int, antithetic: bool, key: Name, numbers: range, n: int) -> Floats:
    """The first `n` of `Streams.uniforms(key)` in each of those replications, one after another."""
    text = ascii(key)
    sources = [number - number % 2 for number in numbers] if antithetic else numbers
    bits = np.concatenate([_bits(seed, number, text).random_raw(n) for number in sources])
    values = (bits >> np.uint64(11)).view(np.int64).astype(np.float64)  # as numpy makes them
    values = _above_zero(values * _SMALLEST_UNIFORM)
    if antithetic:
        mirrored = values.reshape(-1, n)[1 - numbers.start % 2 :: 2]
        np.subtract(1.0, mirrored, out=mirrored)
    return values


class MixedStream:
    """A stream whose i-th draw inverts its i-th uniform, whichever distribution asks.

    A Trace and a MAP each keep their own place in it.
    """

    _FIRST_BLOCK, _LARGEST_BLOCK = 32, 1024
    _MOST_INVERTED_BLOCKS = 8  # bounds the waste when every draw has new parameters

    def __init__(self, name: Name, streams: Streams) -> None:
        self._name = name
        self._streams = streams
        self._uniforms = streams.uniforms(("draw", name))
        self._block = np.empty(0)
        self._position = 0
        self._inverted: dict[Distribution, list[float]] = {}
        self._replayed: dict[Trace, int] = {}
        self._followed: dict[Distribution, Iterator[float]] = {}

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
            if not distribution._independent:
                return self._follow(distribution)
            if len(self._inverted) == self._MOST_INVERTED_BLOCKS:
                return float(distribution._quantile(self._block[position : position + 1])[0])
            values = self._inverted[distribution] = distribution._quantile(self._block).tolist()
        return values[position]

    def _follow(self, process: Distribution) -> float:
        if process not in self._followed:
            # Keyed by order of use, so models that differ in its rates share their random numbers.
            key = "draw in order", self._name, len(self._followed)
            self._followed[process] = self._one_by_one(self._streams.sampler(process, key))
        return next(self._followed[process])

    def _one_by_one(self, sampler: Sampler) -> Iterator[float]:
        size = self._FIRST_BLOCK
        while True:
            yield from sampler(size).tolist()
            size = min(4 * size, self._LARGEST_BLOCK)

    def _replay(self, trace: Trace) -> float:
        position = self._replayed.get(trace, 0)
        if position == len(trace.values):
            raise SimulationError(
                f"stream {self._name!r}: its Trace ran out after {position} values"
            )
        self._replayed[trace] = (position + 1) % len(trace.values) if trace.repeat else position + 1
        return float(trace.values[position])
