"""The long-run amounts at each state, and the figures that follow from them."""

import dataclasses
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from qnet.analytic.formulas import Outcome
from qnet.analytic.number_present import NumberPresent
from qnet.analytic.routes import Routes
from qnet.names import Name, name_order, no_attribute
from qnet.results.figures import ratio


class Whole(NamedTuple):
    """The figures of the network, or of one kind of customer in it."""

    L: float
    W: float
    throughput: float

    if not TYPE_CHECKING:  # type: ignore[misc]

        def __getattr__(self, name: str) -> Any:
            raise no_attribute(self, name)


class AtStation(NamedTuple):
    """The figures of one kind of customer at one station."""

    LQ: float
    WQ: float
    L: float
    W: float

    if not TYPE_CHECKING:  # type: ignore[misc]

        def __getattr__(self, name: str) -> Any:
            raise no_attribute(self, name)


@dataclasses.dataclass(frozen=True)
class Figures:
    """The figures of a station."""

    util: float
    LQ: float
    WQ: float
    L: float
    W: float
    pk: float
    throughput: float
    # Release 0.1 pickled neither, and NaN must not make equal stations differ.
    p_wait: float = dataclasses.field(default=math.nan, compare=False, kw_only=True)
    p_abandon: float = dataclasses.field(default=math.nan, compare=False, kw_only=True)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            raise no_attribute(self, name)


class Totals:
    """Rates and mean numbers of customers, by state. The solvers fill them in."""

    def __init__(self, routes: Routes) -> None:
        self.routes = routes
        self.methods: list[str] = []
        self.exact = True
        amounts = np.zeros((13, len(routes.states)))
        self.arrived, self.lost, self.served, self.completed = amounts[:4]
        self.queued, self.present, self.busy = amounts[4:7]
        self.travelling = amounts[7]  # on the edges into the state
        # Times, summed over those served or completing in a unit of time.
        self.waits, self.stays, self.sojourns = amounts[8:11]
        self.delayed, self.abandoned = amounts[11:]
        self.counts = {
            name: NumberPresent(routes.channels(name) == 1) for name in routes.model.stations
        }

    def add_visits(self, state: int, rate: float, each: Outcome) -> None:
        served = rate * each.served
        self.arrived[state] += rate
        self.lost[state] += rate * each.lost
        self.delayed[state] += rate * each.delayed
        self.abandoned[state] += rate * each.abandoned
        self.served[state] += served
        self.queued[state] += rate * each.queued
        self.present[state] += rate * each.queued + served * (each.stay - each.wait)
        self.busy[state] += served * self.routes.services[state].mean
        self.waits[state] += served * each.wait
        self.stays[state] += served * each.stay

    def stations(self) -> dict[Name, Figures]:
        states: dict[Name, list[int]] = {name: [] for name in self.routes.model.stations}
        for state in self.routes.services:
            states[self.routes.states[state].node].append(state)
        figures = {}
        for name, own in states.items():
            channels = self.routes.channels(name)
            arrived = self.arrived[own].sum()
            figures[name] = Figures(
                util=ratio(float(self.busy[own].sum()), channels if channels < np.inf else 0),
                pk=float(ratio(self.lost[own].sum(), arrived)),
                p_wait=float(ratio(self.delayed[own].sum(), arrived)),
                p_abandon=float(ratio(self.abandoned[own].sum(), arrived)),
                throughput=float(self.served[own].sum()),
                **self._at_station(own)._asdict(),
            )
        return figures

    def network(self) -> Whole:
        return self._whole(list(range(len(self.routes.states))))

    def kinds(self) -> tuple[dict[Name, Whole], Mapping[Name, dict[Name, AtStation]]]:
        """Each kind's figures in the network, and at each station that it visits."""
        states: dict[Name, list[int]] = {}
        for position, state in enumerate(self.routes.states):
            if state.kind is not None:
                states.setdefault(state.kind, []).append(position)
        whole = {}
        stations: dict[Name, dict[Name, AtStation]] = {n: {} for n in self.routes.model.stations}
        for kind in sorted(states, key=name_order):
            whole[kind] = self._whole(states[kind])
            visited: dict[Name, list[int]] = {}
            for position in states[kind]:
                if self.arrived[position] > 0:
                    visited.setdefault(self.routes.states[position].node, []).append(position)
            for name, own in visited.items():
                stations[name][kind] = self._at_station(own)
        return whole, stations

    def _at_station(self, states: list[int]) -> AtStation:
        amounts = self.queued, self.waits, self.present, self.stays, self.served
        queued, waits, present, stays, served = (float(each[states].sum()) for each in amounts)
        return AtStation(queued, ratio(waits, served), present, ratio(stays, served))

    def _whole(self, states: list[int]) -> Whole:
        amounts = self.present, self.travelling, self.sojourns, self.completed
        present, travelling, sojourns, completed = (float(each[states].sum()) for each in amounts)
        return Whole(present + travelling, ratio(sojourns, completed), completed)
