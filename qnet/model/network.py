"""`Network`: a networkx graph with typed helpers."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import networkx as nx
import numpy as np

from qnet.calls import explain_wrong_calls
from qnet.distributions.coercion import DistributionLike
from qnet.distributions.scipy_copies import RepairedWhenCopied
from qnet.errors import ModelError
from qnet.model.from_graph import read_model
from qnet.model.options.readers import TOLERANCE
from qnet.model.options.vocabulary import OPTIONS, roles_of
from qnet.model.parameters import (
    Batch,
    Breakdown,
    ExtraKeyword,
    FrozenMap,
    Interrupt,
    Pool,
    Rates,
    Shifts,
    ShortestOf,
    Skill,
)
from qnet.names import EXIT, NAME_RULE, Exit, NameLike, as_name, no_attribute
from qnet.sizes import MOST_LISTED_NODES
from qnet.values import Number, Numbers, Whole, as_float, is_series, items, shown

# f(sim, station, customer). `Simulation` lies in a layer above, so it cannot be named here.
StationHook: TypeAlias = Callable[[Any, Any, Any], object]
Service: TypeAlias = DistributionLike | Callable[[Any, Any], Number]
OneRule: TypeAlias = (
    Literal["random", "round_robin", "shortest_queue", "least_loaded"]
    | ShortestOf
    | Callable[[Any, Any], object]
)
Rule: TypeAlias = OneRule | Mapping[Any, OneRule]
Ties: TypeAlias = Literal["first", "random"] | None
Discipline: TypeAlias = Literal["fifo", "lifo", "priority", "siro", "sjf", "ps", "same_kind"]
Balk: TypeAlias = Number | Callable[[int], Number]
Target: TypeAlias = Number | Mapping[Any, Number] | None

_PROBABILITIES = "write route(name, {node: p, other_node: p})"
_LARGEST_TUPLE = 1_000_000  # a longer array is kept as one, in a quarter of the memory
_NOT_METHODS = {
    **dict.fromkeys(("simulate", "run"), "write qnet.simulate(net, until=...)"),
    **dict.fromkeys(("plot", "draw", "show"), "write qnet.plot.network(net)"),
    **dict.fromkeys(
        ("add_queue", "add_server", "add_resource"), "write net.add_station(name, ...)"
    ),
    **dict.fromkeys(("add_route", "connect", "link"), "write net.route(name, to)"),
    "solve": "write qnet.solve(net)",
}


class Network(RepairedWhenCopied, nx.DiGraph):  # type: ignore[misc]
    """A queueing network. Parameters are node attributes, and an edge's probability is its `p`.

    Keywords become attributes of the graph: `Network(customer_leaving=f)` hooks every station.
    `unit="min"` and `opens="08:00"`, the clock at time 0, label the plots and change no figure.
    Values are checked by `validate`, which every run calls.
    """

    @explain_wrong_calls()
    def add_source(
        self,
        name: NameLike,
        *,
        interarrival: DistributionLike | None = None,
        rate: Number | Rates | Callable[[float], Number] | None = None,
        times: Numbers | None = None,
        population: Whole | None = None,
        saturated: bool | None = None,
        max_rate: Number | None = None,
        limit: Number | None = None,
        batch: DistributionLike | None = None,
        kind: NameLike | None = None,
        priority: DistributionLike = 0,
        attributes: Mapping[str, Any] | None = None,
        cycle_at: NameLike | None = None,
        itinerary: Sequence[Any] | None = None,
        routing: Rule | None = None,
        ties: Ties = None,
        **foreign: Any,
    ) -> None:
        """Add a source of customers.

        Give exactly one of `interarrival` (gaps), `rate` (Poisson), `times` (absolute),
        `population` (that many at time 0) and `saturated=True` (one whenever one could start at
        the first station). A `rate` that is a function of time needs `max_rate`.
        `batch` customers come at each arrival, and `limit` in all. `priority` and each of
        `attributes` is a value, or a distribution drawn for each customer. An `itinerary` lists
        nodes, or `(station, service)` pairs, to visit in place of following the edges.
        A member of a `population` ends a cycle whenever it leaves the station `cycle_at` served.
        """
        self._declare("source", locals())

    @explain_wrong_calls()
    def add_station(
        self,
        name: NameLike,
        *,
        service: Service | Mapping[Any, Service] | None = None,
        channels: Number | Shifts | Pool | Skill | Sequence[Pool | Skill] = 1,
        units: Whole | Mapping[Any, Whole] | Callable[[Any, Any], Whole] | None = None,
        needs: Pool | Sequence[Pool] | Mapping[Pool, Whole] | None = None,
        hold_until: NameLike | Exit | Sequence[NameLike | Exit] | None = None,
        changeover: DistributionLike | Mapping[Any, Any] | None = None,
        wrap_up: DistributionLike | Mapping[Any, DistributionLike] | None = None,
        capacity: Number = math.inf,
        discipline: Discipline | Callable[[Any, Any], Number] = "fifo",
        priority: Mapping[Any, Number] | None = None,
        preempt: Interrupt = None,
        batch: Batch | None = None,
        when_full: Literal["reject", "block"] | None = None,
        retry: DistributionLike | None = None,
        balk: Balk | Mapping[Any, Balk] | None = None,
        patience: Service | Mapping[Any, DistributionLike] | None = None,
        target: Target = None,
        routing: Rule | None = None,
        ties: Ties = None,
        breakdown: Breakdown | Sequence[Breakdown] | None = None,
        customer_arriving: StationHook | None = None,
        service_starting: StationHook | None = None,
        customer_leaving: StationHook | None = None,
        customer_lost: StationHook | None = None,
        **foreign: Any,
    ) -> None:
        """Add a queue in front of `channels` servers.

        `service` is a distribution, a number, `f(sim, customer)`, or a dict of those by kind.
        `capacity` counts waiting places only; one who finds none is turned away and may `retry`
        after a delay, or with `when_full="block"` stays at the station before. One who must wait
        may `balk`, and leaves after waiting its `patience`. `target` is the wait that
        `service_level` measures. Each hook is called as `f(sim, station, customer)`.

        `channels` may be a list of pools, any of which can serve. A service takes `units` of the
        channels, and its `needs` from other pools. A channel spends `changeover` between unlike
        kinds, and `wrap_up` after each customer. With `hold_until`, a customer goes on but keeps
        its channel until it is done at that node. `priority` replaces that of the kinds it names.
        """
        self._declare("station", locals())

    @explain_wrong_calls()
    def add_sink(self, name: NameLike, *, target: Target = None, **foreign: Any) -> None:
        """Add a named exit. `target` is the time in the network that `service_level` measures."""
        self._declare("sink", locals())

    @explain_wrong_calls()
    def add_router(
        self, name: NameLike, *, routing: Rule | None = None, ties: Ties = None, **foreign: Any
    ) -> None:
        """Add a node that takes no time and only sends customers on."""
        self._declare("router", locals())

    @explain_wrong_calls()
    def add_fork(self, name: NameLike, **foreign: Any) -> None:
        """Add a node that sends a piece of each customer along every edge out of it."""
        self._declare("fork", locals())

    @explain_wrong_calls()
    def add_join(
        self,
        name: NameLike,
        *,
        count: Whole | Literal["all"] | None = None,
        routing: Rule | None = None,
        ties: Ties = None,
        **foreign: Any,
    ) -> None:
        """Add a node that waits for a customer's piece on every edge into it.

        With a `count`, it goes on at that many pieces, by whatever edge, and discards later ones.
        `count="all"` waits for every piece.
        """
        self._declare("join", locals())

    @explain_wrong_calls()
    def add_assembly(
        self,
        name: NameLike,
        *,
        parts: Mapping[Any, Whole] | None = None,
        becomes: NameLike | None = None,
        routing: Rule | None = None,
        ties: Ties = None,
        **foreign: Any,
    ) -> None:
        """Add a node that makes one customer out of `parts`, `{kind: how many}`.

        They go on as the one that entered the network first, whose kind `becomes` changes.
        """
        self._declare("assembly", locals())

    @explain_wrong_calls(**dict.fromkeys(("p", "prob", "probability"), _PROBABILITIES))
    def route(
        self,
        name: NameLike,
        to: NameLike | Exit | Mapping[Any, Any] | Iterable[Any],
        *,
        delay: DistributionLike | None = None,
        becomes: NameLike | None = None,
        pieces: DistributionLike | None = None,
    ) -> None:
        """Replace the edges out of `name`.

        `to` is one node, a list of nodes, `{node: p}` or `{node: {kind: p}}`. What the
        probabilities leave of 1 goes out of the network. `delay` (a travel time), `becomes`
        (a new kind) and `pieces` (how many a fork sends) go on each of the edges.
        """
        _require_name(name)
        edges = _edges_to(name, to)
        for key, value in (("delay", delay), ("becomes", becomes), ("pieces", pieces)):
            if value is not None:
                frozen = value if key == "becomes" else _frozen(key, value)
                for data in edges.values():
                    data[key] = frozen
        if name not in self:
            self.add_node(name)
        elif earlier := list(self.successors(name)):
            self.remove_edges_from((name, target) for target in earlier)
        self.add_edges_from((name, target, data) for target, data in edges.items())

    def validate(self) -> None:
        """Raise one `ModelError` that lists every problem in the network.

        Warn of what is allowed but probably not meant, such as an option that has no effect.
        """
        model = read_model(self)
        model.give_cautions(left_alone=True)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            raise no_attribute(self, name, _NOT_METHODS)

    def _declare(self, role: str, arguments: Mapping[str, Any]) -> None:
        """Add a node, given the `locals()` of its `add_…` method."""
        name, foreign = arguments["name"], arguments["foreign"]
        _require_name(name)
        # `route` may have named the node already, but gave it no role.
        if name in self and (roles := roles_of(self.nodes[name])):
            raise ModelError(
                f"{name!r} is already in the network as a {roles[0]}; "
                f"to change it, set net.nodes[{name!r}][...]"
            )
        if "role" in foreign:
            raise ModelError(f"{name!r} cannot have two roles; leave role= out")
        attributes: dict[str, Any] = {ExtraKeyword(key): value for key, value in foreign.items()}
        attributes["role"] = role
        for key in OPTIONS[role].options:
            if (value := arguments[key]) is not None:
                attributes[key] = _frozen(key, value)
        self.add_node(name)
        self.nodes[name].update(attributes)


def _edges_to(name: NameLike, to: Any) -> dict[Any, dict[str, Any]]:
    """The attributes of the edge to each target that `route` was given."""
    if isinstance(to, Mapping):
        targets = list(to)
    else:
        is_list = not isinstance(to, tuple) and is_series(to)
        targets = list(items(f"route from {name!r}", to, MOST_LISTED_NODES)) if is_list else [to]
    for target in targets:
        if target is not EXIT and as_name(target) is None:
            raise ModelError(
                f"route from {name!r}: a node's name must be {NAME_RULE}, not {shown(target)}; "
                "give one node, a list of nodes, {node: p}, or qnet.EXIT to leave the network"
            )
    if len(set(targets)) < len(targets):
        raise ModelError(f"route from {name!r}: {shown(to)} names a node twice")

    if isinstance(to, Mapping):
        shares = {target: _frozen("p", p) for target, p in to.items()}
    elif any(target is EXIT for target in targets):
        # The exit is no edge, so the others cannot find their own share.
        shares = dict.fromkeys(targets, 1 / len(targets))
    else:
        return {target: {} for target in targets}
    if EXIT in shares:
        numbers = list(map(as_float, shares.values()))
        if not (abs(sum(numbers) - 1) <= TOLERANCE and min(numbers) >= 0):
            raise ModelError(
                f"route from {name!r}: with qnet.EXIT listed, the probabilities must be "
                f"plain numbers of 0 or more that sum to 1, not {shown(to)}"
            )
    return {target: {"p": p} for target, p in shares.items() if target is not EXIT}


def _require_name(name: object) -> None:
    if as_name(name) is None:
        raise ModelError(f"a node's name must be {NAME_RULE}, not {shown(name)}")


def _frozen(label: str, value: Any) -> Any:
    if value is None or isinstance(value, (str, float, int)):  # the usual ones, quickly
        return value
    if isinstance(value, Mapping):
        if label == "changeover":  # it may hold a dict for each kind
            value = {kind: _frozen("time", times) for kind, times in value.items()}
        return FrozenMap(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiu":
        if value.size > _LARGEST_TUPLE:
            value = value.copy()
            value.flags.writeable = False
            return value
        value = value.tolist()
    elif isinstance(value, list | tuple) and not {list, tuple, dict}.isdisjoint(map(type, value)):
        value = [_frozen(label, each) for each in value]
    return tuple(items(label, value)) if is_series(value) else value
