"""The colour of a utilisation, and of the text that goes on it."""

import math

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex, to_rgb

INK = "#1d252d"
ROUTE = "#66717e"
RETURN = "#3f7fc1"
UNDEFINED = "#d9dcdf"
HOLD = "#b8790a"
POOL = "#1f6f8b"
ITINERARIES = ("#7b3fa0", "#c4510a", "#00795f", "#c2185b", "#7a6312", "#1a4fa0")

# It darkens steadily, so it keeps its order in greyscale and for colour-blind readers.
UTILISATION = LinearSegmentedColormap.from_list(
    "utilisation", ["#fffbe0", "#fee8a4", "#fdc171", "#f0803f", "#b81f2d"]
).with_extremes(over="#560a35", bad=UNDEFINED)


def is_overloaded(util: float) -> bool:
    return util > 1 + 1e-9


def of_utilisation(util: float) -> str:
    return to_hex(UTILISATION(math.inf if is_overloaded(util) else np.minimum(util, 1.0)))


def paled(colour: str) -> str:
    red, green, blue = (1 - 0.16 * (1 - part) for part in to_rgb(colour))
    return to_hex((red, green, blue))


def text_on(fill: str) -> str:
    """Black or white, whichever has the greater contrast as WCAG measures it."""
    parts = np.array(to_rgb(fill))
    linear = np.where(parts <= 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4)
    return "black" if linear @ (0.2126, 0.7152, 0.0722) > 0.179 else "white"
