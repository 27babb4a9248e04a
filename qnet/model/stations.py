"""Reads a station's attributes."""

import functools
import math
from collections.abc import Iterator, Mapping

from qnet.errors import ModelError
from qnet.model import readers
from qnet.model.findings import Attributes
from qnet.model.parameters import Batch, Breakdown, Pool, Rates, Shifts
from qnet.model.specs import BatchSpec, BreakdownSpec, Function, Hooks, Staff, StationSpec, Steps
from qnet.model.vocabulary import DISCIPLINES, HOOK_ARGUMENTS, STATION_HOOKS
from qnet.names import Name
from qnet.values import choice, shown, whole, whole_or_infinite


def read_station(name: Name, node: Attributes, graph_hooks: Hooks) -> StationSpec:
    hooks = read_hooks(node, graph_hooks)
    capacity = node.read("capacity", whole_or_infinite, math.inf)
    balk: float | Function | None
    if readers.is_function(node.data.get("balk")):
        balk = node.function("balk", "waiting")
    else:
        balk = node.read("balk", readers.probability, None)
    station = StationSpec(
        name=name,
        service=node.read("service", functools.partial(readers.service, node), None),
        staff=node.read("channels", _staff, _steady_staff(1.0, None)),
        capacity=capacity,
        discipline=node.choice("discipline", DISCIPLINES),
        preempt=node.read("preempt", readers.interrupt_rule, None),
        batch=node.read("batch", _batch, None),
        blocks=node.choice("when_full", ("reject", "block")) == "block" and capacity < math.inf,
        retry=node.read("retry", node.duration, None),
        balk=balk,
        patience=node.read("patience", node.duration, None),
        target=node.read("target", readers.time_limit, None),
        breakdowns=_read_breakdowns(node),
        hooks=hooks,
    )
    for text in _clashes(station):
        node.problem(text)
    return station


def read_hooks(owner: Attributes, inherited: Hooks) -> Hooks:
    """A station's hooks or the graph's. Its own run before those `inherited`."""
    hooks = dict(inherited)
    for hook in STATION_HOOKS:
        if (function := owner.function(hook, HOOK_ARGUMENTS)) is not None:
            hooks[hook] = (function, *inherited.get(hook, ()))
    return hooks


def _staff(label: str, value: object, pool: Name | None = None) -> Staff:
    if isinstance(value, Pool) and pool is None:
        name = readers.named(f"{label}: a Pool's name", value.name)
        return _staff(f"the size of pool {name!r}", value.size, name)
    if isinstance(value, Mapping | Rates):
        raise ModelError(f"{label} is {shown(value)}; write Shifts({{time: channels}})")
    if not isinstance(value, Shifts):
        return _steady_staff(whole_or_infinite(label, value), pool)
    levels = readers.steps(label, value, whole_or_infinite)
    interrupt = readers.interrupt_rule(f"{label}: Shifts: interrupt", value.interrupt)
    return Staff(levels, interrupt if levels.varies else None, pool)


@functools.lru_cache(maxsize=64)
def _steady_staff(channels: float, pool: Name | None) -> Staff:
    return Staff(Steps((0.0,), (channels,)), None, pool)


def _batch(label: str, value: object) -> BatchSpec:
    if not isinstance(value, Batch):
        raise ModelError(f"{label} must be Batch(size, timeout=...), not {shown(value)}")
    size = whole(f"{label}.size", value.size, minimum=1)
    return BatchSpec(size, readers.time_limit(f"{label}.timeout", value.timeout))


def _read_breakdowns(node: Attributes) -> tuple[BreakdownSpec, ...]:
    def read(label: str, value: object) -> BreakdownSpec:
        if not isinstance(value, Breakdown):
            raise ModelError(f"{label} must be Breakdown(up=..., repair=...), not {shown(value)}")
        return BreakdownSpec(
            node.duration(f"{label}.up", value.up),
            node.duration(f"{label}.repair", value.repair),
            readers.interrupt_rule(f"{label}.interrupt", value.interrupt),
            choice(f"{label}.clock", value.clock, ("calendar", "busy")) == "busy",
            choice(f"{label}.scope", value.scope, ("channel", "station")) == "station",
        )

    given = node.data.get("breakdown")
    if isinstance(given, list | tuple):
        specs = [node.convert(f"breakdown[{i}]", each, read, None) for i, each in enumerate(given)]
    else:
        specs = [node.read("breakdown", read, None)]
    return tuple(spec for spec in specs if spec is not None)


def _clashes(station: StationSpec) -> Iterator[str]:
    """The pairs of options that have no meaning together."""
    staff, batch = station.staff, station.batch
    if station.preempt and station.discipline != "priority":
        yield f"preempt= needs discipline='priority', not discipline={station.discipline!r}"
    if station.retry is not None and station.retry.mean == 0:
        yield "retry= must take some time, or one who is turned away would try for ever at once"
    if station.preempt and batch:
        yield "preempt= and batch= cannot go together: a batch has no one priority"
    if batch and batch.timeout == math.inf and station.capacity < batch.size - 1:
        yield (
            f"a batch= of {batch.size} can never gather with capacity={station.capacity:g}; "
            "give it more room or a timeout"
        )
    if station.breakdowns and staff.pool is not None:
        yield "breakdown= and channels=Pool(...) cannot go together: the channels are not its own"
    if staff.levels.peak == math.inf and not all(b.whole_station for b in station.breakdowns):
        yield (
            "breakdown stops each channel on its own, so channels cannot be math.inf; "
            "scope='station' stops them all"
        )
    if station.discipline == "ps":
        options = {
            "channels=Shifts(...)": staff.levels.varies,
            "channels=Pool(...)": staff.pool is not None,
            "channels=0": staff.levels.peak == 0,
            "breakdown=": station.breakdowns,
            "batch=": batch,
            "balk=": station.balk is not None,
            "patience=": station.patience,
        }
        for option in filter(options.get, options):
            yield (
                f"discipline='ps' and {option} cannot go together: "
                "under sharing nobody waits, and nobody has a channel of its own"
            )
