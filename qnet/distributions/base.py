"""What all distributions share: immutability, equality, printing and pickling."""

import abc
import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

import numpy as np

from qnet.names import no_attribute
from qnet.values import Floats, as_float

# Gives the next `n` values; fewer once a trace has run out. The values never depend on `n`.
Sampler: TypeAlias = Callable[[int], Floats]

_MOST_VALUES_PRINTED = 50
_DRAW = "write sim.draw(distribution) for one value"
_ADVICE = {
    **dict.fromkeys(("rvs", "sample", "draw", "random"), _DRAW),
    **dict.fromkeys(("sd", "std"), "write .variance ** 0.5"),
    "var": "write .variance",
}


class Distribution(abc.ABC):
    """An immutable distribution, with a `mean` and a `variance`."""

    mean: float
    variance: float
    _lowest: float = 0.0  # no draw is smaller
    _independent: bool = True  # whether each draw is independent of those before it
    _runs_out: bool = False
    _args: tuple[Any, ...]
    _kwargs: dict[str, Any]

    def _typed_as(self, *args: Any, **kwargs: Any) -> None:
        """Remember the checked arguments, which are the distribution's identity."""
        self._set(
            _args=tuple(map(_plain, args)),
            _kwargs={name: _plain(value) for name, value in kwargs.items()},
        )

    def _set(self, **fields: Any) -> None:
        self.__dict__.update(fields)

    @abc.abstractmethod
    def _quantile(self, u: Floats) -> Floats:
        """The inverse of the distribution function, for `u` strictly between 0 and 1."""

    def _sampler(self, uniforms: Sampler) -> Sampler:
        return lambda n: self._quantile(uniforms(n))

    @property
    def _variance_in_sums(self) -> float:
        """What each draw adds to the variance of a long sum, its correlations included."""
        return self.variance

    @functools.cached_property
    def _identity(self) -> tuple[Any, ...]:
        values = (*self._args, *self._kwargs.values())
        hashable = (v.tobytes() if isinstance(v, np.ndarray) else v for v in values)
        return type(self), *self._kwargs, *hashable

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            raise no_attribute(self, name, _ADVICE)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{self!r} cannot be changed; make a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{self!r} cannot be changed; make a new one")

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle holds only the public call, so it outlives changes to the private fields.
        return functools.partial(type(self), **self._kwargs), self._args

    def __repr__(self) -> str:
        named = (f"{name}={_written(value)}" for name, value in self._kwargs.items())
        return f"{type(self).__name__}({', '.join([*map(_written, self._args), *named])})"


def _plain(value: Any) -> Any:
    if isinstance(value, bool):
        return value
    if isinstance(value, int | np.integer):
        return int(value)
    number = as_float(value)
    return value if math.isnan(number) else number


def _written(value: Any) -> str:
    if not isinstance(value, np.ndarray):
        return repr(value)
    if value.ndim == 2:
        if value.size > _MOST_VALUES_PRINTED * 2:
            return f"[{_written(value[0])}, ... {len(value) - 1:,} more rows]"
        return f"[{', '.join(map(_written, value))}]"
    if len(value) > _MOST_VALUES_PRINTED:
        return f"{_written(value[:3])[:-1]}, ... {len(value) - 3:,} more]"
    return f"[{', '.join(repr(number).removesuffix('.0') for number in value.tolist())}]"
