"""The options of a source."""

import functools
import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from qnet.distributions.base import Distribution
from qnet.distributions.coercion import as_count
from qnet.distributions.continuous import Exponential
from qnet.distributions.tabulated import Constant, Trace
from qnet.model.functions import is_function
from qnet.model.options import readers, source_readers, wording
from qnet.model.options.attributes import Attributes
from qnet.model.options.declaration import Option, OptionTable, Rule, option, options_of
from qnet.model.options.edge import ROUTING, TIES
from qnet.model.options.value_specs import Function, Steps, Stop
from qnet.model.options.wording import amount, as_typed, number
from qnet.names import Name
from qnet.values import flag, positive, shown, whole, whole_or_infinite

_NEVER = Trace([])
_AT_THE_START = Trace([0])


@dataclass(frozen=True, kw_only=True)
class SourceSpec:
    name: Name
    arrivals: str = "interarrival"  # which of ARRIVALS the next four fields come from
    times: Distribution  # moments if `absolute`, and otherwise gaps
    absolute: bool = False
    rates: Steps | None = None  # in place of `times`
    rate_scale: Distribution | None = None  # multiplies `rates`, drawn once in each period
    first_station: Name | None = None  # of a saturated source
    rate_function: Function | None = None  # thins `times`, which are then gaps at `max_rate`
    max_rate: float = option(readers.plain(positive), default=1)
    batch: Distribution = option(  # the population, for a source of one
        readers.plain(as_count),
        default=1,
        synonyms="batch_size batches",
        words=lambda s: [f"in batches of {as_typed(s.batch)}"] * (s.arrivals != "population"),
    )
    limit: float = option(
        readers.plain(whole_or_infinite),
        default=math.inf,
        synonyms="max_arrivals max_customers",
        words=lambda s: f"at most {amount(s.limit)}",
    )
    kind: Name  # the source's name, unless it is given
    priority: Distribution = option(
        source_readers.distribution, default=0, words=lambda s: f"priority {as_typed(s.priority)}"
    )
    cycle_at: Name | None = option(
        source_readers.cycle_station,
        conflicts=[
            Rule(
                "population",
                lambda s: s.arrivals != "population",
                "cycle_at= needs population=, since it times the rounds of customers who stay in "
                "the network; leave it out, and W is the time from entering to leaving",
            )
        ],
        words=lambda s: f"cycles end at {wording.brief(s.cycle_at)}",
    )
    constants: Mapping[Hashable, object]  # of `attributes`
    drawn: Mapping[Hashable, Distribution]
    itinerary: tuple[Stop, ...] | None = option(source_readers.itinerary)

    @property
    def is_finite(self) -> bool:
        used = [self.batch, self.priority, *self.drawn.values()]
        if self.rates is None:
            used += [self.times] * (self.arrivals != "saturated")
        elif self.rates.peak == 0 or (self.rates.period is None and self.rates.values[-1] == 0):
            return True
        elif self.rate_scale is not None and self.rates.period is not None:
            used.append(self.rate_scale)
        return self.limit < math.inf or any(each._runs_out for each in used)


def _arrival_words(source: SourceSpec) -> Iterator[str]:
    if source.rates is not None:
        yield f"Poisson, rate {wording.levels(source.rates)}"
        yield from wording.period(source.rates)
        if source.rate_scale is not None:
            yield f"scaled by {as_typed(source.rate_scale)}"
    elif source.arrivals == "saturated":
        yield "whenever one can start"
    elif source.rate_function is not None:
        yield f"Poisson, rate f(t) ≤ {number(source.max_rate)}"
    elif source.arrivals == "rate":
        is_closed = isinstance(source.times, Trace)
        yield f"Poisson, rate {number(0 if is_closed else 1 / source.times.mean)}"
    elif source.arrivals == "population":
        yield f"{amount(source.batch.mean)} at time 0"
    elif source.absolute and isinstance(source.times, Trace):
        yield wording.counted(len(source.times.values), "set time")
    else:
        yield f"every {as_typed(source.times)}"


_ARRIVALS = (
    Option(
        "interarrival",
        readers.duration,
        synonyms="arrival arrivals arrival_distribution gap gaps iat intervals "
        "interarrival_time interarrival_times",
        words=_arrival_words,  # for all four
    ),
    Option("rate", source_readers.rate, synonyms="arrival_rate lam lambda lambda_"),
    Option("times", source_readers.moments, synonyms="arrival_times"),
    Option("population", readers.plain(whole)),
)
ARRIVALS = tuple(each.name for each in _ARRIVALS)
SOURCE = OptionTable(
    *_ARRIVALS,
    Option("saturated", readers.plain(flag)),
    Option(
        "kind",
        readers.name,
        synonyms="class customer_class",
        words=lambda s: [f"kind {wording.brief(s.kind)}"] * (s.kind != s.name),
    ),
    *options_of(SourceSpec),
    Option("attributes", source_readers.attributes, synonyms="attrs"),
    kept_elsewhere=[ROUTING, TIES],
)


def source_spec(name: Name, node: Attributes, values: Mapping[str, Any]) -> SourceSpec:
    _check_arrivals(node, values)
    constants, drawn = values.get("attributes", ({}, {}))
    source = SourceSpec(
        name=name,
        kind=values.get("kind", name),
        constants=constants,
        drawn=drawn,
        **(SOURCE.fields(values) | _arrival_fields(values)),
    )
    SOURCE.apply_rules(node, values, source)
    return source


def _check_arrivals(node: Attributes, values: Mapping[str, Any]) -> None:
    """The conflicts that show in which options are given, and no longer in the spec."""
    given = [key for key in ARRIVALS if node.given(key)]
    if values.get("saturated"):
        for key in (*given, *["batch"] * node.given("batch")):
            node.error(
                f"saturated=True and {key}= cannot go together: "
                "a saturated source makes one customer whenever one could start"
            )
    elif len(given) != 1 and "saturated" not in node.unreadable:
        found = " and ".join(f"{key}={shown(node.data[key])}" for key in given) or "none"
        node.error(f"give exactly one of interarrival, rate, times and population, not {found}")
    if node.given("population") and node.given("batch"):
        node.error("population= and batch= cannot go together; a population is one batch")
    if is_function(node.data.get("rate")) != node.given("max_rate"):
        node.error("max_rate= and a function for rate= go together; give both or neither")
    if node.given("itinerary") and values.get("routing") not in (None, ROUTING.read_default):
        node.error("itinerary= and routing= cannot go together: the itinerary decides")


def _arrival_fields(values: Mapping[str, Any]) -> dict[str, Any]:
    arrivals = next((key for key in ARRIVALS if key in values), None)
    if values.get("saturated"):
        return {"arrivals": "saturated", "times": _NEVER}
    if arrivals is None:
        return {"times": _NEVER}
    value = values[arrivals]
    fields: dict[str, Any]
    if arrivals == "population":
        fields = {"times": _AT_THE_START if value else _NEVER, "batch": Constant(value)}
    elif arrivals != "rate":
        fields = {"times": value, "absolute": arrivals == "times"}
    elif isinstance(value, source_readers.ScaledRates):
        fields = {
            "times": _NEVER,
            "absolute": True,
            "rates": value.rates,
            "rate_scale": value.scale,
        }
    elif not isinstance(value, Steps):
        fields = {"times": _poisson_gaps(values.get("max_rate", 1.0)), "rate_function": value}
    elif value.varies:
        fields = {"times": _NEVER, "absolute": True, "rates": value}
    else:
        fields = {"times": _poisson_gaps(value.peak)}
    return {"arrivals": arrivals, **fields}


@functools.lru_cache(maxsize=64)
def _poisson_gaps(rate: float) -> Distribution:
    return Exponential(rate=rate) if rate > 0 else _NEVER
