"""The customers who come from outside and leave again.

Product form and the formulas for single stations rest on one fact. A network of quasi-reversible
stations fed by Poisson sources lets out Poisson streams. So a station is solved exactly if all
that comes before it is of that sort, which in a loop includes itself.
"""

import math
from collections.abc import Hashable, Iterator

import networkx as nx
import numpy as np

from qnet.analytic import two_moments
from qnet.analytic.distribution_facts import chances, is_exponential
from qnet.analytic.queues import UNLISTED, Obstacle, Queue, Stream
from qnet.analytic.refusals import APPROXIMATE, refuse
from qnet.analytic.routes import Routes, reached
from qnet.analytic.totals import Totals
from qnet.model.traffic_equations import balance
from qnet.names import Name
from qnet.sizes import MOST_CUSTOMER_STATES, MOST_PRIORITIES
from qnet.values import Floats

_FULL_LOAD = 1 - 1e-12  # rounding must not make a load of 1 look stable
_TRICKLE = 1e-200  # a smaller flow counts as none, since products of it would underflow


class OpenNetwork:
    """Customers meet only at stations, so each is one vertex; any other state is its own."""

    def __init__(self, routes: Routes) -> None:
        self.routes = routes
        self.vertices: list[Hashable] = [
            (state.node,) if position in routes.services else position
            for position, state in enumerate(routes.states)
        ]
        self.passed = np.zeros(len(routes.states))  # the share of arrivals that go on
        self.passed[list(routes.open_states)] = 1
        self._find_flows()
        self.repeats = self._plain_repeats()
        self.graph = nx.DiGraph()
        self.graph.add_nodes_from(self.vertices[state] for state in sorted(routes.open_states))
        self.delayed = set()
        for (tail, head), delay in zip(routes.edges, routes.delays, strict=True):
            edge = self.vertices[tail], self.vertices[head]
            if tail in routes.open_states and not (tail == head and edge[0] in self.repeats):
                self.graph.add_edge(*edge)
                if delay.mean > 0:
                    self.delayed.add(edge)

    def solve(self, totals: Totals, approximate: bool) -> None:
        disturbances = self._disturbances()
        found = {at: queue.obstacle(disturbances.get(at)) for at, queue in self.queues.items()}
        obstacles = {at: obstacle for at, obstacle in found.items() if obstacle}
        refuse(self._texts({at: o for at, o in obstacles.items() if not o.can_approximate}))
        # No station that drops customers comes after another, so its arrivals are right already.
        dropping = {at: queue for at, queue in self.queues.items() if queue.drops}
        _require_stable(dropping)
        outcomes = {at: queue.exact_outcomes() for at, queue in dropping.items()}
        for at, queue in dropping.items():
            self.passed[[stream.state for stream in queue.streams]] = outcomes[at][0].served
        if dropping:
            self._find_flows()
        _require_stable(self.queues)

        doubts = [text for at in dropping for text in self._biased_losses(at)]
        variabilities = self._source_variabilities() if obstacles else {}
        if not approximate:
            refuse([*self._texts(obstacles), *doubts], APPROXIMATE)
        waits = self._approximate_waits(variabilities) if obstacles else {}
        for at, queue in self.queues.items():
            if at in obstacles:
                outcomes[at] = queue.outcomes_after(waits[at])
            elif at not in dropping:
                outcomes[at] = queue.exact_outcomes(self.repeats.get(at, 0.0))
            for stream, outcome in zip(queue.streams, outcomes[at], strict=True):
                totals.add_visits(stream.state, stream.rate, outcome)
            count, present = (
                queue.number_present(disturbances.get(at)),
                totals.counts[queue.spec.name],
            )
            if isinstance(count, str):
                present.obstacle = count
            else:
                present.from_outside = count
        self._add_journeys(totals)

        totals.exact = not obstacles and not doubts
        totals.methods += self._methods([at for at in self.queues if at not in obstacles])
        totals.methods += ["Whitt's two-moment method"] * bool(obstacles)
        totals.methods += ["losses taken as independent of earlier waits"] * bool(doubts)

    def _balance(self, inflow: Floats) -> Floats:
        routes = self.routes
        shares = routes.shares * self.passed[routes.tails]
        flows = balance(inflow, routes.tails, routes.heads, shares)
        return np.where(flows > _TRICKLE, flows, 0)

    def _find_flows(self) -> None:
        routes, stations = self.routes, self.routes.model.stations
        self.arrivals = self._balance(routes.flows.outside)
        ranking = any(station.discipline == "priority" for station in stations.values())
        by_priority = self._arrivals_by_priority() if ranking else {}
        streams: dict[Name, list[Stream]] = {name: [] for name in stations}
        for state in sorted(routes.open_states & routes.services.keys()):
            name, service = routes.states[state].node, routes.services[state]
            ranks = stations[name].discipline == "priority"
            for priority, rates in (by_priority if ranks else {0.0: self.arrivals}).items():
                if rates[state] > 0:
                    streams[name].append(Stream(state, priority, float(rates[state]), service))
        self.queues: dict[Hashable, Queue] = {
            (name,): Queue(stations[name], own) for name, own in streams.items() if own
        }

    def _arrivals_by_priority(self) -> dict[float, Floats]:
        routes, size = self.routes, len(self.routes.states)
        inflows: dict[float, Floats] = {}
        for source in routes.open_sources:
            start = routes.starts[source.name]
            for priority, chance in (chances(source.priority) or {UNLISTED: 1.0}).items():
                inflow = inflows.setdefault(priority, np.zeros(size))
                if len(inflows) > MOST_PRIORITIES or len(inflows) * size > MOST_CUSTOMER_STATES:
                    refuse(
                        [f"source {source.name!r}: solve cannot treat so many values of priority="]
                    )
                inflow[start] = chance * routes.flows.outside[start]
        if not inflows:
            return {}
        arrivals = self._balance(np.column_stack(list(inflows.values())))
        for column, inflow in enumerate(inflows.values()):  # rounding must not make up a stream
            visited = reached(routes.graph, np.flatnonzero(inflow).tolist())
            arrivals[list(set(range(size)) - visited), column] = 0
        return dict(zip(inflows, arrivals.T, strict=True))

    def _plain_repeats(self) -> dict[Hashable, float]:
        """The M/G/1 stations where all have one chance of coming straight back, and that chance.

        Their queue is as long as if each customer had its rounds in one go.
        """
        routes, loops = self.routes, {}
        for (tail, head), share, delay in zip(
            routes.edges, routes.shares, routes.delays, strict=True
        ):
            if tail == head and delay.mean == 0:
                loops[tail] = float(share)
        repeats = {}
        for at, queue in self.queues.items():
            shares = {loops.get(stream.state, 0.0) for stream in queue.streams}
            plain = queue.channels == 1 and not (queue.drops or queue.ranks or queue.keeps_poisson)
            if plain and len(shares) == len(queue.services) == 1 and shares != {0.0}:
                repeats[at] = shares.pop()
        return repeats

    def _disturbances(self) -> dict[Hashable, str]:
        """For each vertex whose arrivals are not known to be Poisson, the nearest cause."""
        causes: dict[Hashable, str] = {
            self.routes.starts[source.name]: (
                f"source {source.name!r} has an interarrival= that is not exponential"
            )
            for source in self.routes.open_sources
            if not is_exponential(source.times)
        }
        for at, queue in self.queues.items():
            if not queue.keeps_poisson:
                causes[at] = f"they come through station {queue.spec.name!r}, with {queue.trait}"
        found: dict[Hashable, str] = {}
        frontier = list(causes.items())
        for at, cause in frontier:
            for after in self.graph.succ[at]:
                if after not in found:
                    found[after] = cause
                    frontier.append((after, cause))
        return found

    def _biased_losses(self, dropping: Hashable) -> Iterator[str]:
        """The network's W covers only those who complete, so their earlier waits must be typical.

        They are if nobody can be overtaken from the first queue on. Then a customer's time so far
        is independent of the departures before its own, which decide whether it is dropped.
        """
        before = nx.ancestors(self.graph, dropping)
        queues = [at for at, queue in self.queues.items() if at in before and not queue.is_ample]
        stretch = reached(self.graph, queues) & before
        for at in stretch:
            onward = [to for to in self.graph.succ[at] if to in before or to == dropping]
            overtakes = len(onward) > 1 or (at, onward[0]) in self.delayed
            if queue := self.queues.get(at):
                is_first = stretch.isdisjoint(self.graph.pred[at])
                overtakes |= not queue.in_order or not (is_first or queue.channels == 1)
            if overtakes:
                yield (
                    f"station {self.queues[dropping].spec.name!r}: it drops customers who can "
                    f"overtake one another from station {self.queues[queues[0]].spec.name!r} on, "
                    "so the W of those who complete has no exact formula"
                )
                return

    def _source_variabilities(self) -> dict[Hashable, float]:
        sources = self.routes.open_sources
        refuse(
            f"source {source.name!r}: solve cannot treat an interarrival= with no finite variance"
            for source in sources
            if not source.times.variance < math.inf
        )
        return {self.routes.starts[s.name]: s.times.variance / s.times.mean**2 for s in sources}

    def _approximate_waits(self, sources: dict[Hashable, float]) -> dict[Hashable, float]:
        routes, departures = self.routes, self.arrivals * self.passed
        flows = nx.DiGraph()
        flows.add_nodes_from(self.graph, departures=0.0)
        for state in sorted(routes.open_states):
            flows.nodes[self.vertices[state]]["departures"] += departures[state]
        for (tail, head), share in zip(routes.edges, routes.shares, strict=True):
            if (rate := departures[tail] * share) > 0:
                edge = self.vertices[tail], self.vertices[head]
                flows.add_edge(*edge, rate=flows.get_edge_data(*edge, {"rate": 0})["rate"] + rate)
        queues = {at: queue for at, queue in self.queues.items() if not queue.is_ample}
        return two_moments.mean_waits(flows, sources, queues)

    def _add_journeys(self, totals: Totals) -> None:
        """Time spent flows along the edges as customers do, and is lost with those dropped."""
        routes, size = self.routes, len(self.routes.states)
        departures = self.arrivals * self.passed
        delays = np.array([delay.mean for delay in routes.delays])
        moving = departures[routes.tails] * routes.shares
        travelling = np.bincount(routes.heads, moving * delays, minlength=size)
        stays = np.where(self.passed > 0, totals.stays, 0)
        carried = np.bincount(routes.heads, stays[routes.tails] * routes.shares, minlength=size)
        spent = self._balance(np.asarray(carried + travelling, float)) * self.passed + stays
        totals.travelling += travelling
        totals.completed += departures * routes.exits
        totals.sojourns += spent * routes.exits

    def _methods(self, exact: list[Hashable]) -> list[str]:
        queues = [self.queues[at] for at in exact]
        joined = len(queues) > 1 or not nx.is_directed_acyclic_graph(self.graph)
        poisson = all(is_exponential(source.times) for source in self.routes.open_sources)
        if joined and poisson and all(queue.keeps_poisson for queue in self.queues.values()):
            return ["Jackson network" if all(q.is_markovian for q in queues) else "BCMP network"]
        return [
            "M/G/∞"
            if queue.is_ample and poisson and len(self.queues) == 1
            else queue.method + " with feedback" * (at in self.repeats)
            for at, queue in zip(exact, queues, strict=True)
        ]

    def _texts(self, obstacles: dict[Hashable, Obstacle]) -> list[str]:
        return [f"station {self.queues[at].spec.name!r}: {o.text}" for at, o in obstacles.items()]


def _require_stable(queues: dict[Hashable, Queue]) -> None:
    overloaded = (
        f"station {queue.spec.name!r} is unstable: it has a long-run load of "
        f"{queue.lasting_load:.4g}, so its queue grows without end"
        for queue in queues.values()
        if queue.lasting_load >= _FULL_LOAD
    )
    refuse(overloaded, "a steady state needs every load below 1")
