"""A model together with how to run it: all that a worker needs for any replication."""

import functools
import math
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias, TypeVar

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
from qnet.names import Name
from qnet.results.counts import CountCollector, Counts
from qnet.results.sample import Pilot, Sample, make_sample
from qnet.simulation.blocks import BlockSizes
from qnet.simulation.replication import Shared
from qnet.simulation.settings import run_options
from qnet.simulation.simulation import Simulation, start_checked
from qnet.sizes import MOST_SLOTS_PASSED, most_slots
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
    """Calling it runs replications, and gives their `Counts` in pieces, or one run's `Batches`."""

    model: Model
    pilot: Pilot | None = None
    cautions: tuple[str, ...] = ()
    overloaded: frozenset[Name] = frozenset()  # the stations already warned of

    def __call__(self, numbers: range) -> list[Any]:
        if self.model.runs_user_code:  # whose garbage may be large
            return self._run(numbers)
        with collecting_seldom():
            return self._run(numbers)

    def _run(self, numbers: range) -> list[Any]:
        options, pieces = self.options, []
        shared = Shared(self.model, options, numbers, self._sizes)
        run = start_checked(shared, numbers.start)._run
        # User code may keep the simulation or a customer, which must then never change.
        is_reused = not self.model.runs_user_code
        try:
            if options.batches:
                return [run_in_batches(run, options, self.horizon(numbers.start))]
            collector, is_random = CountCollector(), False
            for number in numbers:
                if number > numbers.start and is_reused:
                    run.restart(number)
                elif number > numbers.start:
                    is_random |= run.is_random
                    run = start_checked(shared, number)._run
                run.run_to_end(options.until, options.drain, options.customers)
                run.write(collector)
                if number == numbers.start:
                    run.learn_block_sizes()
                if number == numbers[-1] or collector.is_full():
                    pieces.append(collector.take(is_random or run.is_random))
        except MemoryError as error:
            raise run.explained(error) from None
        finally:
            if is_reused:
                run.clear(0)
        return pieces

    def start(self, number: int) -> Simulation:
        numbers = range(number, number + 1)
        return start_checked(Shared(self.model, self.options, numbers, self._sizes), number)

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

    def sample(self, counts: Counts, initials: dict[Hashable, float] | None = None) -> Sample:
        options = self.options
        kept = run_options(options, confidence=options.confidence, by_customer=options.by_customer)
        kept["batched"], kept["pilot"] = bool(options.batches), self.pilot
        return make_sample(counts, self.model, kept, initials)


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
AnyPlan = TypeVar("AnyPlan", bound=Plan)


def network_plan(net: nx.DiGraph, options: Options) -> NetworkPlan:
    model = read_model(net)
    require_start(model)
    timed, counted = options.until < math.inf, options.customers < math.inf
    require_end(model, timed=timed, drain=options.drain, counted=counted)
    _require_few_enough_slots(model, options)
    return NetworkPlan(options, model, cautions=model.cautions)


def _require_few_enough_slots(model: Model, options: Options) -> None:
    if options.every is None:
        return
    passed = options.until / options.every if options.until < math.inf else 0
    if passed > MOST_SLOTS_PASSED:
        raise ModelError(
            f"until={options.until:g} holds {passed:.3g} slots of every={options.every:g}; "
            f"the most is {MOST_SLOTS_PASSED:,}, so make the slots longer"
        )
    if (kept := options.slots_per_period or passed) > (most := most_slots(len(model.roles))):
        raise ModelError(
            f"every={options.every:g} makes {kept:,.0f} slots, and the most for this network is "
            f"{most:,}; make the slots longer, or fold them with period="
        )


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
            f"a model function decides itself how it runs, so it cannot take {', '.join(names)}. "
            "If the function builds a network, call it and give that network"
        )
