"""Names, numbers and estimates as short pieces of text."""

import math
import textwrap

from qnet.model.options.wording import amount, as_typed, counted, number, probability, shortened
from qnet.results.estimate import Estimate

__all__ = [
    "UNDEFINED",
    "amount",
    "as_typed",
    "counted",
    "estimated",
    "number",
    "probability",
    "shortened",
    "wrapped",
]

UNDEFINED = "undefined"


def wrapped(name: object, width: int, lines: int) -> tuple[str, ...]:
    """`name` on about that many lines."""
    text = shortened(str(name).replace("\n", " "), width * lines)
    return tuple(textwrap.wrap(text, width)) or (repr(name),)


def estimated(estimate: Estimate) -> str:
    if math.isnan(estimate):
        return UNDEFINED
    if estimate.half_width > 0:
        return str(estimate)
    return f"{estimate:,.0f}" if abs(estimate) >= 100 else f"{estimate:.3g}"
