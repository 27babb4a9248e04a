"""The rate and the length of the cycles that closed populations make."""

import collections
import itertools

import numpy as np

from qnet.analytic.routes import Chain, Routes, population_of
from qnet.analytic.totals import Totals
from qnet.model.traffic_equations import balance
from qnet.names import Name


def add_cycles(totals: Totals) -> None:
    """Time spent flows along the edges as customers do, until a cycle ends and takes it.

    So each kind gets the length of those cycles that end as that kind.
    """
    routes = totals.routes
    ends = [_ends(routes, chain) for chain in routes.chains]
    # Chains share no state, so one system of equations serves a station of each.
    for stations in itertools.zip_longest(*ends):
        members, is_end = np.zeros(len(routes.states)), np.zeros(len(routes.states), dtype=bool)
        for chain, shares, station in zip(routes.chains, ends, stations, strict=True):
            if station is not None:
                states = list(chain.states)
                members[states] = shares[station]
                is_end[states] = [routes.states[state].node == station for state in states]
        goes_on = ((members > 0) & ~is_end)[routes.tails]
        added = members * (totals.stays + totals.travelling)
        spent = balance(added, routes.tails, routes.heads, routes.shares * goes_on)
        totals.completed += members * totals.served * is_end
        totals.sojourns += spent * is_end


def _ends(routes: Routes, chain: Chain) -> dict[Name, float]:
    """The stations of its loop at which cycles end, and for what share of its members."""
    in_the_loop = {routes.states[state].node for state in chain.states}
    shares: dict[Name, float] = collections.defaultdict(float)
    for source in chain.sources:
        if source.cycle_at is not None and source.cycle_at in in_the_loop:
            shares[source.cycle_at] += population_of(source) / chain.population
    return shares
