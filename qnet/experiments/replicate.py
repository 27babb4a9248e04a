"""`replicate`: replications of a model written on the event layer."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, overload

import numpy as np

from qnet.checks import Number, Whole, as_float, shown, whole
from qnet.distributions.streams import settle_seed
from qnet.engine.interpreted import Origin
from qnet.errors import SimulationError
from qnet.model.findings import require_function
from qnet.results.estimate import Estimate, checked_confidence
from qnet.simulation.simulation import Simulation

Key = TypeVar("Key")


@overload
def replicate(
    model: Callable[[Simulation], Number | np.bool_],
    replications: Whole,
    *,
    seed: Whole | None = ...,
    warmup: Number = ...,
    confidence: float = ...,
) -> Estimate: ...
@overload
def replicate(
    model: Callable[[Simulation], Mapping[Key, Number | np.bool_]],
    replications: Whole,
    *,
    seed: Whole | None = ...,
    warmup: Number = ...,
    confidence: float = ...,
) -> dict[Key, Estimate]: ...
def replicate(
    model: Callable[[Simulation], Any],
    replications: Whole,
    *,
    seed: Whole | None = None,
    warmup: Number = 0,
    confidence: float = 0.95,
) -> Estimate | dict[Any, Estimate]:
    """Call `model(sim)` with a fresh `Simulation` each time, and estimate what it returns.

    The model returns a number, a bool or a dict of them; you get an `Estimate` or a dict of them.
    """
    require_function("model", model, "sim")
    count = whole("replications", replications, minimum=1)
    confidence, seed = checked_confidence(confidence), settle_seed(seed)
    outputs: list[Any] = []
    for number in range(count):
        sim = Simulation(seed=seed, warmup=warmup, replication=number)
        try:
            outputs.append(_read_output(model(sim)))
            _require_same_keys(outputs[0], outputs[-1])
        except Exception as error:
            Origin(seed, number).annotate(error, sim.now, "the model")
            raise
    if isinstance(outputs[0], dict):
        return {key: Estimate([each[key] for each in outputs], confidence) for key in outputs[0]}
    return Estimate(outputs, confidence)


def _read_output(output: object) -> float | dict[Any, float]:
    if isinstance(output, Mapping):
        return {key: _number(value, f" for {key!r}") for key, value in output.items()}
    return _number(output, "")


def _number(value: object, place: str) -> float:
    if isinstance(value, float | np.floating | bool | np.bool_):
        return float(value)
    number = as_float(value)
    if math.isnan(number):
        raise SimulationError(
            f"the model returned {shown(value)}{place}; "
            "it must return a number, a bool or a dict of them"
        )
    return number


def _require_same_keys(first: object, latest: object) -> None:
    keys = [each.keys() if isinstance(each, dict) else None for each in (first, latest)]
    if keys[0] != keys[1]:
        then, now = ("one number" if each is None else f"the keys {list(each)}" for each in keys)
        raise SimulationError(
            f"the model returned {then} at first, but now {now}; "
            "return the same keys every time, with math.nan for what is undefined"
        )
