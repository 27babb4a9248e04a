"""What happens around every call of an experiment."""

import functools
import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import ParamSpec, TypeVar

import numpy as np

from qnet.errors import ModelError
from qnet.experiments.options import read_options
from qnet.names import hint

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

# What other tools, or qnet's other experiments, call an option.
_OTHER_WORDS = {
    "until": "time duration horizon length run_length sim_time max_time end stop",
    "replications": "n reps runs n_runs n_reps trials iterations samples",
    "warmup": "burn_in burnin transient",
    "workers": "n_jobs jobs processes cores threads parallel",
    "seed": "random_state random_seed rng",
    "customers": "n_customers max_customers",
    "confidence": "level",
    "progress": "verbose",
    "metric": "objective",
    "objective": "metric cost",
    "space": "grid bounds",
    "grid": "space",
    "c": "servers channels",
    "K": "capacity",
    "intervals": "arrivals interarrivals",
}
_ADVICE = {
    ("compare", "minimize"): "the smallest mean is best, unless you give maximize=True",
    ("optimize", "minimize"): "the objective is always minimised, so leave it out",
    ("optimize", "maximize"): "the objective is always minimised, so return its negative",
    ("replicate", "until"): "the model ends its own run, by sim.run(until=...)",
}


def experiment(
    example: str,
) -> Callable[[Callable[Arguments, Outcome]], Callable[Arguments, Outcome]]:
    """Explain a call that does not fit the signature, with `example` as one that does.

    Also let tiny numbers round to 0, as qnet's formulas expect, whatever numpy is set to.
    """

    def decorate(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
        signature = inspect.signature(function)
        known = [name for name in signature.parameters if name != "run"]
        if "run" in signature.parameters:
            known += [
                name for name in inspect.signature(read_options).parameters if name not in known
            ]

        @functools.wraps(function)
        def call(*args: Arguments.args, **keywords: Arguments.kwargs) -> Outcome:
            _require_known(function.__name__, keywords, known, example)
            try:
                signature.bind(*args, **keywords)
            except TypeError as error:
                raise TypeError(
                    f"{function.__name__}(): {error}; call it as in {example}"
                ) from None
            _refuse_names_of_figures(keywords)
            with np.errstate(under="ignore"):
                return function(*args, **keywords)

        return call

    return decorate


def _refuse_names_of_figures(keywords: Mapping[str, object]) -> None:
    for name, arguments in (("metric", "result"), ("objective", "result, params")):
        if isinstance(given := keywords.get(name), str):
            raise ModelError(
                f"{name} must be a function f({arguments}), not {given!r}; "
                f'write {name}=lambda {arguments}: result["desk"].WQ, say'
            )


def _require_known(
    function: str, given: Collection[str], known: Sequence[str], example: str
) -> None:
    for name in given:
        if name in known:
            continue
        meant = [each for each in known if name in _OTHER_WORDS.get(each, "").split()]
        advice = _ADVICE.get((function, name)) or hint(meant[0] if meant else name, known)
        if advice.startswith("the choices"):
            advice = f"the choices are {', '.join(known)}. Call it as in {example}"
        raise TypeError(f"there is no option {name!r} in {function}(); {advice}")
