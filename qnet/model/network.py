"""`Network`: a networkx graph with typed helpers."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import networkx as nx
import numpy as np

from qnet.checks import Number, Numbers, Whole, as_float, is_series, shown
from qnet.distributions.coercion import DistributionLike
from qnet.errors import ModelError
from qnet.model.checking import check
from qnet.model.edges import TOLERANCE
from qnet.model.nodes import roles_of
from qnet.model.parameters import Breakdown, FrozenMap
from qnet.names import EXIT, NAME_RULE, Exit, NameLike, as_name

# f(sim, station, customer). `Simulation` lies in a layer above, so it cannot be named here.
StationHook: TypeAlias = Callable[[Any, Any, Any], object]


class Network(nx.DiGraph):  # type: ignore[misc]
    """A queueing network. Parameters are node attributes, and an edge's probability is its `p`.

    Keywords become attributes of the graph: `Network(customer_leaving=f)` hooks every station.
    Values are checked by `validate`, which every run calls.
    """

    def add_source(
        self,
        name: NameLike,
        *,
        interarrival: DistributionLike | None = None,
        rate: Number | None = None,
        times: Numbers | None = None,
        population: Whole | None = None,
        limit: Number | None = None,
        priority: DistributionLike = 0,
        attributes: Mapping[str, Any] | None = None,
        **foreign: Any,
    ) -> None:
        """Add a source of customers.

        Give exactly one of `interarrival` (gaps), `rate` (Poisson), `times` (absolute) and
        `population` (that many at time 0). `limit` is the most arrivals. `priority` and each of
        `attributes` is a value, or a distribution drawn for each customer.
        """
        self._declare(
            name,
            foreign,
            role="source",
            interarrival=interarrival,
            rate=rate,
            times=times,
            population=population,
            limit=limit,
            priority=priority,
            attributes=attributes,
        )

    def add_station(
        self,
        name: NameLike,
        *,
        service: DistributionLike | Callable[[Any, Any], Number] | None = None,
        channels: Number = 1,
        capacity: Number = math.inf,
        discipline: Literal["fifo", "lifo", "priority"] = "fifo",
        breakdown: Breakdown | Sequence[Breakdown] | None = None,
        customer_arriving: StationHook | None = None,
        service_starting: StationHook | None = None,
        customer_leaving: StationHook | None = None,
        customer_lost: StationHook | None = None,
        **foreign: Any,
    ) -> None:
        """Add a queue in front of `channels` servers.

        `service` is a distribution, a number or `f(sim, customer)`. `capacity` counts waiting
        places only. Each hook is called as `f(sim, station, customer)`.
        """
        self._declare(
            name,
            foreign,
            role="station",
            service=service,
            channels=channels,
            capacity=capacity,
            discipline=discipline,
            breakdown=breakdown,
            customer_arriving=customer_arriving,
            service_starting=service_starting,
            customer_leaving=customer_leaving,
            customer_lost=customer_lost,
        )

    def add_sink(self, name: NameLike, **foreign: Any) -> None:
        """Add a named exit, which has statistics of its own."""
        self._declare(name, foreign, role="sink")

    def route(self, name: NameLike, to: NameLike | Exit | Mapping[Any, Number] | list[Any]) -> None:
        """Replace the edges out of `name`.

        `to` is one node, a list of equally likely nodes, or `{node: probability}`. What the
        probabilities leave of 1 goes out of the network.
        """
        _require_name(name)
        if isinstance(to, Mapping):
            edges = {target: {"p": _frozen(p)} for target, p in to.items()}
        else:
            targets = to if isinstance(to, list) else [to]
            for target in targets:
                _require_name(target, exit_too=True)
            edges = {target: {} for target in targets}
            if len(edges) < len(targets):
                raise ModelError(f"route from {name!r}: {shown(to)} names a node twice")
            if EXIT in edges:  # the exit is no edge, so the others cannot find their own share
                edges = {target: {"p": 1 / len(targets)} for target in targets}
        for target in edges:
            _require_name(target, exit_too=True)
        if EXIT in edges:
            shares = [as_float(data["p"]) for data in edges.values()]
            if not (abs(sum(shares) - 1) <= TOLERANCE and min(shares) >= 0):
                raise ModelError(
                    f"route from {name!r}: with qnet.EXIT listed, the probabilities must be "
                    f"0 or more and sum to 1, not {shown(to)}"
                )
            del edges[EXIT]
        self.add_node(name)
        self.remove_edges_from(list(self.out_edges(name)))
        self.add_edges_from((name, target, data) for target, data in edges.items())

    def validate(self) -> None:
        """Raise one `ModelError` that lists every problem in the network."""
        check(self).give_cautions()

    def _declare(self, name: NameLike, foreign: dict[str, Any], **parameters: Any) -> None:
        _require_name(name)
        # `route` may have named the node already, but gave it no role.
        if name in self and (roles := roles_of(self.nodes[name])):
            raise ModelError(
                f"{name!r} is already in the network as a {roles[0]}; "
                f"to change it, set net.nodes[{name!r}][...]"
            )
        if "role" in foreign:
            raise ModelError(f"{name!r} cannot have two roles; leave role= out")
        given = {key: _frozen(value) for key, value in parameters.items() if value is not None}
        self.add_node(name)
        self.nodes[name].update(foreign, **given)


def _require_name(name: object, exit_too: bool = False) -> None:
    if as_name(name) is None and not (exit_too and name is EXIT):
        raise ModelError(f"a node's name must be {NAME_RULE}, not {shown(name)}")


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return FrozenMap(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiu":
        value = value.tolist()
    return tuple(value) if is_series(value) else value
