"""Writes a number with only its meaningful digits."""

import math


def written(mean: float, half_width: float) -> str:
    """`mean ± half_width`, down to the first digit that is in doubt."""
    if not 0 < half_width < math.inf:
        if mean.is_integer() and abs(mean) < 1e15:
            return str(int(mean))
        return f"{mean:.0f}" if 1e5 <= abs(mean) < 1e15 else f"{mean:.5g}"
    if half_width < 1e-12 * abs(mean):  # only rounding differs between the replications
        return written(float(f"{mean:.12g}"), 0.0)
    digits, exponent = f"{half_width:.1e}".split("e")
    # A half-width that starts with 1 keeps two digits: rounding 1.4 to 1 would mislead.
    decimals = -int(exponent) + digits.startswith("1")
    if not -9 <= decimals <= 8:
        power = math.floor(math.log10(max(abs(mean), half_width)))
        if power:
            return f"({written(mean / 10.0**power, half_width / 10.0**power)})e{power:+03d}"
    places = max(decimals, 0)
    return f"{round(mean, decimals) + 0.0:.{places}f} ± {round(half_width, decimals):.{places}f}"


def written_within(value: float, low: float, high: float) -> str:
    """A value with an interval that is too lopsided for a ± sign."""
    reach = max((gap for gap in (value - low, high - value) if gap < math.inf), default=0.0)

    def rounded(number: float) -> str:
        if not reach > 0 or math.isinf(number):
            return written(number, 0.0)
        if abs(number) < 1e-12 * reach:  # only rounding keeps it from 0
            return "0"
        # What is not 0 must not print as 0, which here stands for an event that was never seen.
        near = round(number, 1 - math.floor(math.log10(reach))) or float(f"{number:.1g}")
        return f"{near + 0.0:.12g}"

    if low in (value, -math.inf) and value < high < math.inf:
        return f"{rounded(value)} (< {rounded(high)})"
    if high in (value, math.inf) and value > low > -math.inf:
        return f"{rounded(value)} (> {rounded(low)})"
    return f"{rounded(value)} ({rounded(low)} to {rounded(high)})"
