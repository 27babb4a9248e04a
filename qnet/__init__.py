"""Queueing networks, declared as graphs and simulated on a compiled engine."""

from qnet import plot
from qnet.analytic.solution import Solution
from qnet.analytic.solve import solve
from qnet.data.building import from_log
from qnet.data.fitting import fit
from qnet.data.logs import read_log
from qnet.data.rates import read_rates
from qnet.data.validation import check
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
from qnet.distributions.tabulated import Discrete, Empirical, Trace
from qnet.engine import COMPILED
from qnet.engine.codes import Arrival, ChannelState
from qnet.engine.customer import Customer
from qnet.errors import DataError, ModelError, QnetError, SimulationError, UnstableWarning
from qnet.experiments.compare import compare
from qnet.experiments.ggck import ggck
from qnet.experiments.optimize import optimize
from qnet.experiments.replicate import replicate
from qnet.experiments.simulate import simulate
from qnet.experiments.sweep import sweep
from qnet.model.network import Network
from qnet.model.parameters import Batch, Breakdown, Pool, Rates, Shifts, ShortestOf
from qnet.names import EXIT
from qnet.results.comparison import Comparison
from qnet.results.estimate import Estimate
from qnet.results.figures import QueueStats
from qnet.results.optimum import Optimum
from qnet.results.result import Result
from qnet.simulation.limits import Limits
from qnet.simulation.simulation import Simulation

__version__ = "0.1.0"

__all__ = [
    "COMPILED",
    "EXIT",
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
    "Pool",
    "QnetError",
    "QueueStats",
    "Rates",
    "Result",
    "Shifts",
    "ShortestOf",
    "Simulation",
    "SimulationError",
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
