"""Queueing networks, declared as graphs and simulated on a compiled engine."""

import importlib as _importlib
import typing as _typing

from qnet import former_modules as _former_modules
from qnet import names as _names
from qnet.distributions.base import Distribution
from qnet.distributions.continuous import (
    Erlang,
    Exponential,
    Gamma,
    HyperExponential,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Weibull,
)
from qnet.distributions.markovian_arrivals import MAP
from qnet.distributions.phase_type import PhaseType
from qnet.distributions.tabulated import Discrete, Empirical, Trace
from qnet.engine import COMPILED
from qnet.engine.core.codes import Arrival, ChannelState
from qnet.engine.customers.customer import Customer
from qnet.errors import DataError, ModelError, QnetError, SimulationError, UnstableWarning
from qnet.experiments.ggck import ggck
from qnet.experiments.replicate import replicate
from qnet.experiments.simulate import simulate
from qnet.model.network import Network
from qnet.model.parameters import Batch, Breakdown, Pool, Rates, Shifts, ShortestOf, Skill
from qnet.names import EXIT
from qnet.results.estimate import Estimate
from qnet.results.figures import QueueStats
from qnet.results.result import Result
from qnet.simulation.limits import Limits
from qnet.simulation.simulation import Simulation

_former_modules.register()

# Half of the package is not needed to simulate, so it is imported on first use.
_LATER = {
    "Solution": "qnet.analytic.solution",
    "solve": "qnet.analytic.solve",
    "from_log": "qnet.data.building.from_log",
    "fit": "qnet.data.fitting.best_fit",
    "read_log": "qnet.data.reading.logs",
    "read_rates": "qnet.data.reading.rates",
    "check": "qnet.data.building.check",
    "compare": "qnet.experiments.compare",
    "optimize": "qnet.experiments.optimize",
    "sweep": "qnet.experiments.sweep",
    "Comparison": "qnet.results.comparison",
    "Optimum": "qnet.results.optimum",
}

# What the users of other tools may try.
_ADVICE = {
    **dict.fromkeys(("Constant", "Deterministic", "Fixed"), "write the plain number"),
    "Poisson": "write add_source(name, rate=...), or scipy.stats.poisson(mean) for a count",
    **dict.fromkeys(("Station", "Queue", "Server", "Resource"), "write net.add_station(name, ...)"),
    "Source": "write net.add_source(name, ...)",
    "Sink": "write net.add_sink(name)",
    "run": "write qnet.simulate(net, until=...)",
}

if _typing.TYPE_CHECKING:
    from qnet import plot
    from qnet.analytic.solution import Solution
    from qnet.analytic.solve import solve
    from qnet.data.building.check import check
    from qnet.data.building.from_log import from_log
    from qnet.data.fitting.best_fit import fit
    from qnet.data.reading.logs import read_log
    from qnet.data.reading.rates import read_rates
    from qnet.experiments.compare import compare
    from qnet.experiments.optimize import optimize
    from qnet.experiments.sweep import sweep
    from qnet.results.comparison import Comparison
    from qnet.results.optimum import Optimum
else:

    def __getattr__(name: str) -> object:
        if name == "plot":
            return _importlib.import_module("qnet.plot")
        if name not in _LATER:
            raise _names.no_attribute(_importlib.import_module(__name__), name, _ADVICE)
        return getattr(_importlib.import_module(_LATER[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "0.1.0"

__all__ = [
    "COMPILED",
    "EXIT",
    "MAP",
    "Arrival",
    "Batch",
    "Breakdown",
    "ChannelState",
    "Comparison",
    "Customer",
    "DataError",
    "Discrete",
    "Distribution",
    "Empirical",
    "Erlang",
    "Estimate",
    "Exponential",
    "Gamma",
    "HyperExponential",
    "Limits",
    "Lognormal",
    "ModelError",
    "Network",
    "Normal",
    "Optimum",
    "PhaseType",
    "Pool",
    "QnetError",
    "QueueStats",
    "Rates",
    "Result",
    "Shifts",
    "ShortestOf",
    "Simulation",
    "SimulationError",
    "Skill",
    "Solution",
    "Trace",
    "Triangular",
    "Uniform",
    "UnstableWarning",
    "Weibull",
    "check",
    "compare",
    "fit",
    "from_log",
    "ggck",
    "optimize",
    "plot",
    "read_log",
    "read_rates",
    "replicate",
    "simulate",
    "solve",
    "sweep",
]
