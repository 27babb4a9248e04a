"""The options that all experiments share, checked once."""

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qnet.distributions.streams import settle_seed
from qnet.errors import ModelError
from qnet.names import hint
from qnet.results.estimate import checked_confidence
from qnet.simulation.limits import Limits, checked_limits
from qnet.simulation.settings import Settings, checked_quantiles
from qnet.values import as_float, flag, real, shown, whole

_FEWEST_FOR_PRECISION = 10
_MOST_FOR_PRECISION = 10_000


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
) -> Options:
    end = math.inf if until is None else real("until", until, minimum=0, infinite=True)
    auto = isinstance(warmup, str)
    if auto and warmup != "auto":
        raise ModelError(f'warmup must be a finite number or "auto", not {shown(warmup)}')
    start = 0.0 if auto else real("warmup", warmup, minimum=0)
    if start >= end:
        raise ModelError(
            f"warmup ({start:g}) must be less than until ({end:g}), or nothing is observed"
        )
    count, paired = whole("replications", replications, minimum=1), flag("antithetic", antithetic)
    if precision is not None:
        count = max(count, _FEWEST_FOR_PRECISION * (1 + paired))
    elif max_replications is not None:
        raise ModelError("max_replications bounds the runs for precision=, which is not given")
    options = Options(
        until=end,
        warmup=start,
        auto_warmup=auto,
        replications=count,
        seed=settle_seed(seed),
        drain=flag("drain", drain),
        customers=math.inf if customers is None else whole("customers", customers, minimum=1),
        confidence=checked_confidence(confidence),
        record=flag("record", record),
        limits=checked_limits(limits),
        quantiles=checked_quantiles(quantiles),
        workers=_workers(workers),
        progress=None if progress is None else flag("progress", progress),
        precision=None if precision is None else _precision(precision),
        max_replications=most_replications(
            max_replications, count, paired, default=max(_MOST_FOR_PRECISION, 10 * count)
        ),
        batches=0 if batches is None else whole("batches", batches, minimum=2),
        antithetic=paired,
    )
    _refuse_clashes(options)
    return options


def read_run(run: Mapping[str, Any], replications: int) -> Options:
    """Options from `**run`, for an experiment that has its own default for `replications`."""
    known = inspect.signature(read_options).parameters
    for name in run:
        if name not in known:
            raise TypeError(f"there is no option {name!r}; {hint(name, known)}")
    default = replications if run.get("batches") is None else 1
    return read_options(**{"replications": default, **run})


def most_replications(given: object, first: int, paired: bool, default: int) -> int:
    most = default if given is None else whole("max_replications", given, minimum=first)
    return most - most % 2 * paired


def _workers(workers: object) -> int:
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
            raise ModelError(f"batches= cuts up one long, steady run, so it cannot go with {other}")
    if options.antithetic and options.replications % 2:
        raise ModelError(
            "antithetic=True runs pairs, so replications must be an even number, "
            f"not {options.replications}"
        )
