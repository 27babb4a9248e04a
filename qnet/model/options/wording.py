"""Names, numbers and the values of options as short pieces of text, for the picture."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from qnet.distributions.continuous import PositiveNormal
from qnet.distributions.markovian_arrivals import MAP
from qnet.distributions.phase_type import PhaseType
from qnet.distributions.tabulated import Trace
from qnet.model.functions import is_function
from qnet.model.options.value_specs import ServiceSpec, Steps
from qnet.names import name_order

_LONGEST_CALL = 30
_MOST_LISTED = 4


def shortened(name: object, most: int) -> str:
    """`name` on one line. A long one loses its middle, since like names often differ at the end."""
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(name))
    if len(text) <= most:
        return text
    tail = most // 3
    return f"{text[: most - tail - 1]}…{text[-tail:]}"


def brief(name: object) -> str:
    return shortened(name, 18)


def listed(lines: Sequence[str], most: int = _MOST_LISTED) -> list[str]:
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 1], f"and {len(lines) - most + 1:,} more"]


def a_or_an(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def counted(count: float, noun: str) -> str:
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def amount(count: float) -> str:
    return "∞" if count == math.inf else f"{count:,.0f}"


def number(value: float) -> str:
    """Four digits, or all those of a whole number."""
    return amount(value) if value == math.inf or 1000 <= value < 1e9 else f"{value:.4g}"


def probability(p: float) -> str:
    """Three digits, or as many as it takes to tell `p` from 1."""
    texts = (f"{p:.{digits}g}" for digits in range(3, 10))
    return next((text for text in texts if text != "1"), "1")


def as_typed(distribution: object) -> str:
    """A distribution's call with its numbers rounded, or a shorter form if that is still long."""
    if is_function(distribution):
        return "by a function"
    if isinstance(distribution, PositiveNormal):
        distribution = distribution.normal
    text = re.sub(r"\d+\.\d+(e[-+]\d+)?", lambda m: _rounded(float(m[0])), repr(distribution))
    if len(text) <= _LONGEST_CALL:
        return text
    if isinstance(distribution, PhaseType | MAP):
        return f"{type(distribution).__name__}(…), mean {number(distribution.mean)}"
    if isinstance(distribution, Trace) and distribution.repeat:
        return "Trace(…, repeat=True)"
    return f"{shortened(text.partition('(')[0], _LONGEST_CALL)}(…)"


def _rounded(number: float) -> str:
    return f"{float(f'{number:.4g}'):g}"


def of_service(service: ServiceSpec) -> list[str]:
    if service.by_kind is not None:
        kinds = sorted(service.by_kind, key=name_order)
        return listed([f"{brief(kind)}: {_time(service.by_kind[kind])}" for kind in kinds])
    time = _time(service)
    return [time if "(" in time else f"service {time}"]


def _time(service: ServiceSpec) -> str:
    return "by a function" if service.distribution is None else as_typed(service.distribution)


def per_kind(title: str, value: Any, words: Callable[[Any], str]) -> list[str]:
    """An option that has one value, a function, or a dict by kind."""
    if isinstance(value, Mapping):
        return listed([f"{title} {brief(kind)}: {words(each)}" for kind, each in value.items()])
    return [f"{title} {words(value)}"]


def levels(steps: Steps) -> str:
    if len(steps.values) <= _MOST_LISTED:
        return " → ".join(map(number, steps.values))
    return f"{number(min(steps.values))} to {number(steps.peak)}"


def period(steps: Steps) -> list[str]:
    return [] if steps.period is None else [f"repeats every {number(steps.period)}"]
