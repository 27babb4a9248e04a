"""The parameters to choose. A point has an index for each list, and 0 to 1 for each interval."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from qnet.errors import ModelError
from qnet.experiments.build_function import listed_values
from qnet.values import as_float, shown

Point: TypeAlias = tuple[float, ...]

_LONGEST_RANGE = 10**15  # a float can still tell its positions apart


@dataclass(frozen=True)
class Interval:
    low: float
    high: float

    def place(self, share: float) -> float:
        return min(max(float(share), 0.0), 1.0)

    def value(self, place: float) -> float:
        return min(self.low + place * (self.high - self.low), self.high)


@dataclass(frozen=True)
class Choice:
    values: Sequence[Any]
    ordered: bool

    def place(self, share: float) -> float:
        return min(int(share * len(self.values)), len(self.values) - 1)

    def value(self, place: float) -> Any:
        return self.values[int(place)]

    def near(self, place: float) -> list[float]:
        """The neighbours, and longer strides along a long list."""
        size = len(self.values)
        if not self.ordered:
            return [other for other in range(size) if other != place]
        strides = [4**k for k in range(32) if k == 0 or 8 * 4**k <= size]
        return [to for step in strides for to in (place - step, place + step) if 0 <= to < size]


class Space:
    def __init__(self, space: Mapping[str, Any]) -> None:
        self.names = list(space)
        self.axes = [_axis(name, values) for name, values in space.items()]
        self.real = [i for i, axis in enumerate(self.axes) if isinstance(axis, Interval)]
        self._choices = {i: axis for i, axis in enumerate(self.axes) if isinstance(axis, Choice)}
        lengths = (len(axis.values) for axis in self._choices.values())
        self.size: float = math.inf if self.real else math.prod(lengths)

    def params(self, point: Point) -> dict[str, Any]:
        parts = zip(self.names, self.axes, point, strict=True)
        return {name: axis.value(place) for name, axis, place in parts}

    def at(self, shares: Iterable[float]) -> Point:
        """The point at a position in the unit cube."""
        return tuple(axis.place(share) for axis, share in zip(self.axes, shares, strict=True))

    def every_point(self) -> Iterator[Point]:
        return itertools.product(*(range(len(axis.values)) for axis in self._choices.values()))

    def choices_in(self, point: Point) -> Point:
        return tuple(point[i] for i in self._choices)

    def steps(self, point: Point) -> list[Point]:
        """The points that differ in one choice."""
        choices = self._choices.items()
        return [moved(point, {i: to}) for i, axis in choices for to in axis.near(point[i])]

    def trades(self, point: Point) -> Iterator[Point]:
        """The points that differ by one place in each of two ordered choices."""
        moves = [
            (i, to)
            for i, axis in self._choices.items()
            for to in axis.near(point[i])
            if axis.ordered and abs(to - point[i]) == 1
        ]
        pairs = itertools.combinations(moves, 2)
        return (moved(point, dict(pair)) for pair in pairs if pair[0][0] != pair[1][0])


def moved(point: Point, places: Mapping[int, float]) -> Point:
    changed = list(point)
    for i, place in places.items():
        changed[i] = place
    return tuple(changed)


def _axis(name: str, values: Any) -> Interval | Choice:
    if isinstance(values, tuple):
        return _interval(name, values)
    if isinstance(values, range) and values:
        if values[_LONGEST_RANGE:]:
            raise ModelError(
                f"parameter {name!r}: a range can hold at most 10**15 values; "
                "give it a larger step, or give an interval such as (0.0, 1e18)"
            )
        return Choice(values, ordered=True)
    listed = listed_values(name, values)
    if any(math.isnan(as_float(value)) for value in listed):
        return Choice(listed, ordered=False)
    return Choice(sorted(set(listed)), ordered=True)


def _interval(name: str, ends: tuple[Any, ...]) -> Interval:
    label = f"parameter {name!r}"
    if len(ends) != 2 or not all(math.isfinite(as_float(end)) for end in ends):
        raise ModelError(
            f"{label}: a tuple must be the two finite ends of an interval, not {shown(ends)}; "
            "give separate values as a list"
        )
    low, high = ends
    if all(isinstance(end, int | np.integer) for end in ends):
        raise ModelError(
            f"{label}: ({low}, {high}) is ambiguous; write ({low}.0, {high}.0) for any number "
            f"between, range({low}, {high + 1}) for the whole ones, or [{low}, {high}] for the two"
        )
    if not low < high:
        raise ModelError(f"{label}: an interval needs low < high, not ({low}, {high})")
    if float(high) - float(low) == math.inf:
        raise ModelError(f"{label}: ({low}, {high}) is too wide to compute with; narrow it")
    return Interval(float(low), float(high))
