"""The options that all experiments share, checked once."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from qnet.errors import ModelError
from qnet.results.estimate import checked_confidence
from qnet.simulation.limits import Limits
from qnet.simulation.settings import Settings, read_settings
from qnet.values import as_float, choice, flag, real, shown, whole

_FEWEST_FOR_PRECISION = 10
_MOST_FOR_PRECISION = 10_000

# Beyond these, a typing slip would fill the memory or never end. docs/decisions.md lists them.
MOST_REPLICATIONS = 10_000_000
_MOST_REPLICATIONS_OF_ALL_MODELS = 100_000_000
_MOST_BATCHES = 100_000
_LARGEST_NUMBER = 10**308


@dataclass(frozen=True)
class Options(Settings):
    until: float
    auto_warmup: bool
    replications: int
    drain: bool
    customers: float
    confidence: float
    workers: int
    progress: bool | None
    precision: float | None
    max_replications: int
    batches: int  # 0 for none
    by_customer: bool

    def whole_pairs(self, count: float) -> int:
        """`count` rounded up to a number of replications that can be run."""
        return 2 * math.ceil(count / 2) if self.antithetic else math.ceil(count)

    def for_networks_only(self) -> list[str]:
        """Those given that mean nothing to a model function."""
        given = {
            "until=": self.until < math.inf,
            "customers=": self.customers < math.inf,
            "drain=": self.drain,
            "record=": self.record,
            "limits=": self.limits != Limits(),
            "quantiles=": bool(self.quantiles),
            "every=": self.every is not None,
            "probabilities=": self.probabilities,
            "batches=": bool(self.batches),
            'warmup="auto"': self.auto_warmup,
        }
        return [name for name, used in given.items() if used]


def read_options(
    *,
    until: object = None,
    warmup: object = 0,
    replications: object = 1,
    seed: object = None,
    drain: object = False,
    customers: object = None,
    confidence: object = 0.95,
    record: object = False,
    limits: object = None,
    quantiles: object = None,
    workers: object = 1,
    progress: object = None,
    precision: object = None,
    max_replications: object = None,
    batches: object = None,
    antithetic: object = False,
    average: object = "customers",
    every: object = None,
    period: object = None,
    probabilities: object = False,
) -> Options:
    for name, value in {"until": until, "seed": seed, "customers": customers}.items():
        _require_float_size(name, value)
    end = math.inf if until is None else real("until", until, minimum=0, infinite=True)
    auto = isinstance(warmup, str) and warmup == "auto"
    if not auto and math.isnan(as_float(warmup)):
        raise ModelError(f'warmup must be a finite number or "auto", not {shown(warmup)}')
    start = 0.0 if auto else real("warmup", warmup, minimum=0)
    if start >= end:
        raise ModelError(
            f"warmup ({start:g}) must be less than until ({end:g}), or nothing is observed"
        )
    count = _count("replications", replications, minimum=1, most=MOST_REPLICATIONS)
    paired = flag("antithetic", antithetic)
    if precision is not None:
        count = max(count, _FEWEST_FOR_PRECISION * (1 + paired))
    elif max_replications is not None:
        raise ModelError(
            "max_replications bounds the runs for precision=, which is not given; "
            "add precision=0.05, say, or write replications= for a fixed number"
        )
    settings = read_settings(
        seed=seed,
        warmup=start,
        record=record,
        limits=limits,
        quantiles=quantiles,
        antithetic=paired,
        every=every,
        period=period,
        probabilities=probabilities,
    )
    options = Options(
        **vars(settings),
        until=end,
        auto_warmup=auto,
        replications=count,
        drain=flag("drain", drain),
        customers=math.inf if customers is None else whole("customers", customers, minimum=1),
        confidence=checked_confidence(confidence),
        workers=_workers(workers),
        progress=None if progress is None else flag("progress", progress),
        precision=None if precision is None else _precision(precision),
        max_replications=most_replications(
            max_replications, count, paired, default=max(_MOST_FOR_PRECISION, 10 * count)
        ),
        batches=0 if batches is None else _count("batches", batches, minimum=2, most=_MOST_BATCHES),
        by_customer=choice("average", average, ("customers", "replications")) == "customers",
    )
    _refuse_clashes(options)
    return options


def read_run(run: Mapping[str, Any], replications: int) -> Options:
    """Options from `**run`, for an experiment that has its own default for `replications`."""
    default = replications if run.get("batches") is None else 1
    return read_options(**{"replications": default, **run})


def most_replications(given: object, first: int, paired: bool, default: int) -> int:
    most = default if given is None else upper_bound("max_replications", given, first)
    most = min(most, MOST_REPLICATIONS)
    return most - most % 2 * paired


def upper_bound(label: str, value: object, first: int) -> int:
    """A bound on replications. It takes no memory, so it may be of any size."""
    if isinstance(value, int) and value > _LARGEST_NUMBER:
        return _LARGEST_NUMBER
    if 0 < as_float(value) < first:
        raise ModelError(
            f"{label} must be a whole number of {first} or more, not {shown(value)}, "
            f"since the runs start with {first} replications"
        )
    return whole(label, value, minimum=first)


def require_total_within_limit(models: int, options: Options) -> None:
    each = options.batches or options.replications
    if models * each > _MOST_REPLICATIONS_OF_ALL_MODELS:
        raise ModelError(
            f"{models:,} models with {each:,} {'batches' if options.batches else 'replications'} "
            f"each are too many: the most is {_MOST_REPLICATIONS_OF_ALL_MODELS:,} in all; "
            "ask for fewer of either"
        )


def listed(label: str, values: Iterable[Any], most: int) -> list[Any]:
    """The items of a series that may be endless."""
    items = list(itertools.islice(values, most + 1))
    if len(items) > most:
        raise ModelError(f"{label} can hold at most {most:,} values; give fewer")
    return items


def _count(label: str, value: object, minimum: int, most: int) -> int:
    if as_float(value) > most or (isinstance(value, int) and value > most):
        raise ModelError(f"{label} can be at most {most:,}; ask for fewer")
    return whole(label, value, minimum=minimum)


def _require_float_size(label: str, value: object) -> None:
    if isinstance(value, int) and math.isnan(as_float(value)) and abs(value) > 1:
        raise ModelError(f"{label} is too large; give a number from 0 to 10**308")


def _workers(workers: object) -> int:
    _require_float_size("workers", workers)
    number = as_float(workers)
    if number.is_integer() and (number >= 1 or number == -1):
        return int(number)
    raise ModelError(
        f"workers must be a whole number of 1 or more, or -1 for all, not {shown(workers)}"
    )


def _precision(precision: object) -> float:
    share = as_float(precision)
    if 0 < share < 1:
        return share
    raise ModelError(
        "precision is the half-width over the mean, so it must lie between 0 and 1, "
        f"such as 0.01, not {shown(precision)}"
    )


def _refuse_clashes(options: Options) -> None:
    clashes = {
        "precision=": options.precision is not None,
        "antithetic=True": options.antithetic,
        f"replications={options.replications}": options.replications > 1,
        "drain=True": options.drain,
    }
    for other, given in clashes.items():
        if options.batches and given:
            raise ModelError(
                f"batches= cuts up one long, steady run, so it cannot go with {other}; "
                "leave one of them out"
            )
    if options.batches and options.every is not None and not options.slots_per_period:
        raise ModelError(
            "batches= cuts up one long, steady run, so its slots must repeat; give period= too"
        )
    if options.antithetic and options.replications % 2:
        raise ModelError(
            "antithetic=True runs pairs, so replications must be an even number, "
            f"not {options.replications}; write replications={options.replications + 1}"
        )
