"""`solve`: the steady state of a network, from queueing theory."""

import functools

import networkx as nx

from qnet.analytic.closed_networks import ClosedNetwork
from qnet.analytic.features import untreated
from qnet.analytic.open_networks import OpenNetwork
from qnet.analytic.refusals import refuse
from qnet.analytic.routes import Routes
from qnet.analytic.solution import Kinds, Solution
from qnet.analytic.totals import Totals
from qnet.calls import explain_wrong_calls
from qnet.errors import ModelError
from qnet.model.from_graph import read_model
from qnet.model.specs import Model
from qnet.values import flag, with_numpy_defaults

# Each source has a kind by default, and following them all would square a large network.
_MOST_KINDS_AT_ONCE = 12
_RUN_OPTIONS = ("until", "warmup", "replications", "seed", "customers", "drain")


@with_numpy_defaults
@explain_wrong_calls(
    **dict.fromkeys(_RUN_OPTIONS, "that is an option of simulate; solve gives the long run")
)
def solve(net: nx.DiGraph, *, approximate: bool = False) -> Solution:
    """The long-run figures of a network, defined as `simulate` defines them.

    They are exact, unless `approximate` allows Whitt's two-moment method for the stations of an
    open network that have no exact formula. An unstable station, or a feature that theory does
    not cover, is a `ModelError` that names it.
    """
    model, approximate = read_model(net), flag("approximate", approximate)
    refuse(untreated(model))
    if not model.sources:
        raise ModelError("the network has no source, so there is nothing to solve; add one")
    kinds = {source.kind for source in model.sources.values()}
    kinds.update(model.kinds_given_by_edges())
    few = len(kinds) <= _MOST_KINDS_AT_ONCE
    totals = _totals(model, approximate, every_kind=few)
    model.give_cautions(left_alone=True)
    return Solution(
        totals, totals.kinds() if few else functools.partial(_kinds, model, approximate)
    )


def _totals(model: Model, approximate: bool, *, every_kind: bool) -> Totals:
    routes = Routes(model, every_kind)
    totals = Totals(routes)
    if routes.chains:
        ClosedNetwork(routes).solve(totals)
    if routes.open_sources:
        OpenNetwork(routes).solve(totals, approximate)
    return totals


@with_numpy_defaults
def _kinds(model: Model, approximate: bool) -> Kinds:
    return _totals(model, approximate, every_kind=True).kinds()
