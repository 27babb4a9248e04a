"""How `solve` says no."""

from collections.abc import Iterable

from qnet.errors import ModelError

SIMULATE = "use simulate"
APPROXIMATE = "pass approximate=True, or use simulate"

_MOST_LISTED = 10


def refuse(problems: Iterable[str], advice: str = SIMULATE) -> None:
    """Raise one error that lists `problems`, if there are any."""
    found = list(dict.fromkeys(problems))
    if len(found) == 1:
        raise ModelError(f"{found[0]}; {advice}")
    if found:
        lines = [f"{len(found)} obstacles to solving the network; {advice}:", *found[:_MOST_LISTED]]
        if len(found) > _MOST_LISTED:
            lines.append(f"and {len(found) - _MOST_LISTED} more")
        raise ModelError("\n  ".join(lines))
