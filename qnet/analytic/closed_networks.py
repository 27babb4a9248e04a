"""The populations that circulate for ever."""

import functools
import math
from collections.abc import Iterator

import networkx as nx
import numpy as np

from qnet.analytic.convolution import Centre, mean_values, steps_needed
from qnet.analytic.cycles import add_cycles
from qnet.analytic.distribution_facts import chances, is_continuous
from qnet.analytic.formulas import Outcome
from qnet.analytic.number_present import ClosedCount
from qnet.analytic.queues import one_exponential, unlike_exponential
from qnet.analytic.refusals import refuse
from qnet.analytic.routes import Chain, Routes
from qnet.analytic.totals import Totals
from qnet.distributions.base import Distribution
from qnet.model.specs import FOR_EVER
from qnet.model.traffic_equations import balance
from qnet.names import Name
from qnet.sizes import MOST_CLOSED_STATES, MOST_CLOSED_STEPS
from qnet.values import Floats


class ClosedNetwork:
    def __init__(self, routes: Routes) -> None:
        self.routes, self.chains = routes, routes.chains
        self.chain_of = {state: n for n, chain in enumerate(self.chains) for state in chain.states}
        self.states: dict[Name, list[int]] = {}  # of each station that is visited
        for state in sorted(self.chain_of.keys() & routes.services.keys()):
            self.states.setdefault(routes.states[state].node, []).append(state)
        # Elsewhere there is a channel for everyone, and a service is a plain delay.
        self.crowded = [name for name in self.states if routes.channels(name) < self._most(name)]
        self.times: list[list[Distribution]] = [[] for _ in self.chains]
        for state, chain in self.chain_of.items():
            self.times[chain] += [routes.services[state]] if state in routes.services else []
        for (tail, _), delay in zip(routes.edges, routes.delays, strict=True):
            if tail in self.chain_of:
                self.times[self.chain_of[tail]].append(delay)

    def solve(self, totals: Totals) -> None:
        refuse(self._problems())
        routes, visits = self.routes, self._visits()
        travel = visits[routes.tails] * routes.shares * [delay.mean for delay in routes.delays]
        travel_to = np.bincount(routes.heads, travel, minlength=len(visits))
        delays = np.array([travel_to[list(chain.states)].sum() for chain in self.chains], float)
        demands = {name: np.zeros(len(self.chains)) for name in self.states}
        for name, states in self.states.items():
            for state in states:
                demands[name][self.chain_of[state]] += visits[state] * routes.services[state].mean
        crowded = {name: demands[name] for name in self.crowded}
        delays += sum(demand for name, demand in demands.items() if name not in crowded)

        rounds = np.zeros(len(self.chains))
        queued = {name: np.zeros(len(self.chains)) for name in demands}
        delayed = {name: np.zeros(len(self.chains)) for name in demands}
        for part in self._parts():
            names = [name for name, demand in crowded.items() if demand[part].any()]
            centres = [Centre(int(routes.channels(name)), demands[name][part]) for name in names]
            sizes = [self.chains[chain].population for chain in part]
            means = mean_values(sizes, delays[part], centres)
            rounds[part] = means.rounds
            rows = {name: row for row, name in enumerate(names)}
            for name, row in rows.items():
                queued[name][part], delayed[name][part] = means.queued[row], means.delayed[row]
            for name in self._stations_of(part):
                count = ClosedCount(
                    sizes, delays[part], centres, demands[name][part], rows.get(name)
                )
                totals.counts[name].closed.append(count)

        for name, states in self.states.items():
            shares = routes.model.stations[name].discipline == "ps"
            for state in states:
                chain, service = self.chain_of[state], routes.services[state].mean
                busy = rounds[chain] * demands[name][chain]
                extra = service * queued[name][chain] / busy if busy else 0.0
                wait, waiting = (0.0, 0.0) if shares else (extra, delayed[name][chain])
                outcome = Outcome(wait, service + extra, wait, delayed=waiting)
                totals.add_visits(state, rounds[chain] * visits[state], outcome)
            if self._most(name) > 1 and self._may_stay_in_step(name):
                totals.counts[
                    name
                ].obstacle = "a population with only constant or listed times can stay in step"
        for state, chain in self.chain_of.items():
            totals.travelling[state] += rounds[chain] * travel_to[state]
        add_cycles(totals)
        totals.methods.append("closed product-form network (mean values by convolution)")

    def _visits(self) -> Floats:
        """To each state in one round, from a chain's first state back to it."""
        routes = self.routes
        firsts = np.zeros(len(routes.states))
        firsts[[chain.states[0] for chain in self.chains]] = 1
        inside = np.isin(routes.tails, list(self.chain_of)) & (firsts[routes.heads] == 0)
        return np.maximum(balance(firsts, routes.tails, routes.heads, routes.shares * inside), 0)

    def _visitors(self, station: Name) -> list[int]:
        return sorted({self.chain_of[state] for state in self.states[station]})

    def _most(self, station: Name) -> int:
        return sum(self.chains[chain].population for chain in self._visitors(station))

    def _stations_of(self, part: list[int]) -> set[Name]:
        states = (state for chain in part for state in self.chains[chain].states)
        return {self.routes.states[at].node for at in states if at in self.routes.services}

    def _may_stay_in_step(self, station: Name) -> bool:
        """Whether some of its customers, who start together, could keep together for ever."""
        return any(chain not in self._drifting for chain in self._visitors(station))

    @functools.cached_property
    def _drifting(self) -> set[int]:
        return {chain for chain, times in enumerate(self.times) if any(map(is_continuous, times))}

    def _parts(self) -> list[list[int]]:
        """The groups of chains that compete for channels."""
        rivals = nx.empty_graph(len(self.chains))
        for name in self.crowded:
            nx.add_path(rivals, self._visitors(name))
        return [sorted(part) for part in nx.connected_components(rivals)]

    def _problems(self) -> Iterator[str]:
        routes = self.routes
        also_open = {routes.states[state].node for state in routes.open_states}
        for name in self.states:
            if name in also_open and routes.channels(name) < math.inf:
                yield (
                    f"station {name!r}: solve cannot treat a station that serves both "
                    "a closed population and arrivals from outside"
                )
        for name in self.crowded:
            for feature in self._against_product_form(name):
                yield f"station {name!r}: solve cannot treat {feature} in a closed network"
        for chain, times in zip(self.chains, self.times, strict=True):
            if not any(each.mean > 0 for each in times):
                yield f"{_label(chain)}: its customers go round a loop that takes no time"
        for part in self._parts():
            sizes, members = [self.chains[chain].population for chain in part], set(part)
            whose = f"{_label(self.chains[part[0]])}: its population, with any that it meets,"
            channels = [
                int(routes.channels(name))
                for name in self.crowded
                if self.chain_of[self.states[name][0]] in members
            ]
            if math.prod(size + 1 for size in sizes) > MOST_CLOSED_STATES:
                yield (
                    f"{whose} has over {MOST_CLOSED_STATES:,} states "
                    "(sources of one kind= on one route count as one)"
                )
            elif steps_needed(sizes, channels) > MOST_CLOSED_STEPS:
                yield f"{whose} takes over {MOST_CLOSED_STEPS:,} steps to solve with these stations"

    def _against_product_form(self, name: Name) -> Iterator[str]:
        station, visitors = self.routes.model.stations[name], self._visitors(name)
        services = [self.routes.services[state] for state in self.states[name]]
        if self.routes.channels(name) + station.capacity < self._most(name):
            yield "a capacity= that can fill"
        if station.balk:
            yield "balk="
        if station.patience not in (None, FOR_EVER):
            yield "patience="
        if station.discipline == "sjf":
            yield "discipline='sjf'"
        if station.discipline == "priority":
            drawn = [chances(s.priority) for chain in visitors for s in self.chains[chain].sources]
            if not all(drawn) or len({value for each in drawn for value in each or ()}) > 1:
                yield "discipline='priority'"
        if station.discipline != "ps":
            if not one_exponential(services):
                yield f"a queue with {unlike_exponential(services)}"
        elif self._may_stay_in_step(name):
            yield "discipline='ps' with only constant or listed times"


def _label(chain: Chain) -> str:
    return f"source {chain.sources[0].name!r}"
