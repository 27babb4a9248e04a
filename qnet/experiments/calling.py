"""What happens around every call of an experiment."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, cast

import numpy as np

from qnet.calls import by_keyword, explain_wrong_calls
from qnet.errors import ModelError
from qnet.experiments.options import read_options
from qnet.values import F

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
    "compare": {"minimize": "the smallest mean is best, unless you give maximize=True"},
    "optimize": {
        "minimize": "the objective is always minimised, so leave it out",
        "maximize": "the objective is always minimised, so return its negative",
    },
    "replicate": {"until": "the model ends its own run, by sim.run(until=...)"},
}


def experiment(example: str) -> Callable[[F], F]:
    """Explain a call that does not fit the signature, with `example` as one that does.

    Also let tiny numbers round to 0, as qnet's formulas expect, whatever numpy is set to.
    """

    def decorate(function: F) -> F:
        @functools.wraps(function)
        def call(*args: Any, **keywords: Any) -> Any:
            _refuse_names_of_figures(keywords)
            with np.errstate(under="ignore"):
                return function(*args, **keywords)

        own = inspect.signature(function).parameters
        passed_on = list(inspect.signature(read_options).parameters) if "run" in own else []
        meant = (name for name in (*own, *passed_on) if name in _OTHER_WORDS)
        advice = by_keyword({_OTHER_WORDS[name]: f"did you mean {name!r}?" for name in meant})
        advice |= _ADVICE.get(function.__name__, {})
        return explain_wrong_calls(example, passed_on, **advice)(cast(F, call))

    return decorate


def _refuse_names_of_figures(keywords: Mapping[str, object]) -> None:
    for name, arguments in (("metric", "result"), ("objective", "result, params")):
        if isinstance(given := keywords.get(name), str):
            raise ModelError(
                f"{name} must be a function f({arguments}), not {given!r}; "
                f'write {name}=lambda {arguments}: result["desk"].WQ, say'
            )
