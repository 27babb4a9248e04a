"""Checks that a function of the user's can be called as qnet will call it."""

import functools
import inspect
import random
from typing import Any

import numpy as np

from qnet.distributions.coercion import is_distribution
from qnet.errors import ModelError
from qnet.values import shown


def is_function(value: object) -> bool:
    return callable(value) and not is_distribution(value)


def require_function(label: str, value: Any, arguments: str) -> None:
    """`arguments` are those that it will get, such as "sim, customer"."""
    wanted = f"{label} must be a function f({arguments})"
    if not is_function(value):
        raise ModelError(f"{wanted}, not {shown(value)}")
    if inspect.isgeneratorfunction(value) or inspect.iscoroutinefunction(value):
        raise ModelError(f"{wanted} with no yield or async; use sim.schedule for what comes later")
    if arguments.startswith("sim") and (sampler := _sampler_name(value)):
        raise ModelError(
            f"{label} is {sampler}, which draws random numbers of its own; give a distribution, "
            "such as qnet.Exponential(mean=2) or scipy.stats.expon(scale=2), "
            f"or a function f({arguments}) that draws with sim.draw or sim.rng()"
        )
    try:
        signature = inspect.signature(value, follow_wrapped=False)
    except (TypeError, ValueError):
        return  # some built-in functions do not publish one
    try:
        signature.bind(*arguments.split(","))
    except TypeError:
        raise ModelError(
            f"{wanted}, but it takes {signature}; write def f({arguments}): ..."
        ) from None


def _sampler_name(function: Any) -> str | None:
    """What to call a function of `random`, `numpy.random` or scipy that draws; else None."""
    while isinstance(function, functools.partial):
        function = function.func
    owner = getattr(function, "__self__", None)
    if isinstance(owner, np.random.RandomState | np.random.Generator):
        return f"numpy's {function.__name__}"
    # A subclass of the user's may have methods that do take a simulation.
    if isinstance(owner, random.Random) and hasattr(random.Random, function.__name__):
        return f"random.{function.__name__}"
    if is_distribution(owner) and function.__name__ in ("rvs", "sample"):
        return f"scipy's {function.__name__}"
    return None
