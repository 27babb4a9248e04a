"""What `sweep` and `optimize` share: named parameters, and a function that builds from them."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeAlias

import numpy as np

from qnet.errors import ModelError
from qnet.experiments.options import listed
from qnet.experiments.running.plans import Alternative
from qnet.values import is_series, shown

Build: TypeAlias = Callable[..., Alternative]

_MOST_PARAMETERS = 500
_MOST_VALUES = 1_000_000


def require_parameters(build: Any, parameters: Any, taken: Collection[str]) -> None:
    """`taken` are the other columns of the table in which the parameters will stand."""
    if not callable(build):
        raise ModelError(
            f"build must be a function from parameters to a network, not {shown(build)}; "
            "write def build(clerks): ... return net, and pass build without calling it"
        )
    if not isinstance(parameters, Mapping) or not parameters:
        raise ModelError(
            f"the parameters must be a dict from each name to its values, not {shown(parameters)}; "
            'write {"clerks": [1, 2, 3]}, with the names of build\'s arguments'
        )
    if len(parameters) > _MOST_PARAMETERS:
        raise ModelError(
            f"there can be at most {_MOST_PARAMETERS} parameters, not {len(parameters):,}; "
            "let build derive the rest from fewer"
        )
    for name in parameters:
        if not isinstance(name, str):
            raise ModelError(f"a parameter's name must be a string, not {shown(name)}")
        if name in taken:
            raise ModelError(f"parameter {name!r} has the name of a result column; rename it")
    try:
        signature = inspect.signature(build)
    except (TypeError, ValueError):
        return  # some built-in functions do not publish one
    try:
        signature.bind(**parameters)
    except TypeError as error:
        raise ModelError(
            f"build{signature} cannot be called with {', '.join(parameters)}: {error}; "
            "give build one argument for each parameter, with the same name"
        ) from None


def listed_values(name: str, values: Any) -> list[Any]:
    if not is_series(values):
        raise ModelError(
            f"parameter {name!r} needs a list or range of values, not {shown(values)}; "
            "put them in square brackets, even if there is only one"
        )
    given = listed(f"parameter {name!r}", values, _MOST_VALUES)
    if not given:
        raise ModelError(f"parameter {name!r} has no values in {shown(values)}; give at least one")
    return [each.item() if isinstance(each, np.number | np.bool_) else each for each in given]


def described(params: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={shown(value)}" for name, value in params.items())
