"""Names, numbers and distributions as short pieces of text."""

import math
import re
import textwrap

from qnet.distributions.continuous import PositiveNormal
from qnet.results.estimate import Estimate

UNDEFINED = "undefined"
_LONGEST_CALL = 30


def shortened(name: object, most: int) -> str:
    """`name` on one line. A long one loses its middle, since like names often differ at the end."""
    text = "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(name))
    if len(text) <= most:
        return text
    tail = most // 3
    return f"{text[: most - tail - 1]}…{text[-tail:]}"


def wrapped(name: object, width: int, lines: int) -> tuple[str, ...]:
    """`name` on about that many lines."""
    text = shortened(str(name).replace("\n", " "), width * lines)
    return tuple(textwrap.wrap(text, width)) or (repr(name),)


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


def estimated(estimate: Estimate) -> str:
    if math.isnan(estimate):
        return UNDEFINED
    if estimate.half_width > 0:
        return str(estimate)
    return f"{estimate:,.0f}" if abs(estimate) >= 100 else f"{estimate:.3g}"


def as_typed(distribution: object) -> str:
    """A distribution's call with its numbers rounded, or only its name if that is still long."""
    if isinstance(distribution, PositiveNormal):
        distribution = distribution.normal
    text = re.sub(r"\d+\.\d+(e[-+]\d+)?", lambda m: _rounded(float(m[0])), repr(distribution))
    if len(text) <= _LONGEST_CALL:
        return text
    return f"{shortened(text.partition('(')[0], _LONGEST_CALL)}(…)"


def _rounded(number: float) -> str:
    return f"{float(f'{number:.4g}'):g}"
