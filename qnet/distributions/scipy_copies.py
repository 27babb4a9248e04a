"""Keeps the meaning of scipy's new-style distributions, such as `stats.Normal`, in a copy.

Pickling or copying loses two things. `Normal(mu=100, sigma=5)` comes back with its parameters,
but as a `StandardNormal`, which ignores them. And scipy gives a class the properties for its
parameters only when it first constructs one, which another process may never have done.
"""

import io
import pickle
import sys
import types
from collections.abc import Callable, Sequence
from typing import Any, SupportsIndex

import cloudpickle

_BASE_MODULE = "scipy.stats._probability_distribution"


def repair(value: object) -> None:
    """Give a copied distribution, and those it is made of, back what the copying lost."""
    if not _is_new_style(value):
        return
    from scipy import stats

    copy: Any = value
    for part in (*vars(copy).values(), *vars(copy).get("_components", ())):
        repair(part)
    parameters = vars(copy).get("_parameters", {})
    if type(copy).__name__ == "StandardNormal" and parameters:
        copy.__class__ = stats.Normal
        copy.reset_cache()
    if not all(hasattr(type(copy), name) for name in parameters):
        copy._update_parameters(**copy._original_parameters)  # as its constructor does


def dumps(value: object) -> bytes:
    """`value` with its lambdas and closures, for `loads`."""
    file = io.BytesIO()
    pickler = _NotingPickler(file)
    pickler.dump((value, pickler.distributions))  # the list is full by the time its turn comes
    return file.getvalue()


def loads(pickled: bytes) -> Any:
    value, distributions = pickle.loads(pickled)
    for distribution in distributions:
        repair(distribution)
    return value


class RepairedWhenCopied:
    """A base for a class that holds users' objects as they were given, at any depth."""

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        usual: Any = super().__reduce_ex__(protocol)
        normals = _normals_in(self)
        if not normals:
            return tuple(usual)
        # A pickle or a deep copy makes one copy of each object, so the state gets these very ones.
        return _repair_and_call, (normals, *usual[:2]), *usual[2:]


def _repair_and_call(normals: list[object], make: Callable[..., Any], args: Sequence[Any]) -> Any:
    for normal in normals:
        repair(normal)
    return make(*args)


def _is_new_style(value: object) -> bool:
    module = sys.modules.get(_BASE_MODULE)
    return isinstance(value, getattr(module, "_ProbabilityDistribution", ()))


def _normals_in(holder: object) -> list[object]:
    normal = getattr(sys.modules.get("scipy.stats"), "Normal", None)
    if normal is None:
        return []
    # Arrays go to the callback, which drops them, and so they are not copied.
    finder = _Finder(io.BytesIO(), protocol=5, buffer_callback=lambda buffer: None)
    finder.dump(holder)
    return [each for each in finder.distributions if type(each) is normal]


class _NotingPickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, **options: Any) -> None:
        super().__init__(file, **options)
        self.distributions: list[object] = []

    def reducer_override(self, value: object) -> Any:
        if _is_new_style(value):
            self.distributions.append(value)
        return super().reducer_override(value)


class _Finder(_NotingPickler):
    """Visits all that any way of copying could reach. What it writes is never read."""

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, RepairedWhenCopied):
            return tuple, (), vars(value)
        try:
            reduced = super().reducer_override(value)
            if reduced is NotImplemented and not isinstance(value, type | types.FunctionType):
                reducer = self.dispatch_table.get(type(value))
                reduced = reducer(value) if reducer else value.__reduce_ex__(5)
        except Exception:  # such as a lock in a hook's closure, which a deep copy never reaches
            return tuple, ()
        return (tuple, ()) if isinstance(reduced, str) else reduced
