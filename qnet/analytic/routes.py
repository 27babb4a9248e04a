"""Where customers go in the long run: through the network, or round a closed loop."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from qnet.analytic.distribution_facts import chances
from qnet.analytic.refusals import refuse
from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Constant, Trace
from qnet.model.paths import CustomerState, Paths
from qnet.model.specs import Model, SourceSpec
from qnet.model.traffic_equations import Flows
from qnet.names import Name

_NO_DELAY = Constant(0)


class Chain(NamedTuple):
    """A fixed population, and the states that it keeps coming back to."""

    states: tuple[int, ...]
    population: int
    sources: tuple[SourceSpec, ...]


class Routes:
    """The states of `Paths`, by number, and the edges between them."""

    def __init__(self, model: Model, every_kind: bool) -> None:
        paths = Paths(model, every_kind)
        self.model, self.flows = model, Flows(paths)
        self.states, self.tails, self.heads = self.flows.states, self.flows.tails, self.flows.heads
        number = {state: position for position, state in enumerate(self.states)}
        self.starts = {name: number[state] for name, state in paths.starts.items()}
        self.edges = list(zip(self.tails.tolist(), self.heads.tolist(), strict=True))
        self.delays = [self._delay(self.states[i], self.states[j]) for i, j in self.edges]
        self.services: dict[int, Distribution] = {}
        for position, state in enumerate(self.states):
            service = paths.service(state) if state.node in model.stations else None
            if service and service.distribution:
                self.services[position] = service.distribution

        # As in a run, probabilities that nearly sum to 1 do sum to 1.
        totals = np.array([math.fsum(p for _, p in moves) for moves in paths.moves.values()])
        leaving = [sum(p for to, p in moves if to is None) for moves in paths.moves.values()]
        self.shares, self.exits = self.flows.shares / totals[self.tails], leaving / totals

        self.graph = nx.DiGraph()
        self.graph.add_nodes_from(range(len(self.states)))
        self.graph.add_edges_from(self.edges)
        exits = np.flatnonzero(self.exits).tolist()
        self._can_leave = reached(self.graph.reverse(copy=False), exits)
        self.open_sources = [s for s in model.sources.values() if not s.times._runs_out]
        self.open_states = reached(self.graph, (self.starts[s.name] for s in self.open_sources))
        self._chains: dict[tuple[int, ...], list[SourceSpec]] = {}
        refuse([*self._open_problems(), *self._gather_populations(), *self._unstaffed()])

    @property
    def chains(self) -> list[Chain]:
        return [
            Chain(states, sum(map(population_of, sources)), tuple(sources))
            for states, sources in self._chains.items()
        ]

    def label(self, state: int) -> str:
        return self.model.label(self.states[state].node)

    def channels(self, station: Name) -> float:
        return self.model.stations[station].staff.levels.peak

    def _delay(self, tail: CustomerState, head: CustomerState) -> Distribution:
        edge = None if tail.stop else self.model.routes[tail.node].passages.get(head.node)
        return (edge and edge.delay) or _NO_DELAY

    def _open_problems(self) -> Iterator[str]:
        for source in self.open_sources:
            if source.limit < math.inf:
                yield f"source {source.name!r}: solve cannot treat limit=, which ends the source"
            if isinstance(source.batch, Trace) or chances(source.batch) != {1: 1}:
                yield f"source {source.name!r}: solve cannot treat batch="
        if trapped := self.open_states - self._can_leave:
            yield (
                f"{self.label(self._loops(trapped)[0][0])} is unstable: customers keep arriving "
                "at a loop with no exit (a closed network needs a source with population=)"
            )

    def _gather_populations(self) -> Iterator[str]:
        for name, source in self.model.sources.items():
            if (
                not isinstance(source.times, Trace)
                or source.times.repeat
                or not source.times.values.size
            ):
                continue
            states = reached(self.graph, [self.starts[name]])
            if self.starts[name] in self._can_leave:
                yield (
                    f"source {name!r}: its customers can leave and it runs out (as population=, "
                    "times= and a Trace do), so there is no steady state to solve"
                )
            elif not isinstance(source.batch, Constant):
                yield f"source {name!r}: solve cannot treat batch="
            elif len(loops := self._loops(states)) > 1:
                yield (
                    f"source {name!r}: chance splits its population for good, between the loops "
                    f"through {self.label(loops[0][0])} and {self.label(loops[1][0])}"
                )
            elif population_of(source):
                self._chains.setdefault(loops[0], []).append(source)
                yield from self._losses_on_the_way(name, states - set(loops[0]))

    def _losses_on_the_way(self, source: Name, states: set[int]) -> Iterator[str]:
        for state in sorted(states & self.services.keys()):
            station = self.model.stations[self.states[state].node]
            if station.capacity < math.inf or station.patience or station.balk:
                yield (
                    f"{self.label(state)}: capacity=, patience= or balk= may lose a part of the "
                    f"population of {source!r} on its way to its loop"
                )

    def _unstaffed(self) -> Iterator[str]:
        sources = [*self.open_sources, *(s for each in self._chains.values() for s in each)]
        visited = reached(self.graph, (self.starts[source.name] for source in sources))
        for state in sorted(visited & self.services.keys()):
            if self.channels(self.states[state].node) == 0:
                yield f"{self.label(state)}: solve cannot treat channels=0, which serves nobody"

    def _loops(self, states: set[int]) -> list[tuple[int, ...]]:
        """The sets of states that nobody leaves again."""
        loops = nx.attracting_components(self.graph.subgraph(states).copy())
        return sorted(tuple(sorted(loop)) for loop in loops)


def reached(graph: nx.DiGraph, starts: Iterable[Any]) -> set[Any]:
    """`starts`, and all that follows them."""
    return {node for layer in nx.bfs_layers(graph, list(set(starts))) for node in layer}


def population_of(source: SourceSpec) -> int:
    assert isinstance(source.times, Trace)
    moments = np.isfinite(np.cumsum(source.times.values)).sum()
    return int(min(moments * source.batch.mean, source.limit))
