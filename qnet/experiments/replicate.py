"""`replicate`: replications of a model written on the event layer."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypedDict, TypeVar, Unpack, overload

import networkx as nx
import numpy as np

from qnet.errors import ModelError, SimulationError
from qnet.experiments.calling import experiment
from qnet.experiments.options import read_options
from qnet.experiments.precision import complete
from qnet.experiments.running.plans import FunctionPlan, refuse_network_options
from qnet.experiments.running.series import Series
from qnet.experiments.running.workers import Workers
from qnet.model.functions import require_function
from qnet.results.estimate import Estimate
from qnet.results.metrics import Reading, as_reading
from qnet.simulation.simulation import Simulation
from qnet.values import Number, Whole

Key = TypeVar("Key")

_WANTED = "a number, a bool or a dict of them"


class _Run(TypedDict, total=False):
    seed: Whole | None
    warmup: Number
    confidence: float
    precision: Number | None
    max_replications: Whole | None
    antithetic: bool
    workers: Whole
    progress: bool | None


@overload
def replicate(
    model: Callable[[Simulation], Number | np.bool_],
    replications: Whole | None = ...,
    **run: Unpack[_Run],
) -> Estimate: ...
@overload
def replicate(
    model: Callable[[Simulation], Mapping[Key, Number | np.bool_]],
    replications: Whole | None = ...,
    **run: Unpack[_Run],
) -> dict[Key, Estimate]: ...
@experiment("replicate(model, 100, seed=1)")
def replicate(
    model: Callable[[Simulation], Any],
    replications: Whole | None = None,
    *,
    seed: Whole | None = None,
    warmup: Number = 0,
    confidence: float = 0.95,
    precision: Number | None = None,
    max_replications: Whole | None = None,
    antithetic: bool = False,
    workers: Whole = 1,
    progress: bool | None = None,
) -> Estimate | dict[Any, Estimate]:
    """Call `model(sim)` with a fresh `Simulation` each time, and estimate what it returns.

    The model returns a number, a bool or a dict of them; you get an `Estimate` or a dict of them.
    The options are those of `simulate`, and `precision` applies to every number returned.
    """
    if isinstance(model, nx.Graph):
        raise ModelError(
            "model must be a function f(sim), not a network; "
            "for a network, write simulate(net, until=1000, replications=10)"
        )
    require_function("model", model, "sim")
    if replications is None and precision is None:
        raise ModelError(
            "give the number of replications, or precision=, as in replicate(model, 100)"
        )
    options = read_options(
        replications=1 if replications is None else replications,
        seed=seed,
        warmup=warmup,
        confidence=confidence,
        precision=precision,
        max_replications=max_replications,
        antithetic=antithetic,
        workers=workers,
        progress=progress,
    )
    refuse_network_options(options)
    columns = _Columns()
    series = Series(FunctionPlan(options, functools.partial(_read_output, model)), columns)
    with Workers(options) as pool:
        complete([series], options, pool)
    if isinstance(columns.first, dict):
        return dict(zip(columns.first, series.estimates(), strict=True))
    return series.estimates()[0]


def _read_output(
    model: Callable[[Simulation], Any], sim: Simulation
) -> Reading | dict[Any, Reading]:
    output = model(sim)
    if isinstance(output, Mapping):
        return {k: as_reading("the model", v, f" for {k!r}", _WANTED) for k, v in output.items()}
    return as_reading("the model", output, "", _WANTED)


class _Columns:
    """Puts each output in the order of the first."""

    def __init__(self) -> None:
        self.first: float | dict[Any, float] | None = None

    def __call__(self, output: Any) -> list[float]:
        if self.first is None:
            self.first = output
        keys = [each.keys() if isinstance(each, dict) else None for each in (self.first, output)]
        if keys[0] != keys[1]:
            then, now = ("one number" if k is None else f"the keys {list(k)}" for k in keys)
            raise SimulationError(
                f"the model returned {then} at first, but now {now}; "
                "return the same keys every time, with math.nan for what is undefined"
            )
        return [output] if keys[0] is None else [output[key] for key in keys[0]]
