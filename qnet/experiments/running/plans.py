"""A model together with how to run it: all that a worker needs for any replication."""

import functools
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import networkx as nx

from qnet.collector import collecting_seldom
from qnet.distributions.streams import derived_seed
from qnet.engine.core.origin import Origin
from qnet.errors import ModelError
from qnet.experiments.batch_means import run_in_batches
from qnet.experiments.options import Options
from qnet.model.ending import require_end, require_start
from qnet.model.from_graph import read_model
from qnet.model.functions import require_function
from qnet.model.specs import Model
from qnet.results.counts import RunCounts
from qnet.results.sample import Pilot, Sample, stack
from qnet.simulation.blocks import BlockSizes
from qnet.simulation.simulation import Simulation, start_checked
from qnet.values import shown

Alternative: TypeAlias = nx.DiGraph | Callable[[Simulation], Any]


@dataclass(frozen=True)
class _Plan:
    options: Options

    def with_options(self, **changes: Any) -> Self:
        return replace(self, options=replace(self.options, **changes))

    def on_fresh_seeds(self, purpose: str) -> Self:
        return self.with_options(seed=derived_seed(self.options.seed, purpose))


@dataclass(frozen=True)
class NetworkPlan(_Plan):
    """Calling it runs one replication, and gives its `RunCounts`, or its `Batches`."""

    model: Model
    pilot: Pilot | None = None
    cautions: tuple[str, ...] = ()

    def __call__(self, numbers: range) -> list[Any]:
        return [self._replicate(number) for number in numbers]

    def _replicate(self, number: int) -> Any:
        if self.model.runs_user_code:  # whose garbage may be large
            return self._run(number)
        with collecting_seldom():
            return self._run(number)

    def _run(self, number: int) -> Any:
        options = self.options
        if options.batches:
            return run_in_batches(self.start(number)._run, options, self.horizon(number))
        run = self.start(number)._run
        run.run_to_end(options.until, options.drain, options.customers)
        return run.counts()

    def start(self, number: int) -> Simulation:
        return start_checked(self.model, self.options, number, self._sizes)

    @functools.cached_property
    def _sizes(self) -> BlockSizes:
        return BlockSizes(self.model)

    def horizon(self, number: int) -> float:
        """When a replication stops taking arrivals. Unless `until` says so, it is run to see."""
        options = self.options
        if options.until < math.inf and options.customers == math.inf:
            return options.until
        sim = self.start(number)
        sim._run.run_to_end(options.until, False, options.customers)
        return sim.now

    def stack(self, runs: Sequence[RunCounts]) -> Sample:
        options = self.options
        return stack(
            runs,
            self.model,
            seed=options.seed,
            warmup=options.warmup,
            confidence=options.confidence,
            quantiles=options.quantiles,
            antithetic=options.antithetic,
            batched=bool(options.batches),
            pilot=self.pilot,
        )


@dataclass(frozen=True)
class FunctionPlan(_Plan):
    """Calling it runs one replication, and gives what `model(sim)` returned."""

    model: Callable[[Simulation], Any]
    cautions: tuple[str, ...] = ()

    def __call__(self, numbers: range) -> list[Any]:
        return [self._replicate(number) for number in numbers]

    def _replicate(self, number: int) -> Any:
        options = self.options
        sim = Simulation(
            seed=options.seed,
            warmup=options.warmup,
            replication=number,
            antithetic=options.antithetic,
        )
        try:
            return self.model(sim)
        except Exception as error:
            Origin(options.seed, number).annotate(error, sim.now, "the model")
            raise


Plan: TypeAlias = NetworkPlan | FunctionPlan


def network_plan(net: nx.DiGraph, options: Options) -> NetworkPlan:
    model = read_model(net)
    require_start(model)
    timed, counted = options.until < math.inf, options.customers < math.inf
    require_end(model, timed=timed, drain=options.drain, counted=counted)
    return NetworkPlan(options, model, cautions=model.cautions)


def plan_for(alternative: Any, options: Options) -> Plan:
    if isinstance(alternative, nx.Graph):
        return network_plan(alternative, options)
    require_function("a model", alternative, "sim")
    return FunctionPlan(options, alternative)


def require_alternatives(label: str, alternatives: Collection[object], options: Options) -> None:
    """Refuse what is no model at all, and options that none of the models would use."""
    functions = [each for each in alternatives if not isinstance(each, nx.Graph)]
    for each in functions:
        if not callable(each):
            raise ModelError(f"{label} a network or a function model(sim), not {shown(each)}")
    # Batches of one alternative could not be paired with replications of another.
    if len(functions) == len(alternatives) or (functions and options.batches):
        refuse_network_options(options)


def refuse_network_options(options: Options) -> None:
    if names := options.for_networks_only():
        raise ModelError(
            f"a model function decides itself how it runs, so it cannot take {', '.join(names)}"
        )
