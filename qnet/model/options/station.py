"""The options of a station."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from qnet.distributions.base import Distribution
from qnet.distributions.tabulated import Constant
from qnet.model.options import pool_readers, readers, station_readers, station_words, wording
from qnet.model.options.attributes import Attributes, Diagnostics
from qnet.model.options.declaration import Option, OptionTable, Rule, option, options_of
from qnet.model.options.edge import ROUTING, TIES
from qnet.model.options.value_specs import (
    FOR_EVER,
    BatchSpec,
    BreakdownSpec,
    ChangeoverSpec,
    Function,
    Hooks,
    ServiceSpec,
    SkillSpec,
    Staff,
    of_kind,
)
from qnet.model.options.wording import amount, as_typed, number
from qnet.names import Name
from qnet.values import whole_or_infinite

_NO_TIME = ServiceSpec(distribution=Constant(0))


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


def _has_no_choice(station: "StationSpec") -> bool:
    """Whether there is never more than one customer for a free channel to take."""
    taken_away = any(each.interrupt or each.preempt for each in (station.staff, *station.pools))
    interrupts = station.preempt or taken_away or station.breakdowns
    others = interrupts or station.blocks or station.batch or station.discipline == "ps"
    return station.capacity <= 1 and not others


@dataclass(frozen=True, kw_only=True)
class StationSpec:
    name: Name
    service: ServiceSpec | None = option(
        readers.service,
        synonyms="mu service_distribution service_rate service_time service_times processing_time",
        words=lambda s: [] if s.service is _NO_TIME else wording.of_service(s.service),
    )
    staff: Staff = option(
        pool_readers.channels,
        name="channels",
        default=1,
        synonyms="c server servers n_servers num_servers number_of_servers n_channels "
        "num_channels agents staff pool schedule shifts",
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
        words=lambda s: station_words.channels(s.staff, s.skills, s.discipline),
        always_shown=True,
    )
    skills: tuple[SkillSpec, ...] = ()  # if there are any, `staff` is that of the first
    units: int | Mapping[Name, int] | Function = option(
        readers.or_customer_function(readers.one_or_per_kind(readers.count)),
        default=1,
        conflicts=[_not_with_sharing("units=")],
        words=lambda s: station_words.units(s.units),
    )
    needs: tuple[tuple[Staff, int], ...] = option(
        pool_readers.needs,
        default=(),
        synonyms="requires resources operator operators seize",
        conflicts=[_not_with_sharing("needs=")],
        words=lambda s: station_words.needs(s.needs),
    )
    hold_until: tuple[Name, ...] | None = option(  # empty for EXIT alone
        station_readers.hold_until,
        synonyms="hold hold_to held_until keep_until release release_at",
        conflicts=[
            Rule(
                "hold_until",
                lambda s: s.name in s.hold_until,
                "hold_until= names the station itself; name the later node at which the channel "
                "is given back, or qnet.EXIT",
            ),
            _not_with_sharing("hold_until="),
        ],
        words=lambda s: station_words.hold(s.hold_until),
    )
    changeover: ChangeoverSpec | None = option(
        station_readers.changeover,
        synonyms="setup_time setup_times setups switchover",
        conflicts=[_not_with_sharing("changeover=")],
        words=lambda s: station_words.changeover(s.changeover),
    )
    wrap_up: Distribution | Mapping[Name, Distribution] | None = option(
        readers.one_or_per_kind(readers.duration),
        synonyms="acw after_call_work cleaning cleanup turnaround",
        conflicts=[_not_with_sharing("wrap_up=")],
        words=lambda s: wording.per_kind("wrap-up", s.wrap_up, as_typed),
    )
    queue_key: Function | None = None  # under the discipline "function"
    discipline: str = option(
        station_readers.discipline,
        default="fifo",
        synonyms="policy queue_discipline service_discipline",
        conflicts=[
            Rule(
                "batch",
                lambda s: s.discipline == "same_kind" and s.batch,
                "discipline='same_kind' and batch= cannot go together: a batch has no one kind",
            )
        ],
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
    priority: Mapping[Name, float] | None = option(
        station_readers.priority, words=lambda s: wording.per_kind("priority", s.priority, number)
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
        words=lambda s: station_words.batch(s.batch),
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
    balk: float | Function | Mapping[Name, float | Function] | None = option(
        readers.one_or_per_kind(station_readers.balk),
        synonyms="balking baulk baulking",
        conflicts=[_not_with_sharing("balk=")],
        no_effect=[_NOBODY_WAITS, _NO_QUEUE],
        words=lambda s: wording.per_kind(
            "balk", s.balk, lambda p: "f(waiting)" if callable(p) else wording.probability(p)
        ),
    )
    patience: Distribution | Mapping[Name, Distribution] | Function | None = option(
        readers.or_customer_function(readers.one_or_per_kind(readers.duration)),
        synonyms="abandon abandonment renege reneging",
        conflicts=[_not_with_sharing("patience=")],
        no_effect=[_NOBODY_WAITS, _NO_QUEUE],
        words=lambda s: wording.per_kind("patience", s.patience, as_typed),
    )
    target: float | Mapping[Name, float] | None = option(
        readers.one_or_per_kind(readers.time_limit),
        synonyms="service_level sla",
        words=lambda s: wording.per_kind("target", s.target, number),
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
        words=lambda s: station_words.crews(s.breakdowns),
    )
    hooks: Hooks  # the station's own first, then the graph's

    @property
    def serves_all_at_once(self) -> bool:
        may_wait = self.breakdowns or self.batch or self.needs or self.skills
        return self.staff.levels.values == (math.inf,) and not may_wait

    @property
    def servers(self) -> tuple[SkillSpec, ...]:
        """Those who may give the service: its skills, or else its one staff."""
        return self.skills or (SkillSpec(self.staff),)

    @property
    def service_pools(self) -> list[Staff]:
        """Those of its channels and of its needs."""
        found = [self.staff] if self.staff.pool is not None else []
        found += [skill.staff for skill in self.skills[1:]]
        return found + [staff for staff, _ in self.needs]

    @property
    def pools(self) -> list[Staff]:
        """Every pool that it draws on, for a service or for a repair."""
        return self.service_pools + [each.crew for each in self.breakdowns if each.crew]

    @property
    def dicts_by_kind(self) -> dict[str, Mapping[Name, object]]:
        """The options that treat some kinds apart."""
        values = {
            "service": self.service and self.service.by_kind,
            "units": self.units,
            "wrap_up": self.wrap_up,
            "priority": self.priority,
            "balk": self.balk,
            "patience": self.patience,
            "target": self.target,
        }
        return {name: value for name, value in values.items() if isinstance(value, dict)}

    def is_impatient(self, kind: Name | None) -> bool:
        """Whether a customer of that kind may balk or renege."""
        return bool(of_kind(self.balk, kind)) or of_kind(self.patience, kind) not in (
            None,
            FOR_EVER,
        )

    @property
    def turns_away_for_good(self) -> bool:
        return self.capacity < math.inf and not self.blocks and self.retry is None

    @property
    def runs_user_code(self) -> bool:
        """Apart from its service, whether any function of its own is given the simulation."""
        return bool(self.hooks or self.queue_key) or callable(self.units) or callable(self.patience)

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
STATION = OptionTable(*options_of(StationSpec), *HOOKS, kept_elsewhere=[ROUTING, TIES])


def station_spec(
    name: Name, node: Attributes, values: Mapping[str, Any], graph_hooks: Hooks
) -> StationSpec:
    fields = STATION.fields(values)
    if "hold_until" in node.unreadable or "hold_until" in values:
        fields.setdefault("service", _NO_TIME)
    if "channels" in values:  # what is wrong with them has been noted once
        again = Attributes(node.label, node.data, Diagnostics())
        fields["skills"] = pool_readers.skills(again, "channels", node.data["channels"])
    if values.get("discipline") == "function":
        fields["queue_key"] = node.data["discipline"]
    station = StationSpec(
        name=name,
        blocks=values.get("when_full") == "block" and values.get("capacity", math.inf) < math.inf,
        hooks=hooks_of(values, graph_hooks),
        **fields,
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
