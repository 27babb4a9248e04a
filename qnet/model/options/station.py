"""The options of a station."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from qnet.distributions.base import Distribution
from qnet.model.options import readers, station_readers, wording
from qnet.model.options.attributes import Attributes
from qnet.model.options.declaration import Option, OptionTable, Rule, option, options_of
from qnet.model.options.edge import ROUTING
from qnet.model.options.value_specs import (
    BatchSpec,
    BreakdownSpec,
    Function,
    Hooks,
    ServiceSpec,
    Staff,
)
from qnet.model.options.wording import amount, as_typed, number
from qnet.names import Name
from qnet.values import whole_or_infinite


def _not_with_sharing(setting: str, is_set: Callable[["StationSpec"], object] = bool) -> Rule:
    return Rule(
        "discipline",
        lambda s: s.discipline == "ps" and is_set(s),
        f"discipline='ps' and {setting} cannot go together: "
        "under sharing nobody waits, and nobody has a channel of its own",
    )


_NOBODY_WAITS = Rule(
    "channels",
    lambda s: s.serves_all_at_once,
    "has no effect, since with channels=math.inf nobody waits; limit the channels, or leave it out",
)
_NO_QUEUE = Rule(
    "capacity",
    lambda s: s.capacity == 0 and not s.blocks,
    "has no effect, since with capacity=0 nobody waits; give it waiting places, or leave it out",
)
_NEVER_FULL = Rule(
    "capacity",
    lambda s: s.capacity == math.inf,
    "has no effect, since the station has unlimited room; give it a capacity=, or leave it out",
)


def _staff_words(station: "StationSpec") -> Iterator[str]:
    staff, levels = station.staff, station.staff.levels
    discipline = station.discipline.upper() if len(station.discipline) <= 4 else station.discipline
    if levels.varies:
        yield f"shifts of {wording.levels(levels)}; {discipline}"
    else:
        yield f"{wording.counted(levels.peak, 'channel')}, {discipline}"
    yield from wording.period(levels)
    if staff.interrupt:
        yield f"shifts interrupt ({staff.interrupt})"
    if staff.pool is not None:
        yield f"from pool {wording.brief(staff.pool)}"


def _batch_words(batch: BatchSpec) -> str:
    timeout = f", timeout {number(batch.timeout)}" if batch.timeout < math.inf else ""
    return f"batches of {amount(batch.size)}{timeout}"


def _has_no_choice(station: "StationSpec") -> bool:
    """Whether there is never more than one customer for a free channel to take."""
    interrupts = station.preempt or station.staff.interrupt or station.breakdowns
    others = interrupts or station.blocks or station.batch or station.discipline == "ps"
    return station.capacity <= 1 and not others


@dataclass(frozen=True, kw_only=True)
class StationSpec:
    name: Name
    service: ServiceSpec | None = option(
        readers.service,
        synonyms="mu service_distribution service_rate service_time service_times processing_time",
        words=lambda s: wording.of_service(s.service),
    )
    staff: Staff = option(
        station_readers.staff,
        name="channels",
        default=1,
        synonyms="c server servers n_servers num_servers number_of_servers n_channels "
        "num_channels agents staff units pool schedule shifts",
        conflicts=[
            _not_with_sharing("channels=Shifts(...)", lambda s: s.staff.levels.varies),
            _not_with_sharing("channels=Pool(...)", lambda s: s.staff.pool is not None),
            _not_with_sharing("channels=0", lambda s: s.staff.levels.peak == 0),
        ],
        no_effect=[
            Rule(
                "channels",
                lambda s: s.staff.interrupt and not s.staff.levels.falls,
                "has an interrupt= with no effect, since the number on duty never falls; "
                "give the Shifts a period= or a lower step, or leave it out",
            )
        ],
        words=_staff_words,
        always_shown=True,
    )
    discipline: str = option(
        readers.one_of("fifo", "lifo", "priority", "siro", "sjf", "ps"),
        default="fifo",
        synonyms="policy queue_discipline service_discipline",
        no_effect=[
            _NOBODY_WAITS,
            Rule(
                "capacity",
                _has_no_choice,
                "has no effect, since with capacity={0.capacity:g} there is never a choice of "
                "whom to serve; give it more waiting places, or leave it out",
            ),
        ],
    )
    preempt: str | None = option(
        readers.interrupt_rule,
        synonyms="preemption preemptive",
        conflicts=[
            Rule(
                "discipline",
                lambda s: s.discipline != "priority",
                "preempt= needs discipline='priority', not discipline={0.discipline!r}",
            ),
            Rule(
                "batch",
                lambda s: s.batch,
                "preempt= and batch= cannot go together: a batch has no one priority",
            ),
        ],
        no_effect=[_NOBODY_WAITS],
        words=lambda s: f"pre-empts ({s.preempt})",
    )
    batch: BatchSpec | None = option(
        station_readers.batch,
        synonyms="batch_size batches",
        conflicts=[
            Rule(
                "capacity",
                lambda s: s.batch.timeout == math.inf and s.capacity < s.batch.size - 1,
                "a batch= of {0.batch.size} can never gather with capacity={0.capacity:g}; "
                "give it more room or a timeout",
            ),
            _not_with_sharing("batch="),
        ],
        words=lambda s: _batch_words(s.batch),
    )
    capacity: float = option(
        readers.plain(whole_or_infinite),
        default=math.inf,
        synonyms="k buffer buffer_size max_queue maxq queue_capacity queue_size waiting_room",
        no_effect=[_NOBODY_WAITS],
        words=lambda s: f"capacity {amount(s.capacity)}" + ", blocks when full" * s.blocks,
        always_shown=True,
    )
    when_full: str = option(
        readers.one_of("reject", "block"),
        default="reject",
        synonyms="block blocking",
        no_effect=[_NEVER_FULL, _NOBODY_WAITS],
    )
    blocks: bool  # when_full="block", with a capacity that can fill
    retry: Distribution | None = option(
        readers.duration,
        synonyms="retrial retrials retries",
        conflicts=[
            Rule(
                "retry",
                lambda s: s.retry.mean == 0,
                "retry= must take some time, or one who is turned away would try for ever at once",
            )
        ],
        no_effect=[_NEVER_FULL, _NOBODY_WAITS],
        words=lambda s: f"retry after {as_typed(s.retry)}",
    )
    balk: float | Function | None = option(
        station_readers.balk,
        synonyms="balking baulk baulking",
        conflicts=[_not_with_sharing("balk=")],
        no_effect=[_NOBODY_WAITS, _NO_QUEUE],
        words=lambda s: f"balk {'f(waiting)' if callable(s.balk) else wording.probability(s.balk)}",
    )
    patience: Distribution | None = option(
        readers.duration,
        synonyms="abandon abandonment renege reneging",
        conflicts=[_not_with_sharing("patience=")],
        no_effect=[_NOBODY_WAITS, _NO_QUEUE],
        words=lambda s: f"patience {as_typed(s.patience)}",
    )
    target: float | None = option(
        readers.time_limit,
        synonyms="service_level sla",
        words=lambda s: f"target {number(s.target)}",
    )
    breakdowns: tuple[BreakdownSpec, ...] = option(
        station_readers.breakdowns,
        name="breakdown",
        default=(),
        synonyms="failure failures mtbf mttf mttr",
        conflicts=[
            Rule(
                "channels",
                lambda s: s.staff.pool is not None,
                "breakdown= and channels=Pool(...) cannot go together: "
                "the channels are not its own",
            ),
            Rule(
                "channels",
                lambda s: (
                    s.staff.levels.peak == math.inf
                    and not all(each.whole_station for each in s.breakdowns)
                ),
                "breakdown stops each channel on its own, so channels cannot be math.inf; "
                "scope='station' stops them all",
            ),
            _not_with_sharing("breakdown="),
        ],
    )
    hooks: Hooks  # the station's own first, then the graph's

    @property
    def serves_all_at_once(self) -> bool:
        return self.staff.levels.values == (math.inf,) and not (self.breakdowns or self.batch)

    @property
    def can_lose(self) -> bool:
        """Whether anyone could be turned away, balk or renege."""
        has_cause = self.capacity < math.inf or self.balk is not None or self.patience is not None
        return has_cause and not self.serves_all_at_once


def _hook_words(station: StationSpec) -> list[str]:
    return ["a hook may reroute"] * bool(
        station.hooks.keys() & {"customer_leaving", "customer_lost"}
    )


_hook = readers.function("sim, station, customer")
HOOKS = (
    Option("customer_arriving", _hook, synonyms="on_arrival on_arrive"),
    Option("service_starting", _hook, synonyms="on_start"),
    Option(
        "customer_leaving", _hook, synonyms="on_departure on_leave on_leaving", words=_hook_words
    ),
    Option(
        "customer_lost",
        _hook,
        synonyms="on_loss on_lost",
        no_effect=[
            Rule(
                "capacity",
                lambda s: not s.can_lose,
                "is never called, since nobody can be turned away, balk or renege here; "
                "customer_leaving is the hook for those who were served",
            )
        ],
    ),
)
STATION_HOOKS = tuple(hook.name for hook in HOOKS)
STATION = OptionTable(*options_of(StationSpec), *HOOKS, kept_elsewhere=[ROUTING])


def station_spec(
    name: Name, node: Attributes, values: Mapping[str, Any], graph_hooks: Hooks
) -> StationSpec:
    station = StationSpec(
        name=name,
        blocks=values.get("when_full") == "block" and values.get("capacity", math.inf) < math.inf,
        hooks=hooks_of(values, graph_hooks),
        **STATION.fields(values),
    )
    STATION.apply_rules(node, values, station)
    return station


def hooks_of(values: Mapping[str, Any], inherited: Hooks) -> Hooks:
    """A station's hooks or the graph's. Its own run before those `inherited`."""
    hooks = dict(inherited)
    for hook in STATION_HOOKS:
        if hook in values:
            hooks[hook] = (values[hook], *inherited.get(hook, ()))
    return hooks
